"""Fronts of a tree of groups: as far as it can be, the tree is reduced to subsystems in series."""
