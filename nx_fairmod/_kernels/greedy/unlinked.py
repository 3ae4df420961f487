"""Find the best allowed merge of two communities that share no edge.

Such a merge gains ``-resolution * (out_u * in_v + in_u * out_v)``, so a community
looks for its weakest allowed partner, by branch and bound in a `MinStrengthTree`.
Edges need no checking: a pair that has one gains more, and `linked` finds it.

Many communities tie for the same weakest partner. So that its merging does not
send them all searching again, a community that is unchanged since the trees were
built looks only at the unchanged ones after it. The others look at everyone.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable
from ..structures.arrays import NONE, Ints
from .clusters import Clusters, may_merge, pair_rank
from .group_counts import PROPORTIONAL, borrow_row, return_row
from .priority_queue import PriorityQueue, beats, new_queue, top, update
from .strength_tree import (
    MinStrengthTree,
    clear_leaf,
    gain_bound,
    new_strength_tree,
    set_leaf,
    update_above,
    update_node,
)

# Entries of `Unlinked.counters`.
_COUNT, _LEAVES, _BUILT_AT, _REDONE = range(4)


class Unlinked(NamedTuple):
    """Arrays by community, unless noted."""

    candidates: PriorityQueue
    #: The partner in the candidate merge; NONE if the candidate is only a bound.
    partner: Ints
    #: The number of merges made when the partner was found.
    found_at: Ints
    #: The community's place among the leaves; NONE once it is gone.
    place: Ints
    #: By place.
    slot: Ints
    everyone: MinStrengthTree
    unchanged: MinStrengthTree
    #: Places in use, leaves, when the trees were built, and searches redone since.
    counters: Ints
    #: Tree nodes still to visit, each with the number of leaves below it.
    stack: Ints


def new_unlinked(names: Ints) -> Unlinked:
    """Return the state for the slots that have `names`. A search builds the trees."""
    n, live = len(names), np.flatnonzero(names != NONE)
    leaves = 1 << max(len(live) - 1, 0).bit_length()
    return Unlinked(
        candidates=new_queue(n),
        partner=np.full(n, NONE, np.int32),
        found_at=np.zeros(n, np.int32),
        place=np.empty(n, np.int32),
        slot=live[np.argsort(names[live])],
        everyone=new_strength_tree(leaves),
        unchanged=new_strength_tree(leaves),
        counters=np.array([len(live), 0, NONE, 0]),
        stack=np.empty((64, 2), np.int64),
    )


@jitable
def best_unlinked(
    unlinked: Unlinked, clusters: Clusters, now: int, gain: float, rank: int
) -> int:
    """Return the community whose candidate is best, if that beats `gain` and `rank`."""
    candidates, counters = unlinked.candidates, unlinked.counters
    if counters[_BUILT_AT] == NONE or counters[_REDONE] > counters[_COUNT]:
        _build(unlinked, clusters, now)
    while True:
        u = top(candidates)
        v = unlinked.partner[u]
        if candidates.value[u] == -np.inf:
            return NONE
        if not beats(candidates.value[u], candidates.rank[u], gain, rank):
            return NONE
        if v != NONE:
            if clusters.changed_at[v] <= unlinked.found_at[u]:
                return u
            counters[_REDONE] += 1
        _search(unlinked, clusters, u)
        unlinked.found_at[u] = now


@jitable
def join_unlinked(unlinked: Unlinked, clusters: Clusters, kept: int, gone: int) -> None:
    """Record a merge that `clusters` has made."""
    if unlinked.counters[_BUILT_AT] == NONE:
        return
    place, leaves = unlinked.place, unlinked.counters[_LEAVES]
    first, second = min(place[kept], place[gone]), max(place[kept], place[gone])
    place[kept], place[gone] = first, NONE
    unlinked.slot[first], unlinked.slot[second] = kept, NONE
    clear_leaf(unlinked.unchanged, leaves + first)
    _describe(unlinked.everyone, leaves + first, clusters, kept)
    for tree in (unlinked.everyone, unlinked.unchanged):
        clear_leaf(tree, leaves + second)
        for changed in (first, second):
            update_above(tree, leaves + changed, clusters.counts)
    update(unlinked.candidates, gone, -np.inf, NONE)
    _enqueue_bound(unlinked, clusters, kept, NONE)


@jitable
def _build(unlinked: Unlinked, clusters: Clusters, now: int) -> None:
    """Close the gaps between places, and start every community afresh."""
    slot, counters = unlinked.slot, unlinked.counters
    count, leaves = 0, 1
    for place in range(counters[_COUNT]):
        if slot[place] != NONE:
            slot[count], unlinked.place[slot[place]] = slot[place], count
            count += 1
    while leaves < count:
        leaves *= 2
    counters[_COUNT], counters[_LEAVES] = count, leaves
    counters[_BUILT_AT], counters[_REDONE] = now, 0

    for tree in (unlinked.everyone, unlinked.unchanged):
        for place in range(count):
            _describe(tree, leaves + place, clusters, slot[place])
        for place in range(count, leaves):
            clear_leaf(tree, leaves + place)
        for node in range(leaves - 1, 0, -1):
            update_node(tree, node, clusters.counts)
    for u in slot[:count]:
        _enqueue_bound(unlinked, clusters, u, pair_rank(clusters, u, u))


@jitable
def _describe(tree: MinStrengthTree, leaf: int, clusters: Clusters, u: int) -> None:
    if clusters.strict and clusters.excess_group[u] == PROPORTIONAL:
        clear_leaf(tree, leaf)  # it can never merge again
    else:
        set_leaf(tree, leaf, clusters, u)


@jitable
def _enqueue_bound(unlinked: Unlinked, clusters: Clusters, u: int, rank: int) -> None:
    """Put off the search for a partner of `u` until a bound on its gain wins."""
    tree, leaf = unlinked.everyone, unlinked.counters[_LEAVES] + unlinked.place[u]
    bound = -np.inf
    if tree.out_strength[leaf, 0] != np.inf:
        bound = gain_bound(tree, 1, clusters, u, borrow_row(clusters.counts, u))
        return_row(clusters.counts, u)
    unlinked.partner[u] = NONE
    update(unlinked.candidates, u, bound, rank)


@jitable
def _search(unlinked: Unlinked, clusters: Clusters, u: int) -> None:
    """Enter the best of the merges that `u` handles."""
    stack, leaves, counts = unlinked.stack, unlinked.counters[_LEAVES], clusters.counts
    tree, start = unlinked.everyone, 0
    if clusters.changed_at[u] <= unlinked.counters[_BUILT_AT]:
        tree, start = unlinked.unchanged, unlinked.place[u] + 1
    row = borrow_row(counts, u)
    best, best_place, partner = -np.inf, NONE, u
    stack[0, 0], stack[0, 1], depth = 1, leaves, 1
    while depth:
        depth -= 1
        node, width = stack[depth, 0], stack[depth, 1]
        place = node * width - leaves
        bound = gain_bound(tree, node, clusters, u, row)
        if place + width <= start or not beats(bound, place, best, best_place):
            continue
        if width > 1:
            left = gain_bound(tree, 2 * node, clusters, u, row)
            right = gain_bound(tree, 2 * node + 1, clusters, u, row)
            sooner = 2 * node + 1 if right > left else 2 * node
            stack[depth, 0], stack[depth + 1, 0] = sooner ^ 1, sooner
            stack[depth, 1] = stack[depth + 1, 1] = width // 2
            depth += 2
            continue
        v = unlinked.slot[place]
        if v != u and may_merge(clusters, u, row, v):
            best, best_place, partner = bound, place, v
    return_row(counts, u)
    unlinked.partner[u] = partner
    update(unlinked.candidates, u, best, pair_rank(clusters, u, partner))
