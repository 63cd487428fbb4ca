import datetime
import io
import zipfile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.styles import Font

from tests.core.tables.reading import book_with, hours, notices, refusal, xlsx
from umrap_core.errors import InputError
from umrap_core.model.distributions import plain
from umrap_core.tables.read import ImportOptions, read_table

HEADER = ["Equipment", "MTBF", "MTTR", "Price"]


def saved(book, old=b"", new=b""):
    original, changed = io.BytesIO(), io.BytesIO()
    book.save(original)
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(changed, "w") as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return changed.getvalue()


def components(book):
    return read_table(saved(book)).checked_system().components


def test_the_sheet_that_looks_like_a_system_is_the_default():
    book = book_with(["Read me"])
    for name in ("Old", "Plant A", "Plant B"):
        sheet = book.create_sheet(name)
        sheet.append(HEADER)
        sheet.append([f"Pump of {name}", 1000, 8, 5])
    book["Old"].sheet_state = "hidden"
    data = saved(book)
    imported = read_table(data)
    assert (imported.sheet, imported.sheets) == ("Plant A", ("Sheet", "Old", "Plant A", "Plant B"))
    assert "Plant B" in imported.notices[1].what
    assert read_table(data, ImportOptions(sheet="plant b")).system.names == ("Pump of Plant B",)
    assert read_table(data, ImportOptions(sheet="Sheet")).refusals
    with pytest.raises(InputError, match="The sheets are"):
        read_table(data, ImportOptions(sheet="Plant C"))


def test_a_refusal_names_the_sheet_the_others_and_the_flags():
    book = book_with(["Block", "Parent", "Count"], ["Pump", "Plant", 2])
    book.active.title = "Layout"
    figures = book.create_sheet("Figures")
    figures.append(["Block", "Up", "Down"])
    figures.append(["Pump", 52000, 9])
    assert all(word in refusal(xlsx(book)) for word in ('"Layout"', '"Figures"', "--sheet", "--column", "--unit"))
    assert hours(xlsx(book), sheet="Figures", columns=(("Up", "mtbf"), ("Down", "mttr"))) == [(52000, 9)]


@pytest.mark.parametrize(
    ("header", "number_format", "value", "cost"),
    [
        ("Cost (k€)", "#,##0,", 45000, 45000),
        ("Cost (M$)", '0.0,,"M"', 4.5e6, 4.5e6),
        ("Cost (k€)", "#,##0", 45, 45000),
        ("Cost (€)", "#,##0,", 45000, 45000),
    ],
)
def test_a_format_that_shows_thousands(header, number_format, value, cost):
    book = book_with([*HEADER[:3], header], ["Pump", 1000, 8, value])
    book.active["D2"].number_format = number_format
    assert components(book)[0].unit_cost == plain(cost)


def test_struck_rows_are_pointed_out():
    book = book_with(HEADER, ["A", 1000, 8, 5], ["B", 1000, 8, 5])
    book.active["A3"].font = Font(strike=True)
    assert "Struck-through cells are read like the others: row 3." in notices(xlsx(book))


def test_a_renamed_part_of_openpyxl_is_not_blamed_on_the_workbook(monkeypatch):
    data = xlsx(book_with(HEADER, ["A", 1000, 8, 5]))
    monkeypatch.delattr(type(load_workbook(io.BytesIO(data), read_only=True).active), "reset_dimensions")
    with pytest.raises(AttributeError):
        read_table(data)


def test_an_empty_sheet_is_a_problem():
    assert read_table(saved(Workbook())).refusals


def test_numbers_keep_their_point_beside_text_with_commas():
    (pump,) = components(book_with(HEADER, ["Pump", "25.000", 1.125, "2,5"]))
    assert (pump.mtbf, pump.mttr, pump.unit_cost) == (plain(25000), plain(1.125), plain(2.5))


@pytest.mark.parametrize("header", ["Availability", "Availability (%)"])
def test_percent_formats(header):
    book = book_with(["Name", header], ["A", 0.999], ["B", 99.9])
    book.active["B2"].number_format = "0.0%"
    book.active["B3"].number_format = '0.0"%"'
    assert [unit.availability for unit in components(book)] == [plain(0.999)] * 2


def test_units_in_number_formats_and_durations():
    book = book_with(HEADER, ["A", 2, datetime.timedelta(hours=36), 5000], ["B", 9000, datetime.time(4, 30), 1])
    book.active["B2"].number_format = '0 "years"'
    book.active["D2"].number_format = '#,##0,"k"'
    first, second = components(book)
    assert (first.mtbf, first.mttr, first.unit_cost, second.mttr) == (plain(17520), plain(36), plain(5000), plain(4.5))


def test_a_range_turned_into_a_date():
    (problem,) = read_table(saved(book_with(HEADER, ["Pump", 1000, datetime.date(2024, 4, 8), 5]))).unusable
    assert (problem.row, problem.column) == (2, "mttr")
    assert "L(4, 8)" in problem.message


@pytest.mark.parametrize("value", [b"<v />", b"", b"<v>0</v>"])
def test_a_formula_with_no_saved_value_is_not_an_empty_cell(value):
    data = saved(book_with(HEADER, ["Pump", 1000, 8, "=2*3"]), b"<v />", value)
    (problem,) = read_table(data).unusable
    assert '"=2*3" is a formula' in problem.message


def test_a_formula_with_a_saved_value():
    data = saved(book_with(HEADER, ["Pump", 1000, 8, "=2*3"]), b"<v />", b"<v>6</v>")
    assert read_table(data).system.components[0].unit_cost == plain(6)


def test_merged_cells():
    book = book_with(
        ["Plant"],
        ["Name", "Option", "MTBF (years)", None, "MTTR"],
        [None, None, "Min", "Max"],
        ["Pump", "A", 1, 2, 8],
        [None, "B", 3],
    )
    for cells in ("A1:E1", "A2:A3", "B2:B3", "C2:D2", "E2:E3", "A4:A5", "E4:E5", "C5:D5"):
        book.active.merge_cells(cells)
    assert read_table(saved(book)).table.rows == (
        ("Pump", "A", "L(8760, 17520)", "8"),
        ("Pump", "B", "L(26280, 26280)", "8"),
    )


def test_hidden_rows_are_pointed_out():
    book = book_with(HEADER, ["A", 1000, 8, 5], ["B", 1000, 8, 5])
    book.active.row_dimensions[3].hidden = True
    assert "Hidden rows are read like the others: row 3." in notices(saved(book))


@pytest.mark.parametrize("size", [b"A1:A1", b"A1:XFD1048576"])
def test_the_declared_size_is_not_trusted(size):
    data = saved(book_with(HEADER, ["Pump", 1000, 8, 5]), b"A1:D2", size)
    assert read_table(data).table.rows == (("Pump", "1000", "8", "5"),)


def test_damaged_workbooks():
    book = book_with(HEADER, ["Pump", 1000, 8, 5])
    for data in (saved(book)[:900], saved(book, b"</sheetData>", b""), saved(book, b"<v>8</v>", b"<v>x</v>")):
        with pytest.raises(InputError, match="damaged"):
            read_table(data)
