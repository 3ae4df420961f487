"""Bounds on the gains of the edges that a large community leaves off its shortlist.

There is one ceiling for the lone nodes of each group, and one for all other
neighbours. Lone nodes of a group are allowed or not all together. So the many
attractive neighbours that a community must refuse need no place on its shortlist.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import NONE, Floats, Ints
from ..jit import jitable

#: A community with no more neighbours than this, or than there are groups,
#: shortlists them all.
FEW_NEIGHBORS = 48
#: The row of communities that shortlist every edge.
OPEN = 0


class Ceilings(NamedTuple):
    """One row per large community, and one column per kind of neighbour."""

    #: By community.
    row: Ints
    #: By community: its group while it is a lone node, and then the last column.
    kind: Ints
    values: Floats
    rows_used: Ints
    #: By kind: room for the best gain.
    tops: Floats
    few_neighbors: int


def new_ceilings(groups: Ints, halves: int) -> Ceilings:
    """Return ceilings for a graph with this many half-edges, none of them set."""
    width = int(groups.max(initial=0)) + 2
    few = max(FEW_NEIGHBORS, width)
    return Ceilings(
        row=np.full(len(groups), OPEN, np.int32),
        kind=np.where(groups == NONE, width - 1, groups).astype(np.int16),
        values=np.full((2 * halves // few + 1, width), -np.inf),
        rows_used=np.ones(1, np.int64),
        tops=np.empty(width),
        few_neighbors=few,
    )


@jitable
def set_ceilings(
    ceilings: Ceilings, u: int, gains: Floats, kinds: Ints, best: float
) -> None:
    """Choose ceilings for `u` from all its edges, of which `best` is its offer.

    Sampling puts each about sqrt(edges) places below the top. A shortlist of that
    length lasts about as many merges, which balances reading against redrawing.
    """
    if ceilings.row[u] == OPEN:
        spare = ceilings.rows_used[0]
        if len(gains) <= ceilings.few_neighbors or spare == len(ceilings.values):
            return
        ceilings.row[u], ceilings.rows_used[0] = spare, spare + 1
    values, tops = ceilings.values[ceilings.row[u]], ceilings.tops
    values[:] = tops[:] = common = -np.inf
    for i in range(len(gains)):
        tops[kinds[i]] = max(tops[kinds[i]], gains[i])
    tops[-1] = best
    for i in range(0, len(gains), int(len(gains) ** 0.5) + 1):
        if gains[i] < tops[kinds[i]]:
            values[kinds[i]] = max(values[kinds[i]], gains[i])
        if gains[i] < best:
            common = max(common, gains[i])
    for kind in range(len(values)):
        values[kind] = max(values[kind], common)
