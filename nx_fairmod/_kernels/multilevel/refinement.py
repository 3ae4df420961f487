"""Leiden's refinement: split each community into densely connected parts."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..runtime.executor import SMALLEST_CHUNK, Executor
from ..runtime.jit import jitable, unsigned
from ..structures.accumulator import Accumulator, add_row, new_accumulator
from ..structures.arrays import Bools, Floats, Ints
from ..structures.csr import positions_by_key, running_lengths
from ..structures.network import map_strengths
from ..structures.prefetch import prefetch_by_key, prefetch_keys
from .levels import Level, expected


class Parts(NamedTuple):
    """The part of each node, and the rest by part. No part loses its first node."""

    of_node: Ints
    labels: Ints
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
    numbers, alone = np.arange(n, dtype=np.int32), np.ones(n, bool)
    if len(level.edges.columns) < SMALLEST_CHUNK:
        parts = Parts(numbers, labels, *map_strengths(level, np.copy), alone)
        executor.run(grow_parts, level, order, parts, new_accumulator(n))
        return parts.of_node
    # Communities do not affect each other, so threads may take some each. The parts of
    # each get consecutive numbers, which keeps them and the next level in the cache.
    members = positions_by_key(labels.take(order), int(labels.max()) + 1, executor)
    members = members._replace(columns=(order := order.take(members.columns)))
    strengths = executor.start(
        partial(map_strengths, level, lambda s: s.take(order)), n
    )
    of_node, sizes = np.empty_like(numbers), np.diff(members.indptr)
    of_node[order] = numbers
    labels = np.arange(len(sizes), dtype=np.int32).repeat(sizes)
    parts = Parts(of_node, labels, *strengths(), alone)

    def grow(accumulator: Accumulator, start: int, stop: int) -> None:
        nodes = order[members.indptr[start] : members.indptr[stop]]
        executor.run(grow_parts, level, nodes, parts, accumulator)

    chunks = executor.chunks(running_lengths(level.edges, members, executor))
    list(executor.map(grow, chunks, partial(new_accumulator, n)))
    return parts.of_node


@jitable
def grow_parts(
    level: Level, order: Ints, parts: Parts, accumulator: Accumulator
) -> None:
    """Let each node that is still alone join the part that gains the most."""
    part_of, labels, out, into, alone = parts
    sums, keys, listed = accumulator
    for position, v in enumerate(order):
        prefetch_keys(level.edges, order, position, part_of)
        prefetch_by_key(level.edges, order, position, part_of, sums, listed)
        own = part_of[v]
        if not alone[own]:
            continue
        best, best_gain = own, 0.0
        for i in range(add_row(accumulator, 0, level.edges, v, part_of)):
            part = keys[i]
            at = unsigned(part)
            weight, sums[at], listed[at] = sums[at], 0.0, False
            if weight > best_gain and labels[at] == labels[own]:
                gain = weight - expected(level, v, out[at], into[at])
                if gain > best_gain:
                    best, best_gain = part, gain
        if best != own:
            part_of[v], alone[best] = best, False
            out[best], into[best] = out[best] + out[own], into[best] + into[own]
