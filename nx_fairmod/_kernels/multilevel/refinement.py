"""Leiden's refinement: split each community into densely connected parts."""

from typing import NamedTuple

import numpy as np

from ..runtime.executor import SMALLEST_CHUNK, Executor
from ..runtime.jit import unsigned
from ..structures.accumulator import Accumulator, add_row, new_accumulator
from ..structures.arrays import Bools, Floats, Ints
from ..structures.csr import positions_by_key, running_lengths
from ..structures.prefetch import prefetch_by_key, prefetch_keys
from .levels import Level, expected


class _Parts(NamedTuple):
    """A part bears the number of its first node, which never leaves it."""

    of_node: Ints
    out_strength: Floats
    in_strength: Floats
    #: Whether no node has joined the part.
    alone: Bools


def refine(level: Level, labels: Ints, order: Ints, executor: Executor) -> Ints:
    """Return a part for each node. Parts are connected and lie in one community.

    The constraints play no role here. Parts are what the next level may move, and an
    unbalanced part is just what repairs an unbalanced community.
    """
    n = len(labels)
    parts = _Parts(
        np.arange(n, dtype=np.int32),
        level.out_strength.copy(),
        level.in_strength.copy(),
        np.ones(n, bool),
    )
    if len(level.edges.columns) < SMALLEST_CHUNK:
        executor.run(_grow_parts, level, labels, order, parts, new_accumulator(n))
        return parts.of_node
    # Communities do not affect each other, so threads may take some each.
    members = positions_by_key(labels[order], int(labels.max()) + 1)
    members = members._replace(columns=order[members.columns])

    def grow(start: int, stop: int) -> None:
        nodes = members.columns[members.indptr[start] : members.indptr[stop]]
        executor.run(_grow_parts, level, labels, nodes, parts, new_accumulator(n))

    executor.map(grow, executor.chunks(running_lengths(level.edges, members)))
    return parts.of_node


def _grow_parts(
    level: Level, labels: Ints, order: Ints, parts: _Parts, accumulator: Accumulator
) -> None:
    """Let each node that is still alone join the part that gains the most."""
    part_of, out, into, alone = parts
    sums, keys, listed = accumulator
    for position, v in enumerate(order):
        ahead = level.edges, order, position, part_of
        prefetch_keys(*ahead)
        prefetch_by_key(*ahead, sums, listed)
        prefetch_by_key(*ahead, labels, out)
        if not alone[v]:
            continue
        best, best_gain = v, 0.0
        for i in range(add_row(accumulator, 0, level.edges, v, part_of)):
            part = keys[i]
            at = unsigned(part)
            weight, sums[at], listed[at] = sums[at], 0.0, False
            if weight > best_gain and labels[at] == labels[v]:
                gain = weight - expected(level, v, out[at], into[at])
                if gain > best_gain:
                    best, best_gain = part, gain
        if best != v:
            part_of[v], alone[best] = best, False
            out[best] += out[v]
            into[best] += into[v]
