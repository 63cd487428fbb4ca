import pytest

from umrap_core.caps import MAX_ROWS, MAX_SUBSYSTEMS
from umrap_core.errors import InputError
from umrap_core.model.distributions import linear, plain
from umrap_core.model.table import Table
from umrap_core.tables.rows.system import build_system

PUMP = {"subsystem": "Pump", "mtbf": "5000", "mttr": "8", "unit_cost": "10"}
NO_RATES = {"mtbf": "", "mttr": ""}


def build(*rows, lines=()):
    return build_system(Table.from_records([PUMP | row for row in rows], lines))


def places(*rows, lines=()):
    with pytest.raises(InputError) as error:
        build(*rows, lines=lines)
    return [(problem.row, problem.column) for problem in error.value.problems]


@pytest.mark.parametrize(
    ("cells", "bounds"),
    [({}, (1, 6)), ({"required": "3"}, (3, 8)), ({"min": "2.0"}, (2, 7)), ({"min": "98"}, (98, 100))],
)
def test_default_bounds(cells, bounds):
    (component,) = build(cells).components
    assert (component.min, component.max) == bounds


def test_cells_reach_the_component():
    system = build({"dormancy": "Cold", "crews": "2", "common_cause": "5%", "weight": "3 kg"}, lines=[7])
    (unit,) = system.components
    assert (unit.dormancy, unit.crews, unit.common_cause, unit.weight, unit.row) == (0, 2, 0.05, 3, 7)
    assert system.notices == ()


def test_without_costs_a_unit_costs_one():
    system = build({"unit_cost": ""})
    assert system.components[0].unit_cost == plain(1)
    assert "each unit costs 1" in system.notices[0]


def test_every_problem_is_reported_at_its_line():
    rows = {"mtbf": "0", "mttr": "soon"}, {"subsystem": "Fan", "unit_cost": ""}
    assert places(*rows, lines=[4, 9]) == [(4, "mtbf"), (4, "mttr"), (9, "unit_cost")]


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"mttr": ""}, "mttr"),
        ({"mtbf": "EMP(0:0.1, 5:1)"}, "mtbf"),
        ({"min": "1", "required": "2"}, "min"),
        ({"max": "1", "required": "2"}, "max"),
        ({"max": "101"}, "max"),
        ({"min": "1.5"}, "min"),
        ({"crews": "0"}, "crews"),
        ({"required": "N+1"}, "required"),
        ({"required": "2N", "installed": "3"}, "required"),
        ({"required": "3oo2"}, "required"),
        ({"required": "2 x 30%"}, "required"),
        ({"max": "N+1"}, "max"),
        ({"dormancy": "warm"}, "dormancy"),
        ({"common_cause": "5"}, "common_cause"),
        ({"weight": "-1"}, "weight"),
        ({"weight": "1-2"}, "weight"),
        ({"a": "1"}, "p"),
        ({"q": "1"}, "b"),
        ({"a": "1", "p": "11"}, "p"),
        ({"a": "1e20", "p": "-10"}, "a"),
        ({"unit_cost": "LOGN(1, 0.91)"}, "unit_cost"),
        ({"mtbf": "LOGN(9, 0.5)", "a": "LOGN(0, 0.5)", "p": "-1"}, "mtbf"),
        ({"mttr": "L(0, 8)", "b": "1", "q": "0.5"}, "mttr"),
        ({"mtbf": "CHOOSE(1000, 2000)"}, "mtbf"),
        ({"mttr": "CHOOSE(1, 2)", "a": "1", "p": "-1"}, "mttr"),
        (NO_RATES | {"availability": "99"}, "availability"),
        (NO_RATES | {"availability": "L(0, 1)"}, "availability"),
        (NO_RATES | {"availability": "LOGN(-1, 0.1)"}, "availability"),
        (NO_RATES | {"availability": "0.9", "a": "1", "p": "-1"}, "a"),
        ({"subsystem": "expected_cost"}, "subsystem"),
        ({"subsystem": "x" * 201}, "subsystem"),
        ({"subsystem": "", "option": "A"}, "subsystem"),
    ],
)
def test_refusals_name_the_cell(cells, column):
    assert places(cells) == [(1, column)]


@pytest.mark.parametrize(
    "cells",
    [
        {"unit_cost": "0"},
        {"unit_cost": "LOGN(1, 0.9)"},
        {"mttr": "L(0, 8)", "b": "1", "q": "0.4"},
        {"mtbf": "CHOOSE(1000, 2000)", "a": "1", "p": "-1"},
        NO_RATES | {"availability": "1", "a": "2", "p": "0"},
    ],
)
def test_edge_cases_that_are_allowed(cells):
    assert build(cells).names == ("Pump",)


def test_options_need_not_be_adjacent():
    system = build({"option": "A"}, {"subsystem": "Fan"}, {"option": "B"})
    assert system.names == ("Pump", "Fan")
    assert [option.option for option in system.subsystems[0].options] == ["A", "B"]


def test_repeated_names_are_not_options():
    assert places({}, {}) == [(2, "subsystem")]
    assert places({"option": "A"}, {"option": "A"}) == [(2, "option")]
    assert places({}, {"option": "A"}) == [(1, "option")]


def test_empty_rows_are_skipped_and_empty_names_numbered():
    system = build(dict.fromkeys(PUMP, " "), {"subsystem": ""}, {"subsystem": "Subsystem 1"})
    assert len(set(system.names)) == 2
    assert [component.row for component in system.components] == [2, 3]


def test_currencies_must_agree():
    rows = [{"subsystem": name, "unit_cost": cost} for name, cost in zip("ABC", ("$5", "5 €", "6 USD"), strict=True)]
    assert places(*rows) == [(2, "unit_cost")]


@pytest.mark.parametrize("euros", [("5 €", "6 €"), ("3.500 €", "9.500-12.000 €"), ("5 EUR", "about six euros")])
def test_the_odd_currency_is_the_one_to_convert(euros):
    with pytest.raises(InputError) as error:
        build(*({"subsystem": cost, "unit_cost": cost} for cost in ("$5", *euros)))
    (problem,) = [problem for problem in error.value.problems if "Convert" in problem.message]
    assert (problem.row, problem.message[-16:]) == (1, "Convert it to €.")


@pytest.mark.parametrize("sign", [{"unit_cost": "800 €"}, {"mttr": "1,5"}])
@pytest.mark.parametrize(("cell", "reading"), [("3.500", "3.5."), ("9.500-12.000", "9.5 and 12.")])
def test_a_point_that_may_group_thousands_gets_a_warning(sign, cell, reading):
    doubtful = {"subsystem": "Fan", "unit_cost": cell}
    (notice,) = build(sign, doubtful).notices
    assert f'In row 2, unit_cost "{cell}" is read as {reading}' in notice
    assert build({"unit_cost": "$800"}, doubtful).notices == ()


@pytest.mark.parametrize(
    ("text", "required"),
    [
        ("2oo3", 2), ("1oo2D", 1), ("2 of 3", 2), ("2-out-of-4", 2), ("2/3", 2), ("3 x 50%", 2), ("2×100 %", 1),
        ("4 x 33%", 3), ("4x33,3%", 3), ("3 x 49%", 3), ("3 x 60%", 2), ("3+1", 3), ("2 duty + 1 standby", 2),
        ("N+1 (N=3)", 3), ("2N, N = 4", 4),
    ],
)  # fmt: skip
def test_votes(text, required):
    assert build({"required": text}).components[0].required == required


def test_n_is_known_from_another_cell():
    (unit,) = build({"required": "3", "min": "N+1", "max": "2N+1", "installed": "N"}).components
    assert (unit.min, unit.max, unit.installed) == (4, 7, 3)
    assert build({"required": "N+2", "installed": "5"}).components[0].required == 3


def test_of_a_rate_and_a_time_the_more_telling_stays():
    assert build({"failure_rate": "2e-4"}).components[0].failure_rate is None
    system = build({"failure_rate": "L(1e-4, 3e-4)"})
    assert (system.components[0].mtbf, system.components[0].failure_rate) == (None, linear(1e-4, 3e-4))
    assert system.notices == ()


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"failure_rate": "200"}, "mtbf and failure_rate disagree"),
        ({"mtbf": "", "failure_rate": "12"}, "per million hours"),
        ({"mtbf": "", "failure_rate": "0.008", "mttr": "120"}, "per year"),
        ({"mtbf": "1e12"}, "million years"),
        ({"mtbf": "200", "mttr": "5000"}, "swapped"),
        ({"mttr": "0.001"}, "under a minute"),
        ({"availability": "0.9"}, "availability disagrees"),
        ({"availability": "0.9", "mttr": ""}, "availability is used"),
        (NO_RATES | {"availability": "0.01"}, "unavailability"),
    ],
)
def test_doubtful_values_get_a_notice(cells, words):
    (notice,) = build(cells).notices
    assert words in notice
    assert "row 1" in notice


@pytest.mark.parametrize(
    ("count", "words"), [(0, "no rows"), (MAX_SUBSYSTEMS + 1, "subsystems"), (MAX_ROWS + 1, "rows")]
)
def test_sizes_past_the_caps(count, words):
    with pytest.raises(InputError, match=words):
        build(*({"subsystem": f"S{index}"} for index in range(count)))
