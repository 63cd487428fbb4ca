"""No unit is passed over, and none that is unknown becomes hours."""

import pytest

from tests.core.tables.reading import answered, hours, notices, questions, read, refusal, sample, system
from umrap_core.model.distributions import empirical, plain

BARE = "Asset,MTBF,MTTR,Cost\nDredge,420,3,5\n"


def test_a_yearly_outage_time_is_no_mttr():
    data = sample("period_total_as_mttr")
    assert '"annual" changes its meaning' in refusal(data)
    times = [mttr for _, mttr in hours(data, **answered(data, "hours down"))]
    assert times == pytest.approx([12, 6, 5], rel=0.01)


@pytest.mark.parametrize(
    "remark",
    [
        "Time unit: days", "Tiempos en días", "Unit,days", "Time base,days", "All times are in days.",
        "Zeitangaben in Tagen",
        "时间单位：天", "# units = d", "MTBF and MTTR in days", "Время в сутках", "Reliability data [days]",
    ],
)  # fmt: skip
def test_a_unit_in_a_title_must_be_stated(remark):
    text = f"{remark}\n{BARE}"
    assert "--unit MTTR=days" in refusal(text)
    assert hours(text, **answered(text, "days")) == [(10080, 72)]
    assert hours(text, **answered(text, "hours")) == [(420, 3)]


@pytest.mark.parametrize(
    ("text", "header"),
    [
        (f"(MTBF figures x 1000 h)\n{BARE}", "MTBF"),
        (f"{BARE}* MTBF in thousands of hours\n", "MTBF"),
        (f"MTBF in hours, MTTR in min\n{BARE}", "MTTR"),
        (f"MTBF: yrs\n{BARE}", "MTBF"),
        (f"Costs in k€\n{BARE}", "Cost"),
        (f"Prices in thousands\n{BARE.replace('Cost', 'Cost ($)')}", "Cost ($)"),
        ("Failure rates x 10^-6\nAsset,λ,MTTR\nDredge,4,3\n", "λ"),
        ("Tasas por año\nAsset,λ,MTTR\nDredge,4,3\n", "λ"),
        ("Asset,MTBF,MTTR,Notes\nDredge,420,3,MTBF in days\n", "MTBF"),
        ("Asset,MTBF (h),MTTR,Comment\nDredge,420,3,in days\n", "MTTR"),
        ("All times in days\nAsset,MTBF (days),MTTR\nDredge,420,3\n", "MTTR"),
    ],
)
def test_a_remark_refuses_only_the_column_that_it_speaks_of(text, header):
    (problem,) = read(text).refusals
    assert f'given for "{header}".' in problem.finding


@pytest.mark.parametrize(
    "remark",
    [
        "Data from 5 years of operation", "Report for week 12 (day shift)", "Times in hours", "Unit A, year 2024",
        "Plant of 2 x 1000 MW", "Budget: $5M", "MTBF is a vendor figure", "Units fit for service",
    ],
)  # fmt: skip
def test_other_titles_do_not_stand_in_the_way(remark):
    assert hours(f'"{remark}"\n{BARE}') == [(420, 3)]


@pytest.mark.parametrize(
    ("header", "column", "unknown"),
    [
        ("MTTR (perc)", "mttr", "perc"),
        ("MTTR, perc", "mttr", "perc"),
        ("MTTR(분)", "mttr", "분"),
        ("Fix in sprints", "mttr", "sprints"),
        ("Fix_shifts", "mttr", "shifts"),
        ("Fix (working days)", "mttr", "working days"),
        ("Downtime per year", "mttr", "per year"),
        ("Failure rate (f/yr/km)", "failure_rate", "km"),
        ("Faults per km per year", "failure_rate", "km"),
        ("Life (cycles)", "mtbf", "cycles"),
        ("PM (h/month)", "planned_downtime", "h/month"),
    ],
)
def test_a_mapped_header_keeps_its_doubtful_unit(header, column, unknown):
    text = f'Name,"{header}",availability\nA,90,0.99\n'
    options = {"columns": (("#2", column),)}
    assert f'{unknown}" is not understood' in refusal(text, **options)
    assert system(text, **options, units=(("#2", "per day" if "rate" in column else "hours"),)).names == ("A",)


@pytest.mark.parametrize(("header", "mtbf"), [("Up", 2), ("Fleet MTBF", 2), ("Life (est.)", 2), ("Life, days", 48)])
def test_a_mapped_header_with_no_doubtful_unit(header, mtbf):
    assert hours(f'Name,"{header}",MTTR\nA,2,1\n', columns=(("#2", "mtbf"),)) == [(mtbf, 1)]


def test_a_row_of_units_may_repeat_the_headers():
    assert hours("Name,MTBF (years),MTTR (h)\n-,yr,[h]\nA,2,1\n") == [(17520, 1)]


@pytest.mark.parametrize("header", ["Pump MTBF (h)", "Revised MTBF (h)", "MTBF of one unit (h)", "Design MTBF"])
def test_a_qualified_header_is_read_where_it_stands_alone(header):
    assert hours(f"Name,{header},MTTR (h)\nA,5000,8\n") == [(5000, 8)]


@pytest.mark.parametrize("plain", ["MTBF (h)", "MTTF"])
@pytest.mark.parametrize("other", ["Target MTBF", "Target MTBF (h)", "MTBF 2019", "MTBF P50", "Site MTTR", "Pump MTBF"])
def test_a_qualified_header_gives_way_to_a_plain_one(plain, other):
    assert hours(f"Name,{other},{plain},MTTR (h)\nA,300,5000,8\n") == [(5000, 8)]


@pytest.mark.parametrize("other", ["Target MTBF", "MTBF P50"])
def test_a_qualified_header_with_no_unit_gives_way_to_a_rate(other):
    assert hours(f"Name,{other},Failures per year,MTTR (h)\nA,300,2,8\n") == [(4380, 8)]


def test_other_languages():
    assert hours(sample("mapped_header_unit_dropped")) == [(26000, 1.5), (41000, 0.5), (15000, 0.75)]
    spanish = sample("half_known_languages")
    assert hours(spanish) == [(17520, 20), (35040, 5), (87600, 8)]
    assert system(spanish).components[0].unit_cost == plain(4200)


def test_typed_durations():
    assert hours(sample("typed_durations")) == [(1.2e6, 1.5), (50000, 52), (30000, 12), (80000, 8)]
    assert "in doubt" in refusal("Name,MTBF,MTTR (min)\nA,900,1:30\n")


def test_a_bare_afr_may_be_a_percentage():
    data = sample("afr_bare_percent")
    assert "percent" in notices(data)
    assert hours(data, **answered(data, "% per year")) == [(1752000, 18), (700800, 26), (438000, 33)]
    assert not questions("Model,AFR,MTTR\nQuill,0.5%,18\n")


def test_yearly_rates_without_a_unit():
    data = sample("yearly_rates_no_warning")
    assert hours(data, **answered(data, "per year")) == [(1095000, 120), (2190000, 12), (8760000, 4)]
    assert "per year" in notices("Name,Failure rate,MTTR\nBusbar,0.001,4\n")
    assert not questions("Name,Failure rate,MTTR\nBusbar,2e-5,4\nFan,0.01/h,2\n")


def test_unavailability():
    data = sample("forced_outage_rate")
    assert hours(data) == [(722, 38), (2401, 49), (576, 24)]
    assert hours("Unit,MTTF,FOR\nA,9960,0.004\n") == [(9960, 40)]
    assert system("Unit,Unavailability\nA,1-2%\n").table.rows == (("A", "L(0.98, 0.99)"),)
    assert "--unit FOR=percent" in refusal("Unit,FOR,MTTR\nA,5,38\n")
    assert "=unavailability" in refusal(data, columns=(("#2", "failure_rate"),))


@pytest.mark.parametrize(
    "text",
    [
        sample("percentile_columns"),
        "Name,MTBF P90,MTBF P50,MTBF P10,MTTR\nA,10000,20000,40000,8\n",
        "Name,MTBF (h),,,MTTR\n,P10,P50,P90,\nA,10000,20000,40000,8\n",
        "Name,MTBF 10th percentile,MTBF 50th percentile,MTBF 90th percentile,MTTR\nA,10000,20000,40000,8\n",
    ],
)
def test_percentiles_form_a_range(text):
    assert system(text).components[0].mtbf == empirical((10000, 20000, 40000), (0.1, 0.5, 0.9))
    assert "range" in notices(text)


def test_one_percentile_is_not_the_figure():
    assert "P90 alone" in refusal("Name,MTBF,Repair time P90 (h)\nA,900,8\n")
    assert hours("Name,MTBF,Repair time P50 (h),Repair time P90 (h)\nA,900,8,\n") == [(900, 8)]
    assert hours("Name,MTBF,MTTR,MTTR P10,MTTR P90\nA,900,8,2,30\n") == [(900, 8)]
