"""Bounds on the gains of the edges that a large community leaves off its shortlist.

There is one bound for the lone nodes of each group, and one for all other
neighbours. Lone nodes of a group are allowed or not all together. So the many
attractive neighbours that a community must refuse need no place on its shortlist.

With many groups, some bound would win at nearly every merge. So the edges to a
rare group are deferred to a chain under its bound, and can be read by themselves.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable
from ..structures.arrays import NONE, Bools, Floats, Ints
from .links import UNLISTED, Links, shortlist

#: A community with no more neighbours than this, or than there are groups,
#: shortlists them all.
FEW_NEIGHBORS = 48
#: A group is rare if it has no more than this share of the nodes.
RARE_SHARE = 1 / 24
#: Bounds come from a sample of the edges, this many times sqrt(degree) apart.
_STRIDE = 0.6
#: The row of communities that shortlist every edge.
OPEN = 0


class GainBounds(NamedTuple):
    """One row per large community, and one column per kind of neighbour."""

    #: By community.
    row: Ints
    values: Floats
    first_deferred: Ints
    rows_used: Ints
    #: By kind.
    is_rare: Bools
    #: By kind: room for the best gain.
    tops: Floats
    few_neighbors: int


def new_gain_bounds(groups: Ints, halves: int) -> GainBounds:
    """Return bounds for a graph with this many half-edges, none of them set."""
    width = int(groups.max(initial=0)) + 2
    few = max(FEW_NEIGHBORS, width)
    shape = 2 * halves // few + 1, width
    sizes = np.bincount(groups[groups != NONE], minlength=width - 1)
    return GainBounds(
        row=np.full(len(groups), OPEN, np.int32),
        values=np.full(shape, -np.inf),
        first_deferred=np.full(shape, NONE, np.int32),
        rows_used=np.ones(1, np.int64),
        is_rare=np.append(sizes <= RARE_SHARE * len(groups), False),
        tops=np.empty(width),
        few_neighbors=few,
    )


@jitable
def clear_gain_bounds(bounds: GainBounds, u: int, degree: int) -> None:
    """Drop the bounds of `u`, and give it a row of them if it is large enough."""
    if bounds.row[u] == OPEN:
        spare = bounds.rows_used[0]
        if degree <= bounds.few_neighbors or spare == len(bounds.values):
            return
        bounds.row[u], bounds.rows_used[0] = spare, spare + 1
    for kind in range(len(bounds.tops)):
        bounds.values[bounds.row[u], kind] = -np.inf


@jitable
def raise_gain_bounds(
    bounds: GainBounds, u: int, gains: Floats, kinds: Ints, best: float, degree: int
) -> None:
    """Raise the bounds of `u` so that they cover most of these edges.

    `best` is its candidate. Sampling puts each bound about sqrt(degree) places below
    the top. A shortlist of that length lasts about as many merges, which balances
    reading it against reading all edges.
    """
    row, values, tops, common = bounds.row[u], bounds.values, bounds.tops, -np.inf
    for kind in range(len(tops)):
        tops[kind] = -np.inf
    for i in range(len(gains)):
        tops[kinds[i]] = max(tops[kinds[i]], gains[i])
    tops[-1] = best
    for i in range(0, len(gains), int(_STRIDE * degree**0.5) + 1):
        if bounds.is_rare[kinds[i]]:
            continue
        if gains[i] < tops[kinds[i]]:
            values[row, kinds[i]] = max(values[row, kinds[i]], gains[i])
        if gains[i] < best:
            common = max(common, gains[i])
    for kind in range(len(tops)):
        if not bounds.is_rare[kind]:
            values[row, kind] = max(values[row, kind], common)


@jitable
def defer(
    bounds: GainBounds, links: Links, row: int, kind: int, half: int, gain: float
) -> None:
    """Put an edge to a lone node of a rare group under that group's bound."""
    bounds.values[row, kind] = max(bounds.values[row, kind], gain)
    if links.next_deferred[half] == UNLISTED:
        links.next_deferred[half] = bounds.first_deferred[row, kind]
        bounds.first_deferred[row, kind] = half


@jitable
def restore(bounds: GainBounds, links: Links, u: int, kind: int) -> None:
    """Shortlist all that `u` has deferred for a rare group, and drop that bound."""
    row = bounds.row[u]
    half = bounds.first_deferred[row, kind]
    bounds.first_deferred[row, kind], bounds.values[row, kind] = NONE, -np.inf
    while half != NONE:
        shortlist(links, u, half)
        following = links.next_deferred[half]
        links.next_deferred[half], half = UNLISTED, following
