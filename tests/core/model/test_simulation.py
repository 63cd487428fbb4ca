"""Outages against a seeded simulation of failures and repairs, one event after another."""

import math
import random
from dataclasses import dataclass

import pytest

import umrap_core as umrap
from tests.support import system_of

EVENTS = 40_000


@dataclass
class Row:
    units: int
    mtbf: float
    mttr: float
    required: int = 1
    dormancy: float = 1
    crews: int = 9
    common_cause: float = 0
    running: int = 1
    down: int = 0

    @property
    def up(self):
        return self.units - self.down

    @property
    def works(self):
        return self.up >= self.required

    def events(self):
        """Each rate, with the number of units that are down afterwards."""
        running = min(self.up, max(self.running, self.required))
        yield (running + self.dormancy * (self.up - running)) * (1 - self.common_cause) / self.mtbf, self.down + 1
        yield self.common_cause / self.mtbf, self.units
        yield min(self.down, self.crews) / self.mttr, self.down - 1

    def cells(self, name, **more):
        figures = ("mtbf", "mttr", "required", "dormancy", "crews", "common_cause")
        return {"subsystem": name, **{figure: getattr(self, figure) for figure in figures}, **more}


def simulated(rows, works):
    """Outages a year of running, and their mean length."""
    draw = random.Random(19)
    hours, outages, is_up = {True: 0.0, False: 0.0}, 0, True
    for _ in range(EVENTS):
        events = [(rate, row, down) for row in rows for rate, down in row.events()]
        rates = [rate for rate, _, _ in events]
        hours[is_up] += draw.expovariate(sum(rates))
        [(_, row, down)] = draw.choices(events, rates)
        row.down, was_up = down, is_up
        is_up = bool(works())
        outages += was_up and not is_up
    return 8760 * outages / hours[True], hours[False] / outages, outages


def check(system, design, rows, works, **settings):
    per_year, mean_hours, outages = simulated(rows, works)
    [found] = umrap.evaluate(system, design, **settings).to_dict("records")
    noise = 4.5 / math.sqrt(outages)  # about three standard errors, as outages come in clusters
    assert noise < 0.1
    assert (found["outages_per_year"], found["mean_outage_hours"]) == pytest.approx((per_year, mean_hours), rel=noise)


def test_crews_dormancy_and_common_cause_in_series():
    pump = Row(4, 60, 15, required=2, dormancy=0.3, crews=1, common_cause=0.1)
    fan = Row(2, 50, 10, dormancy=0, crews=2, common_cause=0.2)
    check(system_of(pump.cells("Pump"), fan.cells("Fan")), [4, 2], [pump, fan], lambda: pump.works and fan.works)


def test_two_of_three_trains():
    trains = [(Row(2, 40, 20, crews=1), Row(1, 70, 10)) for _ in range(3)]
    members = (row.cells(name, part_of="Train") for name, row in zip(("Pump", "Valve"), trains[0], strict=True))
    system = system_of({"subsystem": "Train", "needs": "all", "required": 2}, *members)
    rows = [row for train in trains for row in train]
    check(system, [3, 2, 1], rows, lambda: sum(pump.works and valve.works for pump, valve in trains) >= 2)


def test_a_bridge():
    rows = a, b, c, d, tie = Row(1, 30, 10), Row(2, 20, 20, dormancy=0.5), Row(1, 40, 20), Row(1, 25, 8), Row(1, 50, 30)
    members = (row.cells(name, part_of="Net") for name, row in zip("ABCDT", rows, strict=True))
    system = system_of({"subsystem": "Net", "needs": "A & C | B & D | T & (A & D | B & C)"}, *members)

    def works():
        crossed = tie.works and ((a.works and d.works) or (b.works and c.works))
        return (a.works and c.works) or (b.works and d.works) or crossed

    check(system, [1, *(row.units for row in rows)], rows, works)


def test_a_fall_below_the_peak():
    diesel, engine = Row(3, 40, 12, dormancy=0.2, common_cause=0.1, running=5), Row(4, 60, 30, dormancy=0, running=3)
    members = diesel.cells("Diesel", part_of="Pool", capacity=4), engine.cells("Engine", part_of="Pool", capacity=7)
    system = system_of({"subsystem": "Pool", "needs": "any"}, *members)
    check(system, [1, 3, 4], [diesel, engine], lambda: 4 * diesel.up + 7 * engine.up >= 20, demand=20)
