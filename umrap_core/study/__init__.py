"""A designer's work as one document."""
