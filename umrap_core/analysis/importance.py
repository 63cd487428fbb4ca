"""Where a design's downtime and cost come from."""

from collections.abc import Iterator

import numpy as np

from umrap_core.model.choice_table import ChoiceTable, compile_designs
from umrap_core.model.choices import Design, option_of
from umrap_core.model.plan import copies_of, plant_hazard
from umrap_core.model.structure import Group, Node, column_of
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Floats


def shares(system: System, design: Design) -> tuple[Floats, Floats]:
    """Each row's part of the expected unavailability, and of the expected cost over all its copies.

    In series the parts add up: time when several are down together is shared out in proportion to their hazards.
    With groups, a row's part is what would go if it were never down, its Fussell-Vesely importance. Those overlap.
    """
    table, _ = compile_designs(system, [design])
    rows = np.arange(len(design))[None]
    copies = copies_of(table.plan, table.counts, rows)[0]
    new_copies = copies - copies_of(table.plan, table.counts, rows, owned=True)[0]
    cost = copies * table.expected_cost + new_copies * table.owned[:, :1].sum(axis=1)
    if not table.plan.is_series:
        return _fussell_vesely(table), cost
    total = table.hazard.sum(axis=0)
    downtime = table.hazard * table.weights * -np.expm1(-total) / np.maximum(total, 1e-300)
    return downtime.sum(axis=1), cost


def _fussell_vesely(table: ChoiceTable) -> Floats:
    """For the one design of the table. A group is never down while none of its members is."""
    system, columns = table.system, len(table.counts)
    # The table's rows again, never down unless they are left out.
    hazard = np.vstack([table.hazard, table.hazard * (table.counts == 0)[:, None]])
    rows = np.tile(np.arange(columns), (columns + 1, 1))
    places = {name: column for column, name in enumerate(system.names)}
    for name, column in places.items():
        inside = [places[row] for row in (name, *system.wiring.contents.get(name, ()))]
        rows[column, inside] += columns
    down = -np.expm1(-plant_hazard(table.plan, hazard, np.tile(table.counts, 2), rows))
    return np.maximum(((down[-1] - down[:-1]) * table.weights).sum(axis=1), 0)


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
            yield from () if system.subsystems[node].is_group else (node,)
            return
        working = list(map(works, node.members))
        for place, member in enumerate(node.members):
            without = [*working[:place], False, *working[place + 1 :]]
            if working[place] and not node.needs.works(without.__getitem__):
                yield from within(member)

    return sorted(column for member in system.structure.members for column in within(member))
