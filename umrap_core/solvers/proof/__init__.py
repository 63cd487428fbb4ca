"""Ways to show that no design is missing."""
