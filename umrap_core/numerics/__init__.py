"""What all numerical code shares: array types, compilation, and when two numbers tie."""
