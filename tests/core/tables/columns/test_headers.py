import pytest

from umrap_core.tables.columns.headers import meaning_of

YEAR = 8760


@pytest.mark.parametrize(
    ("column", "factor", "headers"),
    [
        ("mtbf", None, "MTBF; Mean time between failures; Vendor MTBF; Min MTBF; MTBF¹"),
        (
            "mtbf",
            1,
            "MTTF Hr; MTBF_hours; MTBFHOURS; mtbfHours; MTBF(h); MTBF @25C (h); Mean time to failure (MTTF), h",
        ),
        ("mtbf", YEAR, "MTBF (years); MTBF [a]; mtbf_yr; MTBF in years"),
        ("mtbf", 1e3, "MTBF (khrs); MTBF (1000 h); MTBF (x1000 hours)"),
        ("mtbf", 1e6, "MTBF (Mh); MTBF (million hours); MTBF (10^6 h)"),
        ("mttr", 1, "Active rep. hrs; Downtime hours per failure; MTTR (h/failure); Repair time, hours"),
        ("mttr", 1 / 60, "MTTR [min]; MTTR_min; Repair time (minutes)"),
        ("failure_rate", None, "λ; Lambda; λp; fail_rate; FailureRate"),
        ("failure_rate", 1, "λ [1/h]; λ (h⁻¹); lambda_per_hr"),
        ("failure_rate", 1 / YEAR, "Failures/Year; Failure rate (f/yr); Failures per unit-year; Annual failure rate"),
        ("failure_rate", 0.01 / YEAR, "AFR (%)"),
        (
            "failure_rate",
            1e-6,
            "FPMH; λ (10⁻⁶/h); Failure rate per 10⁶ h; Failure rate (failures/106 hrs); FR (1e-6/h)",
        ),
        ("failure_rate", 1e-9, "FIT; FIT rate; λ (FIT); Failures per 10^9 hours"),
        ("repair_rate", 1 / 24, "µ (per day); Repair rate [1/d]"),
        ("availability", 0.01, "Availability (%); Inherent availability %"),
        ("unavailability", 0.01, "Forced outage rate (%); FOR (%); EFORd %; Unavailability [%]"),
        ("unavailability", 1 / YEAR, "Unavailability (h/yr); Indisponibilidad (horas/año)"),
        ("mtbf", 1, "MTBF Telcordia SR-332 (h); MTBF at 40 °C (h); Design MTBF (h); 平均故障间隔时间MTBF（小时）"),
        ("mttr", 1, "MTTR (hh:mm); Forced outage duration (h); Durée de réparation (h); Tempo de reparo em horas"),
        ("mttr", 1 / 60, "MTTR(分钟); MTTR, мин; Tiempo medio de reparacion (minutos)"),
        ("failure_rate", 1 / YEAR, "Taxa de falha (falhas/ano); 故障率(次/年); Интенсивность отказов, 1/год"),
        ("unit_cost", 1e4, "单价(万元)"),
        ("unit_cost", None, "Price; Price/unit; UNIT COST; Purchase price"),
        ("unit_cost", 1, "Unit Cost ($); cost_usd; List Price (EUR); Cost (USD 2020)"),
        ("unit_cost", 1e3, "Cost (k€); Cost $000; Kosten [T€]; Price (£k)"),
        ("unit_cost", 1e6, "Cost (M$); CAPEX ($M)"),
        ("required", None, "Min required; Number needed"),
        ("max", None, "Max. qty; n_max"),
        ("common_cause", 0.01, "β factor (%); CCF %"),
        ("subsystem", None, "Equipment; Component name; Sub-system; Description; Tag; Part Number"),
    ],
)
def test_headers_as_people_spell_them(column, factor, headers):
    for header in headers.split("; "):
        meaning = meaning_of(header)
        assert (meaning.column, meaning.obstacle) == (column, ""), header
        assert (meaning.unit and float(meaning.unit.factor)) == pytest.approx(factor), header


@pytest.mark.parametrize(
    "header",
    [
        "MTBF (cycles)", "MTBF last year", "30 day MTTR", "MTTR, perc", "Max flow", "Shipping cost",
        "Failure rate x 10^-6", "Failure rate ×10^6/h", "Failure rate (per demand)",
        "Failure Rate SD (per 10^6 h)", "Time to repair per year (h)", "Repair (manhours)", "Hours per failure",
        "Total cost", "Repair cost", "Cost per hour", "Cost ($/kW)", "Fuel Price $/MMBTU", "Min Down Time Hr",
        "Annual outage time (h)", "Total repair time (h)", "Cumulative outage duration (h)", "Fleet MTBF (h)",
        "Planned outage duration (h)", "Standby failure rate (FPMH)", "Time for repair", "MTBF (M)", "MTTR (mm:ss)",
        "No. of failures", "Lead time (weeks)", "Beta", "Qty", "units",
    ],
)  # fmt: skip
def test_lookalikes_are_not_taken(header):
    meaning = meaning_of(header)
    assert meaning is None or meaning.obstacle
