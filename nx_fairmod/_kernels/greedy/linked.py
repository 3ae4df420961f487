"""Find the best allowed merge of two communities that share an edge.

Each community enters its best offer in a tournament. Two rules keep that cheap:

- A pair is the concern of the community that changed last. When a hub grows, its
  many neighbours therefore have nothing to redo.
- An edge's gain only falls as its ends grow, until a merge adds weight to it. So
  a large community looks at a shortlist of its best edges, and keeps one number,
  the ceiling, that bounds the rest. It looks at them all only if the ceiling wins.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import NONE, Floats, Ints
from ..jit import jitable
from .clusters import Clusters, is_allowed, is_younger, merge_gain, pair_rank
from .links import DEAD, UNLISTED, Links, shortlist
from .tournament import Tournament, beats, champion, enter, new_tournament

#: A community with no more neighbours than this shortlists them all.
FEW_NEIGHBORS = 32

_WITHDRAWN = -2


class Linked(NamedTuple):
    """Arrays by community, then room for one community's edges."""

    offers: Tournament
    #: The community on offer; NONE if the offer is the ceiling.
    partner: Ints
    ceiling: Floats
    #: Shortlist entries read since the list was last drawn up.
    reads: Ints
    halves: Ints
    gains: Floats


def new_linked(n: int) -> Linked:
    """Return the state in which no community has an offer."""
    return Linked(
        offers=new_tournament(n),
        partner=np.full(n, NONE),
        ceiling=np.full(n, -np.inf),
        reads=np.zeros(n, np.int64),
        halves=np.empty(n, np.int32),
        gains=np.empty(n),
    )


@jitable
def best_linked(linked: Linked, links: Links, clusters: Clusters) -> int:
    """Return the community whose offer is the best linked merge, if there is any."""
    while True:
        u = champion(linked.offers)
        v = linked.partner[u]
        if linked.offers.value[u] == -np.inf:
            return u
        if v >= 0 and not is_younger(clusters, v, u):
            return u
        renew_offer(linked, links, clusters, u, v == NONE)


@jitable
def withdraw_offer(linked: Linked, u: int) -> None:
    """Make `u` look at its shortlist again before the next merge is chosen."""
    linked.partner[u] = _WITHDRAWN
    enter(linked.offers, u, np.inf, NONE)


@jitable
def renew_offer(
    linked: Linked, links: Links, clusters: Clusters, u: int, thorough: bool
) -> None:
    """Enter the best merge of `u`, or its ceiling if that may be higher."""
    # Redraw the shortlist once reading it has cost as much as redrawing does.
    degree = links.degree[u]
    thorough |= degree > FEW_NEIGHBORS and linked.reads[u] >= 2 * degree
    if thorough:
        linked.ceiling[u], linked.reads[u] = -np.inf, 0
        count = _gather_all(linked, links, u)
    else:
        count = _gather_shortlist(linked, links, u)
        linked.reads[u] += count

    best, best_rank, partner = linked.ceiling[u], NONE, NONE
    for i in range(count):
        half = linked.halves[i]
        v = links.target[half]
        gain = linked.gains[i] = merge_gain(clusters, u, v, links.weight[half >> 1])
        if gain >= best and not is_younger(clusters, v, u):
            rank = pair_rank(clusters, u, v)
            if beats(gain, rank, best, best_rank) and is_allowed(clusters, u, v):
                best, best_rank, partner = gain, rank, v
    linked.partner[u] = partner
    enter(linked.offers, u, best, best_rank)

    if thorough and count > FEW_NEIGHBORS:
        linked.ceiling[u] = _pick_ceiling(linked.gains, count, best)
    links.first_short[u] = NONE
    for i in range(count):
        links.next_short[linked.halves[i]] = UNLISTED
        if linked.gains[i] > linked.ceiling[u]:
            shortlist(links, u, linked.halves[i])


@jitable
def _gather_shortlist(linked: Linked, links: Links, u: int) -> int:
    count, half = 0, links.first_short[u]
    while half != NONE:
        if links.weight[half >> 1] != DEAD:
            linked.halves[count] = half
            count += 1
        half = links.next_short[half]
    return count


@jitable
def _gather_all(linked: Linked, links: Links, u: int) -> int:
    count, half = 0, links.first_half[u]
    links.first_half[u] = NONE
    while half != NONE:
        following = links.next_half[half]
        if links.weight[half >> 1] != DEAD:
            linked.halves[count] = half
            links.next_half[half], links.first_half[u] = links.first_half[u], half
            count += 1
        half = following
    return count


@jitable
def _pick_ceiling(gains: Floats, count: int, best: float) -> float:
    """Return a gain about sqrt(count) places below `best`, found by sampling.

    A shortlist of that length lasts about as many merges, which balances the
    cost of reading it against the cost of redrawing it.
    """
    ceiling = -np.inf
    for i in range(0, count, int(count**0.5)):
        if ceiling < gains[i] < best:
            ceiling = gains[i]
    return ceiling
