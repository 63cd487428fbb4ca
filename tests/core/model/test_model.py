import math

import numpy as np
import pandas as pd
import pytest

import umrap_core as umrap
from tests import reference
from tests.support import DATA, KINDS, PAPER, random_system, system_of
from umrap_core.examples import FOLDER
from umrap_core.model.choices import list_choices
from umrap_core.model.design_text import design_text, parse_design

OBJECTIVES = ["expected_unavailability", "expected_cost", "variance_unavailability", "variance_cost"]


def objectives(system, design):
    return umrap.evaluate(system, design)[OBJECTIVES].iloc[0].tolist()


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("units", "cells", "expected"),
    [  # from RePyability 0.15
        (2, {}, 3.8446751249519417e-4),
        (3, {"required": 2}, 1.1383253801328299e-3),
        (3, {"required": 2, "crews": 1}, 2.3041127659894876e-3),
        (2, {"common_cause": 0.1}, 1.3277145990879182e-3),
        (3, {"required": 2, "common_cause": 0.1}, 2.6273214226886572e-3),
        (2, {"dormancy": "cold"}, 1.9603999215840032e-4),
        (2, {"dormancy": 0, "crews": 1}, 3.9200313602508825e-4),
        (4, {"required": 2, "dormancy": 0.3, "crews": 1}, 9.255055772226068e-5),
    ],
)
def test_one_subsystem(units, cells, expected):
    assert objectives(system_of({"failure_rate": 0.01, "repair_rate": 0.5} | cells), [units])[0] == close(
        expected, 1e-12
    )


def lognormal_moments(s):
    k = s * math.sqrt(3)
    return k / math.sin(k), 2 * k / math.sin(2 * k) - (k / math.sin(k)) ** 2


@pytest.mark.parametrize(
    ("cell", "moments"),
    [
        ("L(0.0002, 0.00035)", (0.000275, 1.875e-9)),
        ("Z(0.1, 0.2, 0.25)", (0.1875, 0.00192708333333)),
        ("LOGN(0.11, 0.03)", (1.11678055387, 0.00112369252848)),
        ("LOGN(0, 0.5)", (1.13687437633, 0.462333319617)),
        ("LOGN(0, 0.85)", lognormal_moments(0.85)),
        ("LOGN(0, 0.904)", lognormal_moments(0.904)),
        ("EMP(1:0.25, 3:0.75)", (2, 2 / 3)),
    ],
)
def test_moments_of_a_cost(cell, moments):
    assert objectives(system_of({"availability": 0.9, "unit_cost": cell}), [1])[1::2] == close(moments, 1e-9)


def test_a_rate_that_reaches_zero_under_a_negative_power():
    system = system_of({"failure_rate": "L(0, 1)", "repair_rate": 1, "a": 1, "p": -0.49})
    assert objectives(system, [1])[1::2] == close([1 / 0.51, 1 / 0.02 - 1 / 0.51**2], 1e-9)


def test_plain_inputs_have_exact_cost_and_no_variance():
    system = system_of({"availability": 0.9, "unit_cost": 130})
    assert objectives(system, [1]) == [close(0.1, 1e-14), 130, 0, 0]


def test_a_small_spread_survives_beside_a_large_plain_unavailability():
    uncertain = {"mtbf": "L(5000, 9000)", "mttr": "Z(1, 2, 4)"}
    alone = objectives(system_of(uncertain), [5])[2]
    assert objectives(system_of(uncertain, {"availability": 0.9}), [5, 1])[2] == close(0.81 * alone, 1e-9)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if not kind.startswith("plain")])
def test_objectives_equal_adaptive_quadrature(kind):
    for seed in range(3):
        system = random_system(kind, seed, subsystems=3)
        rng = np.random.default_rng(seed)
        design = tuple(choices[rng.integers(len(choices))] for choices in list_choices(system, mix=True))
        expected = reference.objectives(system, design, reach=400 if kind == "heavy" else 100)
        assert objectives(system, design_text(system, design)) == close(expected, 1e-8)


@pytest.mark.parametrize(
    ("row", "units"),
    [
        ({"failure_rate": "LOGN(-9, 0.6)", "repair_rate": "LOGN(0, 0.4)", "unit_cost": "L(1, 2)"}, 6),
        ({"mtbf": "L(0, 9000)", "mttr": "Z(1, 2, 4)", "unit_cost": "L(1, 2)"}, 4),
        ({"availability": "Z(0.8, 0.99, 1)", "unit_cost": "L(1, 2)", "required": 2}, 4),
    ],
)
def test_tails_that_decide_the_unavailability(row, units):
    system = system_of(row)
    assert objectives(system, [units]) == close(reference.objectives(system, parse_design(system, [units])), 1e-8)


def test_an_unavailability_of_1e_16():
    system = umrap.load(DATA / "case_as_printed.csv")
    expected = reference.objectives(system, parse_design(system, [6] * 6))
    assert expected[0] < 2e-16
    assert objectives(system, [6] * 6) == close(expected, 1e-8)
    assert umrap.evaluate(system_of({"availability": 0.9999}), [6]).expected_availability[0] < 1


def test_table_5_of_the_paper():
    system = umrap.load(PAPER)
    printed = pd.read_csv(FOLDER / "paper_table5.csv").replace({"printed_expected_cost": {4182: 418.2}})
    assert len(printed) == 25
    for row in printed.itertuples():
        expected = [row.printed_expected_unavailability, row.printed_expected_cost]
        assert objectives(system, row[2:8])[:2] == close(expected, 0.006)


def test_table_3_of_the_paper():
    assert objectives(umrap.load(DATA / "table3.csv"), "9,7,4,5,5")[0] == close(4.199e-11, 2e-4)


@pytest.mark.parametrize("cell", ["dormancy", "crews", "common_cause"])
def test_mixing_needs_active_independent_units(cell):
    rows = [{"subsystem": "Pump", "option": name, "mtbf": 900, "mttr": 9} for name in "AB"]
    rows[1][cell] = 1 if cell == "crews" else 0.5
    with pytest.raises(umrap.InputError, match=rf"Row 2 \(Pump\), column {cell}: .* turn mixing off"):
        umrap.solve(system_of(*rows), mix=True)


def test_too_many_mixes_are_refused():
    rows = [{"subsystem": "Pump", "option": f"o{i}", "availability": 0.9, "max": 100} for i in range(30)]
    with pytest.raises(umrap.InputError, match=r"column max: .* more than 30,000 ways"):
        umrap.solve(system_of(*rows), mix=True)


def test_every_design_reads_back_from_its_text():
    system = system_of(
        *(
            {"subsystem": "A", "option": name, "availability": 0.9, "unit_cost": 1, "max": 2}
            for name in ("x, y", "2*x", "#1", "X")
        ),
        {"subsystem": "B", "mtbf": "CHOOSE(1000, 1100)", "mttr": 5, "a": 1, "p": -0.5, "max": 1},
    )
    first, second = list_choices(system, mix=True)
    for design in ((one, other) for one in first for other in second):
        assert parse_design(system, design_text(system, design)) == design


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2", "each of the 6 subsystems"),
        ("1,2,x,1,1,1", "S3: 'x' is not a number of units"),
        ("1,0,1,1,1,1", "S2: Give from 1 to 100 units"),
        ("1,1.5,1,1,1,1", "S2: '1.5' is not a number"),
        ("1,2*big,1,1,1,1", "S2: It has no options"),
        ("1,2@mtbf=3,1,1,1,1", "S2: It has no CHOOSE"),
    ],
)
def test_a_bad_design_is_named(text, message):
    with pytest.raises(umrap.InputError, match=message):
        umrap.evaluate(umrap.load(PAPER), text)


def test_a_typed_mix_needs_a_crew_for_each_unit():
    system = system_of(*({"subsystem": "A", "option": o, "mtbf": 100, "mttr": 5, "crews": 2, "max": 2} for o in "xy"))
    assert objectives(system, "1*x+1*y") == close(objectives(system, "2*x"), 1e-12)
    with pytest.raises(umrap.InputError, match="column crews"):
        umrap.evaluate(system, "3*x+2*y")


@pytest.mark.parametrize(("beliefs", "units", "message"), [(300, 2, "at most 250"), (240, 100, "too many choices")])
def test_too_many_bends_are_refused(beliefs, units, message):
    rows = [{"mtbf": 900, "mttr": f"EMP(1:0, 2:{(i % beliefs + 1) / 1000}, 9:1)", "max": units} for i in range(600)]
    with pytest.raises(umrap.InputError, match=message):
        umrap.solve(system_of(*rows))
