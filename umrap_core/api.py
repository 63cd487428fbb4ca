"""The public functions. What they take and return is a promise: see docs/reference.md."""

import os
import reprlib
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from threading import Event
from typing import TYPE_CHECKING, Any

from umrap_core.errors import InputError
from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.posing import posed
from umrap_core.model.settings import Settings
from umrap_core.model.system import Demand, System
from umrap_core.solvers.result import Result
from umrap_core.solvers.run import run
from umrap_core.study.inputs import demand_source, read_file, read_system, with_demand
from umrap_core.tables.formats.frames import is_frame, read_frame
from umrap_core.tables.read import ImportOptions, parse_rows, read_cells

if TYPE_CHECKING:
    import pandas as pd

_GivenDemand = float | str | os.PathLike[str] | Mapping[float, float] | Iterable[float]
_A_SYSTEM = 'a System. Read one from a file first, as in load("plant.csv")'


def load(
    path: "str | os.PathLike[str] | pd.DataFrame",
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    rows: Container[int] | str | None = None,
    where: Mapping[str, str | Iterable[str]] | None = None,
    shared: str | Iterable[str] = (),
    drop_unusable: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
) -> System:
    """Read a table (CSV, TSV, a workbook, Markdown or a DataFrame) or a study. Its `notices` say how it was read.

    Args:
        sheet: The sheet of a workbook. By default, the first that looks like a system.
        columns: Headers and the columns that they are, such as {"Life": "mtbf", "Cost": "ignore"}.
        units: Headers or columns and their units, such as {"failure_rate": "per million hours"}.
        rows: The rows to keep, as the file counts them: range(2, 11), or "2-10, 15".
        where: Keeps the rows that have these values, such as {"Type": ["Pump", "Valve"]}.
        shared: Names that stand in several groups, and are each one piece of equipment.
        drop_unusable: Leaves out the rows that cannot be used, with a notice, in place of an error.
        decimal: "." or ",". By default it is found from the numbers.
        encoding: Such as "cp1252". By default it is found from the bytes.

    Raises:
        InputError: With the place and the cure of every fault.
    """
    is_file = isinstance(path, str | os.PathLike) and "\0" not in str(path)
    _require("path", path, is_file or is_frame(path), 'a file name, such as "plant.csv", or a DataFrame')
    _require("rows", rows, rows is None or isinstance(rows, Container | Iterable), 'like range(2, 11) or "2-10, 15"')
    for name, text in (("sheet", sheet), ("encoding", encoding)):
        _require(name, text, not text or isinstance(text, str), "a name, as text")
    kept_values = _pairs("where", where, '{"Type": ["Pump", "Valve"]}')
    options = ImportOptions(
        sheet=sheet,
        columns=_pairs("columns", columns, '{"Life": "mtbf"}', str),
        units=_pairs("units", units, '{"mtbf": "years"}', str | None),
        rows=parse_rows(rows) if isinstance(rows, str) else rows,
        where=tuple((header, value) for header, values in kept_values for value in _each(values)),
        shared=tuple(_each(shared or ())),
        drop_unusable=drop_unusable,
        decimal=decimal,
        encoding=encoding,
    )
    if isinstance(path, str | os.PathLike):
        return read_system(read_file(path), options)
    return read_cells(read_frame(path), options).checked_system()


def solve(
    system: System,
    *,
    method: str = Settings.method,
    seed: int = Settings.seed,
    verify: bool = Settings.verify,
    mix: bool = Settings.mix,
    limits: Mapping[str, float] | None = None,
    colony_size: int = Settings.colony_size,
    cycles: int = Settings.cycles,
    trial_limit: int = Settings.trial_limit,
    resolution: float = Settings.resolution,
    years: float | None = None,
    discount_rate: float = 0.0,
    upgrade: bool = False,
    demand: _GivenDemand | None = None,
    count: str = Settings.count,
    progress: Callable[[float, str], None] | None = None,
    cancel: Event | None = None,
) -> Result:
    """Find the expected-value front and the variance front. The same arguments give the same result.

    `method` is "moabc", "paper" or "exact"; `verify` lets "moabc" try for a proof. `limits` maps "weight", "volume",
    "power", "purchase" or "outages" (a year) to the most allowed. With `years`, cost is the lifetime cost, discounted
    at `discount_rate`. With a `demand`, rows deliver their capacities, and `count` is "lost-output" or "time-short".
    With `upgrade`, designs start from what is installed, and cost counts only what must still be bought.
    `progress` is told the share done and the stage. Setting `cancel` raises Cancelled.
    Raises InputError if no design fits the limits, or if "exact" cannot finish.
    """
    _require("system", system, isinstance(system, System), _A_SYSTEM)
    _require("progress", progress, not progress or callable(progress), "a function of the share done and the stage")
    _require("cancel", cancel, not cancel or hasattr(cancel, "is_set"), "a threading.Event")
    system, levels = _with_demand(system, demand)
    settings = Settings(
        method=method,
        seed=seed,
        verify=verify,
        mix=mix,
        limits=_pairs("limits", limits, '{"weight": 400}'),
        colony_size=colony_size,
        cycles=cycles,
        trial_limit=trial_limit,
        resolution=resolution,
        years=years,
        discount_rate=discount_rate,
        upgrade=upgrade,
        demand=levels,
        count=count,
    )
    return run(system, settings, progress, cancel)


def evaluate(
    system: System,
    design: str | Sequence[int | str],
    *,
    years: float | None = None,
    discount_rate: float = 0.0,
    upgrade: bool = False,
    demand: _GivenDemand | None = None,
    count: str = Settings.count,
) -> "pd.DataFrame":
    """One design's objectives, as a table of one row. `design` is like "6,6,5" or [6, 6, 5]."""
    _require("system", system, isinstance(system, System), _A_SYSTEM)
    _require("design", design, isinstance(design, Iterable), 'like "6,6,5" or [6, 6, 5]')
    system, levels = _with_demand(system, demand)
    settings = Settings(years=years, discount_rate=discount_rate, upgrade=upgrade, demand=levels, count=count)
    system = posed(system, settings)
    return Designs.of(system, [parse_design(system, design)]).to_frame()


def _with_demand(system: System, given: _GivenDemand | None) -> tuple[System, Demand | None]:
    if given is None:
        return system, None
    return with_demand(system, demand_source(given) if isinstance(given, str | os.PathLike) else given)


def _require(name: str, value: object, is_right: bool, wanted: str) -> None:
    if not is_right:
        given = (
            reprlib.repr(value) if isinstance(value, str | int | float | dict | None) else f"a {type(value).__name__}"
        )
        raise InputError(f"The argument {name} is {given}, but must be {wanted}.")


def _pairs(name: str, mapping: Any, example: str, kind: Any = object) -> tuple[tuple[str, Any], ...]:
    """The items of a mapping from text to values of this kind."""
    try:
        pairs = tuple(dict(mapping or {}).items())
        is_right = all(isinstance(key, str) and isinstance(value, kind) for key, value in pairs)
    except (TypeError, ValueError):
        pairs, is_right = (), False
    _require(name, mapping, is_right, f"like {example}")
    return pairs


def _each(values: str | Iterable[str]) -> list[str]:
    return [str(values)] if isinstance(values, str) or not isinstance(values, Iterable) else list(map(str, values))
