"""Find the best allowed merge of two communities that share an edge.

Each community enters its best candidate in a queue. Two rules keep that cheap:

- A pair is handled by the community that changed last. When a hub grows, its
  many neighbours therefore have nothing to redo.
- An edge's gain only falls as its ends grow, until a merge adds weight to it. So
  a large community reads a shortlist of its best edges, and keeps `GainBounds` on
  the rest. It reads them all only if a bound wins the queue.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable, prefetch, signed, unsigned
from ..structures.arrays import NONE, Floats, Ints
from .clusters import (
    Clusters,
    changed_after,
    is_allowed,
    may_merge,
    merge_gain,
    pair_rank,
)
from .gain_bounds import (
    OPEN,
    GainBounds,
    clear_gain_bounds,
    defer,
    new_gain_bounds,
    raise_gain_bounds,
    restore,
)
from .group_counts import borrow_row, change_by_node, return_row
from .links import AHEAD, Links, gather, shortlist, take_shortlist
from .priority_queue import PriorityQueue, beats, new_queue, top, update

#: Per call, so that Python sees Ctrl-C in time.
MOST_UPDATES = 10_000

_INVALID = -2


class Linked(NamedTuple):
    """Arrays by community, then room for one community's edges."""

    candidates: PriorityQueue
    #: The partner in the candidate merge; NONE if the candidate is a bound.
    partner: Ints
    #: The kind whose bound was the highest when the candidate was made.
    highest: Ints
    bounds: GainBounds
    #: The length at which the shortlist is cut back, by raising the bounds.
    longest: Ints
    gains: Floats
    kinds: Ints


def new_linked(groups: Ints, halves: int) -> Linked:
    """Return the state in which no community has a candidate."""
    n = len(groups)
    return Linked(
        candidates=new_queue(n),
        partner=np.full(n, NONE, np.int32),
        highest=np.zeros(n, np.int16),
        bounds=new_gain_bounds(groups, halves),
        longest=np.zeros(n, np.int32),
        gains=np.empty(n),
        kinds=np.empty(n, np.int16),
    )


@jitable
def best_linked(linked: Linked, links: Links, clusters: Clusters) -> int:
    """Return the community whose candidate is the best linked merge, if there is any.

    After many updates, as before the first merge, it returns NONE; ask again.
    """
    for _ in range(MOST_UPDATES):
        u = top(linked.candidates)
        v = signed(linked.partner[u])
        if linked.candidates.value[u] == -np.inf:
            return u
        if v >= 0 and not changed_after(clusters, v, u):
            return u
        thorough = v == NONE
        if thorough and linked.bounds.is_rare[linked.highest[u]]:
            restore(linked.bounds, links, u, linked.highest[u])
            thorough = False
        update_candidate(linked, links, clusters, u, thorough)
    return NONE


@jitable
def invalidate(linked: Linked, u: int) -> None:
    """Make `u` look at its shortlist again before the next merge is chosen."""
    linked.partner[u] = _INVALID
    update(linked.candidates, u, np.inf, NONE)


@jitable
def mark_merged(links: Links, clusters: Clusters, u: int) -> None:
    """Take `u` out from under the bounds for lone nodes, if it is one."""
    if clusters.lone_group[u] == NONE:
        return
    clusters.lone_group[u] = NONE
    halves = links.gathered[: gather(links, u)]
    for half in halves:
        prefetch(links.first_short, links.target[half])
        prefetch(clusters.name, links.target[half])
    for half in halves:
        shortlist(links, signed(links.target[half]), half ^ 1)


@jitable
def update_candidate(
    linked: Linked, links: Links, clusters: Clusters, u: int, thorough: bool
) -> None:
    """Enter the best merge of `u`, or a bound if that may be higher."""
    bounds, degree = linked.bounds, signed(links.degree[u])
    count, is_open = 0, bounds.row[u] == OPEN
    if not is_open:
        count = take_shortlist(links, u)
    if thorough or is_open:
        count = gather(links, u)
    _compute_gains(linked, links, clusters, u, count)

    row = borrow_row(clusters.counts, u)
    best = -np.inf
    if not (thorough or is_open):
        linked.highest[u] = _highest_kind(bounds, clusters, u, row)
        best = bounds.values[bounds.row[u], linked.highest[u]]
    best = _enqueue_best(linked, links, clusters, u, row, count, best)
    return_row(clusters.counts, u)

    if thorough or (is_open and degree > bounds.few_neighbors):
        clear_gain_bounds(bounds, u, count)
        linked.longest[u] = NONE
    if bounds.row[u] == OPEN:
        return
    too_long = count > linked.longest[u]
    if too_long:
        raise_gain_bounds(bounds, u, linked.gains[:count], linked.kinds, best, degree)
    length = _put_back(linked, links, u, count, best)
    if too_long:
        linked.longest[u] = min(2 * length + int(degree**0.5), degree)


@jitable
def _compute_gains(
    linked: Linked, links: Links, clusters: Clusters, u: int, count: int
) -> None:
    """Note the gain and the neighbour's kind for each of the gathered edges."""
    halves, target = links.gathered[:count], links.target
    for half in halves[:AHEAD]:
        prefetch(clusters.name, target[unsigned(half)])
    for i, half in enumerate(halves):
        prefetch(target, halves[min(i + 2 * AHEAD, count - 1)])
        prefetch(clusters.name, target[unsigned(halves[min(i + AHEAD, count - 1)])])
        v = unsigned(target[unsigned(half)])
        linked.gains[i] = merge_gain(clusters, u, v, links.weight[unsigned(half >> 1)])
        linked.kinds[i] = clusters.lone_group[v]  # NONE indexes the last kind


@jitable
def _highest_kind(bounds: GainBounds, clusters: Clusters, u: int, row: int) -> int:
    """Return the kind with the highest bound, of those that `u` may take."""
    values, own, highest = bounds.values, bounds.row[u], len(bounds.tops) - 1
    for group in range(len(bounds.tops) - 1):
        if values[own, group] > values[own, highest] and is_allowed(
            clusters, change_by_node(clusters.counts, u, row, group)
        ):
            highest = group
    return highest


@jitable
def _put_back(linked: Linked, links: Links, u: int, count: int, best: float) -> int:
    """Shortlist those of the gathered edges that no bound covers; count them."""
    bounds, row = linked.bounds, linked.bounds.row[u]
    links.first_short[u], listed = NONE, 0
    for i in range(count):
        half, gain, kind = signed(links.gathered[i]), linked.gains[i], linked.kinds[i]
        # Deferring an edge that ties with the candidate would only bring it back.
        if bounds.is_rare[kind] and gain != best:
            defer(bounds, links, row, kind, half, gain)
        elif gain > bounds.values[row, kind] or bounds.is_rare[kind]:
            shortlist(links, u, half)
            listed += 1
    return listed


@jitable
def _enqueue_best(
    linked: Linked,
    links: Links,
    clusters: Clusters,
    u: int,
    row: int,
    count: int,
    best: float,
) -> float:
    """Enter the best of the gathered edges if it beats `best`; return the candidate."""
    best_rank = partner = NONE
    for i in range(count):
        gain = linked.gains[i]
        if gain < best:
            continue
        v = signed(links.target[links.gathered[i]])
        rank = pair_rank(clusters, u, v)
        if changed_after(clusters, v, u) or not beats(gain, rank, best, best_rank):
            continue
        if may_merge(clusters, u, row, v):
            best, best_rank, partner = gain, rank, v
    linked.partner[u] = partner
    update(linked.candidates, u, best, best_rank)
    return best
