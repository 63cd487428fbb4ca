"""A pandas DataFrame as a grid."""

import sys
from itertools import chain
from typing import TYPE_CHECKING, TypeGuard

from umrap_core.tables.formats.grid import Grid, check_size, rows_of

if TYPE_CHECKING:
    from pandas import DataFrame


def is_frame(value: object) -> TypeGuard["DataFrame"]:
    """Without loading pandas, which takes long. Whoever has a DataFrame has loaded it."""
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def read_frame(frame: "DataFrame") -> Grid:
    """Its header is row 1, as in a CSV file. The index comes first, unless it only counts the rows."""
    from pandas.api.types import is_numeric_dtype

    check_size(*frame.shape)
    columns = [(label, series.array) for label, series in frame.items()]
    if any(frame.index.names) or not is_numeric_dtype(frame.index):
        levels = (frame.index.get_level_values(level) for level in range(frame.index.nlevels))
        columns = [(level.name or "Name", level.array) for level in levels] + columns
    header = [" ".join(map(str, label)) if isinstance(label, tuple) else str(label) for label, _ in columns]
    cells = ([None if is_gap else value for value, is_gap in zip(a, a.isna(), strict=True)] for _, a in columns)
    return Grid(rows_of(chain([header], zip(*cells, strict=True))))
