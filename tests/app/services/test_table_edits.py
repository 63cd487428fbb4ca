from contextlib import suppress

import numpy as np
import pytest

from tests.random_trees import random_tree
from tests.support import DATA
from tests.wired_plants import wired_plant
from umrap_app.services.group_edits import cross_tied, grouped, shared, ungrouped
from umrap_app.services.regrouping import Regrouping
from umrap_app.services.store import Store
from umrap_app.services.table_edits import edited, in_tree_order, moved, with_pastes_spread
from umrap_app.services.workspace import Workspace
from umrap_core import InputError, evaluate, load
from umrap_core.model.table import Table
from umrap_core.tables.rows.system import build_system

FLAT = Table.from_records({"subsystem": name, "availability": "0.9"} for name in "ABCD")
WITH_BLANK = Table(FLAT.columns, (("", ""), *FLAT.rows))
TRAIN = grouped(WITH_BLANK, ["B", "D"], {"subsystem": "T", "needs": "all"})
BACKUP = grouped(TRAIN, ["A", "T"], {"subsystem": "S", "needs": "any"}, {"T": {"min": "0"}})
RING, BRIDGE = (load(DATA / name).table for name in ("ring.csv", "bridge.csv"))


def names(table):
    return "".join(row["subsystem"] for row in table.records())


def cell(table, name, column):
    return Regrouping(table.records()).cell(name, column)


def availability(table):
    system = build_system(table)
    return evaluate(system, [1] * len(system.names)).expected_availability[0]


def typed(table, name, **cells):
    rows = table.records()
    return edited(rows, [row | cells if row["subsystem"] == name else row for row in rows])


def deleted(table, *gone):
    rows = table.records()
    return edited(rows, rows, [place for place, row in enumerate(rows) if row["subsystem"] in gone])


def two_trains():
    table = grouped(FLAT, ["A", "B"], {"subsystem": "T", "needs": "all", "max": "2"})
    table = grouped(table, ["C", "D"], {"subsystem": "U", "needs": "all"})
    return grouped(table, ["T", "U"], {"subsystem": "S", "needs": "any"})


def test_groups_nest_and_their_members_follow_them():
    assert (names(TRAIN), names(BACKUP)) == ("ATBDC", "SATBDC")
    assert availability(BACKUP) == pytest.approx((1 - 0.1 * 0.19) * 0.9)
    assert build_system(BACKUP).components[2].min == 0
    assert build_system(ungrouped(BACKUP, "S")) == build_system(TRAIN)


def test_optional_rows_make_an_optional_train():
    table = grouped(FLAT, "ABC", {"subsystem": "S", "needs": "any"}, {name: {"min": "0"} for name in "BC"})
    table = grouped(table, "BC", {"subsystem": "T", "needs": "all"})
    assert [cell(table, name, "min") for name in "TBC"] == ["0", "", ""]


@pytest.mark.parametrize(("members", "name", "message"), [("AB", "G", "different groups"), ("AC", "T", "no other row")])
def test_a_group_that_cannot_be_made(members, name, message):
    with pytest.raises(InputError, match=message):
        grouped(TRAIN, members, {"subsystem": name, "needs": "any"})


def test_a_cross_tie_makes_a_bridge():
    p, tie = 0.9, {"subsystem": "X", "availability": "0.9"}
    assert availability(cross_tied(two_trains(), "AC", tie)) == pytest.approx(2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5)
    with pytest.raises(InputError, match='Nothing comes after "B"'):
        cross_tied(two_trains(), "BC", tie)


def test_a_shared_row_is_needed_by_both_trains():
    assert availability(shared(two_trains(), ["B"], ["U"])) == pytest.approx(0.9 * (1 - 0.1 * 0.19))
    with pytest.raises(InputError, match="cannot hold itself"):
        shared(two_trains(), ["S"], ["U"])


def test_a_group_moves_with_its_members():
    assert (names(moved(TRAIN, "T", 5)), names(moved(TRAIN, "C", 0))) == ("ACTBD", "CATBD")
    assert names(in_tree_order(Table(TRAIN.columns, TRAIN.rows[::-1]))) == "CTDBA"


def test_a_new_name_is_followed():
    assert cell(typed(RING, "Supply", subsystem="Power"), "Tie", "part_of") == "Power"
    assert cell(typed(RING, "Tie", subsystem="Link"), "North bus", "fed_by") == "North feeder; Link"
    assert '| "R&D" & (Feed A' in cell(typed(BRIDGE, "Tie", subsystem="R&D"), "Network", "needs")


def test_what_follows_a_deletion_or_a_move():
    assert names(deleted(BACKUP, "B", "D")) == "SAC"
    assert cell(deleted(BACKUP, "T"), "D", "part_of") == "S"
    assert cell(deleted(BRIDGE, "Tie"), "Network", "needs") == "Feed A & Load A | Feed B & Load B"
    assert cell(deleted(RING, "Tie"), "North bus", "fed_by") == "North feeder"
    assert cell(deleted(RING, "North bus"), "North transformer", "fed_by") == "North feeder; Tie"
    assert names(typed(BACKUP, "C", part_of="T")) == "SATBDC"
    assert cell(typed(BRIDGE, "Meter", part_of="Network"), "Network", "needs").endswith(") & Meter")


def test_a_slip_of_typing_is_left_for_the_user():
    assert cell(typed(BRIDGE, "Network", needs="Feed A | Fed B"), "Network", "needs") == "Feed A | Fed B"


def any_action(table, rng, new):
    """In the dialog an action may be refused. In the grid it cannot, but only a loop of groups is then wrong."""
    plant = Regrouping(table.records())
    name = str(rng.choice(plant.names))
    beside = [other for other in plant.names if plant.parents[other] == plant.parents[name]]
    some = rng.permutation(beside)[: rng.integers(1, 4)].tolist()
    inside = build_system(table).wiring.contents.get(name, ())
    groups = rng.permutation([group for group in plant.groups if group != name and group not in inside]).tolist()
    match rng.integers(9):
        case 0:
            return typed(table, name, subsystem=new)
        case 1 if len(set(plant.names) - set(plant.groups)) > 3:
            return deleted(table, name, str(rng.choice(plant.names)))
        case 2:
            return typed(table, name, part_of="; ".join(groups[: rng.integers(3)]))
        case 3 | 4:
            needs = str(rng.choice(["all", "any", str(len(some))]))
            optional = {other: {"min": "0"} for other in some[1:]}
            return grouped(table, some, {"subsystem": new, "needs": needs, "max": "2"}, optional)
        case 5 if groups:
            return ungrouped(table, groups[0])
        case 6:
            return shared(table, [name], groups[:2])
        case 7:
            with suppress(InputError):
                tie = {"subsystem": new, "availability": "0.9", "unit_cost": "1", "min": "0", "max": "1"}
                return cross_tied(table, rng.permutation(plant.names)[:2].tolist(), tie)
    return moved(table, some, rng.integers(len(table.rows) + 1))


@pytest.mark.parametrize("seed", range(16))
def test_any_run_of_actions_leaves_a_valid_table_and_can_be_undone(seed):
    rng, workspace = np.random.default_rng(seed), Workspace(Store(None))
    tables = [(RING, BRIDGE, random_tree(seed).table, wired_plant(seed // 4).system.table)[seed % 4]]
    workspace.update(table=tables[0])
    for step in range(15):
        if (table := any_action(tables[-1], rng, f"New & {step}")) != tables[-1]:
            build_system(table)
            workspace.update(table=table)
            tables.append(table)
    for table in reversed(tables[:-1]):
        workspace.undo()
        assert workspace.study.table == table


@pytest.mark.parametrize(
    ("column", "text", "rows"),
    [
        ("a", "x\t1\r\ny\t2\r\n", [{"a": "x", "b": "1"}, {"a": "y", "b": "2"}]),
        ("a", '"two\nlines"\t1\t2', [{"a": "two lines", "b": "1 ; 2"}, {"a": "next"}]),
        ("b", "1\n\n2", [{"a": "kept", "b": "1"}, {"a": "next", "b": ""}, {"b": "2"}]),
        ("b", "1\n", [{"a": "kept", "b": "1\n"}, {"a": "next"}]),
    ],
)
def test_a_paste_into_one_cell_overwrites_those_below(column, text, rows):
    assert with_pastes_spread([{"a": "kept", column: text}, {"a": "next"}], ["a", "b"]) == rows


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
