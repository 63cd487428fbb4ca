"""A plant, what is asked of it, and the arrays that the solvers see."""
