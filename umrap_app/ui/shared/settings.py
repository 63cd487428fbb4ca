"""The controls for limits and for the search."""

from functools import partial
from typing import Any

import streamlit as st

from umrap_app.services.typed_input import parse_amount
from umrap_app.ui.shared import results, session, widgets
from umrap_core.caps import MAX_COLONY_SIZE, MAX_CYCLES
from umrap_core.model.choices import obstacles_to_mixing
from umrap_core.model.system import RESOURCES, System
from umrap_core.settings import MAX_RESOLUTION, MAX_SEED, METHODS, MIN_COLONY_SIZE
from umrap_core.tables.cells.numerals import number_text

METHOD_NAMES = {"moabc": "Bee colony with proof (recommended)", "paper": "Bee colony as published", "exact": "Exact"}
_METHOD_NOTES = (
    "Keeps every good design, then tries to prove that none is missing.",
    "Keeps one design for every two bees, and proves nothing.",
    "Proves both fronts complete, or says that it cannot.",
)


def _setting(name: str) -> dict[str, Any]:
    value = getattr(session.study().settings, name)
    return widgets.bound(f"setting_{name}", value, lambda new: session.update_settings(**{name: new}))


def limit_controls() -> None:
    """Only those that this table can use, or that are set."""
    study = session.study()
    limits = dict(study.settings.limits)
    filled = study.table.filled_columns()
    resources = [resource for resource in RESOURCES if resource in filled or resource in limits]
    mixable = "option" in filled or study.settings.mix
    if not (resources or mixable):
        return
    places = st.columns(4, vertical_alignment="bottom")
    for place, resource in zip(places, resources, strict=False):
        with place:
            shown = number_text(limits[resource]) if resource in limits else ""
            widgets.typed_field(
                f"Limit on total {resource}",
                f"limit_{resource}",
                shown,
                partial(_set_limit, resource),
                placeholder="no limit",
            )
    if mixable:
        note = "Lets one subsystem hold units of different options. For active units with independent repair only."
        places[len(resources)].toggle("Mix options", help=note, **_setting("mix"))
    if study.settings.mix and isinstance(system := results.checked(study.table), System):
        problems = obstacles_to_mixing(system)
        lead = "These options cannot be mixed, as that needs active units that fail and are repaired independently."
        widgets.say("error", *([lead] if problems else []), *map(str, problems))


def _set_limit(resource: str, text: str) -> None:
    limits = {name: value for name, value in session.study().settings.limits if name != resource}
    session.update_settings(limits=tuple(sorted((limits | ({resource: parse_amount(text)} if text else {})).items())))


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
    left.number_input("Limit", 1, MAX_CYCLES, step=10, disabled=no_bees, help=note, **_setting("trial_limit"))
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
