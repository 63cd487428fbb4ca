"""The parts of the Inspect page."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from umrap_app.presentation import design_tables, html_parts
from umrap_app.presentation.cut_set_table import cut_set_table
from umrap_app.presentation.diagram.blocks import block_diagram
from umrap_app.presentation.figures.beliefs import belief_figures
from umrap_app.presentation.figures.designs import input_name, shares_figure, shares_note, tornado_figure, widest_swings
from umrap_app.presentation.figures.fronts import front_figure
from umrap_app.presentation.figures.output import output_figure
from umrap_app.presentation.labels import BELIEF_NOTE
from umrap_app.presentation.output_table import output_table
from umrap_app.services.kept_designs import KeptDesigns
from umrap_app.ui.shared import widgets
from umrap_app.ui.shared.choosing import choose, choosing_chart, choosing_table, held
from umrap_app.ui.shared.state import study_state
from umrap_core.advice.answers import ANSWER_NAMES
from umrap_core.advice.cautions import model_cautions
from umrap_core.advice.certainty import beliefs_in_words
from umrap_core.advice.comparisons import against
from umrap_core.advice.obstacles import best_next_unit
from umrap_core.advice.service import quiet_year, short_of_the_peak
from umrap_core.analysis.delivery import delivery
from umrap_core.analysis.importance import single_points_of_failure
from umrap_core.analysis.next_unit import NextUnit, next_units
from umrap_core.analysis.rivals import beating, over_limits
from umrap_core.analysis.selection import Selection
from umrap_core.analysis.tornado import SWING_BELIEFS, tornado
from umrap_core.errors import InputError
from umrap_core.model.design_text import bounds_notices, design_text, parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.filters import Filters
from umrap_core.model.system import System
from umrap_core.words import numbers
from umrap_core.words.lists import counted, listed

_NEXT_UNITS_SHOWN = 8
_KIND_NAMES = {"today": "{}", "typed": "Typed in {}", "chosen": "Chosen {}"}
_ENTRIES = "With options, write `2*Standard` or `2*Standard+1*Large`. With CHOOSE, write `2@mtbf=20000`."


def design_picker(selection: Selection, kept: KeptDesigns) -> Designs:
    """The answer, a chosen or a shortlisted design, or one that is typed in here."""
    system, designs = selection.result.system, selection.result.designs
    offered: dict[str, str] = {}

    def offer(name: str, among: Designs, row: int) -> None:
        outcome = (
            f"{numbers.money(among.cost[row], system.currency)}, {numbers.availability(among.unavailability[row])}"
        )
        offered.setdefault(among.text(row), f"{name}: {outcome}")

    offer(ANSWER_NAMES[selection.outcome], designs, selection.answer)
    for row, (label, kind) in enumerate(zip(kept.labels, kept.kinds, strict=True)):
        offer(_KIND_NAMES[kind].format(label), kept.designs, row)
    if selection.steadier is not None:
        offer("Steadier alternative", designs, selection.steadier)
    for row in selection.highlights.tolist():
        offer("Shortlist", designs, row)

    state = study_state()
    current = state.inspected if state.inspected in offered else next(iter(offered))
    left, right, counts = st.columns([4, 4, 1.5], vertical_alignment="bottom")
    pick = widgets.bound("inspected_pick", current, lambda text: setattr(state, "inspected", text))
    left.selectbox("Design", offered, format_func=offered.__getitem__, **pick)
    with right:
        widgets.typed_field(
            "Or type one in",
            "typed_design",
            "",
            partial(_type_in, system),
            placeholder=f"such as {current}",
            help=f"Unit counts in the order of the table. {_ENTRIES}",
        )
    if counts.button("Edit units", width="stretch"):
        _counts_dialog(system, current)
    return Designs.of(system, [parse_design(system, current)])


def _type_in(system: System, design: str | list[str]) -> None:
    if design:
        study_state().inspected = typed = design_text(system, parse_design(system, design))
        choose(system, add=[typed], kind="typed")


@st.dialog("Change the units")
def _counts_dialog(system: System, start: str) -> None:
    frame = pd.DataFrame({"Subsystem": system.names, "Units": start.split(",")})
    edited = st.data_editor(frame, hide_index=True, disabled=["Subsystem"], key=f"counts_{start}")
    if not start.replace(",", "").isdecimal():
        st.caption(_ENTRIES)
    if st.button("Inspect it", type="primary"):
        try:
            _type_in(system, edited["Units"].fillna("").tolist())
        except InputError as error:
            widgets.refuse(error)
        else:
            st.rerun()


def overview(design: Designs, selection: Selection) -> None:
    system, text = design.system, design.text(0)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        for name, value in design_tables.outcomes_of_one(design, Filters(), spreads=True).items():
            st.metric(name, value, width="content")
        st.space("stretch")
        if text in held(system, "typed"):
            st.button("Forget it", on_click=partial(choose, system, drop=[text], kind="typed"))
        elif text in held(system):
            st.button("Drop from chosen", on_click=partial(choose, system, drop=[text]))
        else:
            st.button("Choose it", on_click=partial(choose, system, add=[text]))
    warnings = bounds_notices(system, design.design(0))
    over = over_limits(design, selection.result.settings)
    warnings += [f"It is {words}." for words, rows in over.items() if rows[0]]
    widgets.say("warning", *warnings, *filter(None, [short_of_the_peak(design)]), *model_cautions(design))
    st.html(block_diagram(system, design.design(0)))
    alone = [system.names[column] for column in single_points_of_failure(system, design.design(0))]
    widgets.write(f"Single points of failure: {listed(alone)}." if alone else "It has no single point of failure.")


def bill_tab(design: Designs, selection: Selection, kept: KeptDesigns) -> None:
    reference = kept.reference
    if reference and (sentence := against(*reference, design, selection.filters)):
        widgets.write(sentence, "lead")
    st.html(html_parts.table_of_columns(design_tables.bill_columns(design, reference)))


def shares_tab(design: Designs, selection: Selection, kept: KeptDesigns) -> None:
    if outages := quiet_year(design):
        widgets.write(outages, "lead")
    widgets.write(shares_note(design.system), "faint")
    widgets.chart(shares_figure(design.system, design.design(0)), "Shares of downtime and cost")


def output_tab(design: Designs, selection: Selection, kept: KeptDesigns) -> None:
    system, delivered = design.system, delivery(design)
    assert system.demand
    widgets.write("How long the plant is at each level of output. The next tab shows which rows lose it.", "faint")
    table, chart = st.columns(2)
    table.html(output_table(system, delivered))
    with chart:
        widgets.chart(output_figure(delivered, system.demand, system.measure), "Output against the demand")


def cut_sets_tab(design: Designs, selection: Selection, kept: KeptDesigns) -> None:
    st.html(cut_set_table(design.system, design.design(0)))


def next_unit_tab(design: Designs, selection: Selection, kept: KeptDesigns) -> None:
    units = next_units(design.system, design.design(0), selection.result.settings)
    if not units:
        widgets.say("note", "No unit can be added: none has a price, or time in the year for its planned work.")
        return
    currency = design.system.currency
    widgets.write(best_next_unit(units, currency), "lead")
    rows = [
        (
            f"{unit.units:,} × {unit.name}",
            numbers.money(unit.extra_cost, currency),
            numbers.downtime(unit.saving),
            _price_of_an_hour(unit, currency),
            unit.obstacle,
        )
        for unit in sorted(units, key=lambda unit: -unit.worth)[:_NEXT_UNITS_SHOWN]
    ]
    st.html(html_parts.table(("Add", "Costs", "Saves a year", "Cost of each hour a year saved", ""), rows))


def _price_of_an_hour(unit: NextUnit, currency: str) -> str:
    return (
        numbers.money(unit.extra_cost / (unit.saving * numbers.HOURS_PER_YEAR), currency, 3)
        if unit.saving > 1e-200
        else ""
    )


def tornado_tab(design: Designs, selection: Selection, kept: KeptDesigns) -> None:
    swung = tornado(design.system, design.design(0))
    low, high = SWING_BELIEFS
    widgets.write(
        f"Each input in turn goes from its low value (belief {low}) to its high one ({high}), "
        "with the others at their middle.",
        "faint",
    )
    for place, outcome, words in zip(st.columns(2), ("unavailability", "cost"), ("downtime", "cost"), strict=True):
        with place:
            if swings := widest_swings(swung, outcome):
                widgets.write(f"For {words}, first pin down {input_name(swings[0])}.", "lead")
                widgets.chart(tornado_figure(swung, outcome), f"Tornado chart of {words}")
            else:
                widgets.say("note", f"No uncertain input moves this design's {words}.")


def belief_tab(design: Designs, selection: Selection, kept: KeptDesigns) -> None:
    sure = beliefs_in_words(design, selection.filters)
    widgets.write(
        sure or "Set a required availability or a budget on the Explore page to see the belief in each.",
        "lead" if sure else "",
    )
    belief_charts(*kept.beside_reference(design), selection.filters)


def belief_charts(designs: Designs, labels: Sequence[str], filters: Filters) -> None:
    figures = belief_figures(designs, labels, filters)
    widgets.write(f"{BELIEF_NOTE} A grey line marks your requirement." if figures else "Nothing is uncertain.", "faint")
    widgets.charts({f"Distribution of {name}": figure for name, figure in figures.items()})


def fronts_tab(design: Designs, selection: Selection, kept: KeptDesigns) -> None:
    is_better = beating(selection.result, design)
    rows = np.flatnonzero(is_better)
    if len(rows):
        rivals = selection.result.designs
        saving = numbers.money(design.cost[0] - rivals.cost[rows[0]], design.system.currency, 3)
        least = numbers.downtime(rivals.unavailability[rows[-1]])
        widgets.write(
            f"It is beaten by {counted(len(rows), 'design')} on the expected-value front. You can spend {saving} less "
            f"with no more downtime, or cut downtime to {least} a year for no more money.",
            "lead",
        )
    else:
        widgets.write("No design on the expected-value front is both cheaper and more available.", "lead")
    if design.design(0) not in map(kept.designs.design, range(len(kept.designs))):
        kept = KeptDesigns(design, ("This design",), ("chosen",))
    choosing_chart(front_figure(selection, "expected", kept, is_better), selection, "rivals")
    if len(rows):
        choosing_table(selection, rows, "rivals")


def tabs_for(system: System) -> dict[str, Callable[[Designs, Selection, KeptDesigns], None]]:
    return {
        "What to buy": bill_tab,
        **({"Output": output_tab} if system.demand else {}),
        "Downtime and cost": shares_tab,
        "What stops it": cut_sets_tab,
        "Best next unit": next_unit_tab,
        "What to pin down": tornado_tab,
        "Confidence": belief_tab,
        "Designs that beat it": fronts_tab,
    }
