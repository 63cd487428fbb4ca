"""Where a design's downtime and cost come from."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from umrap_core.model.amounts import copies_of
from umrap_core.model.choice_table import ChoiceTable, compile_designs
from umrap_core.model.choices import Design, option_of
from umrap_core.model.outages import at_the_peak
from umrap_core.model.plan import plan_of, plant_hazard
from umrap_core.model.row_states import ideal_hazards
from umrap_core.model.steps import FLOW
from umrap_core.model.structure import Group, Node, column_of, walk
from umrap_core.model.system import System
from umrap_core.numerics.arrays import Bools, Floats
from umrap_core.words.numbers import HOURS_PER_YEAR


def parts_add_up(system: System) -> bool:
    """Whether the rows' parts of the downtime sum to the whole: only where each alone stops all the output."""
    return not system.has_groups and system.demand is None


def shares(system: System, design: Design) -> tuple[Floats, Floats]:
    """Each row's part of the expected unavailability, and of the expected cost over all its copies.

    In series the parts add up: time when several are down together is shared out in proportion to their hazards.
    Otherwise a row's part is what would go if it were never down, its Fussell-Vesely importance. Those overlap.
    """
    table, _ = compile_designs(system, [design])
    rows = np.arange(len(design))[None]
    copies = copies_of(table.plan, table.counts, rows)[0]
    new_copies = copies - copies_of(table.plan, table.counts, rows, owned=True)[0]
    cost = copies * table.expected_cost + new_copies * table.owned[:, :1].sum(axis=1)
    if not parts_add_up(system):
        return _fussell_vesely(table), cost
    total = table.hazard.sum(axis=0)
    downtime = table.hazard * table.weights * -np.expm1(-total) / np.maximum(total, 1e-300)
    return downtime.sum(axis=1), cost


def _fussell_vesely(table: ChoiceTable) -> Floats:
    """For the one design of the table. A group is never down while none of its members is, and no copy is out."""
    system, columns = table.system, len(table.counts)
    pairs = zip(system.subsystems, table.choices, strict=True)
    ideal = np.concatenate([ideal_hazards(*pair, table.outputs.levels) for pair in pairs])
    hazard, counts = np.vstack([table.hazard, ideal.repeat(len(table.levels), axis=1)]), np.tile(table.counts, 2)
    rows = np.arange(columns) + columns * _holding(system)
    down = -np.expm1(-plant_hazard(table.plan, hazard, counts, np.vstack([rows, np.arange(columns)])))
    for group in walk(system.tree):
        if isinstance(group, Group) and group.column is not None and group != (unserviced := _unserviced(group)):
            plan = plan_of(_replaced(system.tree, group, unserviced), table.outputs)
            down[group.column] = -np.expm1(-plant_hazard(plan, hazard, counts, rows[[group.column]]))
    return np.maximum(((down[-1] - down[:-1]) * table.weights).sum(axis=1), 0)


def _holding(system: System) -> Bools:
    """Whether each column (the rows) is, or holds, each column."""
    columns = {name: column for column, name in enumerate(system.names)}
    holds = np.eye(len(columns), dtype=np.bool_)
    for group, inside in system.wiring.contents.items():
        if group in columns:
            holds[columns[group], [columns[name] for name in inside if name in columns]] = True
    return holds


def _unserviced(group: Group) -> Group:
    members = tuple(_unserviced(member) if isinstance(member, Group) else member for member in group.members)
    return replace(group, members=members, planned=0.0)


def _replaced(root: Group, old: Group, new: Group) -> Group:
    members = (new if m is old else _replaced(m, old, new) if isinstance(m, Group) else m for m in root.members)
    return replace(root, members=tuple(members))


def outage_shares(system: System, design: Design) -> Floats:
    """The outages a year that each row's failures start, where they are counted. Those of rows of units add up.

    A group has those of all its members.
    """
    table, _ = compile_designs(system, [design])
    states, columns = table.flowing_states, len(design)
    unflowing = states.copy()
    unflowing[:, FLOW] = 0
    both = np.stack([unflowing, states], axis=1).reshape(-1, *states.shape[1:])
    picks = _holding(system).astype(np.uint16)
    _, pace = at_the_peak(table.plan, 2 * np.arange(columns + 1), both, table.counts.repeat(2), picks)
    return HOURS_PER_YEAR * pace @ table.weights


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
