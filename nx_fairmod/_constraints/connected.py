"""The constraint that keeps every community connected."""

import numpy as np

from .._kernels.constraints.connectedness import (
    ConnectedState,
    assign_unlabelled,
    new_connected_state,
)
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.components import spanning_forest
from .._kernels.structures.csr import CSR, positions_by_key
from .base import Constraint


class ConnectedConstraint(Constraint):
    """Keeps communities connected, within each component of the graph.

    Nodes that share one of `units` are connected, and must not be separated.
    """

    follows_edges = True
    #: What each node counts for in the size of its piece, if not 1.
    weights: Ints | None = None

    def __init__(self, edges: CSR, executor: Executor, units: Ints | None = None):
        n, self.edges = len(edges.indptr) - 1, edges
        self.components = spanning_forest(edges, np.zeros(n, np.int32), executor).pieces
        self.units = np.arange(n, dtype=np.int32) if units is None else units

    def project(self, labels: Ints, executor: Executor) -> Ints:
        """Keep each community's largest piece, and give the others to neighbours."""
        labels = labels.astype(np.int32, copy=False)
        pieces = spanning_forest(self.edges, labels, executor).pieces
        sizes = np.bincount(pieces, self.weights)
        first = np.unique(pieces, return_index=True)[1]
        places = labels[first] * np.int64(len(labels)) + self.components[first]
        by_size = np.argsort(-sizes, kind="stable")
        largest = by_size[np.unique(places[by_size], return_index=True)[1]]
        if len(largest) == len(sizes):
            return labels
        labels = np.where(np.isin(pieces, largest), labels, NONE)
        return spread_labels(self.edges, self.units, labels, executor)

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> ConnectedState:
        """Return the state of a partition that satisfies the constraint."""
        return new_connected_state(self.edges, self.components, labels, count, executor)


def spread_labels(edges: CSR, units: Ints, labels: Ints, executor: Executor) -> Ints:
    """Return `labels`, where each unit that has NONE takes the nearest other label."""
    labels, members = labels.astype(np.int32), positions_by_key(units, len(labels))
    executor.run(assign_unlabelled, edges, units, members, labels, labels.copy())
    return labels
