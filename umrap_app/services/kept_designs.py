"""The designs that the user chose or typed in, as a study keeps them and as they fit the system now."""

from dataclasses import dataclass
from string import ascii_uppercase

from umrap_core.errors import InputError
from umrap_core.model.choices import Design
from umrap_core.model.design_text import design_text, parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.system import System
from umrap_core.study.document import SavedDesign, Study


@dataclass(frozen=True)
class KeptDesigns:
    designs: Designs
    labels: tuple[str, ...]
    typed: tuple[bool, ...]

    @property
    def chosen_texts(self) -> list[str]:
        """Each design's text, or '' for one that was typed in."""
        return ["" if typed else self.designs.text(row) for row, typed in enumerate(self.typed)]


def saved(system: System, text: str) -> SavedDesign:
    return tuple(zip(system.names, text.split(","), strict=True))


def fitted(system: System, design: SavedDesign) -> Design | None:
    """Units follow their subsystem's name, so that adding, deleting or moving rows never hands them to another.

    A new name in the place of one that is gone, with every other row where it was, is taken as a renaming.
    """
    entries, names = dict(design), system.names
    if len(design) == len(names) and all(
        old == new or (new not in entries and old not in names) for (old, _), new in zip(design, names, strict=True)
    ):
        entries = {new: entry for (_, entry), new in zip(design, names, strict=True)}
    try:
        return parse_design(system, [entries[name] for name in names])
    except (KeyError, InputError):
        return None


def fitted_text(system: System, design: SavedDesign) -> str | None:
    fit = fitted(system, design)
    return design_text(system, fit) if fit else None


def kept_designs(system: System, study: Study) -> KeptDesigns | None:
    """Those of the study's designs that fit this system. The others stay in the study, should the table change back."""
    entries = [(fitted(system, design), f"T{i + 1}", True) for i, design in enumerate(study.typed)]
    entries += [(fitted(system, design), _letters(i), False) for i, design in enumerate(study.chosen)]
    if not (fitting := [entry for entry in entries if entry[0]]):
        return None
    designs, labels, typed = zip(*fitting, strict=True)
    return KeptDesigns(Designs.of(system, designs), labels, typed)


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + ascii_uppercase[index % 26]
