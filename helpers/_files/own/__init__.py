"""What only a planner's own list needs: its optional columns, and the doubts about them."""
