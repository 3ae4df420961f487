"""What a partition must satisfy, as an exact test and as a distance."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arrays import NONE, Bools, Floats, Ints
from ..jit import jitable
from ..scores import count_table, dense_counts

#: Added to any violation, so that even the slightest one is worth mending.
_FLAT_FINE = 0.1
#: For emptying a community that must exist: no single move would bring it back.
_EMPTY_FINE = 1000


class Limits(NamedTuple):
    """The caller's demands."""

    min_ratio: float
    slack: float
    min_size: int
    max_size: int
    #: 0 leaves the number of communities free.
    n_communities: int

    def restrict_sizes(self, n: int) -> bool:
        """Return whether number or size is limited, for a graph of `n` nodes."""
        return bool(self.n_communities) or self.min_size > 1 or self.max_size < n


class Rules(NamedTuple):
    """The limits, in the form that kernels check.

    Tables of counts have one column per group, and a last one for ignored nodes.
    """

    #: By group: its least and greatest share of a community's counted nodes.
    low: Floats
    high: Floats
    group_sizes: Ints
    limits: Limits
    #: The most that one node's arrival can take off a violation, flat fine aside.
    steepness: float
    #: If it has rows, the exact counts to reach, in place of all other rules.
    quotas: Ints
    #: Count a small miss by its square. That leaves no corners for moves to catch
    #: on, but no price would remove the last of it.
    soft: bool = False


def new_rules(groups: Ints, limits: Limits) -> Rules:
    """Return the rules for a graph with these groups."""
    p = np.bincount(groups[groups != NONE]).astype(np.int64)
    # Rounding must neither shut out a count that meets a ratio such as 4/5 exactly
    # nor admit one that misses an odd ratio by a hair.
    ratio = limits.min_ratio
    is_round = float(Fraction(ratio).limit_denominator(10**6)) == ratio
    ratio = min(ratio * (1 - 1e-14 if is_round else 1 + 1e-14), 1 - 1e-14)
    shares = p / p.sum()
    high = shares / np.maximum(ratio, shares / 2)  # a share cannot pass 1 anyway
    # A node fills a gap in its own group, and dilutes the surplus of all others.
    steepness = 1 + float(high.sum()) + limits.restrict_sizes(len(groups))
    if limits.n_communities:
        steepness += _EMPTY_FINE
    no_quotas = np.zeros((0, len(p) + 1), np.int64)
    return Rules(shares * ratio, high, p, limits, steepness, no_quotas)


def is_satisfied(labels: Ints, groups: Ints, limits: Limits) -> bool:
    """Return whether the partition meets every limit; the last word on that."""
    sizes = np.bincount(labels)
    used = sizes > 0
    if limits.n_communities not in (0, np.count_nonzero(used)):
        return False
    if sizes[used].min() < limits.min_size or sizes.max() > limits.max_size:
        return False
    table = count_table((np.cumsum(used) - 1)[labels], groups)
    return bool(_fair_cells(dense_counts(table), table.group_sizes, limits).all())


def _fair_cells(counts: Ints, group_sizes: Ints, limits: Limits) -> Bools:
    # One division of exact integers, just as `scores.fairness_ratio` does it.
    n, ratio = group_sizes.sum(), limits.min_ratio
    fair = np.outer(counts.sum(axis=1), group_sizes)
    most, least = (counts + limits.slack) * n, (counts - limits.slack) * n
    enough = (most >= fair) | (most / np.maximum(fair, 1) >= ratio)
    few_enough = (least <= fair) | (fair / np.maximum(least, 1e-9) >= ratio)
    return np.asarray(enough & few_enough)


@jitable
def violation(
    rules: Rules, community: int, counts: Ints, size: int, change: Ints, sign: int
) -> float:
    """Return about how many nodes a community is from keeping the rules.

    The community has `size` nodes once ``sign * change`` is added to its row of
    `counts`. The result is 0 exactly when it keeps them.
    """
    miss, ignored = 0.0, len(change) - 1
    if len(rules.quotas):
        for group in range(len(change)):
            count = counts[community, group] + sign * change[group]
            miss += abs(count - rules.quotas[community, group])
        return miss

    counted = size - counts[community, ignored] - sign * change[ignored]
    for group in range(ignored):
        count = counts[community, group] + sign * change[group]
        short = rules.low[group] * counted - count
        over = count - rules.high[group] * counted
        gap = max(max(short, over) - rules.limits.slack, 0.0)
        if rules.soft and gap:
            gap *= gap / (gap + rules.low[group] * counted)
        miss += gap
    miss += _size_violation(rules.limits, community, size)
    return miss + _FLAT_FINE if miss > 0 else 0.0


@jitable
def most_mended(rules: Rules, size: int) -> float:
    """Return a bound on what the arrival of `size` nodes takes off a violation."""
    return (rules.steepness + rules.soft) * size + _FLAT_FINE


@jitable
def _size_violation(limits: Limits, community: int, size: int) -> int:
    short, over = max(limits.min_size - size, 0), max(size - limits.max_size, 0)
    if not limits.n_communities:
        return min(short, size) + over  # it may dissolve instead of growing
    # The first communities are the ones to keep, and the others must dissolve.
    if community >= limits.n_communities:
        return size
    return short + over if size else short + _EMPTY_FINE
