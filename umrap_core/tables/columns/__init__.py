"""What each column of a grid is."""
