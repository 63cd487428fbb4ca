"""Slow, plain versions of the mathematics, which share no code with the product's."""

import itertools
import math

import numpy as np
from scipy.integrate import quad
from scipy.special import expit

from umrap_core.model.distributions import Lognormal


def value(variable, t):
    """The inverse distribution at belief expit(t)."""
    if isinstance(variable, Lognormal):
        return math.exp(variable.e + variable.s * math.sqrt(3) / math.pi * t)
    return float(np.interp(expit(t), variable.beliefs, variable.values))


def rates(row, t):
    """The failure rate at t and the repair rate at -t."""
    if row.availability is not None:
        return 1 - value(row.availability, -t), value(row.availability, -t)
    failure = value(row.failure_rate, t) if row.failure_rate else 1 / value(row.mtbf, -t)
    repair = value(row.repair_rate, -t) if row.repair_rate else 1 / value(row.mttr, t)
    return failure, repair


def subsystem_unavailability(subsystem, counts, t):
    units = [row for row, count in zip(subsystem.options, counts, strict=True) for _ in range(count)]
    shares = [unit.planned_downtime / 8760 for unit in units]
    one_out = sum(share * _unplanned(units[:i] + units[i + 1 :], t) for i, share in enumerate(shares) if share)
    return (1 - sum(shares)) * _unplanned(units, t) + one_out


def _unplanned(units, t):
    if not units or len(units) < units[0].required:
        return 1.0
    row, n = units[0], len(units)
    if row.dormancy == 1 and row.crews is None and not row.common_cause:
        loads = [failure / repair for failure, repair in (rates(unit, t) for unit in units)]
        return sum(
            math.prod(1 / (1 + load) if up else load / (1 + load) for load, up in zip(loads, state, strict=True))
            for state in itertools.product((0, 1), repeat=n)
            if sum(state) < row.required
        )
    failure, repair = rates(row, t)
    p = [1.0]
    for j in range(n):
        running = min(row.required, n - j)
        load = running + row.dormancy * (n - j - running)
        flow = p[j] * load * (1 - row.common_cause) + row.common_cause * sum(p)
        p.append(failure / repair * flow / min(j + 1, row.crews or n))
    return sum(p[n - row.required + 1 :]) / sum(p)


def unavailability(system, design, t):
    def down(node):
        if isinstance(node, int):
            return subsystem_unavailability(system.subsystems[node], design[node].counts, t)
        members = [down(member) for member in node.members]
        one = sum(
            math.prod(1 - u if up else u for u, up in zip(members, state, strict=True))
            for state in itertools.product((False, True), repeat=len(members))
            if not gate_works(node.needs, state)
        )
        n = 1 if node.column is None else design[node.column].units
        return sum(math.comb(n, k) * (1 - one) ** k * one ** (n - k) for k in range(min(node.required, n + 1)))

    total = 0.0
    for node in system.structure.members:
        total += down(node) * (1 - total)
    return total


def gate_works(gate, state):
    return sum(state[part] if isinstance(part, int) else gate_works(part, state) for part in gate.parts) >= gate.needed


def summed(system, design, of_units):
    """`of_units(row, count)` over all rows and copies."""

    def own(column):
        return sum(map(of_units, system.subsystems[column].options, design[column].counts))

    def total(node):
        if isinstance(node, int):
            return own(node)
        inside = sum(map(total, node.members))
        return inside if node.column is None else own(node.column) + design[node.column].units * inside

    return total(system.structure)


def cost(system, design, t):
    def of_units(row, count):
        failure, repair = rates(row, -t)
        each = value(row.unit_cost, t) if row.unit_cost else 0
        each += value(row.a, t) * failure**row.p if row.a else 0
        each += value(row.b, t) * repair**row.q if row.b else 0
        yearly = count * value(row.yearly_cost, t) if row.yearly_cost else 0
        if row.repair_cost:
            exposed = min(row.required, count) + row.dormancy * max(count - row.required, 0)
            yearly += 8760 * rates(row, t)[0] * exposed * value(row.repair_cost, t)
        return count * each + row.annuity * yearly

    return summed(system, design, of_units)


def objectives(system, design, reach=150):
    """E[U], E[C], V[U] and V[C] by adaptive quadrature."""
    bends = {b for row in system.components for cell in row.uncertain_inputs.values() for b in cell.bends}
    cuts = {round(side * math.log(b / (1 - b)), 12) for b in bends for side in (1, -1)}
    cuts = sorted(cuts | {-40, -10, 0, 10, 20, 40, 80, reach})

    def integral(f):
        pieces = itertools.pairwise(cuts)
        return sum(
            quad(lambda t: f(t) * expit(t) * expit(-t), a, b, epsabs=0, epsrel=1e-10, full_output=1)[0]
            for a, b in pieces
        )

    def moments(f):
        mean = integral(lambda t: f(system, design, t))
        return mean, integral(lambda t: (f(system, design, t) - mean) ** 2)

    (eu, vu), (ec, vc) = moments(unavailability), moments(cost)
    return eu, ec, vu, vc


def all_designs(table, limits=()):
    """Every design within the limits, as picks, with E[U], E[C] and both standard deviations."""
    picks = np.array(list(itertools.product(*(range(len(choices)) for choices in table.choices))), dtype=np.uint16)
    for name, most in limits:
        column = ("weight", "volume", "power").index(name)
        picks = picks[table.resources[table.starts[:-1] + picks, column].sum(axis=1) <= most + 1e-9]
    rows = table.starts[:-1] + picks
    hazard = table.hazard[rows].sum(axis=1)
    down = -np.expm1(-hazard)
    side = np.where(hazard[:, hazard.shape[1] // 2, None] > 1, np.exp(-hazard), down)  # the smaller keeps its digits
    spread = np.sqrt((side - (side @ table.weights)[:, None]) ** 2 @ table.weights)
    cost_spread = np.linalg.norm(table.cost_deviation[rows].sum(axis=1), axis=1)
    return picks, down @ table.weights, table.expected_cost[rows].sum(axis=1), spread, cost_spread


def covered(risk, cost, front_risk, front_cost, share):
    """For each point, whether one of the front's is at most that share worse on both."""
    order = np.argsort(front_cost)
    least = np.append(np.inf, np.minimum.accumulate(front_risk[order]))
    return least[np.searchsorted(front_cost[order], cost * (1 + share), side="right")] <= risk * (1 + share)
