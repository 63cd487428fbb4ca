"""What one design delivers against the demand."""

from typing import NamedTuple

import numpy as np

from umrap_core.model.designs import Designs
from umrap_core.model.installed_output import installed_outputs
from umrap_core.model.plan import part_states
from umrap_core.model.redundancy import hazard_of
from umrap_core.model.structure import Group, Node, columns_in
from umrap_core.model.system import SAME_OUTPUT
from umrap_core.numerics.arrays import Floats


class Delivery(NamedTuple):
    """A value for each output that the design can be at, from none up to the peak."""

    output: Floats
    """In the measure of the capacities."""
    time: Floats
    """The expected share of the year."""
    demand_above: Floats
    """The share of the time in which the demand is higher."""
    unserved: Floats
    """The share of all demand that is lost at this output."""


def delivery(design: Designs) -> Delivery:
    """For a system that has a demand."""
    table = design.choice_table
    demand, shares = np.array(design.system.demand).T
    parts = part_states(table.plan, table.states, table.counts, table.starts[:-1] + design.picks)[0]
    below = -np.expm1(-hazard_of(parts).sum(axis=0)).reshape(-1, len(table.weights)) @ table.weights
    time, output = np.diff([0, *below, 1]), np.append(0, table.outputs.levels) * demand[0]
    occurs = (time > 0) & (output <= design.installed_capacity[0] + SAME_OUTPUT * demand[0])  # above is only rounding
    time, output = time[occurs], output[occurs]
    higher = np.searchsorted(-demand, -output - SAME_OUTPUT * demand[0])  # how many levels of demand lie above
    time_above, demand_above = (np.cumsum([0, *values])[higher] for values in (shares, shares * demand))
    unserved = time * (demand_above - output * time_above) / (shares @ demand)
    return Delivery(output, time, time_above, unserved)


def bottlenecks(design: Designs) -> list[str]:
    """The rows that deliver least when all is up, if that is less than the peak."""
    system, choices = design.system, design.design(0)

    def whole(node: Node) -> float:
        return float(installed_outputs(design.choice_table, design.picks, node)[0])

    def narrowest(node: Node) -> list[str]:
        if (
            isinstance(node, Group)
            and node.needs.needs_all
            and (node.column is None or choices[node.column].units == 1)
        ):
            least = whole(node)
            members = [member for member in node.members if whole(member) <= least + SAME_OUTPUT]
            if names := [name for member in members for name in narrowest(member)]:
                return names
        return [node.name if isinstance(node, Group) and node.name else system.names[columns_in(node)[0]]]

    return narrowest(system.tree) if whole(system.tree) < 1 - SAME_OUTPUT else []
