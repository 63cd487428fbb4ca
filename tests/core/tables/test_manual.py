"""The examples of docs/table.md and docs/importing.md."""

import re
from pathlib import Path

import pytest

from tests.support import ROOT
from umrap_core.model.table import COLUMNS
from umrap_core.study.file import parse_study
from umrap_core.tables.cells.values import parse_uncertain
from umrap_core.tables.read import read_table
from umrap_core.tables.rows.system import build_system
from umrap_core.tables.write import template

MANUAL = "".join((ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("table.md", "importing.md"))


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)


def test_every_column_is_described():
    assert all(f"`{column}`" in MANUAL for column in COLUMNS)


def test_the_first_table_is_the_template():
    assert read_table(blocks("csv")[0].encode()).system == build_system(template())


@pytest.mark.parametrize(("column", "cell", "meaning"), re.findall(r"(?m)^\| `(\w+)` \| `(.+)` \| `(.+)` \|$", MANUAL))
def test_cells(column, cell, meaning):
    assert parse_uncertain(cell, column) == parse_uncertain(meaning, column)


def test_import_options(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("quote.csv").write_text(blocks("csv")[1], encoding="utf-8")
    exec(blocks("python")[0], {})
    assert '"Life" as mtbf in years' in capsys.readouterr().out


def test_the_study():
    assert build_system(parse_study(blocks("json")[0]).table).names == ("Pump",)
