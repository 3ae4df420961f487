"""A tree of lower bounds on strength, over the communities in name order."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..jit import jitable
from .clusters import Clusters, expected_weight
from .mixes import SEVERAL

_ALL, _OTHERS = 0, 1


class Floors(NamedTuple):
    """Arrays by tree node; the root is 1, and node i has children 2i and 2i + 1.

    Column 0 holds the least strength below a node. Column 1 leaves out those who
    share the leaning of the weakest, as a community of that leaning must.
    """

    out_strength: Floats
    in_strength: Floats
    leaning: Ints


def new_floors(leaves: int) -> Floors:
    """Return room for a tree with a power of two of `leaves`."""
    shape = 2 * leaves, 2
    return Floors(np.empty(shape), np.empty(shape), np.empty(2 * leaves, np.int64))


@jitable
def gain_bound(
    floors: Floors, node: int, clusters: Clusters, u: int, leaning: int
) -> float:
    """Return the most that `u` can gain by an unlinked merge below `node`."""
    column = _OTHERS if leaning >= 0 and leaning == floors.leaning[node] else _ALL
    out, into = floors.out_strength[node, column], floors.in_strength[node, column]
    return -np.inf if out == np.inf else -expected_weight(clusters, u, out, into)


@jitable
def set_leaf(floors: Floors, node: int, out: float, into: float, leaning: int) -> None:
    """Describe a leaf, without updating the nodes above it."""
    floors.out_strength[node, _ALL], floors.in_strength[node, _ALL] = out, into
    floors.out_strength[node, _OTHERS] = floors.in_strength[node, _OTHERS] = np.inf
    floors.leaning[node] = leaning


@jitable
def clear_leaf(floors: Floors, node: int) -> None:
    """Empty a leaf, without updating the nodes above it."""
    set_leaf(floors, node, np.inf, np.inf, SEVERAL)


@jitable
def update_node(floors: Floors, node: int) -> None:
    """Recompute `node` from its children."""
    out, into, leaning = floors
    weak, strong = 2 * node, 2 * node + 1
    if out[strong, _ALL] + into[strong, _ALL] < out[weak, _ALL] + into[weak, _ALL]:
        weak, strong = strong, weak
    leaning[node] = leaning[weak]
    column = _OTHERS if leaning[strong] == leaning[weak] else _ALL
    for floor in (out, into):
        floor[node, _ALL] = min(floor[weak, _ALL], floor[strong, _ALL])
        floor[node, _OTHERS] = min(floor[weak, _OTHERS], floor[strong, column])


@jitable
def update_above(floors: Floors, node: int) -> None:
    """Recompute every node on the way from a leaf to the root."""
    while node > 1:
        node //= 2
        update_node(floors, node)
