"""What a plant, or a part of it, delivers while every unit is up. Unlike the levels of output, it may pass the peak."""

import numpy as np

from umrap_core.model.choice_table import ChoiceTable
from umrap_core.model.choices import output_of
from umrap_core.model.gates import Gate
from umrap_core.model.structure import Group, Node
from umrap_core.numerics.arrays import Floats, Picks


def installed_outputs(table: ChoiceTable, picks: Picks, node: Node) -> Floats:
    """For each design, as a share of the peak. Infinite where nothing limits it."""
    subsystems = table.system.subsystems
    if not isinstance(node, Group):
        return np.array([output_of(subsystems[node], choice) for choice in table.choices[node]])[picks[:, node]]
    members = [installed_outputs(table, picks, member) for member in node.members]
    one_copy = node.needs.fold(members.__getitem__, _of_gate)
    if node.column is None:
        return one_copy
    copies = table.counts[table.starts[node.column] + picks[:, node.column]]
    return np.where(copies >= node.required, np.minimum(one_copy, node.size), 0.0) * copies


def _of_gate(gate: Gate, parts: list[Floats]) -> Floats:
    if gate.needs_all:
        return np.min(parts, axis=0)
    return np.where(np.count_nonzero(parts, axis=0) >= gate.needed, np.sum(parts, axis=0), 0.0)
