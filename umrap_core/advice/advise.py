"""All that there is to say of an answer, worked out once, so that showing it takes no search."""

from dataclasses import dataclass

from umrap_core.advice.answers import designs_named, details, headline
from umrap_core.advice.cautions import cautions
from umrap_core.advice.designs import design_in_words
from umrap_core.analysis.selection import Selection
from umrap_core.model.designs import Designs
from umrap_core.solvers.methods import Report
from umrap_core.solvers.queries import quiet


@dataclass(frozen=True)
class Advice:
    headline: str
    units: tuple[tuple[str, tuple[str, ...]], ...]
    """What to do: lines of phrases, each with a title."""
    details: tuple[str, ...]
    cautions: tuple[str, ...]


def advise(selection: Selection, reference: tuple[str, Designs] | None, report: Report = quiet) -> Advice:
    """`reference` is a design to compare with, and its name. `report` is called often, and may raise to stop."""
    report(0.0, "advice")
    designs = selection.result.designs
    return Advice(
        headline=headline(selection),
        units=tuple(
            (title, tuple(design_in_words(designs.system, designs.design(row))))
            for title, row in designs_named(selection)
        ),
        details=tuple(details(selection, reference, report)),
        cautions=tuple(cautions(selection.design, selection.filters)),
    )
