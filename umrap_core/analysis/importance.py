"""Where a design's downtime and cost come from."""

from collections.abc import Iterator

import numpy as np

from umrap_core.model.choice_table import compile_designs
from umrap_core.model.choices import Design, option_of
from umrap_core.model.plan import plant_hazard
from umrap_core.model.structure import Group, Node, column_of
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Floats


def shares(system: System, design: Design) -> tuple[Floats, Floats]:
    """Each row's part of the expected unavailability, and of the expected cost over all its copies.

    In series the parts add up: time when several are down together is shared out in proportion to their hazards.
    With groups, a row's part is what would go if it were never down, its Fussell-Vesely importance. Those overlap.
    """
    table, picks = compile_designs(system, [design])
    cost = table.copies(picks)[0] * table.expected_cost
    if not system.has_groups:
        total = table.hazard.sum(axis=0)
        downtime = table.hazard * table.weights * -np.expm1(-total) / np.maximum(total, 1e-300)
        return downtime.sum(axis=1), cost
    columns = len(design)
    # A row that is never down has no hazard: one more row of the table stands for that.
    hazard, counts = np.vstack([table.hazard, np.zeros(len(table.weights))]), np.append(table.counts, 1)
    rows = np.tile(np.arange(columns), (columns + 1, 1))
    has_units = [column for column, s in enumerate(system.subsystems) if design[column].units and not s.is_group]
    rows[has_units, has_units] = columns
    down = -np.expm1(-plant_hazard(table.plan, hazard, counts, rows))
    return np.maximum(((down[-1] - down[:-1]) * table.weights).sum(axis=1), 0), cost


def single_points_of_failure(system: System, design: Design) -> list[int]:
    """The columns in which the loss of one unit stops the plant."""

    def works(node: Node) -> bool:
        column = column_of(node)
        if column is not None and not design[column].units:
            return False
        return not isinstance(node, Group) or node.needs.works(lambda member: works(node.members[member]))

    def within(node: Node) -> Iterator[int]:
        column = column_of(node)
        if column is not None and design[column].units != option_of(system.subsystems[column], design[column]).required:
            return
        if not isinstance(node, Group):
            yield node
            return
        working = list(map(works, node.members))
        for place, member in enumerate(node.members):
            without = [*working[:place], False, *working[place + 1 :]]
            if working[place] and not node.needs.works(without.__getitem__):
                yield from within(member)

    return sorted(column for member in system.structure.members for column in within(member))
