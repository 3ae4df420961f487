"""The edges between merging communities.

Edge ``e`` has the halves ``2 * e`` and ``2 * e + 1``, one for each end, so
``half ^ 1`` points back. Each community lists all its halves in a segment of one
pool, and chains those worth watching in a shortlist. Thanks to the `EdgeHashTable`, a
merge walks the edges of the smaller community only.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable, signed
from ..structures.arrays import NONE, Floats, Ints
from ..structures.network import Network, node_count
from .edge_hash import (
    EdgeHashTable,
    find,
    first_entry,
    has_room,
    insert,
    new_edge_table,
)

#: In `next_short` and `next_deferred`, for a half that is on no such chain. In
#: `first_short`, for a community that keeps no shortlist and reads all its edges.
UNLISTED = -2
#: The weight of an edge that is gone. Lists shed it when they are next read.
DEAD = -np.inf

# Columns of `Links.segments`.
_START, _STOP, _LIMIT = range(3)


class Links(NamedTuple):
    """Arrays by edge, by half and by community, then the shared ones."""

    weight: Floats
    target: Ints
    next_short: Ints
    #: The chains that `GainBounds` keep for rare groups; empty if there are none.
    next_deferred: Ints
    first_short: Ints
    degree: Ints
    segments: Ints
    pool: Ints
    #: Edges added, and places of the pool given out.
    used: Ints
    table: EdgeHashTable
    #: The halves that were last gathered.
    gathered: Ints


def new_links(network: Network, defers: bool) -> Links:
    """Return room for the edges of `network`; `add_link` fills it."""
    n, halves, indptr = node_count(network), len(network.neighbors), network.indptr
    # What is read together of an edge shares a cache line: per half, its target
    # and its successor on a shortlist; then the weight, in the room of two integers.
    table = np.full((halves + 4, 4), UNLISTED, np.int32)
    return Links(
        weight=table.view(np.float64)[::2, 1],
        target=table[:, 0],
        next_short=table[:, 1],
        next_deferred=np.full(halves * defers, UNLISTED, np.int32),
        first_short=np.full(n, UNLISTED, np.int32),
        degree=np.zeros(n, np.int32),
        segments=np.column_stack([indptr[:-1], indptr[:-1], indptr[1:]]),
        # After a rebuild, one segment may need to grow by twice the degrees of two.
        pool=np.empty(2 * halves + n + 4 * min(n, halves) + 16, np.int32),
        used=np.array([0, halves]),
        table=new_edge_table(halves // 2),
        gathered=np.empty(n, np.int32),
    )


@jitable
def add_link(links: Links, u: int, v: int, weight: float) -> None:
    """Put an edge between two communities that have none, and room for one."""
    half = 2 * links.used[0]
    links.used[0] += 1
    links.weight[half >> 1], links.target[half], links.target[half + 1] = weight, v, u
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
    count, start = 0, links.segments[u, _START]
    for half in links.pool[start : links.segments[u, _STOP]]:
        # No branch, so that the processor can wait for many weights at once.
        links.gathered[count] = links.pool[start + count] = half
        count += int(links.weight[half >> 1] != DEAD)
    links.segments[u, _STOP] = start + count
    return count


@jitable
def make_room(links: Links, u: int, more: int) -> None:
    """Let `u` take `more` halves."""
    segments = links.segments
    needed = segments[u, _STOP] - segments[u, _START] + more
    if not has_room(links.table, more) or links.used[1] + 2 * needed > len(links.pool):
        _rebuild(links)
    start, stop = segments[u, _START], segments[u, _STOP]
    if stop + more > segments[u, _LIMIT]:
        new_start = links.used[1]
        for i in range(stop - start):
            links.pool[new_start + i] = links.pool[start + i]
        links.used[1] += 2 * (stop - start + more)
        segments[u, _START], segments[u, _STOP] = new_start, new_start + stop - start
        segments[u, _LIMIT] = links.used[1]


@jitable
def join_links(links: Links, kept: int, gone: int) -> None:
    """Hand the edges of `gone` to `kept`, and shortlist all that may have gained."""
    make_room(links, kept, signed(links.degree[gone]))
    halves = links.gathered[: gather(links, gone)]
    # A tight loop first: it fetches every search's entry from memory at once.
    seen = 0
    for half in halves:
        seen |= first_entry(links.table, kept, links.target[half])
    links.first_short[gone] = seen & 1  # stored, or the compiler would drop the loop
    for half in halves:
        _hand_over(links, kept, signed(half))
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
    links.pool[links.segments[u, _STOP]] = half
    links.segments[u, _STOP] += 1


@jitable
def _rebuild(links: Links) -> None:
    """Refill the pool and the table from the edges that are left."""
    for bucket in range(len(links.table.entries)):
        links.table.entries[bucket] = NONE
    links.table.used[0] = links.used[1] = 0
    for u in range(len(links.degree)):
        links.segments[u, _START] = links.segments[u, _STOP] = links.used[1]
        links.used[1] += links.degree[u] + 1  # a waiting leaf needs a place
        links.segments[u, _LIMIT] = links.used[1]
    for half in range(0, 2 * links.used[0], 2):
        if links.weight[half >> 1] != DEAD:
            _append(links, signed(links.target[half + 1]), half)
            _append(links, signed(links.target[half]), half + 1)
            insert(links.table, links.target, half)
