"""Find the best allowed merge of two communities that share no edge.

Such a merge gains ``-resolution * (out_u * in_v + in_u * out_v)``, so a community
looks for its weakest allowed partner, by branch and bound in a tree of `Floors`.
Edges need no checking: a pair that has one gains more, and `linked` offers it.

Many communities tie for the same weakest partner. So that its merging does not
send them all searching again, a pair is the concern of only one of its two: the
younger, or the first by name if neither has changed since the tree was built.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import NONE, Ints
from ..jit import jitable
from .clusters import Clusters, is_allowed, pair_rank
from .floors import (
    Floors,
    clear_leaf,
    gain_bound,
    new_floors,
    set_leaf,
    update_above,
    update_node,
)
from .mixes import PROPORTIONAL, leaning
from .tournament import Tournament, beats, champion, enter, new_tournament

# Entries of `Unlinked.counters`.
_COUNT, _LEAVES, _BUILT_AT, _WASTED = range(4)


class Unlinked(NamedTuple):
    """Arrays by community, unless noted."""

    offers: Tournament
    #: The community on offer; NONE if the offer is only a bound.
    partner: Ints
    #: The community's place among the leaves; NONE once it is gone.
    place: Ints
    #: By place.
    slot: Ints
    floors: Floors
    #: Places in use, leaves, when the tree was built, and searches wasted since.
    counters: Ints
    #: Tree nodes still to visit, each with the number of leaves below it.
    stack: Ints


def new_unlinked(n: int) -> Unlinked:
    """Return the state before any search; the first one builds the tree."""
    return Unlinked(
        offers=new_tournament(n),
        partner=np.full(n, NONE),
        place=np.arange(n),
        slot=np.arange(n),
        floors=new_floors(1 << n.bit_length()),
        counters=np.array([n, 0, NONE, 0]),
        stack=np.empty((64, 2), np.int64),
    )


@jitable
def best_unlinked(
    unlinked: Unlinked, clusters: Clusters, now: int, gain: float, rank: int
) -> int:
    """Return the community whose offer is best, if that beats `gain` and `rank`."""
    offers, counters = unlinked.offers, unlinked.counters
    if counters[_BUILT_AT] == NONE or counters[_WASTED] > counters[_COUNT]:
        _build(unlinked, clusters, now)
    while True:
        u = champion(offers)
        v = unlinked.partner[u]
        if offers.value[u] == -np.inf:
            return NONE
        if not beats(offers.value[u], offers.rank[u], gain, rank):
            return NONE
        if v != NONE:
            if _age(unlinked, clusters, v) <= _age(unlinked, clusters, u):
                return u
            counters[_WASTED] += 1
        _search(unlinked, clusters, u)


@jitable
def join_unlinked(unlinked: Unlinked, clusters: Clusters, kept: int, gone: int) -> None:
    """Record a merge that `clusters` has made."""
    place, leaves = unlinked.place, unlinked.counters[_LEAVES]
    first, second = min(place[kept], place[gone]), max(place[kept], place[gone])
    place[kept], place[gone] = first, NONE
    unlinked.slot[first], unlinked.slot[second] = kept, NONE
    if unlinked.counters[_BUILT_AT] == NONE:
        return
    clear_leaf(unlinked.floors, leaves + second)
    _describe(unlinked, clusters, kept)
    update_above(unlinked.floors, leaves + second)
    update_above(unlinked.floors, leaves + first)
    enter(unlinked.offers, gone, -np.inf, NONE)
    _offer_bound(unlinked, clusters, kept, NONE)


@jitable
def _age(unlinked: Unlinked, clusters: Clusters, u: int) -> int:
    """Return when `u` last changed, counting the tree's building as a change."""
    return int(max(clusters.born[u], unlinked.counters[_BUILT_AT]))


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
    counters[_BUILT_AT], counters[_WASTED] = now, 0

    for place in range(count):
        _describe(unlinked, clusters, slot[place])
    for place in range(count, leaves):
        clear_leaf(unlinked.floors, leaves + place)
    for node in range(leaves - 1, 0, -1):
        update_node(unlinked.floors, node)
    for u in slot[:count]:
        _offer_bound(unlinked, clusters, u, pair_rank(clusters, u, u))


@jitable
def _describe(unlinked: Unlinked, clusters: Clusters, u: int) -> None:
    leaf = unlinked.counters[_LEAVES] + unlinked.place[u]
    lean = leaning(clusters.mixes, u)
    if clusters.strict and lean == PROPORTIONAL:
        clear_leaf(unlinked.floors, leaf)  # it can never merge again
    else:
        out, into = clusters.out_strength[u], clusters.in_strength[u]
        set_leaf(unlinked.floors, leaf, out, into, lean)


@jitable
def _offer_bound(unlinked: Unlinked, clusters: Clusters, u: int, rank: int) -> None:
    """Put off the search for a partner of `u` until a bound on its gain wins."""
    floors, leaf = unlinked.floors, unlinked.counters[_LEAVES] + unlinked.place[u]
    bound = -np.inf
    if floors.out_strength[leaf, 0] != np.inf:
        bound = gain_bound(floors, 1, clusters, u, floors.leaning[leaf])
    unlinked.partner[u] = NONE
    enter(unlinked.offers, u, bound, rank)


@jitable
def _search(unlinked: Unlinked, clusters: Clusters, u: int) -> None:
    """Enter the best of the merges that are the concern of `u`."""
    floors, stack, leaves = unlinked.floors, unlinked.stack, unlinked.counters[_LEAVES]
    lean, age = floors.leaning[leaves + unlinked.place[u]], _age(unlinked, clusters, u)
    start = unlinked.place[u] + 1 if age == unlinked.counters[_BUILT_AT] else 0
    best, best_place = -np.inf, NONE
    stack[0, 0], stack[0, 1], depth = 1, leaves, 1
    while depth:
        depth -= 1
        node, width = stack[depth, 0], stack[depth, 1]
        place = node * width - leaves
        bound = gain_bound(floors, node, clusters, u, lean)
        if place + width <= start or not beats(bound, place, best, best_place):
            continue
        if width > 1:
            left = gain_bound(floors, 2 * node, clusters, u, lean)
            right = gain_bound(floors, 2 * node + 1, clusters, u, lean)
            sooner = 2 * node + 1 if right > left else 2 * node
            stack[depth, 0], stack[depth + 1, 0] = sooner ^ 1, sooner
            stack[depth, 1] = stack[depth + 1, 1] = width // 2
            depth += 2
        elif _age(unlinked, clusters, unlinked.slot[place]) > age:
            unlinked.counters[_WASTED] += 1
        elif unlinked.slot[place] != u and is_allowed(
            clusters, u, unlinked.slot[place]
        ):
            best, best_place = bound, place
    partner = unlinked.partner[u] = (
        u if best_place == NONE else unlinked.slot[best_place]
    )
    enter(unlinked.offers, u, best, pair_rank(clusters, u, partner))
