"""From fronts to a decision."""
