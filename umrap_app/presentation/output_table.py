"""The share of time that a design spends at each level of output, as a table."""

import numpy as np

from umrap_app.presentation import html_parts
from umrap_core.advice.service import output_in_words
from umrap_core.analysis.delivery import Delivery
from umrap_core.model.system import System
from umrap_core.words import numbers

_MOST_LINES = 8


def output_table(system: System, delivered: Delivery) -> str:
    """The highest first. Where there are many levels, those below the highest go together in equal bands."""
    output, time, demand_above, unserved = delivered
    places = np.arange(len(output))
    bands = places if len(places) <= _MOST_LINES else np.floor(output / output[-1] * (_MOST_LINES - 1))
    lines = []
    for band in np.unique(bands)[::-1]:
        rows = places[bands == band]
        ends = dict.fromkeys(output_in_words(system, output[row]) for row in rows[[0, -1]])
        share, lost = time[rows].sum(), unserved[rows].sum()
        is_peak = not demand_above[rows[-1]]
        lines.append(
            (
                f"{' to '.join(ends)}{' or more' * is_peak}",
                numbers.availability(np.delete(time, rows).sum()) if share > 0.5 else numbers.share(share),
                numbers.downtime(share),
                numbers.share(time[rows] @ demand_above[rows] / share),
                numbers.share(lost / unserved.sum()) if lost > 0 else "",
            )
        )
    return html_parts.table(("It can give", "Of the time", "A year", "Demand is higher", "Of the lost output"), lines)
