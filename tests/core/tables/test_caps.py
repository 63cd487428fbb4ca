"""Files past the caps are refused, within a bound on memory."""

import io
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from umrap_core.caps import MAX_FILE_BYTES, MAX_ROWS, MAX_SHEET_CELLS, MAX_SOURCE_COLUMNS, MAX_SOURCE_ROWS
from umrap_core.errors import InputError
from umrap_core.tables.read import ImportOptions, read_table
from umrap_core.tables.write import table_xlsx, template

SHEET = "xl/worksheets/sheet1.xml"
# The cap is set after the imports, whose own needs vary with the machine.
LOAD_UNDER_A_CAP = """
import resource, sys
import openpyxl
from umrap_core.errors import InputError
from umrap_core.api import load

in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 150 * 2**20,) * 2)
for path in sys.argv[1:]:
    try:
        print(load(path).names)
    except InputError as error:
        print("out of memory" if isinstance(error.__cause__, MemoryError) else error)
"""


def write_padded(path, part, before, pieces):
    with (
        zipfile.ZipFile(io.BytesIO(table_xlsx(template()))) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            head, found, tail = source.read(name).partition(before)
            with target.open(name, "w") as stream:
                stream.writelines([head, *(pieces if name == part else ()), found, tail])


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_workbooks_that_unpack_hugely(tmp_path):
    far_cells = [b'<row r="%d"><c r="XFD%d"/></row>' % (row, row) for row in range(5, 5000)]
    cases = [
        ("unpacks to more", SHEET, b"</sheetData>", [b" " * 2**20] * 200),
        ("too many cells", SHEET, b"</sheetData>", [b"<row>", b"<c/>" * 3_000_000, b"</row>"]),
        ("too many cells or styles", "xl/styles.xml", b"</cellXfs>", [b"<xf/>" * 2_000_000]),
        (f"{MAX_SHEET_CELLS:,} cells", SHEET, b"</sheetData>", [b"<row>" + b"<c/>" * 1000 + b"</row>"] * 501),
        ("far beyond", SHEET, b"</sheetData>", far_cells),
        ("damaged", SHEET, b"<worksheet", [b'<!DOCTYPE w [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>']),
    ]
    paths = [tmp_path / f"{index}.xlsx" for index in range(len(cases))]
    for path, (_, *padding) in zip(paths, cases, strict=True):
        write_padded(path, *padding)
    run = subprocess.run(
        [sys.executable, "-c", LOAD_UNDER_A_CAP, *paths],
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
        cwd=Path(__file__).parents[3],
    )
    for line, (words, *_) in zip(run.stdout.splitlines(), cases, strict=True):
        assert words in line


@pytest.mark.parametrize(
    ("piece", "count", "words"),
    [
        (b"x", MAX_FILE_BYTES + 1, "10 MB"),
        (b"a,1\n", MAX_SOURCE_ROWS + 1, "200,000 rows"),
        (b"a,", MAX_SOURCE_COLUMNS + 1, "1,000 columns"),
        (b"x", 200_000, "far too long"),
    ],
)
def test_text_past_the_caps(piece, count, words):
    with pytest.raises(InputError, match=words):
        read_table(piece * count)


def test_rows_can_be_picked_from_a_list_that_is_too_long():
    data = b"subsystem,mtbf,mttr\n" + b"".join(b"S%d,1000,8\n" % row for row in range(2, MAX_ROWS + 3))
    assert "Keep only some" in read_table(data).refusals[0].cures[0].advice
    assert read_table(data, ImportOptions(rows={3, 5000})).system.names == ("S3", "S5000")
