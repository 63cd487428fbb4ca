"""Each kind of claim in an answer is read from its words, carried out, and found true.

The plants are random, with groups, options, limits and installed units, and the later ones with service and sizes.
The truth is `evaluate`, or every design.
"""

import re
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import umrap_core as umrap
from tests.random_service import DEMANDS, serviced_tree
from tests.random_trees import every_design, random_tree, records_of, with_installed
from tests.support import random_system, system_of
from tests.wired_plants import wired_plant
from umrap_core.advice.advise import advise
from umrap_core.advice.answers import TODAY
from umrap_core.analysis.confidence import judged_unavailability
from umrap_core.analysis.selection import select
from umrap_core.model.choices import is_held
from umrap_core.model.design_text import design_text, parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.posing import posed
from umrap_core.model.settings import Settings
from umrap_core.model.today import todays_design
from umrap_core.solvers.run import run
from umrap_core.words import numbers

SEEDS, WIRED, SERVICED, SIZED = range(28), range(12, 16), range(16, 28), range(22, 28)
YEARS = 10
WEAK = {"method": "paper", "cycles": 1, "colony_size": 8}
SLACK = 1 + 1e-7
FIGURE = r"([\d,]*\d(?:\.\d+)?(?:e[-+]\d+)?)"
ROW = r"([NS]\d+)(?: \((\w+)\))?"


def figure(text):
    return float(text.replace(",", ""))


def about(text):
    """Money has three digits or more."""
    return pytest.approx(figure(text), rel=6e-3, abs=1e-6)


class Plant:
    """A table and its settings, with every design that they allow."""

    def __init__(self, system, settings):
        self.system, self.settings = system, settings
        self.every = every_design(posed(system, settings), settings.mix)
        posing = {"years": YEARS, "upgrade": settings.upgrade, "demand": settings.demand and dict(settings.demand)}
        self.evaluate = cache(lambda text: umrap.evaluate(system, text, **posing).iloc[0])
        self.fits = np.ones(len(self.every), dtype=bool)
        for name, most in settings.limits:
            self.fits &= self.every.total(name) <= most * SLACK

    def edited(self, cells=None, **settings):
        """`cells` maps a row's name, or its name and option, to its new cells."""
        cells = cells or {}
        rows = [
            row | cells.get((row["subsystem"], ""), {}) | cells.get((row["subsystem"], row["option"]), {})
            for row in records_of(self.system)
        ]
        return Plant(system_of(*rows), replace(self.settings, **settings))

    def judged(self, filters):
        return np.where(self.fits, judged_unavailability(self.every, filters.belief), np.inf)

    def aims(self, filters):
        """Of each design, what the answer is to have least of. Infinite if it does not qualify."""
        every = self.every
        if filters.downtime_cost is not None:
            aim = every.cost + 8760 * YEARS * filters.downtime_cost * every.unavailability
        else:
            aim = every.unavailability if filters.max_unavailability is None else every.cost
        return np.where(self.fits & filters.passed(self.judged(filters), every.cost), aim, np.inf)

    def counts(self, name):
        table, column = self.every.choice_table, self.system.names.index(name)
        return table.counts[table.starts[column] + self.every.picks[:, column]]


def carried_out(system, start, words):
    """The design, as one would type it, after doing just what the words say."""
    rows = {}
    for subsystem, choice in zip(system.subsystems, start or [None] * len(system.names), strict=True):
        held = start and is_held(system, start, system.names.index(subsystem.name))
        unsaid = subsystem.options[0].min if "the min of each row" in words else 1
        counts = choice.counts if held else [unsaid]
        rows[subsystem.name] = Counter(dict(zip((o.option for o in subsystem.options), counts, strict=False)))
    sign, given = 0, set()
    pattern = rf"\b(add|remove|with|buy)\b|rearrange (\w+) from \d+ cop\w+ to (\d+)|(\d+) × (?:\d+% )?{ROW}|\bno (\w+)"
    for verb, group, copies, count, name, option, absent in re.findall(pattern, words, re.IGNORECASE):
        if verb:
            sign = {"add": 1, "remove": -1}.get(verb.lower(), 0)
        elif group or absent:
            rows[group or absent] = Counter({"": int(copies or 0)})
        else:
            if not sign and name not in given:
                rows[name].clear()
                given.add(name)
            rows[name][option] += int(count) * (sign or 1)
    entries = ("+".join(f"{n}*{o}" if o else str(n) for o, n in row.items() if n) for row in rows.values())
    return design_text(system, parse_design(system, [entry or "0" for entry in entries]))


class Claims:
    """Each method whose name starts with `that` checks one kind of claim, and returns whether it was made."""

    def __init__(self, plant, result, filters):
        self.plant, self.filters, self.system = plant, filters, result.system
        self.today = todays_design(result.system)
        self.selection = select(result, filters)
        self.advice = advise(self.selection, (TODAY, Designs.of(result.system, [self.today])))
        self.words = " ".join(self.advice.sentences)
        self.answer, self.aims = self.selection.design.text(0), plant.aims(filters)
        self.row = [plant.every.design(row) for row in range(len(plant.every))].index(self.selection.design.design(0))

    @property
    def is_unproved(self):
        """Only where a target at a belief stands in the way of a price, and there are levels of output."""
        is_hard = self.filters.belief and self.filters.downtime_cost and self.system.demand
        return is_hard and "found" in self.advice.headline

    def said(self, pattern):
        return re.search(pattern, self.words)

    def that_these_steps_give_the_design(self):
        steps = " ".join(map(str, self.advice.steps))
        assert carried_out(self.system, self.today if self.system.is_upgrade else None, steps) == self.answer
        if outlay := self.system.is_upgrade and re.match(f"For {FIGURE},", steps):
            assert self.plant.evaluate(self.answer).expected_purchase_cost == about(outlay[1])
        return True

    def that_this_change_to_today_gives_it(self):
        change = self.said(r"From today: ([^.]*)") or self.said(r"(?:Against today,|change would be to) ([^.:]*)")
        assert not change or carried_out(self.system, self.today, change[1]) == self.answer
        return change

    def that_it_is_the_best(self):
        if not self.advice.is_recommendation or self.is_unproved:
            return False
        assert "found" not in self.advice.headline and self.aims[self.row] <= self.aims.min() * SLACK
        down = numbers.downtime(self.plant.evaluate(self.answer).expected_unavailability)
        assert self.said(f"{down} of (downtime|lost output) a year")
        return True

    def that_it_stops_so_often(self):
        if claim := self.said(rf"with about (?:one .*? in {FIGURE} years|{FIGURE} [a-z ]*? a year), of (\S+ \w+)"):
            figures = self.plant.evaluate(self.answer)
            said = 1 / figure(claim[1]) if claim[1] else figure(claim[2])
            assert said == pytest.approx(figures.outages_per_year, rel=0.05)
            assert claim[3] == numbers.duration(figures.mean_outage_hours)
        return claim

    def from_today(self):
        """The outlay, and what is saved a year in downtime and in running costs. Units that go fetch nothing."""
        before, after = (
            self.plant.evaluate(text) for text in (Designs.of(self.system, [self.today]).text(0), self.answer)
        )
        running = [(one.expected_cost - one.expected_purchase_cost) / YEARS for one in (before, after)]
        hours = before.downtime_hours_per_year - after.downtime_hours_per_year
        outlay = after.expected_purchase_cost if self.system.is_upgrade else self.price_of_extra_units()
        return outlay, hours, hours * (self.filters.downtime_cost or 0) + running[0] - running[1]

    def price_of_extra_units(self):
        outlay, designs = 0.0, (self.today, self.selection.design.design(0))
        for column, subsystem in enumerate(self.system.subsystems):
            copies = [np.prod([d[above].units for above in self.system.groups_above(column)]) for d in designs]
            for place, option in enumerate(subsystem.options):
                before, after = (n * design[column].counts[place] for n, design in zip(copies, designs, strict=True))
                outlay += max(after - before, 0) * np.trapezoid(option.unit_cost.values, option.unit_cost.beliefs)
        return outlay

    def that_it_saves_downtime(self):
        if claim := self.said(r"(?:That is|, and) (\S+ \S+) (less|more) (?:than today|downtime a year)"):
            if claim.start() > self.words.find("less spread") > 0:
                return False
            hours = self.from_today()[1]
            assert claim.groups() == (numbers.downtime(abs(hours) / 8760), "less" if hours >= 0 else "more")
        return claim

    def that_it_pays_back(self):
        if claim := self.said(rf"that saves {FIGURE}, and the outlay .*?pays back in (.*? (?:month|year)s?)"):
            outlay, _, yearly = self.from_today()
            assert YEARS * yearly - outlay == about(claim[1]) and claim[2] == numbers.years(outlay / yearly)
        return claim

    def that_changing_would_lose(self):
        if claim := self.said(rf"that (?:would lose|costs) {FIGURE}"):
            outlay, _, yearly = self.from_today()
            assert outlay - YEARS * yearly == about(claim[1]) and "pays back" not in self.words
        return claim

    def that_it_stays_the_best(self):
        claim = self.said(rf"It stays the best (?:at any price|(?:from {FIGURE})?(?: ?(?:up )?to {FIGURE})? an hour)")
        if not claim:
            return False

        def is_best(price):
            aims = self.plant.aims(replace(self.filters, downtime_cost=price))
            return aims[self.row] <= aims.min() * (1 + 1e-11)

        low, high = figure(claim[1] or "0"), figure(claim[2] or "1e25")
        assert low <= self.filters.downtime_cost <= high and is_best(low) and is_best(high)
        assert not (low and is_best(low * 0.98)) and not (claim[2] and is_best(high * 1.02))
        return True

    def that_one_more_would_save(self):
        claim = self.said(rf"A max of (\d+) for {ROW} would (?:cut the \w+ (?:by \S+ )?to|allow one for) {FIGURE}(.*)")
        if claim:
            count, name, option, left, rest = claim.groups("")
            least = self.plant.edited({(name, option): {"max": count}}).aims(self.filters).min()
            if self.selection.outcome == "best in budget":
                assert f"{left}{rest}".startswith(numbers.downtime(least))
            elif self.selection.outcome != "over budget":
                assert least == about(left) or (rest.startswith(" or less") and least < figure(left))
            assert least < self.aims.min()
        return claim

    def that_none_reaches(self):
        assert (self.selection.outcome == "out of reach") == (not self.is_reached(self.plant))
        assert self.advice.is_recommendation == np.isfinite(self.aims.min())
        return self.selection.outcome == "out of reach"

    def is_reached(self, plant):
        return plant.judged(self.filters).min() <= (self.filters.max_unavailability or 1) * (1 + 1e-12)

    def that_it_would_take_a_budget(self):
        if claim := self.said(f"The nearest needs {FIGURE}"):
            assert np.isfinite(self.plant.aims(replace(self.filters, max_cost=figure(claim[1]))).min())
            assert np.isinf(self.plant.aims(replace(self.filters, max_cost=figure(claim[1]) * 0.99)).min())
        return claim

    def that_it_would_take_a_limit(self):
        if claim := self.said(f"It would take a limit of {FIGURE} on weight"):
            need = figure(claim[1])
            assert need > dict(self.plant.settings.limits)["weight"]
            assert self.is_reached(self.plant.edited(limits=(("weight", need),)))
            assert not self.is_reached(self.plant.edited(limits=(("weight", need - 1),)))
        return claim

    def that_it_would_take_a_max(self):
        if claim := self.said(r"It would take a max of (.*?)(, or a common.*?)?(, and no limits)?\."):
            cells = {
                (name, option): {"max": count} for count, name, option in re.findall(rf"(\d+) for {ROW}", claim[1])
            }
            assert self.is_reached(self.plant.edited(cells, **{"limits": ()} if claim[3] else {}))
        return claim

    def that_this_is_the_best_of_an_architecture(self):
        for name, cost, down, *_, remark in self.advice.architectures[2:]:
            count, row = re.match(r"with(?:out)? (?:(\d+) × )?(\w+)", name).groups()
            aims, judged = self.within(row, "0" if name.startswith("without") else count)
            best = (judged if "misses" in remark else aims).argmin()
            assert "found" in remark or bool(remark) == np.isinf(aims.min())
            if not remark:
                assert self.plant.every.cost[best] == about(cost)
                assert down == numbers.downtime(self.plant.every.unavailability[best])
        return self.advice.architectures

    def that_one_architecture_beats_another(self):
        claim = self.said(r"rather than \S+ with (\d+) × (\w+), the best \w+ (reaches only|costs|is down|needs) (\S+)")
        if claim:
            aims, judged = self.within(claim[2], claim[1])
            assert aims.min() * SLACK >= self.aims.min()
            assert claim[3] != "reaches only" or claim[4] == numbers.availability(judged.min())
            assert claim[3] != "costs" or aims.min() - self.aims.min() == about(claim[4])
        return claim

    def within(self, name, count):
        """The aims and unavailabilities, infinite but for the designs with so many of the row, or with any."""
        groups = [self.system.names[above] for above in self.system.groups_above(self.system.names.index(name))]
        counts = self.plant.counts(name)
        among = np.all([counts > 0 if count is None else counts == int(count), *map(self.plant.counts, groups)], axis=0)
        return np.where(among, self.aims, np.inf), np.where(among, self.plant.judged(self.filters), np.inf)


KINDS = [name for name in vars(Claims) if name.startswith("that")]


def random_plant(seed, rng):
    system = random_tree(seed, most=500) if seed % 4 else options_in_series(seed)
    if seed in WIRED:
        system = wired_plant(seed - WIRED.start).system
    if seed in SERVICED:
        system = serviced_tree(seed, sized=seed in SIZED, most=500)
    demand = DEMANDS[seed % 3] if seed in SIZED else None
    every = every_design(system)  # today may be mixed where the designs may not
    system = with_installed(system, every.design(rng.integers(len(every) * 2 // 3 + 1)))
    settings = Settings(mix=seed % 3 == 0, years=YEARS, upgrade=bool(rng.integers(2)), demand=demand, **WEAK)
    plant = Plant(system, settings)
    limited = "outages" if seed in SERVICED and seed % 5 else "weight"
    most = np.quantile(plant.every.total(limited), 0.6) * SLACK
    return plant.edited(limits=((limited, most),)) if seed % 5 < 2 and most < 1e6 else plant


def options_in_series(seed):
    rows = records_of(random_system("options", seed, subsystems=3))
    return system_of(*(row | {"unit_cost": f"L({20 + 7 * i}, {90 + 30 * i})"} for i, row in enumerate(rows)))


def questions(plant, rng):
    down, cost = plant.every.unavailability[plant.fits], plant.every.cost[plant.fits]
    target, budget = np.quantile(down, rng.uniform(0.05, 0.5)), np.quantile(cost, rng.uniform(0.2, 0.8)) + 0.001
    price = float(f"{(np.ptp(cost) + 1) / np.median(down) / 8760 / YEARS * 10 ** rng.uniform(-1.5, 1):.3g}")
    at_belief = np.quantile(plant.judged(Filters(1, confidence=0.9))[plant.fits], rng.uniform(0.1, 0.6))
    return [
        Filters(target * SLACK),
        Filters(max_cost=budget),
        Filters(downtime_cost=price),
        Filters(at_belief * SLACK, budget if rng.random() < 0.3 else None, confidence=0.9, downtime_cost=price),
        Filters(target * SLACK, np.quantile(cost, 0.1) + 0.001),
        Filters(down.min() * rng.uniform(0.5, 0.95)),
    ]


def test_every_kind_of_claim_comes_true():
    made = Counter()
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        plant = random_plant(seed, rng)
        # Every other run leaves fronts that are of no help.
        result = run(plant.system, plant.settings if seed % 2 else replace(plant.settings, method="moabc"))
        for filters in questions(plant, rng):
            claims = Claims(plant, result, filters)
            for kind in KINDS:
                try:
                    made[kind] += bool(getattr(claims, kind)())
                except AssertionError as error:
                    error.add_note(f"Seed {seed}, {filters}: {claims.words}")
                    raise
    assert min(made.values()) >= 3, made


@pytest.mark.parametrize("seed", range(6))
def test_no_cure_is_missed_that_a_dozen_more_units_would_give(seed):
    """The target is that of some design far past the maxima, in any options."""
    rng = np.random.default_rng(seed)
    system = random_tree(seed, most=500) if seed % 2 else options_in_series(seed)
    options = [rng.choice(subsystem.options) for subsystem in system.subsystems]
    far = [f"{row.max + rng.integers(13)}{row.option and '*'}{row.option}" for row in options]
    target = umrap.evaluate(system, far).expected_unavailability[0] * SLACK
    assert "A dozen more" not in " ".join(advise(select(umrap.solve(system), Filters(target)), None).details)
