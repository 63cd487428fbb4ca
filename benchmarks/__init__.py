"""Run with `make bench`. The figures in docs/benchmarks.md come from here."""
