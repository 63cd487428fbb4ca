"""From a system to the arrays that the solvers see."""
