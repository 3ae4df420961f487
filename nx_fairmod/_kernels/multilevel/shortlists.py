"""Shortlists of targets, which let threads share unconstrained local moving.

Each move changes the totals that the next one reads, so moves must be made in order.
But on a large level most of the time goes on reading edges. So a sweep is cut into
batches. While one thread makes the moves of a batch, the others note for each node of
the next its weight to its own community and to the best other. The moves read those
notes in place of the edges, and judge them against the totals of the moment.

The threads read nothing that a move writes, so their number does not change the result.
They rank communities by the totals at the start of the sweep. A neighbour in either
batch is noted as a target of its own, which stands for whichever community it has by
then. That may understate a weight, so a move gains at least what it seems to.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..runtime.executor import Executor
from ..runtime.jit import jitable, prefetch, signed, unsigned
from ..structures.accumulator import add_entry
from ..structures.arrays import Floats, Ints
from ..structures.csr import CSR, row_range, spread
from ..structures.network import map_strengths
from ..structures.prefetch import prefetch_keys
from .levels import Level, expected
from .moves import own_gain
from .state import Communities, Nodes

#: A batch has about this many edge ends, unless that makes fewer batches than this.
BATCH, _MIN_BATCHES = 300_000, 16
#: Shortlists cost more than they save on a level with fewer edge ends than this, or
#: whose neighbours have closer numbers.
_MIN_ENDS, _MIN_SPREAD = 1_500_000, 20_000
#: A community is looked up only if it might gain this many times as much as the best.
_WORTH_A_LOOK = 1.01
#: The moves load the totals of the community that is this many entries ahead.
_AHEAD = 16
#: A hash table has so many slots for each edge of a node that keys seldom collide.
_SLOTS_PER_EDGE, _MIN_SLOTS = 16, 2048
#: The key of a free slot, which is neither a community nor the complement of a node.
_FREE = -(2**31)
#: An odd number near 2**32 over the golden ratio, which spreads keys evenly.
_MULTIPLIER = 0x9E3779B1


class Shortlists(NamedTuple):
    """The shortlists of two batches."""

    #: The position in the order up to which they are ready.
    ready: int
    #: By node: its community, or the complement of its number if it is in a batch.
    key_of: Ints
    #: By position in the order: where its entries start and stop. A node that should
    #: stay where it is has none.
    starts: Ints
    stops: Ints
    keys: Ints
    weights: Floats


class _HashTable(NamedTuple):
    """One thread's sums by key. Unlike an `Accumulator`, it stays in the cache."""

    keys: Ints
    sums: Floats
    #: The slots in use.
    slots: Ints


def _new_shortlists(labels: Ints, room: int) -> Shortlists:
    places = np.empty_like(labels), np.empty_like(labels)
    entries = np.zeros(room + _AHEAD, np.int32), np.empty(room)
    return Shortlists(0, labels.copy(), *places, *entries)


#: With these, every move reads its edges, and a sweep is not cut into batches.
NO_SHORTLISTS = _new_shortlists(np.zeros(0, np.int32), 0)


def is_worth_sharing(edges: CSR) -> bool:
    """Return whether a level is so large that reading its edges waits for memory."""
    return len(edges.columns) > _MIN_ENDS and spread(edges) > _MIN_SPREAD


def write_ahead(
    level: Level, nodes: Nodes, communities: Communities, executor: Executor
) -> Iterator[Shortlists]:
    """Yield the shortlists whenever one more batch is ready, sweep after sweep."""
    needs = np.diff(level.edges.indptr).take(nodes.order) + 1
    room = np.append(0, needs.cumsum())
    size = min(BATCH, int(room[-1]) // _MIN_BATCHES + 1)
    cuts = np.union1d(room.searchsorted(range(0, room[-1], size)), len(needs)).tolist()
    half = size + int(needs.max())
    lists = _new_shortlists(nodes.labels, 2 * half)

    def start_writing(batch: int, totals: Communities) -> Iterator[None]:
        first, last = cuts[batch : batch + 2]
        lists.key_of[nodes.order[first:last]] = ~nodes.order[first:last]
        entries = room[first : last + 1] - room[first] + batch % 2 * half
        arguments = level, nodes, totals, lists, first, entries
        return executor.map(
            partial(executor.run, _write_shortlists, *arguments),
            executor.chunks(entries),
            partial(_new_hash_table, int(needs[first:last].max())),
        )

    while True:
        yield lists  # with none ready, the moves only begin a sweep
        out, into = map_strengths(communities, np.copy)
        totals = communities._replace(out_strength=out, in_strength=into)
        list(start_writing(0, totals))
        for batch, (start, stop) in enumerate(pairwise(cuts)):
            ahead = start_writing(batch + 1, totals) if stop < len(needs) else ()
            yield lists._replace(ready=stop)
            list(ahead)
            moved = nodes.order[start:stop]
            lists.key_of[moved] = nodes.labels.take(moved)


def _new_hash_table(max_keys: int) -> _HashTable:
    """Return an empty table, which so many keys fill to no more than half."""
    keys = np.full(max(2 << max_keys.bit_length(), _MIN_SLOTS), _FREE, np.int32)
    return _HashTable(keys, np.zeros(len(keys)), np.empty_like(keys))


def _write_shortlists(
    level: Level,
    nodes: Nodes,
    communities: Communities,
    lists: Shortlists,
    first: int,
    entries: Ints,
    table: _HashTable,
    start: int,
    stop: int,
) -> None:
    """Write the shortlists of a range of the batch that begins at position `first`."""
    entry = entries[start]
    for position in range(first + start, first + stop):
        prefetch_keys(level.edges, nodes.order, position, lists.key_of)
        v, lists.starts[position] = signed(nodes.order[position]), entry
        source = signed(nodes.labels[v])
        entry = _write_shortlist(level, communities, lists, table, v, source, entry)
        lists.stops[position] = entry


@jitable
def _write_shortlist(
    level: Level,
    communities: Communities,
    lists: Shortlists,
    table: _HashTable,
    v: int,
    source: int,
    start: int,
) -> int:
    """Write the shortlist of `v` from `start` on, and return where it stops."""
    (keys, sums, slots), stop = table, start
    inside, best, best_gain, best_weight = 0.0, source, 0.0, 0.0
    for slot in slots[: _hash_row(table, level.edges, v, lists.key_of)]:
        at = unsigned(slot)
        key, weight, keys[at], sums[at] = signed(keys[at]), sums[at], _FREE, 0.0
        if key < 0:
            stop = _note(lists, stop, key, weight)
        elif key == source:
            inside = weight
        elif weight > _WORTH_A_LOOK * best_gain:
            out, into = communities.out_strength[key], communities.in_strength[key]
            gain = weight - expected(level, v, out, into)
            if gain > best_gain:
                best, best_gain, best_weight = key, gain, weight
    if stop == start and best_gain <= own_gain(level, communities, inside, v, source):
        return start
    stop = _note(lists, stop, source, inside)
    return _note(lists, stop, best, best_weight) if best != source else stop


@jitable
def _note(lists: Shortlists, entry: int, key: int, weight: float) -> int:
    lists.keys[unsigned(entry)], lists.weights[unsigned(entry)] = key, weight
    return entry + 1


@jitable
def _hash_row(table: _HashTable, edges: CSR, v: int, key_of: Ints) -> int:
    """Sum a row by key, with linear probing; return the slots used."""
    (keys, sums, slots), (_, columns, values) = table, edges
    size, used, shared = _MIN_SLOTS, 0, len(values) == 1
    while size < min(_SLOTS_PER_EDGE * len(row_range(edges, v)), len(keys)):
        size *= 2
    for i in row_range(edges, v):
        key = signed(key_of[unsigned(columns[i])])
        slot = unsigned((key * _MULTIPLIER & 0xFFFFFFFF) * size >> 32)
        # One branch for both tests, since neither alone can be predicted.
        while (keys[slot] != key) & (keys[slot] != _FREE):
            slot = unsigned((signed(slot) + 1) & (size - 1))
        slots[unsigned(used)] = slot
        used += keys[slot] == _FREE
        keys[slot] = key
        sums[slot] += values[0] if shared else values[i]
    return used


@jitable
def add_shortlist(
    communities: Communities, labels: Ints, lists: Shortlists, position: int
) -> int:
    """Sum a shortlist in the accumulator, as `add_row` does a row."""
    accumulator, used = communities.accumulator, 0
    for i in range(unsigned(lists.starts[position]), unsigned(lists.stops[position])):
        ahead = max(lists.keys[i + unsigned(_AHEAD)], 0)
        prefetch(accumulator.sums, ahead)
        prefetch(accumulator.listed, ahead)
        prefetch(communities.out_strength, ahead)
        prefetch(communities.sizes, ahead)
        key = signed(lists.keys[i])
        c = key if key >= 0 else signed(labels[~key])
        used = add_entry(accumulator, used, c, lists.weights[i])
    return used
