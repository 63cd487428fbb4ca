"""When two numbers count as equal."""

TIE = 1e-12
"""Relative to their size. It absorbs rounding wherever values are compared: in dominance, limits and filters."""
