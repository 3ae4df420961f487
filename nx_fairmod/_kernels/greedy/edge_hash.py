"""A hash table that finds the edge between two communities."""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable, prefetch, signed
from ..structures.arrays import NONE, Ints

_BITS = 31
_MASK = (1 << _BITS) - 1


class EdgeHashTable(NamedTuple):
    """Open addressing. Nothing is deleted: an outdated entry matches no search."""

    #: An edge's number in the low bits. The others hold a tag from its hash, which
    #: spares most looks at its ends.
    entries: Ints
    used: Ints
    edge_mask: int


def new_edge_table(edges: int) -> EdgeHashTable:
    """Return an empty table with room for twice this many edges."""
    entries = np.full(5 * edges // 2 + 8, NONE, np.int32)
    return EdgeHashTable(entries, np.zeros(1, np.int64), (1 << edges.bit_length()) - 1)


@jitable
def has_room(table: EdgeHashTable, more: int) -> bool:
    """Return whether searches stay short with `more` entries."""
    return bool(4 * (table.used[0] + more) < 3 * len(table.entries))


@jitable
def prefetch_entry(table: EdgeHashTable, u: int, v: int) -> None:
    """Start to load the entry at which a search for this pair begins."""
    prefetch(table.entries, _hash(table, u, v)[0])


@jitable
def find(table: EdgeHashTable, target: Ints, u: int, v: int) -> int:
    """Return the half from `u` to `v`, or NONE."""
    bucket, tag = _hash(table, u, v)
    while table.entries[bucket] != NONE:
        if table.entries[bucket] & ~table.edge_mask == tag:
            half = 2 * (table.entries[bucket] & table.edge_mask)
            if target[half] == u:
                half += 1
            if target[half] == v and target[half ^ 1] == u:
                return signed(half)
        bucket = bucket + 1 if bucket + 1 < len(table.entries) else 0
    return NONE


@jitable
def insert(table: EdgeHashTable, target: Ints, half: int) -> None:
    """Enter an edge under its present ends."""
    bucket, tag = _hash(table, signed(target[half]), signed(target[half ^ 1]))
    while table.entries[bucket] != NONE:
        bucket = bucket + 1 if bucket + 1 < len(table.entries) else 0
    table.entries[bucket] = tag | half >> 1
    table.used[0] += 1


@jitable
def _hash(table: EdgeHashTable, u: int, v: int) -> tuple[int, int]:
    """Return the first bucket of a pair, and its tag."""
    # Each factor is below 2**31, and the length below 2**32, so nothing overflows.
    mixed = min(u, v) * 1_327_217_885 + max(u, v) * 2_027_808_453
    mixed = ((mixed ^ mixed >> 17) & _MASK) * 1_540_483_477
    return (mixed & _MASK) * len(table.entries) >> _BITS, (
        mixed >> 15 & _MASK & ~table.edge_mask
    )
