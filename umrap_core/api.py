"""The public functions. What they take and return is a promise: see docs/reference.md."""

from collections.abc import Callable, Mapping, Sequence
from threading import Event
from typing import TYPE_CHECKING

from umrap_core.model.design_text import parse_design
from umrap_core.model.designs import Designs
from umrap_core.model.system import System
from umrap_core.result import Result
from umrap_core.run import run
from umrap_core.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


def solve(
    system: System,
    *,
    method: str = Settings.method,
    seed: int = Settings.seed,
    verify: bool = Settings.verify,
    mix: bool = Settings.mix,
    limits: Mapping[str, float] | None = None,
    colony_size: int = Settings.colony_size,
    cycles: int = Settings.cycles,
    trial_limit: int = Settings.trial_limit,
    resolution: float = Settings.resolution,
    progress: Callable[[float, str], None] | None = None,
    cancel: Event | None = None,
) -> Result:
    """Find the expected-value front and the variance front. The same arguments give the same result.

    `method` is "moabc", "paper" or "exact"; `verify` lets "moabc" try for a proof. `limits` maps "weight", "volume"
    or "power" to the most allowed. `progress` is told the share done and the stage. Setting `cancel` raises
    Cancelled. Raises InputError if no design fits the limits, or if "exact" cannot finish.
    """
    settings = Settings(
        method=method,
        seed=seed,
        verify=verify,
        mix=mix,
        limits=tuple(dict(limits or {}).items()),
        colony_size=colony_size,
        cycles=cycles,
        trial_limit=trial_limit,
        resolution=resolution,
    )
    return run(system, settings, progress, cancel)


def evaluate(system: System, design: str | Sequence[int | str]) -> "pd.DataFrame":
    """One design's objectives, as a table of one row. `design` is like "6,6,5" or [6, 6, 5]."""
    return Designs.of(system, [parse_design(system, design)]).to_frame()
