"""Leiden's refinement: split each community into tightly knit parts."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..batches import even_batches
from ..jit import Runner
from .levels import Level, Tally, add_row, new_tally


class _Parts(NamedTuple):
    """A part bears the number of its first node, which never leaves it."""

    of_node: Ints
    out_strength: Floats
    in_strength: Floats
    #: Whether no node has joined the part.
    alone: Bools


def refine(level: Level, labels: Ints, order: Ints, run: Runner) -> Ints:
    """Return a part for each node. Parts are connected and lie in one community.

    The rules play no role here: parts are the blocks that the next level may
    move, and a one-sided block is just what mends a one-sided community.
    """
    n = len(labels)
    parts = _Parts(
        np.arange(n, dtype=np.int32),
        level.out_strength.copy(),
        level.in_strength.copy(),
        np.ones(n, bool),
    )
    tally = new_tally(n)
    for start, stop in even_batches(n, len(level.edges.columns) // n + 1):
        run(_grow_parts, level, labels, order[start:stop], parts, tally)
    return parts.of_node


def _grow_parts(
    level: Level, labels: Ints, order: Ints, parts: _Parts, tally: Tally
) -> None:
    """Let each node that is still alone join the part that gains the most."""
    part_of, out, into, alone = parts
    for v in order:
        if not alone[v]:
            continue
        best, best_gain = v, 0.0
        for part in tally.keys[: add_row(tally, 0, level.edges, v, part_of)]:
            weight, tally.sums[part] = tally.sums[part], 0
            if weight > best_gain and labels[part] == labels[v]:
                expected = out[v] * into[part] + into[v] * out[part]
                gain = weight - level.crowding * expected
                if gain > best_gain:
                    best, best_gain = part, gain
        if best != v:
            part_of[v], alone[best] = best, False
            out[best] += out[v]
            into[best] += into[v]
