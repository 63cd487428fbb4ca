"""All that there is to say of an answer, worked out once, so that showing it takes no search."""

from dataclasses import dataclass, replace

from umrap_core.advice import architectures
from umrap_core.advice.answers import TODAY, cost_in_parts, headline, prices_that_it_holds_for
from umrap_core.advice.cautions import cautions
from umrap_core.advice.certainty import beliefs_in_words, steadiness
from umrap_core.advice.comparisons import against, what_an_upgrade_brings
from umrap_core.advice.obstacles import what_holds_it_back, what_one_more_would_save
from umrap_core.advice.service import short_of_the_peak
from umrap_core.advice.steps import (
    Step,
    added_by_group,
    as_clause,
    change_in_brief,
    gives_up_anything,
    is_long,
    to_build,
    to_change,
)
from umrap_core.analysis.architectures import other_architectures
from umrap_core.analysis.selection import Selection
from umrap_core.model.choices import Design
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.system import System
from umrap_core.model.today import todays_design
from umrap_core.solvers.methods import Report
from umrap_core.solvers.queries import quiet
from umrap_core.words import numbers

_Reference = tuple[str, Designs] | None
_Steps = tuple[tuple[Step, ...], Step | None]


@dataclass(frozen=True)
class Advice:
    is_recommendation: bool
    """If so, the steps come first. If not, they follow the headline, and lead to the design that it names."""
    steps: tuple[Step, ...]
    """What to do, in full."""
    overview: Step | None
    """Where the steps are too many to take in, what they come to."""
    headline: str
    """What the design costs and gives."""
    details: tuple[str, ...] = ()
    """How it compares, and what holds it back."""
    notes: tuple[str, ...] = ()
    """What few will need at first sight."""
    architectures: tuple[tuple[str, ...], ...] = ()
    """A table of the best of each, header first."""
    cautions: tuple[str, ...] = ()

    @property
    def sentences(self) -> list[str]:
        """The steps in brief, the headline, the details and the notes."""
        steps = [f"{step}." for step in ([self.overview] if self.overview else self.steps)]
        opening = [*steps, self.headline] if self.is_recommendation else [self.headline, *steps]
        return [*opening, *self.details, *self.notes]


def advise(selection: Selection, reference: _Reference, report: Report = quiet) -> Advice:
    """`reference` is a design to compare with, and its name. `report` is called often, and may raise to stop."""
    report(0.0, "advice")
    design, outcome = selection.design, selection.outcome
    is_recommendation = outcome in ("cheapest", "best in budget", "least total")
    if design.system.is_upgrade:
        steps, overview = _upgrade_steps(design)
    else:
        steps, overview = _building_steps(design, reference, is_recommendation)
    warnings = tuple(cautions(design, selection.filters))
    short = short_of_the_peak(design)
    advice = Advice(is_recommendation, steps, overview, headline(selection), _said(short), cautions=warnings)
    if outcome == "nothing asked":
        return advice
    if outcome == "out of reach":
        return replace(advice, details=_said(short, what_holds_it_back(selection, report)))
    compared, in_full = _compared(design, reference, selection.filters)
    one_more = what_one_more_would_save(selection, _part(report, 0.0, 0.3))
    if outcome == "over budget":
        return replace(advice, details=_said(short, compared, one_more), notes=_said(in_full))
    prices = prices_that_it_holds_for(selection, _part(report, 0.3, 0.5)) if outcome == "least total" else ""
    others = other_architectures(selection, _part(report, 0.5, 1.0))
    verdict = architectures.verdict(selection, others)
    return replace(
        advice,
        headline=" ".join(_said(advice.headline, _upgrade_gain(selection), _beliefs(selection))),
        details=_said(short, compared, verdict, one_more),
        notes=_said(prices, prices and cost_in_parts(selection), steadiness(selection), in_full),
        architectures=architectures.table_of(selection, others) if len(others) > bool(verdict) else (),
    )


def _beliefs(selection: Selection) -> str:
    design = selection.design
    is_certain = not (design.unavailability_spread[0] or design.cost_spread[0])
    return "" if is_certain else beliefs_in_words(design, selection.filters)


def _upgrade_gain(selection: Selection) -> str:
    system = selection.result.system
    if not system.is_upgrade or selection.keeps_today:
        return ""
    return what_an_upgrade_brings(Designs.of(system, [_today(system)]), selection.design, selection.filters)


def _compared(design: Designs, reference: _Reference, filters: Filters) -> tuple[str, str]:
    """The comparison and, if that had to be brief, its steps in full. An upgrade's own steps say both."""
    if reference is None or design.system.is_upgrade:
        return "", ""
    name, other = reference
    change = design.system, other.design(0), design.design(0)
    steps = as_clause(to_change(*change))
    in_full = "" if steps == change_in_brief(*change) else f"From {'today' if name == TODAY else name}: {steps}."
    return against(name, other, design, filters), in_full


def _building_steps(design: Designs, reference: _Reference, is_recommendation: bool) -> _Steps:
    system, choices = design.system, design.design(0)
    first, *rest = to_build(system, choices)
    overview = Step("Buy the min of each row, and add", added_by_group(system, None, choices))
    if not is_recommendation:
        opening = f"For {numbers.money(design.cost[0], system.currency)}"
    else:
        opening = "For a new plant" if reference and reference[0] == TODAY else ""
    if opening:
        first, overview = first.after(opening), overview.after(opening)
    return (first, *rest), overview if is_long([first, *rest]) else None


def _upgrade_steps(design: Designs) -> _Steps:
    system, choices, today = design.system, design.design(0), _today(design.system)
    if choices == today:
        return (Step("Keep today's plant as it is"),), None
    first, *rest = to_change(system, today, choices)
    opening = f"For {numbers.money(design.total('purchase')[0], system.currency)}"
    swaps = "and swap some options" if gives_up_anything(today, choices) else ""
    overview = Step("Add", added_by_group(system, today, choices), swaps).after(opening)
    return (first.after(opening), *rest), overview if is_long([first, *rest]) and overview.phrases else None


def _today(system: System) -> Design:
    today = todays_design(system)
    assert today, "an upgrade has one"
    return today


def _said(*sentences: str) -> tuple[str, ...]:
    return tuple(filter(None, sentences))


def _part(report: Report, start: float, end: float) -> Report:
    return lambda share, stage: report(start + share * (end - start), "advice")
