"""Today's plant and the designs that the user chose or typed in, as they fit the system now."""

from dataclasses import dataclass
from string import ascii_uppercase
from typing import Literal

from umrap_core.advice.answers import TODAY
from umrap_core.errors import InputError
from umrap_core.model.choices import Design
from umrap_core.model.design_text import choice_text, design_text, parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.system import System
from umrap_core.model.today import fewest, fewest_that_work, todays_design
from umrap_core.solvers.result import Result
from umrap_core.study.document import SavedDesign, Study

Kind = Literal["today", "typed", "chosen"]


@dataclass(frozen=True)
class KeptDesigns:
    designs: Designs
    labels: tuple[str, ...]
    kinds: tuple[Kind, ...]
    reference_row: int | None = None
    """The one that the user has picked to compare with. Today's plant, if there is one, is the first."""

    @property
    def chosen_texts(self) -> list[str]:
        """Each design's text, or '' for one that a click cannot drop."""
        return [self.designs.text(row) if kind == "chosen" else "" for row, kind in enumerate(self.kinds)]

    @property
    def has_own(self) -> bool:
        """Whether there is more than today's plant."""
        return any(kind != "today" for kind in self.kinds)

    @property
    def reference(self) -> tuple[str, Designs] | None:
        """The design that an answer is set against, with its name: today's plant, or else the user's reference."""
        row = 0 if "today" in self.kinds else self.reference_row
        return None if row is None else (self.labels[row], self.designs.take([row]))

    def beside_reference(self, design: Designs) -> tuple[Designs, list[str]]:
        """One design and then the reference, if that is another, with their labels."""
        name, other = self.reference or ("", design)
        if other.design(0) == design.design(0):
            return design, ["This design"]
        return Designs.of(design.system, [design.design(0), other.design(0)]), ["This design", name]

    def rows_in(self, result: Result) -> list[int | None]:
        """None for one that is on neither front."""
        return [result.row_of(self.designs.design(row)) for row in range(len(self.designs))]


def saved(system: System, text: str) -> SavedDesign:
    return tuple(zip(system.names, text.split(","), strict=True))


def fitted(system: System, design: SavedDesign) -> Design | None:
    """Units follow their subsystem's name, so that adding, deleting or moving rows never hands them to another.

    A new name in the place of one that is gone, with every other row where it was, is taken as a renaming. A row
    that was added has the fewest units that it may.
    """
    entries, names = dict(design), system.names
    if len(design) == len(names) and all(
        old == new or (new not in entries and old not in names) for (old, _), new in zip(design, names, strict=True)
    ):
        entries = {new: entry for (_, entry), new in zip(design, names, strict=True)}
    known = [column for column, name in enumerate(names) if name in entries]
    in_use = {above for column in known if entries[names[column]] != "0" for above in system.groups_above(column)}
    for column, subsystem in enumerate(system.subsystems):
        if subsystem.name not in entries:
            least = fewest_that_work(subsystem) if column in in_use else fewest(subsystem)
            entries[subsystem.name] = choice_text(subsystem, least)
    try:
        return parse_design(system, [entries[name] for name in names]) if known else None
    except InputError:
        return None


def fitted_text(system: System, design: SavedDesign) -> str | None:
    fit = fitted(system, design)
    return design_text(system, fit) if fit else None


def kept_designs(result: Result, study: Study) -> KeptDesigns:
    """Those of the study's designs that fit its system. The others stay in the study, should the table change back."""
    system = result.system
    entries: list[tuple[Design | None, str, Kind]] = [(todays_design(system), TODAY, "today")]
    entries += [(fitted(system, design), f"T{i + 1}", "typed") for i, design in enumerate(study.typed)]
    entries += [(fitted(system, design), _letters(i), "chosen") for i, design in enumerate(study.chosen)]
    names = {fitted(system, design): f"{name} (named)" if name == TODAY else name for design, name in study.names}
    fitting = [
        (design, label if kind == "today" else names.get(design, label), kind)
        for design, label, kind in entries
        if design
    ]
    if not fitting:
        return KeptDesigns(result.designs.take([]), (), ())
    designs, labels, kinds = zip(*fitting, strict=True)
    reference = fitted(system, study.reference) if study.reference else None
    row = designs.index(reference) if reference in designs else None
    return KeptDesigns(Designs.of(system, designs), labels, kinds, row)


def renamed(system: System, study: Study, text: str, name: str) -> tuple[tuple[SavedDesign, str], ...]:
    """The study's names, with this one for the design of that text. An empty name takes its name away."""
    others = tuple(pair for pair in study.names if fitted_text(system, pair[0]) != text)
    return (*others, (saved(system, text), name)) if name else others


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + ascii_uppercase[index % 26]
