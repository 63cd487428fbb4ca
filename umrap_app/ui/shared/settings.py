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
from umrap_core.model.system import OUTAGES, RUNNING_COSTS, SUMMED
from umrap_core.model.today import todays_design

Update = Callable[..., None]
"""Takes changes to the settings. Beside the answer, it also starts a run."""

_FIELD_WIDTH = 220
_LIMIT = {"width": _FIELD_WIDTH, "placeholder": "no limit"}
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
    settings, filled, system = session.study().settings, session.study().table.filled_columns(), results.own_system()
    limits, has_years = dict(settings.limits), settings.years is not None
    usable = filled | {"purchase"} if has_years else filled
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if demand.is_asked_for():
            demand.demand_field()
        if has_years or filled & set(RUNNING_COSTS):
            lifetime_controls(session.update_settings)
        for resource in (resource for resource in SUMMED if resource in usable or resource in limits):
            store = partial(_set_limit, session.update_settings, resource)
            widgets.amount_field(limit_label(resource), f"limit_{resource}", limits.get(resource), store, **_LIMIT)
        if OUTAGES in limits:  # it is set beside the answer, which a limit that is too tight puts out of reach
            outage_limit(session.update_settings)
        if settings.upgrade and system and not todays_design(system):
            new_plant_switch(session.update_settings)  # the run would be refused, and with it the switch by the answer
        if "option" in filled or settings.mix:
            note = "Lets one subsystem hold units of different options. For active units with independent repair only."
            st.toggle("Mix options", help=note, **_setting("mix"))
    if settings.mix and system and (problems := obstacles_to_mixing(system)):
        lead = "These options cannot be mixed, as that needs active units that fail and are repaired independently."
        widgets.say("error", lead, *map(str, problems))


def new_plant_switch(update: Update) -> None:
    note = "Off, the answer is an upgrade: what is installed stays, and is paid for. On, all is bought anew."
    is_new = widgets.bound("new_plant", not session.study().settings.upgrade, lambda is_on: update(upgrade=not is_on))
    st.toggle("New plant", help=note, **is_new)


def lifetime_controls(update: Update) -> None:
    """The years of service and, once they are set, the discount rate."""

    def store_rate(text: str) -> None:
        update(discount_rate=parse_amount(f"{text.removesuffix('%') or 0}%"))

    settings = session.study().settings
    note = "With them, cost is what a design costs to buy and to run for so long."
    look = {"width": _FIELD_WIDTH, "placeholder": "purchase only", "help": note}
    widgets.amount_field("Years of service", "years", settings.years, lambda years: update(years=years), **look)
    if settings.years is not None:
        shown = f"{settings.discount_rate * 100:.10g}"
        widgets.typed_field("Discount rate (% a year)", "discount_rate", shown, store_rate, _FIELD_WIDTH)


def outage_limit(update: Update) -> None:
    def store(years: float | None) -> None:
        if years == 0:
            raise InputError("Give a number of years above 0, such as 10, or 0.5 for two outages a year.")
        _set_limit(update, OUTAGES, years and 1 / years)

    per_year = dict(session.study().settings.limits).get(OUTAGES)
    years = None if per_year is None else float(f"{1 / max(per_year, 1e-30):.6g}")
    note = "On average. Planned stops are not outages. With a demand, an outage is a fall below its peak."
    widgets.amount_field("At most one outage in (years)", "limit_outages", years, store, help=note, **_LIMIT)


def _set_limit(update: Update, resource: str, most: float | None) -> None:
    limits = dict(session.study().settings.limits) | {resource: most}
    update(limits=tuple(sorted(pair for pair in limits.items() if pair[1] is not None)))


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
