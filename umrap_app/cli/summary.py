"""Results as text for a terminal."""

import textwrap
from collections.abc import Sequence

from umrap_app.presentation import design_tables
from umrap_app.presentation.labels import BELIEF_NOTE
from umrap_app.presentation.run_facts import front_facts, gap_among_qualifying
from umrap_core.advice.advise import Advice
from umrap_core.advice.answers import TODAY
from umrap_core.advice.cautions import model_cautions, nines_caution
from umrap_core.advice.comparisons import against
from umrap_core.advice.designs import design_in_words
from umrap_core.analysis.selection import Selection
from umrap_core.model.design_text import bounds_notices
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.posing import posing_notices
from umrap_core.model.today import today_notices, todays_design
from umrap_core.solvers.result import Result
from umrap_core.words.lists import counted

_WIDTH = 110
_DESIGN_IN_TABLE = 60


def status(result: Result) -> str:
    return "\n".join(f"{name}: {fact}" for name, fact in front_facts(result).items())


def solve_summary(selection: Selection, advice: Advice) -> str:
    result, filters = selection.result, selection.filters
    designs = result.designs
    lines = [status(result)]
    if filters.tolerance:
        lines.append(f"Intersected within the tolerance: {counted(int(selection.intersected.sum()), 'design')}")
    lines += ["", *(textwrap.fill(sentence, _WIDTH) for sentence in advice.sentences)]
    if advice.overview:
        lines += ["Row by row:", *(_indented(f"{step}.") for step in advice.steps)]
    if advice.architectures:
        lines += ["", *_aligned(advice.architectures), ""]
    if not selection.passed.any():
        return "\n".join(lines)
    if not result.system.is_upgrade and todays_design(result.system):
        lines.append("For what to add to today's plant, give --upgrade.")
    if selection.outcome == "nothing asked":
        lines.append("For an answer, give --min-availability, --max-cost, or --downtime-cost with --years.")
    elif filters.max_unavailability is not None or filters.max_cost is not None:
        lines.append(textwrap.fill(BELIEF_NOTE, _WIDTH))
    shortlist = designs.take(selection.shortlist)
    columns = design_tables.outcome_columns(shortlist, filters, steps=True)
    texts = [shortlist.text(index) for index in range(len(shortlist))]
    columns["Design"] = [text if len(text) <= _DESIGN_IN_TABLE else f"{text[:_DESIGN_IN_TABLE]}..." for text in texts]
    lines += ["", f"Shortlist (qualifying designs: {selection.passed.sum():,}; --out writes them all):"]
    return "\n".join([*lines, *_aligned([list(columns), *zip(*columns.values(), strict=True)])])


def design_notices(design: Designs) -> list[str]:
    system = design.system
    notices = [*system.notices, *posing_notices(system), *bounds_notices(system, design.design(0))]
    return [*notices, *model_cautions(design)]


def design_summary(design: Designs, downtime_cost: float | None) -> str:
    system, filters = design.system, Filters(downtime_cost=downtime_cost)
    facts = design_tables.outcomes_of_one(design, filters, spreads=True) | {
        "Expected unavailability": f"{design.unavailability[0]:.6g}",
        "Variance of unavailability": f"{design.unavailability_spread[0] ** 2:.6g}",
        "Variance of cost": f"{design.cost_spread[0] ** 2:.6g}",
    }
    lines = [
        _indented("; ".join(design_in_words(system, design.design(0)))).lstrip(),
        *(f"{name + ':':<28}{value}" for name, value in facts.items()),
    ]
    if today := todays_design(system):
        lines += textwrap.wrap(against(TODAY, Designs.of(system, [today]), design, filters), _WIDTH)
    return "\n".join(lines)


def _indented(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="  ", subsequent_indent="  ")


def _aligned(table: Sequence[Sequence[str]]) -> list[str]:
    """From its rows, the header first."""
    cells = list(zip(*table, strict=True))
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in cells[:-1]]
    return ["  ".join(row).rstrip() for row in zip(*padded, cells[-1], strict=True)]


def selection_notices(selection: Selection, advice: Advice) -> list[str]:
    """Those that came up after the table was read."""
    result = selection.result
    late = [*result.notices[len(result.system.notices) :], *today_notices(result.system)]
    nines = nines_caution(result.system, result.designs.unavailability[selection.passed].min(initial=1.0))
    return list(dict.fromkeys(filter(None, [*late, *advice.cautions, nines, gap_among_qualifying(selection)])))
