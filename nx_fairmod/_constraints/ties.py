"""The constraint on the share of its ties that each group keeps."""

from collections.abc import Sequence

import numpy as np

from .._convert.ties import node_ties
from .._kernels.constraints.ties import TieState
from .._kernels.runtime.executor import Executor
from .._kernels.structures.accumulator import new_accumulator
from .._kernels.structures.arrays import Ints
from .._kernels.structures.csr import positions_by_key, to_csr, to_scipy
from .._kernels.structures.membership import node_sizes
from .._kernels.structures.network import Network, edges_of
from .base import Constraint
from .proportions import count_columns

#: The price falls to 0 over this share of a group's ties, plus one edge.
_PRICE_RANGE = 0.005


class TieConstraint(Constraint):
    """Keeps the tie ratio of every attribute at `ratio` or above."""

    def __init__(self, network: Network, codes: Sequence[Ints], ratio: float) -> None:
        self.network, self.edges, table = network, edges_of(network), np.c_[*codes]
        _, first, kinds = np.unique(
            table, return_index=True, return_inverse=True, axis=0
        )
        self.kinds = kinds.ravel().astype(np.int32)
        rows = count_columns([each[first] for each in codes], 1.0)
        counts = to_scipy(rows, rows.columns.max() + 1)[:, : -len(codes)]
        scale = node_sizes(codes[0][first]).clip(1) * np.median(self.edges.values)
        self.shares = (counts / scale[:, None]).tocsr()
        self.rows = to_csr(self.shares)
        strengths = network.out_strength + network.in_strength
        held = np.bincount(self.kinds, strengths) @ self.shares
        self.due, self.ranges = ratio * held / network.total, _PRICE_RANGE * held + 1

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> TieState:
        """Return the state of this partition."""
        kept = np.bincount(self.kinds, node_ties(self.network, labels)[0])
        surplus, zeros = kept @ self.shares - self.due * kept.sum() / 2, 0 * self.due
        return TieState(
            self.edges,
            self.kinds,
            nodes := np.arange(len(labels), dtype=np.int32),
            positions_by_key(nodes, len(nodes), executor),
            self.rows,
            np.array([surplus, self.due, self.ranges, zeros + penalty, zeros]),
            new_accumulator(count),
            np.zeros((count, len(surplus))),
            np.zeros(1, np.int64),
            np.zeros(1),
        )
