"""What is said of outages and of output, held against the plain plant."""

import math
import re

import numpy as np
import pytest

import umrap_core as umrap
from tests import plain_plant
from tests.random_service import DEMANDS, serviced_tree, sized_series
from tests.random_trees import every_design
from tests.support import system_of
from umrap_core.advice.advise import advise
from umrap_core.advice.service import independent_copies, output_lost, quiet_year, short_of_the_peak
from umrap_core.analysis.delivery import bottlenecks, delivery
from umrap_core.analysis.selection import select
from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.posing import posed
from umrap_core.model.settings import Settings
from umrap_core.words import numbers

PUMP = {"subsystem": "Pump", "mtbf": 990, "mttr": 10, "unit_cost": 100}


def said(system, filters, **settings):
    return " ".join(advise(select(umrap.solve(system, **settings), filters), None).sentences)


def design_of(system, text, **settings):
    system = posed(system, Settings(**settings))
    return Designs.of(system, [parse_design(system, text)])


def test_two_designs_of_one_downtime_are_told_apart():
    often, seldom = (system_of(PUMP | {"mtbf": 999 * hours, "mttr": hours, "max": 1}) for hours in (2, 100))
    assert "8.76 h of downtime a year, with about 4.4 outages a year, of 2 h." in said(often, Filters(0.01))
    assert "8.76 h of downtime a year, with about one outage in 11 years, of 4.2 d" in said(seldom, Filters(0.01))
    assert quiet_year(design_of(seldom, "1")).endswith(f"without one is {math.exp(-8760 / 99_900):.0%}.")


def test_nothing_is_said_of_outages_that_cannot_be_counted():
    assert "outage" not in said(system_of({"availability": 0.99, "unit_cost": 1}), Filters(0.1))


def test_the_limit_on_outages_that_it_would_take_does_it():
    quick, slow = {"option": "Quick", "mtbf": 1000, "mttr": 0.01}, {"option": "Slow", "mtbf": 10**5, "mttr": 100}
    system = system_of(PUMP | quick | {"max": 1}, PUMP | slow | {"max": 1})
    words = said(system, Filters(1e-4), limits={"outages": 0.1})
    need = float(re.search(r"It would take a limit of (\S+) outages a year", words)[1])
    assert "under the limit of one outage in 10 years" in words and need == pytest.approx(8.76, rel=0.01)
    assert "The cheapest design" in said(system, Filters(1e-4), limits={"outages": need})
    years = float(re.search(r"\(one in (\S+) years\)", words)[1])
    assert years == pytest.approx(1 / 8.76, rel=0.01)
    assert "The cheapest design" in said(system, Filters(1e-4), limits={"outages": 1 / years})


def test_the_answer_speaks_of_sizes_and_lost_output():
    pumps = system_of(PUMP | {"capacity": "60 t/h", "max": 4})
    lost = (3 * 0.01**2 * 0.99 * 0.5 + 0.01**3) * 8760
    words = said(pumps, Filters(1e-3), demand=120)
    assert words.startswith("Buy 3 × 50% Pump") and "a production availability of 99.985%" in words
    assert f"or {lost:.3g} h of lost output a year ({lost * 120:.3g} t)" in words and "any fall below the peak" in words
    short = (3 * 0.01**2 * 0.99 + 0.01**3) * 8760
    assert f"or {short:.3g} h of shortfall a year" in said(pumps, Filters(1e-3), demand=120, count="time-short")


@pytest.mark.parametrize(("measure", "text"), [("MW", "2 MWh"), ("t/h", "2 t"), ("l/s", "7,200 l"), ("m3", "2 m3 × h")])
def test_output_lost_has_the_measure_of_an_amount(measure, text):
    assert output_lost(system_of(PUMP | {"capacity": f"5 {measure}"}), 2) == text


def test_a_plant_that_cannot_meet_its_peak_is_told_so():
    system = system_of(PUMP | {"capacity": "45 t/h", "max": 2}, PUMP | {"subsystem": "Dryer", "capacity": "100 t/h"})
    sentence = "Even with everything up, it delivers only 90 t/h of a peak of 120 t/h. Pump is the bottleneck."
    assert sentence in said(system, Filters(1e-3), demand=120)
    assert not short_of_the_peak(design_of(system, "3,2", demand=((120.0, 1.0),)))


def some_designs(seed):
    read = sized_series(seed) if seed % 2 else serviced_tree(seed, sized=True, most=500)
    demand = DEMANDS[seed % 3]
    every = every_design(posed(read, Settings(demand=demand)))
    return read, demand, [every.take([row]) for row in np.random.default_rng(seed).integers(len(every), size=4)]


@pytest.mark.parametrize("seed", range(8))
def test_the_levels_of_output_add_up_to_the_loss(seed):
    read, demand, designs = some_designs(seed)
    for design in designs:
        delivered = delivery(design)
        assert delivered.time.sum() == pytest.approx(1)
        assert delivered.unserved.sum() == pytest.approx(design.unavailability[0], rel=1e-7)
        whole = max(plain_plant.plant_outputs(read, design.design(0), 0.5, demand[0][0]))
        assert delivered.output[-1] == pytest.approx(min(whole, demand[0][0]))
        assert bool(bottlenecks(design)) == (whole < demand[0][0])


def test_the_common_cause_that_the_caution_tries_gives_its_downtime():
    train, pump, text = {"subsystem": "Train", "needs": "all", "max": 2}, PUMP | {"part_of": "Train"}, "2,1"
    system, struck = system_of(train, pump), system_of(train | {"common_cause": 0.05}, pump)
    [caution] = independent_copies(design_of(system, text))
    assert f"would be {numbers.downtime(umrap.evaluate(struck, text).expected_unavailability[0])} a year" in caution
    assert not list(independent_copies(design_of(struck, text)))
