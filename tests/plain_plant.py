"""A plant's output, worked out by listing states. It shares no code with the product's model.

A part is a dict from its output to the share of time. Each share has a tiny imaginary part: how fast failures move time
into that output. What comes out at the top is then the derivative that counts outages.
"""

import itertools
import math
from collections import defaultdict

import numpy as np

from tests.reference import rates, value

TINY = 1e-30


def row_outputs(subsystem, counts, t, peak, failing):
    shares = [count * row.planned_downtime / 8760 for row, count in zip(subsystem.options, counts, strict=True)]
    parts = [(1 - sum(shares), _unplanned(subsystem, counts, t, peak, failing))]
    for option, share in enumerate(shares):
        fewer = [count - (i == option) for i, count in enumerate(counts)]
        parts += [(share, _unplanned(subsystem, fewer, t, peak, failing))] if share else []
    return _mixed(parts)


def _size(row, peak):
    if row.capacity is None or peak is None:
        return math.inf
    return row.capacity * peak if row.capacity_is_share else row.capacity


def _unplanned(subsystem, counts, t, peak, failing):
    used = [(row, count) for row, count in zip(subsystem.options, counts, strict=True) if count]
    out = defaultdict(complex)
    for state in itertools.product(*(enumerate(_working(row, n, t, peak, failing)) for row, n in used)):
        output = sum(up * _size(row, peak) for (up, _), (row, _) in zip(state, used, strict=True) if up)
        is_enough = used and sum(up for up, _ in state) >= used[0][0].required
        out[output if is_enough else 0] += math.prod(share for _, share in state)
    return out


def _working(row, n, t, peak, failing):
    """The shares of time with 0 to n units up."""
    if not failing:
        return [0] * n + [1]
    failure, repair = rates(row, t)
    if row.start_failure is not None:
        rho = failure / (repair + (1 / value(row.run_time, t) if row.run_time else 0))
        down = (value(row.start_failure, t) + rho) / (1 + rho)
        return [math.comb(n, up) * (1 - down) ** up * down ** (n - up) for up in range(n + 1)]
    duty = max(row.required, math.ceil(peak / _size(row, peak) - 1e-9) if peak else 0)
    falls = np.zeros((n + 1, n + 1))
    for up in range(1, n + 1):
        falls[up, up - 1] = failure * (min(up, duty) + row.dormancy * max(up - duty, 0)) * (1 - row.common_cause)
        falls[up, 0] += failure * row.common_cause
    shares = np.zeros(n + 1)
    shares[n] = 1
    for up in range(n - 1, -1, -1):  # what falls across each cut is repaired back across it
        shares[up] = shares[up + 1 :] @ falls[up + 1 :, : up + 1].sum(axis=1) / (repair * min(n - up, row.crews or n))
    shares /= shares.sum()
    return shares + 1j * TINY * (shares @ falls - shares * falls.sum(axis=1))


def _mixed(parts):
    out = defaultdict(complex)
    for weight, part in parts:
        for output, share in part.items():
            out[output] += weight * share
    return out


def _joined(parts, output_of):
    out = defaultdict(complex)
    for state in itertools.product(*(part.items() for part in parts)):
        out[output_of([output for output, _ in state])] += math.prod(share for _, share in state)
    return out


def _gate(gate, outputs):
    parts = [outputs[part] if isinstance(part, int) else _gate(part, outputs) for part in gate.parts]
    return min(parts) if gate.needed == len(parts) else _vote(gate.needed, parts)


def _vote(needed, outputs):
    return sum(outputs) if sum(output > 0 for output in outputs) >= needed else 0


def plant_outputs(system, design, t, peak=None, failing=True):
    """`system` is as it was read, without a demand."""

    def own(group):
        return system.subsystems[group.column].options[0]

    def share_out(node):
        is_counted = not isinstance(node, int) and node.column is not None
        return design[node.column].units * own(node).planned_downtime / 8760 if is_counted else 0

    def of(node):
        if isinstance(node, int):
            return row_outputs(system.subsystems[node], design[node].counts, t, peak, failing)
        share = share_out(node)
        return _mixed([(1 - share, copies(node, 0)), (share, copies(node, 1))]) if share else copies(node, 0)

    def copies(group, out):
        one = one_copy(group)
        if group.column is None:
            return one
        n, row = design[group.column].units - out, own(group)
        one = _joined([one], lambda outputs: min(outputs[0], _size(row, peak)))
        apart = _joined([one] * n, lambda outputs: _vote(row.required, outputs))
        alike = _joined([one], lambda outputs: _vote(row.required, outputs * n))
        return _mixed([(1 - row.common_cause, apart), (row.common_cause, alike)])

    def one_copy(group):
        def rule(members):
            return _joined(members, lambda outputs: _gate(group.needs, outputs))

        if group.needs.needs_all and all(isinstance(part, int) for part in group.needs.parts):
            return rule([of(member) for member in group.members])
        whole = [copies(member, 0) if share_out(member) else of(member) for member in group.members]
        one_out = [
            (share_out(member), rule([*whole[:i], copies(member, 1), *whole[i + 1 :]]))
            for i, member in enumerate(group.members)
            if share_out(member)
        ]
        return _mixed([(1 - sum(share for share, _ in one_out), rule(whole)), *one_out])

    return one_copy(system.structure)


def _flow(each, short, peak):
    """From the side that keeps its digits."""
    above = np.array([sum(share.imag for x, share in outputs.items() if x >= peak * (1 - 1e-9)) for outputs in each])
    return np.where(short.real < 0.5, short.imag, -above) / TINY


def figures(system, design, levels, weights, demand=None, count="lost-output"):
    """E[U], its standard deviation, outages a year, their mean length, and the chance of a year without one."""
    peak = demand[0][0] if demand else None
    demand = demand or ((1, 1),)

    def below(outputs, level):
        return sum(share for output, share in outputs.items() if output < level * (1 - 1e-9))

    def loss(outputs):
        if count == "time-short":
            return sum(time * below(outputs, level).real for level, time in demand)
        lost = sum(time * share.real * max(level - x, 0) for level, time in demand for x, share in outputs.items())
        return lost / sum(level * time for level, time in demand)

    each = [plant_outputs(system, design, t, peak) for t in levels]
    down, short = np.array(list(map(loss, each))), np.array([complex(below(x, demand[0][0])) for x in each])
    planned = complex(below(plant_outputs(system, design, 0, peak, failing=False), demand[0][0])).real
    mean, flow = down @ weights, _flow(each, short, demand[0][0])
    spread = math.sqrt((down - mean) ** 2 @ weights)
    if planned > 1 - 1e-12:
        return mean, spread, math.nan, math.nan, math.nan
    at_peak = [sum(share.real for x, share in outputs.items() if x >= demand[0][0] * (1 - 1e-9)) for outputs in each]
    yearly = 8760 * np.maximum(flow, 0) / np.maximum(at_peak, 1e-300)
    length = (short.real - planned) @ weights / (flow @ weights) if flow.any() else math.nan
    return mean, spread, yearly @ weights, length, np.exp(-yearly) @ weights
