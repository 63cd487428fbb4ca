"""What Streamlit's widgets cannot do, as small scripts in the browser. They put text on the page only as text."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


@cache
def _source(name: str) -> str:
    return (Path(__file__).with_name("js") / f"{name}.js").read_text(encoding="utf-8")


def mount(name: str, **options: Any) -> None:
    """Run js/NAME.js here. The options are those of a mounted component, such as `data` and `key`."""
    st.components.v2.component(f"umrap_{name}", js=_source(name), isolate_styles=False)(**options)
