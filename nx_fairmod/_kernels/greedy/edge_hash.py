"""A hash table that finds the edge between two communities."""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable
from ..structures.arrays import NONE, Ints

_HALF_BITS = 31
_HALF_MASK = (1 << _HALF_BITS) - 1


class EdgeHashTable(NamedTuple):
    """Open addressing. Nothing is deleted: an outdated entry matches no search."""

    #: A half-edge, under some bits of its hash that spare most looks at its ends.
    entries: Ints
    used: Ints


def new_edge_table(edges: int) -> EdgeHashTable:
    """Return an empty table with room for twice this many edges."""
    size = 1 << (5 * edges // 2 + 8).bit_length()
    return EdgeHashTable(np.full(size, NONE, np.int64), np.zeros(1, np.int64))


@jitable
def has_room(table: EdgeHashTable, more: int) -> bool:
    """Return whether searches stay short with `more` entries."""
    return bool(4 * (table.used[0] + more) < 3 * len(table.entries))


@jitable
def first_entry(table: EdgeHashTable, u: int, v: int) -> int:
    """Return the entry at which a search for this pair starts."""
    return int(table.entries[_hash(u, v) & (len(table.entries) - 1)])


@jitable
def find(table: EdgeHashTable, target: Ints, u: int, v: int) -> int:
    """Return the half from `u` to `v`, or NONE."""
    code, mask = _hash(u, v), len(table.entries) - 1
    bucket = code & mask
    while table.entries[bucket] != NONE:
        if table.entries[bucket] >> _HALF_BITS == code >> _HALF_BITS:
            half = int(table.entries[bucket] & _HALF_MASK)
            if target[half] == u:
                half ^= 1
            if target[half] == v and target[half ^ 1] == u:
                return half
        bucket = (bucket + 1) & mask
    return NONE


@jitable
def insert(table: EdgeHashTable, target: Ints, half: int) -> None:
    """Enter an edge under its present ends."""
    code, mask = _hash(target[half], target[half ^ 1]), len(table.entries) - 1
    bucket = code & mask
    while table.entries[bucket] != NONE:
        bucket = (bucket + 1) & mask
    table.entries[bucket] = code >> _HALF_BITS << _HALF_BITS | int(half)
    table.used[0] += 1


@jitable
def _hash(u: int, v: int) -> int:
    # All four factors are below 2**31, so the sum fits in 64 bits.
    mixed = int(min(u, v)) * 1_327_217_885 + int(max(u, v)) * 2_027_808_453
    return mixed ^ (mixed >> 17)
