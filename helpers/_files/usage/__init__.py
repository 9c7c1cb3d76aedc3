"""What only a usage history needs."""
