"""The controls for what a design must achieve."""

import math

import streamlit as st

from umrap_app.presentation.labels import BELIEF_NOTE
from umrap_app.services.typed_input import parse_amount, parse_availability
from umrap_app.ui.shared import results, session, widgets
from umrap_app.ui.shared.settings import lifetime_controls, outage_limit
from umrap_core.advice.designs import counts_running_costs
from umrap_core.errors import InputError
from umrap_core.model.system import OUTAGES
from umrap_core.solvers.result import Result
from umrap_core.words import numbers

_MOST_NINES = 16
_BELIEFS = (0.5, 0.8, 0.9, 0.95, 0.99)
_WIDTHS = (280, 130, 170, 280, 130, 190)
_USUAL_YEARS = 20.0
_DIGITS = (8, 6, 5, 4, 3, 2, 1.5, 1)
_ANY = "any"
_ON_AVERAGE = "on average"


def requirement_controls(result: Result) -> None:
    """A slider at its open end sets no requirement. The boxes take exact figures."""
    filters = session.study().filters
    row = st.container(horizontal=True, vertical_alignment="top")
    nines, exact, belief, budget, amount, price = (row.container(width=width) for width in _WIDTHS)
    with nines:
        _nines_slider(result, filters.max_unavailability)
    with exact:
        shown = "" if filters.max_unavailability is None else numbers.required_availability(filters.max_unavailability)
        widgets.typed_field("or exactly", "availability_text", shown, _set_availability, placeholder="99.99%")
    with belief:
        shown = f"with belief {filters.confidence:.12g}" if filters.confidence else _ON_AVERAGE
        offered = dict.fromkeys([_ON_AVERAGE, *(f"with belief {degree}" for degree in _BELIEFS), shown])
        st.selectbox(
            "to be reached",
            offered,
            accept_new_options=True,
            disabled=filters.max_unavailability is None,
            help=f"A design that is good enough on average can still miss. Pick a belief, or type one. {BELIEF_NOTE}",
            **widgets.bound("belief", shown, _set_belief),
        )
    with budget:
        _budget_slider(result, filters.max_cost)
    with amount:
        widgets.amount_field("or exactly", "budget_text", filters.max_cost, _set_budget, placeholder="no limit")
    with price:
        _price_control(result)


def _price_control(result: Result) -> None:
    study = session.study()
    price = None if study.settings.years is None else study.filters.downtime_cost
    st.space(12)
    is_set = price is not None or OUTAGES in dict(study.settings.limits)
    with st.popover("Price and outages", key="price", type="primary" if is_set else "secondary", width="stretch"):
        widgets.amount_field(
            "What does an hour down cost?",
            "downtime_cost",
            price,
            _set_price,
            placeholder=f"such as {numbers.money(5000, result.system.currency)}",
            help="The answer is then the design of least total cost: to buy, to run, and in downtime. "
            "Where lost output is counted, give the price of losing the average demand for an hour.",
        )
        lifetime_controls(results.start_with)
        outage_limit(results.start_with)


def _set_price(price: float | None) -> None:
    session.update_filters(downtime_cost=price)
    if price is not None and session.study().settings.years is None:
        results.start_with(years=_USUAL_YEARS)


def _set_availability(text: str) -> None:
    session.update_filters(max_unavailability=parse_availability(text, lenient=True) if text else None)


def _set_budget(budget: float | None) -> None:
    session.update_filters(max_cost=budget)


def _set_belief(text: str) -> None:
    try:
        session.update_filters(
            confidence=None if text == _ON_AVERAGE else parse_amount(text.removeprefix("with belief"))
        )
    except InputError:
        st.toast("A belief is a number above 0 and below 1, such as 0.9.")


def _nines(unavailability: float) -> float:
    return -math.log10(min(max(unavailability, 10.0**-_MOST_NINES), 1.0)) + 0.0


def _nines_slider(result: Result, required: float | None) -> None:
    down = result.designs.unavailability
    low = min(math.floor(_nines(down.max())), _MOST_NINES - 1)
    high = max(math.ceil(_nines(down.min())), low + 1)

    steps = {float(f"{digit}e-{nines}") for nines in range(low + 1, high + 1) for digit in _DIGITS}
    names = {
        numbers.required_availability(step): step for step in sorted(steps | {required or min(steps)}, reverse=True)
    }
    shown = _ANY if required is None else numbers.required_availability(required)
    st.select_slider(
        "Required availability",
        list(dict.fromkeys([_ANY, *names, shown])),
        **widgets.bound("nines", shown, lambda name: session.update_filters(max_unavailability=names.get(name))),
    )


def _budget_slider(result: Result, budget: float | None) -> None:
    least, most = float(result.designs.cost.min()), float(result.designs.cost.max())
    digits = math.floor(math.log10(max(most - least, most / 10) or 1.0)) - 2
    step = 10.0**digits
    low, high = round(math.floor(least / step) * step, -digits), round((math.floor(most / step) + 1) * step, -digits)

    def store(value: float) -> None:
        _set_budget(round(value, -digits) if value < high - step / 2 else None)

    st.slider(
        "Budget, to buy and run" if counts_running_costs(result.system) else "Budget",
        low,
        high,
        step=step,
        format=f"%,.{max(-digits, 0)}f",
        help="The most that a design may cost, on average. At the far right there is no limit. "
        "With years of service, a limit on the purchase alone is under the table.",
        **widgets.bound("budget", high if budget is None else min(max(budget, low), high), store),
    )


def tolerance_control() -> None:
    tolerance = session.study().filters.tolerance
    st.number_input(
        "Tolerance (%)",
        0.0,
        100.0,
        step=0.5,
        width=170,
        help="Also count a design of the expected-value front if none beats it on both spreads by more than this.",
        **widgets.bound("tolerance", tolerance * 100, lambda percent: session.update_filters(tolerance=percent / 100)),
    )
