"""The edges between merging communities.

Edge ``e`` has the halves ``2 * e`` and ``2 * e + 1``, one for each end, so
``half ^ 1`` points back. Each community chains all its halves in one list, and
those worth watching in a second, the shortlist. A hash table finds the half
between two communities, so a merge walks the edges of the smaller one only.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import NONE, Floats, Ints
from ..jit import jitable
from ..network import Network, node_count

#: In `next_short`, for a half that is on no shortlist.
UNLISTED = -2
#: The weight of an edge that is gone. Lists shed it when they are next walked.
DEAD = -np.inf


class Links(NamedTuple):
    """Arrays by edge, by half and by community, then the hash table."""

    weight: Floats
    target: Ints
    next_half: Ints
    next_short: Ints
    first_half: Ints
    first_short: Ints
    degree: Ints
    #: Halves, by open addressing. Outdated entries match no lookup.
    table: Ints
    table_used: Ints


def new_links(network: Network) -> Links:
    """Return room for the edges of `network`; `add_link` fills it."""
    n, halves = node_count(network), len(network.neighbors)
    return Links(
        weight=np.full(halves // 2, DEAD),
        target=np.zeros(halves, np.int32),
        next_half=np.empty(halves, np.int32),
        next_short=np.full(halves, UNLISTED, np.int32),
        first_half=np.full(n, NONE, np.int32),
        first_short=np.full(n, NONE, np.int32),
        degree=np.zeros(n, np.int32),
        table=np.full(1 << (3 * halves // 2 + 8).bit_length(), NONE, np.int32),
        table_used=np.zeros(1, np.int64),
    )


@jitable
def add_link(links: Links, edge: int, u: int, v: int, weight: float) -> None:
    """Put `edge` between two communities that have none."""
    half = 2 * edge
    links.weight[edge], links.target[half], links.target[half + 1] = weight, v, u
    _attach(links, u, half)
    _attach(links, v, half + 1)
    _remember(links, half)


@jitable
def shortlist(links: Links, u: int, half: int) -> None:
    """Put a half of `u` on its shortlist, unless it is there."""
    if links.next_short[half] == UNLISTED:
        links.next_short[half], links.first_short[u] = links.first_short[u], half


@jitable
def join_links(links: Links, kept: int, gone: int) -> None:
    """Hand the edges of `gone` to `kept`, and shortlist all that may have gained."""
    if 10 * (links.table_used[0] + links.degree[gone]) > 6 * len(links.table):
        _rebuild_table(links)
    half = links.first_half[gone]
    while half != NONE:
        following = links.next_half[half]
        if links.weight[half >> 1] != DEAD:
            _hand_over(links, kept, half)
        half = following


@jitable
def _hand_over(links: Links, kept: int, half: int) -> None:
    other = links.target[half]
    if other != kept:
        twin = _find(links, kept, other)
        if twin == NONE:
            links.target[half ^ 1] = kept
            links.next_short[half] = UNLISTED
            _attach(links, kept, half)
            _remember(links, half)
            return
        links.weight[twin >> 1] += links.weight[half >> 1]
        shortlist(links, kept, twin)
        shortlist(links, other, twin ^ 1)
    links.weight[half >> 1] = DEAD
    links.degree[other] -= 1


@jitable
def _attach(links: Links, u: int, half: int) -> None:
    links.next_half[half], links.first_half[u] = links.first_half[u], half
    links.degree[u] += 1
    shortlist(links, u, half)


@jitable
def _bucket(links: Links, u: int, v: int) -> int:
    # Both factors are below 2**31, so the sum fits in 64 bits.
    mixed = int(min(u, v)) * 1_327_217_885 + int(max(u, v)) * 2_027_808_453
    return (mixed ^ (mixed >> 17)) & (len(links.table) - 1)


@jitable
def _find(links: Links, u: int, v: int) -> int:
    """Return the half from `u` to `v`, or NONE."""
    bucket = _bucket(links, u, v)
    while links.table[bucket] != NONE:
        half = int(links.table[bucket])
        if links.target[half] == u:
            half ^= 1
        if links.target[half] == v and links.target[half ^ 1] == u:
            return half
        bucket = (bucket + 1) & (len(links.table) - 1)
    return NONE


@jitable
def _remember(links: Links, half: int) -> None:
    bucket = _bucket(links, links.target[half], links.target[half ^ 1])
    while links.table[bucket] != NONE:
        bucket = (bucket + 1) & (len(links.table) - 1)
    links.table[bucket] = half
    links.table_used[0] += 1


@jitable
def _rebuild_table(links: Links) -> None:
    links.table[:] = NONE
    links.table_used[0] = 0
    for edge in range(len(links.weight)):
        if links.weight[edge] != DEAD:
            _remember(links, 2 * edge)
