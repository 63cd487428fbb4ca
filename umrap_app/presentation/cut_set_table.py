"""The sets of failures that stop a design, as a table."""

from umrap_app.presentation import html_parts
from umrap_core.analysis.cut_sets import CutSet, Failure, cut_sets
from umrap_core.model.choices import Design
from umrap_core.model.system import System
from umrap_core.words import numbers
from umrap_core.words.lists import listed

_NOTE = (
    "Each line is enough to stop the plant, and takes every failure in it (a minimal cut set). These are the "
    "likeliest. Two can last at the same time, so their shares overlap a little."
)
_MOST_FAILURES_NAMED = 12


def cut_set_table(system: System, design: Design) -> str:
    rows = [(_cut_in_words(system, design, cut), numbers.share(cut.share)) for cut in cut_sets(system, design)]
    if not rows:
        return html_parts.callout("note", ["No set of failures stands out: this design never works, or never fails."])
    whole = "the downtime" if system.demand is None else "the time with no output"
    return html_parts.paragraph(_NOTE, "faint") + html_parts.table(("Down together", f"Share of {whole}"), rows)


def _cut_in_words(system: System, design: Design, cut: CutSet) -> str:
    words = listed([_failure_in_words(system, design, failure) for failure in cut.failures], _MOST_FAILURES_NAMED)
    return f"{words}, or the same in other copies" if cut.ways > 1 else words


def _failure_in_words(system: System, design: Design, failure: Failure) -> str:
    subsystem, bought = system.subsystems[failure.column], design[failure.column].units
    kind = "copies" if subsystem.is_group else "units"
    if failure.units < bought:
        how_many = f" ({failure.units} of its {bought} {kind})"
    else:
        how_many = {1: "", 2: f" (both {kind})"}.get(bought, f" (all {bought} {kind})")
    places = "".join(
        f" in {system.names[group]} #{copy}" if copy else f" in every {system.names[group]}, by a common cause"
        for group, copy in reversed(failure.copies)
    )
    if failure.is_planned:
        return f"{subsystem.name}{' #1' * (bought > 1)} (out for planned work){places}"
    return f"{subsystem.name}{how_many}{places}"
