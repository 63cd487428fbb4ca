"""Ways to find good designs."""
