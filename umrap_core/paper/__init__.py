"""The experiments of Guo et al. 2014, run again."""
