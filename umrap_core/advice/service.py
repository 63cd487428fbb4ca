"""How a design serves, in the trade's words: its downtime or lost output, its outages, and the peak that it meets."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from umrap_core.analysis.bounds import with_options
from umrap_core.analysis.delivery import bottlenecks
from umrap_core.model.designs import Designs
from umrap_core.model.system import System
from umrap_core.words import numbers
from umrap_core.words.lists import listed

_NAMED = 3
_TRIAL_COMMON_CAUSE = 0.05
_LEANS_FROM = 1.5
"""How many times the downtime would have to grow with that share of common cause."""
_HOURS_IN = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "hr": 1.0, "d": 24.0, "day": 24.0}


def counts_lost_output(system: System) -> bool:
    return system.demand is not None and system.count == "lost-output"


def what_it_gives(design: Designs, availability: str) -> str:
    """Such as "99.99%, or 53 min of downtime a year". `availability` is the first of those figures."""
    system, time = design.system, numbers.downtime(design.unavailability[0])
    if system.demand is None:
        return f"{availability}, or {time} of downtime a year"
    if not counts_lost_output(system):
        return f"the whole demand for {availability} of the time, or {time} of shortfall a year"
    amount = f" ({output_lost(system, design.unserved_per_year[0])})" if system.measure else ""
    return f"a production availability of {availability}, or {time} of lost output a year{amount}"


def output_in_words(system: System, output: float) -> str:
    return f"{numbers.amount(output)} {system.measure}".strip()


def output_lost(system: System, unserved: float) -> str:
    """So many hours of one unit of the measure: MW makes MWh, and t/h makes t."""
    thing, _, period = system.measure.rpartition("/")
    if thing and period in _HOURS_IN:
        return f"{numbers.amount(unserved / _HOURS_IN[period], 3)} {thing}"
    times_hours = "h" if re.fullmatch("[kMG]?(W|VA)", system.measure) else " × h"
    return f"{numbers.amount(unserved, 3)} {system.measure}{times_hours}"


def outages_in_words(design: Designs) -> str:
    """Such as "about one outage in 8 years, of 3 h". Empty where they are not counted."""
    per_year, hours, _ = (figures[0] for figures in design.outages)
    if math.isnan(per_year):
        return ""
    if math.isnan(hours):
        return "no outages from failures"
    counting = ", counting any fall below the peak" if design.system.demand else ""
    return f"about {numbers.how_often(per_year, 'outage', 'outages')}, of {numbers.duration(hours)}{counting}"


def outage_limit_in_words(per_year: float) -> str:
    return numbers.how_often(per_year, "outage", "outages", digits=6)


def quiet_year(design: Designs) -> str:
    """Empty where outages are not counted."""
    if not (outages := outages_in_words(design)):
        return ""
    return f"It has {outages}. The chance of a year without one is {numbers.chance(design.outages.quiet_year[0])}."


def short_of_the_peak(design: Designs) -> str:
    """Empty unless it cannot meet the peak demand even when whole."""
    system = design.system
    if system.demand is None or not (narrowest := bottlenecks(design)):
        return ""
    most, peak = (output_in_words(system, output) for output in (design.installed_capacity[0], system.demand[0][0]))
    verb = "is the bottleneck" if len(narrowest) == 1 else "are the bottlenecks"
    return f"Even with everything up, it delivers only {most} of a peak of {peak}. {listed(narrowest, _NAMED)} {verb}."


def independent_copies(design: Designs) -> Iterator[str]:
    """Where the design leans on spare copies of a group that has no common cause."""
    system, choices = design.system, design.design(0)
    groups = [
        column
        for column, (subsystem, choice) in enumerate(zip(system.subsystems, choices, strict=True))
        if subsystem.is_group and choice.units > subsystem.options[0].required and not subsystem.options[0].common_cause
    ]
    struck = system
    for column in groups:
        struck = with_options(struck, column, partial(replace, common_cause=_TRIAL_COMMON_CAUSE))
    if groups and (down := Designs.of(struck, [choices]).unavailability[0]) > _LEANS_FROM * design.unavailability[0]:
        yield (
            f"The copies of {listed([system.names[column] for column in groups], _NAMED)} are taken never to fail "
            f"from one cause. With a common cause of {numbers.share(_TRIAL_COMMON_CAUSE)} on the group's own row, the "
            f"downtime would be {numbers.downtime(down)} a year."
        )
