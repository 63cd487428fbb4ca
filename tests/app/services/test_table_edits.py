import pytest

from umrap_app.services.store import Store
from umrap_app.services.table_edits import (
    grouped,
    moved,
    ungrouped,
    with_names_followed,
    with_pastes_spread,
)
from umrap_app.services.workspace import Workspace
from umrap_core import InputError, evaluate
from umrap_core.model.table import Table
from umrap_core.tables.rows.system import build_system

FLAT = Table.from_records({"subsystem": name, "availability": "0.9"} for name in "ABCD")
WITH_BLANK = Table(FLAT.columns, (("", ""), *FLAT.rows))
TRAIN = grouped(WITH_BLANK, ["B", "D"], {"subsystem": "T", "needs": "all"})
BACKUP = grouped(TRAIN, ["A", "T"], {"subsystem": "S", "needs": "any"}, optional=["T"])


def names(table):
    return "".join(row["subsystem"] for row in table.records())


def test_groups_nest_and_their_members_follow_them():
    assert (names(TRAIN), names(BACKUP)) == ("ATBDC", "SATBDC")
    system = build_system(BACKUP)
    assert evaluate(system, [1] * 6).expected_availability[0] == pytest.approx((1 - 0.1 * 0.19) * 0.9)
    assert system.components[2].min == 0
    assert build_system(ungrouped(BACKUP, "S")) == build_system(TRAIN)


@pytest.mark.parametrize(("members", "name", "message"), [("AB", "G", "different groups"), ("AC", "T", "no other row")])
def test_a_group_that_cannot_be_made(members, name, message):
    with pytest.raises(InputError, match=message):
        grouped(TRAIN, members, {"subsystem": name, "needs": "any"})


def test_a_group_moves_with_its_members():
    assert (names(moved(TRAIN, [1], 5)), names(moved(TRAIN, [4], 0))) == ("ACTBD", "CATBD")


def test_a_new_name_is_followed():
    rows = [{"subsystem": "G", "needs": "A | B"}, *({"subsystem": name, "part_of": "G"} for name in "AB")]

    def renamed(row, name):
        after = Table.from_records(cells | {"subsystem": name} if i == row else cells for i, cells in enumerate(rows))
        return with_names_followed(after, {rows[row]["subsystem"]: name}).records()

    assert [row["part_of"] for row in renamed(0, "H")] == ["", "H", "H"]
    assert renamed(1, "R&D")[0]["needs"] == '"R&D" | B'


@pytest.mark.parametrize(
    ("column", "text", "rows"),
    [
        ("a", "x\t1\r\ny\t2\r\n", [{"a": "x", "b": "1"}, {"a": "y", "b": "2"}]),
        ("a", '"two\nlines"\t1\t2', [{"a": "two lines", "b": "1 ; 2"}]),
        ("b", "1\n\n2", [{"a": "kept", "b": "1"}, {"b": "2"}]),
        ("b", "1\n", [{"a": "kept", "b": "1\n"}]),
    ],
)
def test_a_paste_into_one_cell_is_spread(column, text, rows):
    assert with_pastes_spread([{"a": "kept", column: text}], ["a", "b"]) == rows


def test_undo_and_redo_are_saved_and_end_with_the_study():
    workspace = Workspace(Store(None))
    for table in (FLAT, TRAIN, BACKUP):
        workspace.update(table=table)
    workspace.update(name="Renamed")
    workspace.undo()
    workspace.undo()
    workspace.redo()
    assert workspace.store.open(workspace.id)[0].table == TRAIN and workspace.study.name == "Renamed"
    workspace.update(table=FLAT)
    assert not workspace.redo_tables
    workspace.start(workspace.study)
    assert not workspace.undo_tables
