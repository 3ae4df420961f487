"""Every group keeps enough of its ties, beside the whole network.

A group's *surplus* is the weight that it keeps, less a fixed share of all that is kept.
As in `averages`, its price falls to 0 just above the bound. Nodes with the same groups
are of one *kind*, and a coarse node has a *cell* for each kind among its nodes.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable, signed, unsigned
from ..structures.accumulator import Accumulator, add_entry, merge_rows
from ..structures.arrays import Floats, Ints
from ..structures.csr import CSR, positions_by_key, row_range, value_at
from .penalties import HARD, PenaltyUpdate, next_penalty
from .protocol import Aggregation

#: The rows of `TieState.ledger`: the surplus, the share of all kept weight that is due,
#: the range over which the price falls, the penalty, and the surplus after a removal.
SURPLUS, DUE, RANGE, PENALTY, _REST = range(5)
#: A deficit of this share of the range is only rounding.
_NOISE = 1e-8
#: While a level has more neighbours than this, and over a quarter of the cells', those
#: are not joined: a copy of their edges would take much memory, and save little time.
_LARGE_LEVEL = 1_000_000
_VIOLATED = HARD.infeasibility


class TieState(NamedTuple):
    """The surplus of every group, in median edge weights."""

    #: By cell: its edges, its kind and its node. By node: its cells.
    edges: CSR
    kinds: Ints
    owners: Ints
    cells: CSR
    #: By kind: what each group keeps for an edge of weight 1.
    shares: CSR
    #: It has a column for each group. All levels share it.
    ledger: Floats
    #: By community: the moving node's weight to it, in all and by group. The keys used.
    weights: Accumulator
    by_group: Floats
    used: Ints
    #: The cost once that node has left.
    rest: Floats

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Select `v`, and return the cost saved if it left its community."""
        (sums, keys, listed), by_group = self.weights, self.by_group
        edges, shares, ledger, used = self.edges, self.shares, self.ledger, 0
        for c in keys[: self.used[0]]:
            sums[c], listed[c] = 0.0, False
            for g in range(by_group.shape[1]):
                by_group[c, g] = 0.0
        for position in row_range(self.cells, v):
            cell = signed(self.cells.columns[position])
            for i in row_range(edges, cell):
                other, weight = unsigned(edges.columns[i]), value_at(edges, i)
                if self.owners[other] != v:
                    c = signed(labels[unsigned(self.owners[other])])
                    used = add_entry(self.weights, used, c, weight)
                    for kind in (self.kinds[cell], self.kinds[other]):
                        for j in row_range(shares, kind):
                            by_group[c, shares.columns[j]] += weight * shares.values[j]
        self.used[0], source = used, signed(labels[v])
        for g in range(by_group.shape[1]):
            ledger[_REST, g] = ledger[SURPLUS, g] - _added(self, source, g)
        self.rest[0] = rest = _cost(self, source, 0.0)
        return _cost(self, source, 1.0) - rest

    @jitable
    def insertion_gain_bound(self, c: int) -> float:
        """Return all that is left to save, if the moving node has edges to `c`."""
        bound: float = self.rest[0] * self.weights.listed[c]
        return bound

    @jitable
    def insertion_gain(self, labels: Ints, v: int, c: int) -> float:
        """Return the cost saved if `v` joined `c`."""
        return self.rest[0] - _cost(self, c, 1.0) if self.weights.listed[c] else 0.0

    @jitable
    def apply_move(self, labels: Ints, v: int, c: int) -> float:
        """Record the move of `v` to `c`."""
        for g in range(self.ledger.shape[1]):
            self.ledger[SURPLUS, g] = self.ledger[_REST, g] + _added(self, c, g)
        return 0.0

    @jitable
    def update_penalties(self, labels: Ints, update: PenaltyUpdate) -> float:
        """Update every penalty, and return the infeasibility."""
        ledger, some, highest, infeasibility = self.ledger, signed(labels[0]), 0.0, 0.0
        for g in range(ledger.shape[1]):
            violated = ledger[SURPLUS, g] < -_NOISE * ledger[RANGE, g]
            penalty = next_penalty(update, some, ledger[PENALTY, g], violated, 1.0)
            ledger[PENALTY, g] = penalty
            if violated:
                highest, infeasibility = max(highest, penalty), _VIOLATED
        for c in range(len(update.sizes)):  # a move anywhere may help
            if update.sizes[c]:
                update.max_penalty[c] = max(update.max_penalty[c], highest)
        return infeasibility

    def aggregate(self, aggregation: Aggregation) -> "TieState":
        """Return the state with the cells of each part joined by kind."""
        edges, kinds, executor = self.edges, self.kinds, aggregation.executor
        owners, width = aggregation.parts[self.owners], len(self.shares.indptr)
        if len(aggregation.edges.columns) <= max(_LARGE_LEVEL, len(edges.columns) / 4):
            keys, joined = np.unique(
                owners * np.int64(width) + kinds, return_inverse=True
            )
            members = positions_by_key(
                joined := joined.astype(np.int32), len(keys), executor
            )
            edges = merge_rows(edges, members, joined, len(keys), True, executor)
            owners, kinds = keys // width, (keys % width).astype(np.int32)
        cells = positions_by_key(owners, len(aggregation.labels), executor)
        return self._replace(
            edges=edges, kinds=kinds, owners=owners.astype(np.int32), cells=cells
        )


@jitable
def _added(state: TieState, c: int, g: int) -> float:
    """Return what the moving node adds to the surplus of group `g` by being in `c`."""
    added: float = state.by_group[c, g] - state.ledger[DUE, g] * state.weights.sums[c]
    return added


@jitable
def _cost(state: TieState, c: int, joins: float) -> float:
    """Return the cost, a Huber function, if the moving node joins `c` or does not."""
    ledger, cost = state.ledger, 0.0
    for g in range(ledger.shape[1]):
        surplus, width = (
            ledger[_REST, g] + joins * _added(state, c, g),
            ledger[RANGE, g],
        )
        near = min(max(width - surplus, 0.0), width)
        cost += ledger[PENALTY, g] * (max(-surplus, 0.0) + near * near / (2 * width))
    return cost
