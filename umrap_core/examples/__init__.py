"""The tables that ship with the product."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    description: str
    max_unavailability: float = 1e-4
    """The target with which the dashboard opens it."""
    demand: tuple[tuple[float, float], ...] | None = None
    is_in_menu: bool = True
    """Those that are not were released, and stay for the command line."""

    @property
    def path(self) -> Path:
        return FOLDER / f"{self.name}.csv"


_ALL = (
    Example(
        "data_centre",
        "Data centre (illustrative)",
        "Power and cooling of a small data centre, in MTBF, MTTR and prices. The figures are made up.",
    ),
    Example(
        "data_hall",
        "2N or N+1? (illustrative)",
        "A data hall that can have spare modules in one power train, or a second train. The figures are made up.",
    ),
    Example(
        "treatment_works",
        "Water works with backups (illustrative)",
        "Today's plant, its running costs, and a generator on call and a bypass to weigh. The figures are made up.",
        2e-4,
    ),
    Example(
        "brine_plant",
        "Two of 100%, or three of 50%? (illustrative)",
        "A brine plant whose units come in several sizes, against a demand that varies. The figures are made up.",
        5e-3,
        demand=((600.0, 0.3), (480.0, 0.45), (300.0, 0.25)),
    ),
    Example(
        "paper",
        "The paper's case study",
        "The six subsystems of Guo et al. 2014, in failure rates, repair rates and the paper's cost formula.",
    ),
    Example(
        "pump_station",
        "Pump station (illustrative)",
        "Alternative components, cold spares, one repair crew and weights. The figures are made up.",
        5e-4,
    ),
    Example(
        "supplier",
        "What to specify to a supplier (illustrative)",
        "A compressed-air plant in which the search also picks two MTBFs. The figures are made up.",
    ),
    Example("power_trains", "Power trains", "The data hall, with trains that fail independently.", is_in_menu=False),
    Example(
        "water_works", "Water works", "The water works, with a generator that always runs.", 2e-4, is_in_menu=False
    ),
)
EXAMPLES = {example.name: example for example in _ALL}
