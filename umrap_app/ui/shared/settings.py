"""The controls for limits and for the search."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from umrap_app.presentation.labels import METHOD_NAMES, limit_label
from umrap_app.services.typed_input import parse_amount
from umrap_app.ui.shared import demand, results, session, widgets
from umrap_core.caps import MAX_COLONY_SIZE, MAX_CYCLES
from umrap_core.errors import InputError
from umrap_core.model.choices import obstacles_to_mixing
from umrap_core.model.settings import MAX_RESOLUTION, MAX_SEED, METHODS, MIN_COLONY_SIZE
from umrap_core.model.system import OUTAGES, RUNNING_COSTS, SUMMED, System
from umrap_core.model.today import todays_design
from umrap_core.tables.cells.numerals import number_text

_FIELD_WIDTH = 220
_METHOD_NOTES = (
    "Keeps every good design, then tries to prove that none is missing.",
    "Keeps one design for every two bees, and proves nothing.",
    "Proves both fronts complete, or says that it cannot.",
)


def _setting(name: str) -> dict[str, Any]:
    value = getattr(session.study().settings, name)
    return widgets.bound(f"setting_{name}", value, lambda new: session.update_settings(**{name: new}))


def run_controls() -> None:
    """The years of service, limits and mixing: only those that this table can use, or that are set."""
    study = session.study()
    limits, filled = dict(study.settings.limits), study.table.filled_columns()
    has_years = study.settings.years is not None
    usable = filled | {"purchase"} if has_years else filled
    system = results.checked(study.table)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if demand.is_asked_for():
            demand.demand_field()
        if has_years or filled & set(RUNNING_COSTS):
            lifetime_controls()
        for resource in (resource for resource in SUMMED if resource in usable or resource in limits):
            with st.container(width=_FIELD_WIDTH):
                widgets.typed_field(
                    limit_label(resource),
                    f"limit_{resource}",
                    number_text(limits[resource]) if resource in limits else "",
                    partial(_type_limit, resource),
                    placeholder="no limit",
                )
        if OUTAGES in limits:  # it is set beside the answer, which a limit that is too tight puts out of reach
            outage_limit()
        if study.settings.upgrade and isinstance(system, System) and not todays_design(system):
            new_plant_switch()  # the run would be refused, so the switch beside the answer is out of reach
        if "option" in filled or study.settings.mix:
            note = "Lets one subsystem hold units of different options. For active units with independent repair only."
            st.toggle("Mix options", help=note, **_setting("mix"))
    if study.settings.mix and isinstance(system, System):
        problems = obstacles_to_mixing(system)
        lead = "These options cannot be mixed, as that needs active units that fail and are repaired independently."
        widgets.say("error", *([lead] if problems else []), *map(str, problems))


def new_plant_switch(after_change: Callable[[], None] = lambda: None) -> None:
    def store(is_new: bool) -> None:
        session.update_settings(upgrade=not is_new)
        after_change()

    st.toggle(
        "New plant",
        help="Off, the answer is an upgrade: what is installed stays, and is paid for. On, all is bought anew.",
        **widgets.bound("new_plant", not session.study().settings.upgrade, store),
    )


def lifetime_controls(after_change: Callable[[], None] = lambda: None) -> None:
    """The years of service and, once they are set, the discount rate."""

    def store(name: str, value: float | None) -> None:
        session.update_settings(**{name: value})
        after_change()

    settings = session.study().settings
    with st.container(width=_FIELD_WIDTH):
        widgets.typed_field(
            "Years of service",
            "years",
            "" if settings.years is None else number_text(settings.years),
            lambda text: store("years", parse_amount(text) if text else None),
            placeholder="purchase only",
            help="With them, cost is what a design costs to buy and to run for so long.",
        )
    if settings.years is not None:
        with st.container(width=_FIELD_WIDTH):
            widgets.typed_field(
                "Discount rate (% a year)",
                "discount_rate",
                f"{settings.discount_rate * 100:.10g}",
                lambda text: store("discount_rate", parse_amount(f"{text.removesuffix('%') or 0}%")),
            )


def outage_limit(after_change: Callable[[], None] = lambda: None) -> None:
    def store(text: str) -> None:
        if text and not parse_amount(text):
            raise InputError("Give a number of years above 0, such as 10, or 0.5 for two outages a year.")
        _set_limit(OUTAGES, 1 / parse_amount(text) if text else None)
        after_change()

    per_year = dict(session.study().settings.limits).get(OUTAGES)
    with st.container(width=_FIELD_WIDTH):
        widgets.typed_field(
            "At most one outage in (years)",
            "limit_outages",
            "" if per_year is None else f"{1 / max(per_year, 1e-30):.6g}",
            store,
            placeholder="no limit",
            help="On average. Planned stops are not outages. With a demand, an outage is a fall below its peak.",
        )


def _type_limit(resource: str, text: str) -> None:
    _set_limit(resource, parse_amount(text) if text else None)


def _set_limit(resource: str, most: float | None) -> None:
    limits = {name: value for name, value in session.study().settings.limits if name != resource}
    session.update_settings(limits=tuple(sorted((limits | ({} if most is None else {resource: most})).items())))


def search_controls() -> None:
    settings = session.study().settings
    method, numbers = st.columns([2, 3])
    method.radio("Method", METHODS, format_func=METHOD_NAMES.__getitem__, captions=_METHOD_NOTES, **_setting("method"))
    method.toggle("Try for a proof", disabled=settings.method != "moabc", **_setting("verify"))
    left, right = numbers.columns(2)
    no_bees = settings.method == "exact"
    left.number_input(
        "Colony size",
        MIN_COLONY_SIZE,
        MAX_COLONY_SIZE,
        step=20,
        disabled=no_bees,
        help="The number of bees.",
        **_setting("colony_size"),
    )
    note = "The recommended method stops sooner once it no longer gains."
    right.number_input("Cycles", 1, MAX_CYCLES, step=100, disabled=no_bees, help=note, **_setting("cycles"))
    note = "Visits without improvement after which the scout gives up a beaten design."
    left.number_input("Limit on visits", 1, MAX_CYCLES, step=10, disabled=no_bees, help=note, **_setting("trial_limit"))
    right.number_input(
        "Seed", 0, MAX_SEED, disabled=no_bees, help="The same seed gives the same result.", **_setting("seed")
    )
    resolution = widgets.bound(
        "setting_resolution", settings.resolution * 100, lambda new: session.update_settings(resolution=new / 100)
    )
    note = "A front of over 20,000 designs drops those that gain less than this on a cheaper one. 0 keeps them all."
    left.number_input(
        "Resolution of very large fronts (%)", 0.0, MAX_RESOLUTION * 100, step=0.05, help=note, **resolution
    )
