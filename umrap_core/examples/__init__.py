"""The tables that ship with the product."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Example:
    title: str
    description: str
    path: Path


EXAMPLES = {
    name: Example(title, description, FOLDER / f"{name}.csv")
    for name, title, description in (
        (
            "data_centre",
            "Data centre (illustrative)",
            "Power and cooling of a small data centre, in MTBF, MTTR and prices. The figures are made up.",
        ),
        (
            "paper",
            "The paper's case study",
            "The six subsystems of Guo et al. 2014, in failure rates, repair rates and the paper's cost formula.",
        ),
        (
            "pump_station",
            "Pump station (illustrative)",
            "Alternative components, cold spares, one repair crew and weights. The figures are made up.",
        ),
        (
            "supplier",
            "What to specify to a supplier (illustrative)",
            "A compressed-air plant in which the search also picks two MTBFs. The figures are made up.",
        ),
    )
}
