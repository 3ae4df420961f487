"""Running totals of the communities, kept up to date as nodes move."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, sum_by
from ..exact import compare_products
from ..jit import Runner, jitable
from .levels import Level
from .rules import Rules, violation


class Communities(NamedTuple):
    """Arrays by community. They hold for every level of a pass."""

    out_strength: Floats
    in_strength: Floats
    size: Ints
    #: No rows if the pass ignores the groups.
    counts: Ints
    violation: Floats
    #: By column of `counts`: the members of the node being moved.
    moving: Ints


def new_communities(
    level: Level, labels: Ints, room: int, rules: Rules, by_group: bool, run: Runner
) -> Communities:
    """Return the totals of `room` communities, for the first level's `labels`."""
    width = rules.quotas.shape[1]
    counts = np.zeros((0, width), np.int64)
    if by_group:
        cells = labels.astype(np.int64) * width + level.members.columns
        counts = np.bincount(cells, minlength=room * width).reshape(room, width)
    communities = Communities(
        sum_by(labels, level.out_strength, room),
        sum_by(labels, level.in_strength, room),
        np.bincount(labels, minlength=room),
        counts,
        np.zeros(room),
        np.zeros(width, np.int64),
    )
    if by_group:
        run(_assess, communities, rules)
    return communities


def _assess(communities: Communities, rules: Rules) -> None:
    for c in range(len(communities.size)):
        communities.violation[c] = violation_with(communities, rules, c, 0, 0)


@jitable
def violation_with(
    communities: Communities, rules: Rules, c: int, size: int, sign: int
) -> float:
    """Return the violation of `c` once the moving node, of `size`, joins or leaves."""
    new_size = communities.size[c] + sign * size
    return violation(rules, c, communities.counts, new_size, communities.moving, sign)


@jitable
def pick_up(communities: Communities, level: Level, v: int, sign: int) -> None:
    """Make `v` the moving node, or with a `sign` of 0 put it down again."""
    indptr, groups, counts = level.members
    if len(communities.counts):
        for i in range(indptr[v], indptr[v + 1]):
            communities.moving[groups[i]] = sign * int(counts[i])


@jitable
def shift(
    communities: Communities, level: Level, rules: Rules, v: int, c: int, sign: int
) -> None:
    """Add the moving node `v` to `c`, or with a `sign` of -1 remove it."""
    if len(communities.counts):
        size = level.size[v]
        communities.violation[c] = violation_with(communities, rules, c, size, sign)
        for group in range(len(communities.moving)):
            communities.counts[c, group] += sign * communities.moving[group]
    communities.out_strength[c] += sign * level.out_strength[v]
    communities.in_strength[c] += sign * level.in_strength[v]
    communities.size[c] += sign * level.size[v]


@jitable
def raises_fairness_modularity(
    communities: Communities, rules: Rules, source: int, target: int
) -> bool:
    """Return whether Q^P rises, exactly, if the moving node goes to `target`."""
    norm = shared = own = theirs = 0
    for group in range(len(rules.group_sizes)):
        overall, moving = rules.group_sizes[group], communities.moving[group]
        left = communities.counts[source, group] - moving
        difference = communities.counts[target, group] - left
        norm += overall * overall
        shared += moving * difference
        own += moving * overall
        theirs += difference * overall
    # The change has the sign of norm * shared - own * theirs.
    if (shared < 0) != (theirs < 0):
        return shared >= 0 and own > 0
    sign = compare_products(norm, abs(shared), own, abs(theirs))
    return sign < 0 if shared < 0 else sign > 0
