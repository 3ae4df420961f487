"""Hold back all but one of a hub's identical leaves.

Leaves of one hub with the same weights and group tie in every merge, so they
merge in node order. Each gets its edge only when the one before it has merged;
otherwise the hub would compare them all at every step.
"""

from typing import NamedTuple

import numpy as np

from ..structures.arrays import NONE, Bools, Ints
from ..structures.network import Network, node_count


class Leaves(NamedTuple):
    """Arrays by node."""

    next_twin: Ints
    waiting: Bools


def find_twin_leaves(network: Network, groups: Ints, names: Ints) -> Leaves:
    """Chain the leaves that differ only in their place in the node order."""
    leaves = np.flatnonzero(np.diff(network.indptr) == 1)
    edges = network.indptr[leaves]
    traits = np.stack(
        [
            network.neighbors[edges],
            network.weights[edges],
            network.out_strength[leaves],
            network.in_strength[leaves],
            groups[leaves],
        ]
    )
    order = np.lexsort((names[leaves], *traits))
    leaves, traits = leaves[order], traits[:, order]
    same = (traits[:, 1:] == traits[:, :-1]).all(axis=0)
    next_twin = np.full(node_count(network), NONE, np.int32)
    next_twin[leaves[:-1][same]] = leaves[1:][same]
    waiting = np.zeros(node_count(network), bool)
    waiting[leaves[1:][same]] = True
    return Leaves(next_twin, waiting)
