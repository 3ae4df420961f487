"""Leiden's refinement: split each community into tightly knit parts."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..jit import Runner
from .levels import Level, Tally, add_row, new_tally


def refine(level: Level, labels: Ints, order: Ints, run: Runner) -> Ints:
    """Return a part for each node. Parts are connected and lie in one community.

    The rules play no role here: parts are the blocks that the next level may
    move, and a one-sided block is just what mends a one-sided community.
    """
    n = len(labels)
    parts = np.arange(n, dtype=np.int32)
    out, into = level.out_strength.copy(), level.in_strength.copy()
    run(
        _grow_parts,
        level,
        labels,
        order,
        parts,
        out,
        into,
        np.ones(n, bool),
        new_tally(n),
    )
    return parts


def _grow_parts(
    level: Level,
    labels: Ints,
    order: Ints,
    parts: Ints,
    out: Floats,
    into: Floats,
    alone: Bools,
    tally: Tally,
) -> None:
    """Let each node that is still alone join the part that gains the most."""
    for v in order:
        if not alone[v]:
            continue
        best, best_gain = v, 0.0
        for part in tally.keys[: add_row(tally, 0, level.edges, v, parts)]:
            weight, tally.sums[part] = tally.sums[part], 0
            # A part bears the number of its first node, which never leaves it.
            if weight > best_gain and labels[part] == labels[v]:
                gain = weight - level.crowding * (
                    out[v] * into[part] + into[v] * out[part]
                )
                if gain > best_gain:
                    best, best_gain = part, gain
        if best != v:
            parts[v], alone[best] = best, False
            out[best] += out[v]
            into[best] += into[v]
