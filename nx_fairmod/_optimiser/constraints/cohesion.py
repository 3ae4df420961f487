"""Constraints that hold a community together: connectedness, and neighbours in it."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

from ..._kernels.constraints.connectedness import (
    ConnectedState,
    assign_unlabelled,
    new_connected_state,
)
from ..._kernels.constraints.neighbours import NeighbourState
from ..._kernels.constraints.penalties import HARD, Priority
from ..._kernels.runtime.executor import Executor
from ..._kernels.structures.accumulator import new_accumulator
from ..._kernels.structures.arrays import NONE, Ints
from ..._kernels.structures.components import spanning_forest
from ..._kernels.structures.csr import CSR, positions_by_key
from .base import Constraint


class Connected(Constraint):
    """Keeps communities connected, within each component of the graph.

    Nodes that share one of `units` are connected, and must not be separated.
    """

    def __init__(
        self, edges: CSR, executor: Executor, units: Ints | None = None
    ) -> None:
        n = len(edges.indptr) - 1
        self.edges = edges
        self.components = spanning_forest(edges, np.zeros(n, np.int32), executor).pieces
        self.units = np.arange(n, dtype=np.int32) if units is None else units

    def project(self, labels: Ints, executor: Executor) -> Ints:
        """Keep each community's largest piece, and give the others to neighbours."""
        labels = labels.astype(np.int32, copy=False)
        pieces = spanning_forest(self.edges, labels, executor).pieces
        sizes, first = np.bincount(pieces), np.unique(pieces, return_index=True)[1]
        places = labels[first] * np.int64(len(labels)) + self.components[first]
        by_size = np.argsort(-sizes, kind="stable")
        largest = by_size[np.unique(places[by_size], return_index=True)[1]]
        if len(largest) == len(sizes):
            return labels
        labels = np.where(np.isin(pieces, largest), labels, NONE).astype(np.int32)
        members = positions_by_key(self.units, len(labels))
        queue = np.empty_like(labels)
        executor.run(assign_unlabelled, self.edges, self.units, members, labels, queue)
        return labels

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> ConnectedState:
        """Return the state of a partition that satisfies the constraint."""
        return new_connected_state(self.edges, self.components, labels, count, executor)


@dataclass
class Neighbours(Constraint):
    """Gives node ``v`` at least ``needs[v]`` of the nodes in its row of `wanted`."""

    wanted: CSR
    #: The transpose of `wanted`.
    wanted_by: CSR
    needs: Ints
    priority: Priority = HARD

    def __post_init__(self) -> None:
        # A node that needs several neighbours takes others with it. In teams, where the
        # constraint is soft, the sizes are too tight for sets of nodes to move.
        several = self.needs.max(initial=0) > 1
        self.needs_coarse_moves = bool(self.priority == HARD and several)

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> NeighbourState:
        """Return the state of this partition."""
        n = len(labels)
        state = NeighbourState(
            self.wanted,
            self.wanted_by,
            np.arange(n, dtype=np.int32),
            np.arange(n + 1, dtype=np.int64),
            self.needs.astype(np.float64),
            self.priority,
            np.zeros(n),
            np.full(n, penalty),
            new_accumulator(count),
            np.zeros(1, np.int64),
        )
        state.refresh(labels, executor)
        return state


def must_link_sets(
    indptr: Ints, wanted: Ints, needs: Ints | int, units: Ints | None = None
) -> Ints:
    """Number the sets that stay whole because some node needs all that it wants.

    `indptr` and `wanted` are compressed rows. Any `units` stay whole too.
    """
    from scipy.sparse.csgraph import connected_components

    degrees = np.diff(indptr)
    units = np.arange(len(degrees)) if units is None else units
    bound, count = degrees <= needs, int(units.max()) + 1
    tails = np.repeat(units[bound], degrees[bound])
    heads = units[wanted[np.repeat(bound, degrees)]]
    links = scipy.sparse.coo_array((np.ones(len(tails)), (tails, heads)), (count,) * 2)
    return np.asarray(connected_components(links, directed=False)[1][units], np.int32)
