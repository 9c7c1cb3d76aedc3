"""What only a parts list needs."""
