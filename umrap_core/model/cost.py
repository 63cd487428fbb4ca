"""The cost of one unit over the belief levels."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from umrap_core.model.distributions import Uncertain, median
from umrap_core.model.quadrature import Rule, fit_rule
from umrap_core.model.system import Component
from umrap_core.numerics.arrays import Floats

Term = tuple[Uncertain, ...]
HEAVIEST_TAIL = 0.499  # the variance ends at 1/2, and cannot be integrated well just short of it
_TERMS_SAMPLED_AT_ONCE = 16


def log_term(term: Term, levels: Floats) -> Floats:
    return np.sum([factor.log_inverse(levels) for factor in term], axis=0)


def _is_plain(term: Term) -> bool:
    return all(factor.is_plain for factor in term) or any(f.is_plain and median(f) == 0 for f in term)


def cost_rule(components: Iterable[Component]) -> Rule:
    """A rule for these components' costs. Each term's tail exponents must sum to less than 1/2."""
    terms = list(dict.fromkeys(t for component in components for t in component.cost_terms().values()))
    terms = [term for term in terms if not _is_plain(term)]
    tail = max((sum(factor.upper_tail for factor in term) for term in terms), default=0.0)
    # Past logit t, the square of a term with tail exponent k has about exp(-(1 - 2k) t) of its integral left.
    reach = max(200.0, 40 / (1 - 2 * tail))
    step = _TERMS_SAMPLED_AT_ONCE
    groups = [partial(_log_terms, terms[start : start + step]) for start in range(0, len(terms), step)]
    return fit_rule((bend for term in terms for factor in term for bend in factor.bends), reach, groups)


def _log_terms(terms: list[Term], levels: Floats) -> Floats:
    return np.array([log_term(term, levels) for term in terms])


def term_moments(term: Term, rule: Rule) -> tuple[float, Floats]:
    """The expected value of a cost term, and its deviations as in `Rule.scaled`. Plain costs stay exact."""
    if _is_plain(term):
        return math.prod(map(median, term)), np.zeros(len(rule.levels))
    mean, deviation = rule.scaled(log_term(term, rule.levels))
    return float(f"{mean:.13g}"), deviation  # so that the mean of L(4, 6) is 5, not 5.000000000000001


def term_at(term: Term, levels: Floats) -> Floats:
    """The inverse distribution of a cost term."""
    return np.full(len(levels), math.prod(map(median, term))) if _is_plain(term) else np.exp(log_term(term, levels))
