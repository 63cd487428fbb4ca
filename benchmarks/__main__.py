import sys
from importlib import import_module

PARTS = (
    "fronts",
    "queries",
    "groups",
    "capacity",
    "peer",
    "approximations",
    "networks",
    "scale",
    "memory",
    "zdt",
    "dashboard",
)
"""The dashboard comes last: its test harness replaces the main module, which new processes import."""

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no benchmark {unknown.pop()}. Use some of: {', '.join(PARTS)}.")
    for part in sys.argv[1:] or PARTS:
        import_module(f"benchmarks.{part}").main()
