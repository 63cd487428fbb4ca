import pytest

from tests.core.tables.reading import answered, book_with, notices, read, refusal, system, xlsx
from tests.support import DATA
from umrap_core.model.table import Table
from umrap_core.tables.rows.system import build_system
from umrap_core.tables.write import table_csv, table_xlsx

COLUMNS = ("subsystem", "part_of", "needs", "mtbf", "mttr")


def nested(top, inner):
    rows = [
        (top, "", f'"A & B" | {inner}', "", ""),
        ("A & B", top, "", "900", "8"),
        ('6" pipe', inner, "", "800", "4"),
        ("Fan (old)", inner, "", "700", "2"),
        (inner, top, '"6"" pipe" & "Fan (old)"', "", ""),
    ]
    return Table(COLUMNS, tuple(rows))


def grid(table):
    return [table.columns, *table.rows]


def pasted(table):
    return "\n".join(map("\t".join, grid(table)))


def markdown(table):
    header, *rows = ("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in grid(table))
    return "\n".join([header, "|---|---|", *rows])


def aligned(table):
    widths = [max(map(len, column)) + 2 for column in zip(*grid(table), strict=True)]
    return "\n".join("".join(map(str.ljust, row, widths)) for row in grid(table))


def sheet(table):
    return xlsx(book_with(*grid(table)))


TABLES = [
    *(read((DATA / f"{name}.csv").read_bytes()).table for name in ("waterworks", "bridge", "trains")),
    *(nested(*names) for names in [("Power", "Source"), ("Total", "System"), ("Data", "NA"), ("Unit", "Notes")]),
]


@pytest.mark.parametrize("form", [table_csv, table_xlsx, pasted, markdown, aligned, sheet])
@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.rows[0][0])
def test_groups_survive_every_form(form, table):
    imported = read(form(table))
    assert imported.table == table
    assert imported.system == build_system(table)


def members(result):
    return [(row["subsystem"], row["part_of"]) for row in result.table.records()]


@pytest.mark.parametrize(
    "rows",
    ["A,Pump A,Motor B,Pump B,Fan -,Tank", "A,Pump ,Motor B,Pump ,Fan -,Tank", "A, ,Pump ,Motor B, ,Pump ,Fan -,Tank"],
)
@pytest.mark.parametrize("header", ["Train", "Parent", "Group", "Part of"])
def test_a_column_of_trains_is_offered_and_can_be_mapped(header, rows):
    lines = (f"{row},," if row.endswith(",") else f"{row},900,8" for row in rows.split())
    text = "\n".join([f"{header},Equipment,MTBF,MTTR", *lines])
    result = system(text, **answered(text, "part_of"))
    assert members(result) == [("Pump A", "A"), ("Motor", "A"), ("Pump B", "B"), ("Fan", "B"), ("Tank", "")]
    assert result.has_groups


def test_an_unmapped_train_still_tells_names_apart():
    text = "Train,Equipment,MTBF,MTTR\nA,Pump,900,8\nA,Motor,900,8\nB,Pump,900,8\n"
    assert "--column Train=part_of" in notices(text)
    assert not system(text).has_groups
    assert system(text).names == system(text.replace("Train", "part_of")).names == ("Pump A", "Motor A", "Pump B")


def test_parents_with_rows_of_their_own():
    text = "Item,Parent,MTBF,MTTR\nLeft,,,\nSkid,Left,,\nPump,Skid,900,8\nRight,,,\nSkid,Right,,\nPump,Skid,900,8\n"
    assert "--column Parent=part_of" in refusal(text)
    result = system(text, columns=(("Parent", "part_of"),))
    assert members(result)[3:] == [("Right", ""), ("Skid Right", "Right"), ("Pump Skid Right", "Skid Right")]


def test_needs_follows_a_renamed_member():
    rows = "A,,Pump | Fan,,\nPump,A,,900,8\nFan,A,,900,8\nB,,any,,\nPump,B,,900,8\nTank,B,,900,8\n"
    assert system(f"{','.join(COLUMNS)}\n{rows}").table.rows[0][2] == "Pump A | Fan"
