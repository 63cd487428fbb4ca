"""What is ignored but would change the answer is raised, with the option that takes it in."""

import shlex

import pytest

from tests.core.tables.reading import answered, hours, notices, questions, refusal, sample, system
from umrap_core.model.distributions import plain, zigzag
from umrap_core.tables.notices import flag


def with_column(header, first, second):
    return f"Equipment,MTBF (h),MTTR (h),{header}\nPump,4000,4,{first}\nFan,9000,3,{second}\n"


def required(text, **options):
    return [unit.required for unit in system(text, **options).components]


PLAIN = system(with_column("Notes", "", ""))


def test_a_voting_column_is_read():
    assert required(sample("voting_and_capacity")) == [2, 1, 3]
    for header in ("Voting", "MooN", "Redundancy", "Required", "k out of n", "Set-up"):
        assert required(with_column(header, "2oo3", "4 x 33%")) == [2, 3]
    assert required(with_column("Size", "1/2", "3/4")) == [1, 1]


@pytest.mark.parametrize(
    "header", ["Installed pump arrangement type", "Duty and standby units", "Waste pumps", "Source water pump sparing"]
)
def test_votes_are_read_under_any_header_that_is_no_remark(header):
    assert required(with_column(header, "2oo3", "4 x 33%")) == [2, 3]


@pytest.mark.parametrize("header", ["Remarks", "Notes from the vendor", "Offered by the vendor", "Was"])
def test_votes_under_a_remark_are_raised(header):
    text = with_column(header, "2oo3", "4 x 33%")
    assert required(text) == [1, 1]
    assert required(text, **answered(text, "required")) == [2, 3]


def test_a_voting_column_that_is_unclear_is_raised():
    assert "--column Redundancy=required" in notices(with_column("Redundancy", "N+1", "2oo3"))
    text = with_column("Qty,Redundancy", "4,N+1", "4,2N")
    assert required(text, **answered(text, "with N")) == [3, 2]


def test_n_in_a_column_of_its_own():
    text = with_column("N,Redundancy", "3,N+1", "2,2N")
    assert required(text, **answered(text, "column N")) == [3, 2]


def test_bounds_round_the_repair_time_are_raised():
    text = with_column("Min,Max", "2,9", "2,5")
    assert system(text, **answered(text, "mttr")).components[0].mttr == zigzag(2, 4, 9)
    assert not questions(with_column("Min,Max", "1,9", "2,5"))


def test_a_quantity_is_raised():
    text = with_column("Qty", "3", "1")
    assert system(text) == PLAIN
    assert required(text, **answered(text, "required")) == [3, 1]


def test_a_total_rate_is_divided_only_when_the_user_says_so():
    data = sample("total_rate_with_quantity")
    assert '"Qty"' in refusal(data)
    assert hours(data, **answered(data, "installed")) == [(100000, 1), (400000, 2), (200000, 3)]
    assert hours(data, **answered(data, "one unit")) == [(25000, 1), (50000, 2), (100000, 3)]
    assert '"Quantity"' in refusal("Part,Quantity,Total FIT,MTTR\nA,4,40,1\n")
    assert hours("Part,Qty,Total failure rate (FPMH),MTTR\nA,1,40,1\n") == [(25000, 1)]


def test_three_estimates_are_no_counts():
    data = sample("three_point_as_counts")
    assert "Most likely" in refusal(data)
    hoist = system(data, **answered(data, "mttr")).components[0]
    assert (hoist.mttr, hoist.min, hoist.max) == (zigzag(4, 8, 24), 1, 6)
    assert system(data, **answered(data, "numbers of units")).components[0].max == 24
    days = "Name,MTBF,MTTR (days),Low,Typical,High\nA,9000,2,1,2,4\n"
    assert system(days, **answered(days, "mttr")).components[0].mttr == zigzag(24, 48, 96)


@pytest.mark.parametrize(
    "text",
    [
        sample("letters_as_cost_law"),
        with_column("B,Q", "0.4,0.4", "0.1,0.2"),
        with_column("A,B,P,Q", "1,2,3,4", "1,2,3,4"),
        with_column("a,b,c", "1,2,3", "1,2,3"),
        with_column("r,x,b,p,q", "1,2,3,4,5", "1,2,3,4,5"),
    ],
)
def test_stray_letters_are_no_cost_formula(text):
    assert {(unit.a, unit.b, unit.unit_cost) for unit in system(text).components} == {(None, None, plain(1))}


@pytest.mark.parametrize(
    "text",
    [with_column("b,q", "2,1", "2,1"), with_column("A,B,P,Q", "1,2,-1,1", "1,2,-1,1"), "MTBF,MTTR,B,Q\n900,8,2,1"],
)
def test_the_cost_formula_is_still_read(text):
    assert system(text).components[0].b == plain(2)


def test_an_availability_that_is_not_needed_does_not_block():
    assert hours(sample("unused_column_blocks")) == [(4000, 4), (9000, 3), (2500, 5)]
    assert '"0.9999+"' in notices(with_column("Availability", "0.999", "0.9999+"))
    assert "--unit Availability=percent" in refusal("Name,Availability\nA,99.9\n")


@pytest.mark.parametrize(
    "cells",
    [
        ("Power", "230 VAC", "5 kW"),
        ("Required", "Yes", "No"),
        ("Failure rate", "Low", "High"),
        ("installed", "2019", "2004"),
        ("installed", "yes", "no"),
        ("installed", "2019-04-01", ""),
        ("planned_downtime", "Sundays", "May"),
        ("repair_cost", "high", "low"),
        ("part_of", "", "Pump"),
        ("part_of,needs", "Hall,oil", "Hall,belts"),
    ],
)
def test_a_column_of_no_use_is_ignored_with_a_notice(cells):
    result = system(with_column(*cells))
    assert (result.names, result.components) == (PLAIN.names, PLAIN.components)
    assert "is ignored" in result.notices[1]


@pytest.mark.parametrize(
    ("header", "names"),
    [("needs", ("Pump x", "Pump y")), ("installed", ("Pump x", "Pump y")), ("repair_cost", ("Pump (1)", "Pump (2)"))],
)
def test_such_a_column_tells_names_apart_as_in_release_1_0(header, names):
    assert system(with_column(header, "x", "y").replace("Fan", "Pump")).names == names


def test_a_slip_in_a_useful_column_is_refused():
    assert "--column installed=ignore" in refusal(with_column("installed", "2", "-1"))
    assert "Row 3" in refusal(with_column("Required", "2", "tow"))


def test_sizes_under_installed_keep_the_result_of_release_1_0():
    text = with_column("installed", "2", "1.5")
    assert system(text) == PLAIN
    assert [doubt.what for doubt in questions(text)] == ['"installed" is not read, since it has cells such as "1.5"']
    assert "Row 3" in refusal(text, **answered(text, "installed"))


@pytest.mark.parametrize("header", ["capacity", "installed", "yearly_cost", "start_failure"])
def test_two_newer_columns_of_one_name_are_raised_and_change_nothing(header):
    text = with_column(f"{header},{header}", "1,0", "1,1")
    assert system(text) == PLAIN
    assert f"could each be {header}, and none is read" in notices(text)


@pytest.mark.parametrize(
    ("column", "headers", "cell", "value"),
    [
        ("planned_downtime", "PM hours; Planned downtime; Scheduled maintenance (h/yr); PM_Hours", "48", 48),
        ("planned_downtime", "Planned outage (days); PM days per year", "2", 48),
        ("yearly_cost", "Annual O&M; Yearly cost; OPEX (€/yr); Maintenance cost per year", "300", plain(300)),
        ("yearly_cost", "O&M (k$/year); Annual O&M k€", "0.3", plain(300)),
        ("repair_cost", "Cost per repair; Repair Cost ($); Cost/failure", "300", plain(300)),
        ("installed", "Existing; Qty installed; Installed; Units in service", "2", 2),
    ],
)
def test_a_look_alike_is_named_and_read_only_when_mapped(column, headers, cell, value):
    for header in headers.split("; "):
        text = with_column(header, cell, cell)
        assert system(text) == PLAIN
        assert flag("column", header, column) in notices(text)
        assert getattr(system(text, **answered(text, column)).components[0], column) == value, header


@pytest.mark.parametrize("header", ["Train", "a b", 'Say "x"', "Cost ($)", "#3", "it's"])
def test_a_flag_can_be_pasted_into_a_shell(header):
    assert shlex.split(flag("column", header, "mtbf"), comments=True) == ["--column", f"{header}=mtbf"]
