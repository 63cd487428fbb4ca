"""Every row of a file is used, or listed with the reason."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.core.tables.reading import book_with, hours, notices, read, refusal, sample, system, xlsx
from umrap_core.tables.read import parse_rows

HEADER = "Asset,MTBF (h),MTTR (h)\n"
PARTS = "Winch,12000,6\nBrake,24000,3\nSheave,8000,2\n"
NAMES = ("Winch", "Brake", "Sheave")
LEFT_OUT = re.compile("skipped|left out|dropped|combined|cannot be used|is missing|no figures", re.IGNORECASE)


def markdown(text):
    header, *rows = (f"| {line.replace(',', ' | ')} |" for line in text.splitlines())
    return "\n".join([header, "|---|---|", *rows, ""])


def rows_named(text):
    text = re.sub(r" \([0-9]+\)", "", text)  # the number of a repeated name
    lists = re.findall(r"[Rr]ows?:? ((?:[0-9]+(?:-[0-9]+)?(?: \(.*?\))?(?:, | and )?)+)", text)
    spans = (span for each in lists for span in re.findall(r"([0-9]+)(?:-([0-9]+))?", re.sub(r"\(.*?\)", "", each)))
    return {line for first, last in spans for line in range(int(first), int(last or first) + 1)}


names = st.sampled_from(["Pump", "Fan", "Valve", "", "101", "Total", "System", "# old", "Note: x", "Part", "n/a"])
figures = st.sampled_from(["4000", "8000", "2000", "8", "", "", "n/a", "soon", "0", "Stock"])
others = st.sampled_from(["", "", "3", "Leak", "All modes", "A", "Pump", "any"])
lines = st.tuples(names, others, figures, figures) | st.just(("", "", "", ""))


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(
    st.sampled_from(["Name", "subsystem", "Asset key"]),
    st.sampled_from(["Stops", "Notes", "Failure mode", "part_of", "Option", "Train", ""]),
    st.lists(lines, min_size=1, max_size=7),
    st.sampled_from([",", "\t", "xlsx"]),
    st.booleans(),
    st.none() | st.just(range(2, 6)),
)
def test_every_row_is_used_or_listed(name, other, rows, form, drop, kept):
    grid = [(name, other, "MTBF (h)", "MTTR (h)"), ("Motor", "", "9000", "5"), *rows]
    data = xlsx(book_with(*grid)) if form == "xlsx" else "\n".join(map(form.join, grid))
    imported = read(data, drop_unusable=drop, rows=kept)
    if imported.system is None and imported.refusals:
        return  # refused as a whole
    listed = {line for notice in map(str, imported.notices) if LEFT_OUT.search(notice) for line in rows_named(notice)}
    if imported.system is None:
        used = {line for line, cells in zip(imported.table.lines, imported.table.rows, strict=True) if any(cells)}
        listed |= set(imported.unusable_rows)
    else:
        used = {unit.row for unit in imported.system.components}
    assert {line for line, cells in enumerate(grid, start=1) if any(cells)} - {1} <= used | listed


def test_a_row_without_name_or_figures_does_not_vanish():
    data = sample("rows_vanish")
    assert "Row 3: The row has no figures" in refusal(data)
    assert hours(data, drop_unusable=True) == [(5000, 3), (2400, 5), (9000, 2)]
    assert "Dropped. Row 3" in notices(data, drop_unusable=True)
    assert "name and figures: row 3" in notices("Name,MTBF,MTTR,Notes\nPump,900,8,see\n,,,below\nFan,900,8,\n")


@pytest.mark.parametrize(
    "summary",
    [
        "System (all in series),4000,3.5", "Complete line,4000,3.5", "Sistema,4000,4", "Gesamtsystem,3000,4",
        "Promedio,14667,3.7", "Overall System,52000,4", "System,4010,", "Hoist drive,4000,3.5", "Media,14667,3.7",
        "Total for the hoist,4000,9",
    ],
)  # fmt: skip
@pytest.mark.parametrize("form", [str, markdown])
def test_a_row_that_sums_the_others_is_skipped(summary, form):
    result = system(form(f"{HEADER}{PARTS}{summary}\n"))
    assert result.names == NAMES
    assert f"row {5 if form is str else 6}" in result.notices[1]
    assert system(form(f"{HEADER}{summary}\n{PARTS}")).names == NAMES


def test_round_figures_that_happen_to_add_up_are_kept():
    text = "Asset,MTBF,MTTR,Cost\nA,9000,4,100\nB,9000,4,100\nC,9000,4,100\nD,3000,4,300\n"
    assert system(text).names == ("A", "B", "C", "D")
    assert system(f"{HEADER}Line,6000,4\nMotor,8000,24\nFan,24000,8\n").names == ("Line", "Motor", "Fan")


def test_subtotals_and_a_product_of_availabilities():
    text = f"{HEADER}{PARTS}Subtotal hoist,4000,1\nPump,1000,2\nFan,4000,9\nSubtotal cooling,800,1\n"
    assert system(text).names == (*NAMES, "Pump", "Fan")
    assert system("Block,Availability\nA,0.99\nB,0.98\nSystem,0.9702\n").names == ("A", "B")


@pytest.mark.parametrize(
    ("row", "words"), [("Gearbox,4000,9", "their sum"), ("System,700,9", "suggest totals"), ("'System,4000,3.5", "")]
)
def test_one_sign_of_a_sum_only_raises_it(row, words):
    result = system(f"{HEADER}{PARTS}{row}\n")
    assert len(result.names) == 4
    assert words in result.notices[1]


SPARES = "Part,Stock,Lead days\nGasket,400,14\nProbe,250,7\n"


@pytest.mark.parametrize(
    "text",
    [
        f"## Figures\n\n{markdown(HEADER + PARTS)}\n## Spares\n\n{markdown(SPARES)}",
        markdown(HEADER + PARTS) + "\n" + markdown("Year,2023,2024,2025\nStops,4,5,6\n"),
        f"{HEADER}{PARTS}\n{SPARES}",
        f"{HEADER}{PARTS},,\nSpares in store,,\nWhat,Held,Wait\nGasket,400,14\n",
        f"{HEADER}Winch,12000,6\n\n{SPARES}\n{HEADER}Brake,24000,3\nSheave,8000,2\n",
    ],
)
def test_a_later_table_is_left_out(text):
    assert system(text).names == NAMES
    assert "Another table starts at row" in notices(text)


def test_a_later_table_can_be_read_instead():
    text = f"{HEADER}{PARTS}\nItem,MTTR (days),MTBF (years)\nPump,1,2\n"
    assert "(--rows 6-7)" in notices(text)
    assert hours(text, rows=parse_rows("6-7")) == [(17520, 24)]


def test_what_may_be_a_later_table_is_never_read_as_rows():
    text = f"{HEADER}{PARTS}\nWhat,Held,Wait\nGasket,400,14\n"
    assert "Another table" in refusal(text)
    assert system(text, drop_unusable=True).names == NAMES


def test_a_row_of_unknowns_after_a_gap_starts_no_table():
    assert system(f"{HEADER}{PARTS}\nModule,TBD,TBD\nPump,900,8\n", drop_unusable=True).names == (*NAMES, "Pump")
