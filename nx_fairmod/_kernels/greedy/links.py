"""The edges between merging communities.

Edge ``e`` has the halves ``2 * e`` and ``2 * e + 1``, one for each end, so
``half ^ 1`` points back. Each community lists all its halves in a segment of one
pool, and chains those worth watching in a shortlist. Thanks to the `EdgeHashTable`, a
merge walks the edges of the smaller community only.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable, prefetch, signed, unsigned
from ..structures.arrays import NONE, Floats, Ints
from ..structures.network import Network, node_count
from .edge_hash import (
    EdgeHashTable,
    find,
    has_room,
    insert,
    new_edge_table,
    prefetch_entry,
)
from .layout import aligned_zeros, side_by_side

#: In `next_short` and `next_deferred`, for a half that is on no such chain. In
#: `first_short`, for a community that keeps no shortlist and reads all its edges.
UNLISTED = -2
#: The weight of an edge that is gone. Lists shed it when they are next read.
DEAD = -np.inf

#: A loop over edges starts to load the data of the one this many places ahead.
AHEAD = 24


class Links(NamedTuple):
    """Arrays by edge, by half and by community, then the shared ones."""

    weight: Floats
    target: Ints
    next_short: Ints
    #: The chains that `GainBounds` keep for rare groups; empty if there are none.
    next_deferred: Ints
    first_short: Ints
    degree: Ints
    #: A community's segment of the pool is in use up to `stop`, and ends at `limit`.
    start: Ints
    stop: Ints
    limit: Ints
    pool: Ints
    #: Edges added, and places of the pool given out.
    used: Ints
    table: EdgeHashTable
    #: The halves that were last gathered.
    gathered: Ints


def new_links(network: Network, defers: bool) -> Links:
    """Return room for the edges of `network`; `store_edge` and `rebuild` fill it."""
    n, halves = node_count(network), len(network.neighbors)
    # What is read together of an edge shares a cache line: per half, its target
    # and its successor on a shortlist; then the weight, in the room of two integers.
    table = aligned_zeros(4 * (halves + 4), np.int32).reshape(-1, 4)
    table[:, 1] = UNLISTED
    return Links(
        weight=table.view(np.float64)[::2, 1],
        target=table[:, 0],
        next_short=table[:, 1],
        next_deferred=np.full(halves * defers, UNLISTED, np.int32),
        **side_by_side(
            first_short=np.full(n, UNLISTED, np.int32),
            degree=np.zeros(n, np.int32),
            **dict.fromkeys(("start", "stop", "limit"), np.zeros(n, np.int64)),
        ),
        # After a rebuild, one segment may need to grow by twice the degrees of two.
        pool=np.empty(3 * halves // 2 + n + 4 * min(n, halves) + 16, np.int32),
        used=np.zeros(2, np.int64),
        table=new_edge_table(halves // 2),
        gathered=np.empty(n, np.int32),
    )


@jitable
def store_edge(links: Links, u: int, v: int, weight: float) -> int:
    """Return the half from `u` of a new edge, which is in no list or table yet."""
    half: int = 2 * links.used[0]
    links.used[0] += 1
    links.weight[half >> 1], links.target[half], links.target[half + 1] = weight, v, u
    return half


@jitable
def add_link(links: Links, u: int, v: int, weight: float) -> None:
    """Put an edge between two communities that have none, and room for one."""
    half = store_edge(links, u, v, weight)
    _attach(links, u, half)
    _attach(links, v, half + 1)
    insert(links.table, links.target, half)


@jitable
def shortlist(links: Links, u: int, half: int) -> None:
    """Put a half of `u` on its shortlist, if it keeps one and the half is not there."""
    if links.first_short[u] != UNLISTED and links.next_short[half] == UNLISTED:
        links.next_short[half], links.first_short[u] = links.first_short[u], half


@jitable
def take_shortlist(links: Links, u: int) -> int:
    """Empty the shortlist of `u` into `gathered`, and return its length."""
    count, half = 0, links.first_short[u]
    links.first_short[u] = NONE
    while half != NONE:
        if links.weight[half >> 1] != DEAD:
            links.gathered[count] = half
            count += 1
        following = links.next_short[half]
        links.next_short[half], half = UNLISTED, following
    return count


@jitable
def gather(links: Links, u: int) -> int:
    """Copy all halves of `u` into `gathered`, and return their number."""
    count, halves = 0, links.pool[links.start[u] : links.stop[u]]
    for half in halves[:AHEAD]:
        prefetch(links.target, half)
    for i, half in enumerate(halves):
        prefetch(links.target, halves[min(i + AHEAD, len(halves) - 1)])
        links.gathered[count] = halves[count] = half
        count += int(links.weight[unsigned(half >> 1)] != DEAD)
    links.stop[u] = links.start[u] + count
    return count


@jitable
def make_room(links: Links, u: int, more: int) -> None:
    """Let `u` take `more` halves."""
    needed = links.stop[u] - links.start[u] + more
    if not has_room(links.table, more) or links.used[1] + 2 * needed > len(links.pool):
        rebuild(links)
    start, length = links.start[u], links.stop[u] - links.start[u]
    if links.stop[u] + more > links.limit[u]:
        links.start[u], links.stop[u] = links.used[1], links.used[1] + length
        for i in range(length):
            links.pool[links.used[1] + i] = links.pool[start + i]
        links.used[1] += 2 * (length + more)
        links.limit[u] = links.used[1]


@jitable
def join_links(links: Links, kept: int, gone: int) -> None:
    """Hand the edges of `gone` to `kept`, and shortlist all that may have gained."""
    make_room(links, kept, signed(links.degree[gone]))
    halves = links.gathered[: gather(links, gone)]
    for i in range(-AHEAD, len(halves)):
        if i + AHEAD < len(halves):
            other = signed(links.target[halves[i + AHEAD]])
            prefetch_entry(links.table, kept, other)
            prefetch(links.degree, other)
        if i >= 0:
            _hand_over(links, kept, signed(halves[i]))
    links.degree[gone] = 0


@jitable
def _hand_over(links: Links, kept: int, half: int) -> None:
    other = signed(links.target[half])
    if other != kept:
        twin = find(links.table, links.target, kept, other)
        if twin == NONE:
            links.target[half ^ 1] = kept
            links.next_short[half] = UNLISTED
            if len(links.next_deferred):
                links.next_deferred[half] = UNLISTED
            _attach(links, kept, half)
            insert(links.table, links.target, half)
            return
        links.weight[twin >> 1] += links.weight[half >> 1]
        shortlist(links, kept, twin)
        shortlist(links, other, twin ^ 1)
    links.weight[half >> 1] = DEAD
    links.degree[other] -= 1


@jitable
def _attach(links: Links, u: int, half: int) -> None:
    _append(links, u, half)
    links.degree[u] += 1
    shortlist(links, u, half)


@jitable
def _append(links: Links, u: int, half: int) -> None:
    links.pool[links.stop[u]] = half
    links.stop[u] += 1


@jitable
def rebuild(links: Links) -> None:
    """Refill the pool and the table from the edges that are left."""
    for bucket in range(len(links.table.entries)):
        links.table.entries[bucket] = NONE
    links.table.used[0] = links.used[1] = 0
    for u in range(len(links.degree)):
        links.start[u] = links.stop[u] = links.used[1]
        links.used[1] += links.degree[u] + 1  # a waiting leaf needs a place
        links.limit[u] = links.used[1]
    last = 2 * links.used[0] - 2
    for half in range(0, last + 1, 2):
        _prefetch_edge(links, min(half + 4 * AHEAD, last), min(half + 2 * AHEAD, last))
        if links.weight[half >> 1] != DEAD:
            _append(links, signed(links.target[half + 1]), half)
            _append(links, signed(links.target[half]), half + 1)
            insert(links.table, links.target, half)


@jitable
def _prefetch_edge(links: Links, later: int, sooner: int) -> None:
    """Start to load what `rebuild` needs for two edges, each given by its even half."""
    if links.weight[later >> 1] != DEAD:
        u, v = signed(links.target[later]), signed(links.target[later + 1])
        prefetch_entry(links.table, u, v)
        prefetch(links.stop, u)
        prefetch(links.stop, v)
    if links.weight[sooner >> 1] != DEAD:
        prefetch(links.pool, links.stop[links.target[sooner]])
        prefetch(links.pool, links.stop[links.target[sooner + 1]])
