"""Contract the sets of nodes that must stay together, so that each moves as a unit.

Penalties alone would seldom move such a set, since the first node to go violates a
constraint.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse

from .._kernels.multilevel.levels import Level, aggregate, renumber
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.csr import CSR


class Units(NamedTuple):
    """The graph that has a node for each unit."""

    #: By node: its unit.
    of_node: Ints
    level: Level
    #: The weight within units, which `level` leaves out.
    self_loop_weight: float

    def labels_of(self, labels: Ints) -> Ints:
        """Return for each unit the label of one of its nodes."""
        of_unit = np.empty(len(self.level.sizes), labels.dtype)
        of_unit[self.of_node] = labels
        return of_unit

    def divides(self, labels: Ints) -> bool:
        """Return whether the nodes of some unit differ in their labels."""
        return not np.array_equal(self.labels_of(labels)[self.of_node], labels)

    def agreed(self, labels: Ints) -> Ints:
        """Return `labels` with each unit where most of its nodes are."""
        if not self.divides(labels):
            return labels
        count = int(labels.max()) + 1
        pairs = self.of_node * np.int64(count) + labels
        pairs, votes = np.unique(pairs, return_counts=True)
        units, wanted = np.divmod(pairs[np.argsort(-votes, kind="stable")], count)
        of_unit = wanted[np.unique(units, return_index=True)[1]].astype(labels.dtype)
        return of_unit[self.of_node]


def new_units(level: Level, sets: Ints | None, executor: Executor) -> Units | None:
    """Return the units in which nodes share a number of `sets`, if any two do."""
    if sets is None:
        return None
    of_node, count = renumber(sets)
    if count == len(sets):
        return None
    coarse = aggregate(level, of_node, executor)
    return Units(of_node, coarse, _weight(level.edges) - _weight(coarse.edges))


def join_units(units: Ints, tails: Ints, heads: Ints) -> Ints:
    """Return each node's unit, once those of each tail and its head are one."""
    from scipy.sparse.csgraph import connected_components

    ends, count = (units[tails], units[heads]), int(units.max(initial=NONE)) + 1
    links = scipy.sparse.coo_array((np.ones(len(tails)), ends), (count, count))
    return np.asarray(connected_components(links, directed=False)[1][units], np.int32)


def unit_places(pinned: Ints, units: Ints) -> Ints:
    """Return by node a place that some node of its unit is pinned to, or NONE."""
    places = np.full(len(units), NONE)
    np.maximum.at(places, units, pinned)
    return places[units]


def _weight(edges: CSR) -> float:
    return float(np.broadcast_to(edges.values, len(edges.columns)).sum() / 2)
