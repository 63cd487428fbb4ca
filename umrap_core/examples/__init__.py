"""The tables that ship with the product."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Example:
    title: str
    description: str
    path: Path
    max_unavailability: float
    """The target with which the dashboard opens it."""


EXAMPLES = {
    name: Example(title, description, FOLDER / f"{name}.csv", target)
    for name, target, title, description in (
        (
            "data_centre",
            1e-4,
            "Data centre (illustrative)",
            "Power and cooling of a small data centre, in MTBF, MTTR and prices. The figures are made up.",
        ),
        (
            "power_trains",
            1e-4,
            "2N or N+1? (illustrative)",
            "A data hall that can have spare modules in one power train, or a second train. The figures are made up.",
        ),
        (
            "water_works",
            2e-4,
            "Water works with backups (illustrative)",
            "Today's plant, its running costs, and a generator and a bypass to weigh. The figures are made up.",
        ),
        (
            "paper",
            1e-4,
            "The paper's case study",
            "The six subsystems of Guo et al. 2014, in failure rates, repair rates and the paper's cost formula.",
        ),
        (
            "pump_station",
            5e-4,
            "Pump station (illustrative)",
            "Alternative components, cold spares, one repair crew and weights. The figures are made up.",
        ),
        (
            "supplier",
            1e-4,
            "What to specify to a supplier (illustrative)",
            "A compressed-air plant in which the search also picks two MTBFs. The figures are made up.",
        ),
    )
}
