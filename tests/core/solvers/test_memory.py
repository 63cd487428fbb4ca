"""The estimate against what NumPy and Python allocate. `benchmarks/memory.py` does it for whole processes."""

import tracemalloc

import pytest

from tests.support import DATA, random_rows, system_of
from umrap_core import Cancelled, load
from umrap_core.model.settings import Settings
from umrap_core.solvers import memory
from umrap_core.solvers.run import run

ANY_RUN = memory.peak_bytes(system_of({"availability": 0.9, "max": 1}), Settings("paper"))
"""For threads and the like, which are not traced."""
CASES = {
    "many levels": (lambda: system_of(*(row | {"max": 100} for row in random_rows("heavy", 0, 12))), "paper", 8),
    "many bees": (lambda: load(DATA / "plant_200.csv"), "paper", 2000),
    "a large front": (lambda: load(DATA / "plant_50.csv"), "moabc", 8),
    "groups": (lambda: load(DATA / "two_trains_30.csv"), "moabc", 8),
}


@pytest.mark.parametrize("case", CASES)
def test_the_estimate_is_above_what_a_run_allocates_but_not_far(case):
    make_system, method, bees = CASES[case]
    system, settings = make_system(), Settings(method, colony_size=bees, cycles=2)
    estimate = memory.peak_bytes(system, settings)
    run(system, settings)  # compiling is not counted
    tracemalloc.start()
    try:
        run(system, settings)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < estimate < ANY_RUN + 5 * peak


def test_it_follows_the_method_and_the_export():
    system = load(DATA / "site_92.csv")
    estimates = [memory.peak_bytes(system, Settings(method)) for method in ("paper", "moabc", "exact")]
    assert estimates[0] < estimates[1] < estimates[2]
    large, whole = load(DATA / "plant_200.csv"), Settings(resolution=0)
    assert memory.peak_bytes(large, whole, with_csv=True) > memory.peak_bytes(large, whole)


def test_it_can_be_stopped():
    def check():
        raise Cancelled

    with pytest.raises(Cancelled):
        memory.peak_bytes(load(DATA / "plant_8.csv"), Settings(), check)
