"""A file of any format as a grid."""

from dataclasses import replace

from umrap_core.caps import MAX_FILE_BYTES
from umrap_core.errors import InputError
from umrap_core.tables.formats.decoding import decode
from umrap_core.tables.formats.delimited import read_text, split_single_column
from umrap_core.tables.formats.grid import Grid, sheet_choice
from umrap_core.tables.formats.other_sheets import is_other_workbook, read_other_sheet
from umrap_core.tables.formats.sheets import is_workbook, read_sheet
from umrap_core.tables.notices import note


def read_grid(data: bytes, sheet: str | None = None, encoding: str | None = None) -> Grid:
    """Raises InputError if the file is damaged, too large or of another kind."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"The file is larger than {MAX_FILE_BYTES // 2**20} MB. Save a copy with only the rows you need."
        )
    if is_other_workbook(data):
        grid = read_other_sheet(data, sheet)
    elif is_workbook(data):
        grid = read_sheet(data, sheet)
    else:
        text, notices = decode(data, encoding)
        if sheet is not None:
            notices += (note("The file is not a workbook, so it has no sheet to choose"),)
        grid = replace(read_text(text), notices=notices)
    if sheet is None and grid.sheet is not None and len(grid.sheets) > 1:
        grid = replace(grid, notices=(sheet_choice(grid.sheet, grid.sheets), *grid.notices))
    if split := split_single_column(grid.rows):
        grid = replace(grid, rows=split.rows, delimiter=split.delimiter)
    return grid
