"""A structure that a file holds is read, or raised with the answer that reads it."""

import pytest
from openpyxl.styles import Alignment

from tests.core.tables.reading import answered, book_with, listed, notices, questions, refusal, system, xlsx
from umrap_core import evaluate

DOWN = 1 / 11
"""Of a unit with an MTBF of 1000 and an MTTR of 100."""


def unavailability(plant):
    return evaluate(plant, [1] * len(plant.names)).expected_unavailability.item()


def table(header, rows):
    """Each row that does not end in a comma gets the same figures."""
    lines = (f"{row}," if row.endswith(",") else f"{row},1000,100" for row in rows.split(" / "))
    return "\n".join([f"{header},MTBF,MTTR", *lines])


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("01_shared_item_split", "shared"),
        ("03_rollup_rows_counted_twice", ""),
        ("03_rollup_rows_counted_twice", "as groups"),
        ("04_structure_columns_not_raised", "wiring"),
        ("05_logic_column_lost", "part_of"),
        ("11_own_headers_capitalised", ""),
    ],
)
def test_a_list_gives_the_plant_of_its_clean_twin(name, answer):
    data = listed(name)
    plant = system(data, **(answered(data, answer) if answer else {}))
    assert unavailability(plant) == pytest.approx(unavailability(system(listed(f"{name}.clean"))), rel=1e-12)


@pytest.mark.parametrize(
    ("header", "rows", "answer"),
    [
        ("Item,From,To", "A,1,2 / B,1,2 / C,2,3", "wiring"),
        ("Item,From bus,To bus", "C,In,Mid / A,Mid,Out / B,Mid,Out", "wiring"),
        ("Item,Predecessors", 'A,Grid / B,- / C,"A, B"', "fed_by"),
        ("ID,Item,Predecessors", "1,A,- / 2,B,- / 3,C,1;2", "fed_by"),
        ("Item,Takes steam of", "A,- / B,- / C,A; B", "fed_by"),
        ("Item,Feeds", "A,C / B,C / C,Load", "wiring"),
        ("Item,Arrangement", "C,Series / A,Parallel / B,Parallel", "needs"),
        ("ID,Item,Parent ID,Kind", "1,Pair,,Parallel, / 2,A,1,unit / 3,B,1,unit / 4,C,-,unit", "part_of"),
        ("Level,Item,Logic", "1,Pair,parallel, / 2,A,- / 2,B,- / 1,C,-", "as groups"),
    ],
)
def test_two_in_parallel_and_one_in_series(header, rows, answer):
    text = table(header, rows)
    plant = system(text, **answered(text, answer))
    assert unavailability(plant) == pytest.approx(1 - (1 - DOWN**2) * (1 - DOWN), rel=1e-12)


def test_own_headers_in_any_capitals():
    rows = "Pair,,any,, / A,Pair,,- / B,Pair,,A"
    assert system(table("subsystem,Part Of,needs,Fed By", rows)) == system(
        table("subsystem,part_of,needs,fed_by", rows)
    )


def test_every_load_must_be_reached():
    text = table("Item,From,To", "A,Grid,East / B,Grid,East / C,Grid,West / D,Grid,West")
    assert unavailability(system(text, **answered(text, "wiring"))) == pytest.approx(1 - (1 - DOWN**2) ** 2)
    ring = table("Item,From,To", "A,X,Y / B,Y,Z / C,Z,X")
    assert "direction of flow" in refusal(ring, **answered(ring, "wiring"))


@pytest.mark.parametrize(("answer", "needs"), [("block diagram", ["all", "any"]), ("fault tree", ["any", "all"])])
def test_and_and_or_are_asked_about(answer, needs):
    text = table("Item,Parent,Gate", "Top,,AND, / Side,Top,OR, / A,Side,- / B,Side,- / C,Top,-")
    columns = (("Parent", "part_of"),)
    assert "fault tree" in refusal(text, columns=columns)
    plant = system(text, **answered(text, answer, columns=columns))
    assert [row["needs"] for row in plant.table.records()][:2] == needs


def test_a_vote_in_a_fault_tree_counts_failures():
    text = table("Item,Parent,Gate", "Top,,2oo4, / A,Top,- / B,Top,- / C,Top,- / D,Top,-")
    plant = system(text, columns=(("Parent", "part_of"), ("Gate", "needs")), units=(("Gate", "fault tree"),))
    assert plant.table.records()[0]["needs"] == "3"


def test_indented_parts():
    rows = [("Hoist", 1000, 5), ("  Winch", 1500, 5), ("  Brake", 3000, 5), ("Pump", 700, 2)]
    text = "Item,MTBF,MTTR\n" + "".join(f"{name},{mtbf},{mttr}\n" for name, mtbf, mttr in rows)
    book = book_with(("Item", "MTBF", "MTTR"), *((name.strip(), *figures) for name, *figures in rows))
    book.active["A3"].alignment = book.active["A4"].alignment = Alignment(indent=1)
    assert system(text).names == system(xlsx(book)).names == ("Winch", "Brake", "Pump")
    assert "seem to head" in notices(text.replace("1000", "400"))
    assert system("Item,MTBF,MTTR\nFan,900,8\n Pump,900,8\n").names == ("Fan", "Pump")


def test_like_items_in_like_trains_are_not_offered_as_shared():
    text = table("subsystem,part_of", "Pump,A / Fan,A / Pump,B / Fan,B")
    assert not questions(text)
    assert "other figures" in refusal(text.replace("B,1000", "B,900"), shared=("Pump",))
    assert "several groups" in refusal(text, shared=("Tank",))


def test_a_row_that_two_groups_name_is_told_how_to_serve_both():
    text = table("subsystem,part_of,needs", "X,,A & Softener, / Y,,B & Softener, / A,X,- / B,Y,- / Softener,X,-")
    assert "with ; between them" in refusal(text)


def test_one_of_two_like_members_is_no_sum():
    assert "their sum" not in notices(listed("10_false_sum_warning"))
