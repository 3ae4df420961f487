"""Bounds on a community's sum of a column, which are linear in its size.

The fairness ratio, the balance of teams, their means and exact quotas are all of this
kind. They differ only in their columns and bounds.
"""

import math
from typing import NamedTuple

from ..runtime.jit import jitable, signed, unsigned
from ..structures.arrays import Floats, Ints
from ..structures.csr import CSR, row_range, value_at
from .penalties import PenaltyUpdate, convex, next_penalty
from .protocol import Aggregation

_SHORT, _OVER = range(2)
#: A gap of no more than this is what rounding leaves when a community empties.
_NOISE = 4e-15


class Bounds(NamedTuple):
    """By column ``j``: ``low * base + least <= sum <= high * base + most``.

    Further columns, which have no bounds, count the nodes that make up a base.
    """

    #: The column whose sum is the base.
    base: Ints
    low: Floats
    high: Floats
    #: One row for each community, or one for all.
    least: Floats
    most: Floats
    #: The two halves of each column's `Priority`.
    infeasibility: Floats
    weight: Floats
    #: Added to any violation, so that even the slightest one is worth repairing.
    offset: float
    #: How much dearer each unit of violation makes the next; see `penalties`.
    curvature: float = 0.0


class SumState(NamedTuple):
    """The sums of every community. The first update computes their gaps and costs."""

    columns: CSR
    bounds: Bounds
    #: By community and column.
    sums: Floats
    #: How far each sum is short of its lower bound, and over its upper one.
    gaps: Floats
    penalties: Floats
    #: By community; NaN until the first update.
    costs: Floats
    #: The row of the moving node, and what it adds to the gaps of any community.
    moving: Floats
    widening: Floats

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Select `v`, and return the cost saved if it left its community."""
        columns, bounds, moving = self.columns, self.bounds, self.moving
        for j in range(len(moving)):
            moving[j] = 0.0
        for i in row_range(columns, v):
            moving[unsigned(columns.columns[i])] = value_at(columns, i)
        for j in range(len(bounds.low)):
            base = moving[unsigned(bounds.base[j])]
            self.widening[_SHORT, j] = bounds.low[j] * base - moving[j]
            self.widening[_OVER, j] = moving[j] - bounds.high[j] * base
        return _saved(self, signed(labels[v]), -1.0)

    @jitable
    def insertion_gain_bound(self, c: int) -> float:
        """Return all that `c` costs now."""
        cost: float = self.costs[unsigned(c)]
        return cost

    @jitable
    def insertion_gain(self, labels: Ints, v: int, c: int) -> float:
        """Return the cost saved if `v` joined `c`."""
        return _saved(self, c, 1.0)

    @jitable
    def apply_move(self, labels: Ints, v: int, c: int) -> float:
        """Record the move of `v` to `c`."""
        for community, sign in ((signed(labels[v]), -1.0), (c, 1.0)):
            for j in range(len(self.moving)):
                self.sums[community, j] += sign * self.moving[j]
            _assess(self, community)
        return 0.0

    @jitable
    def update_penalties(self, labels: Ints, update: PenaltyUpdate) -> float:
        """Update every penalty, and return the infeasibility."""
        bounds, gaps, penalties = self.bounds, self.gaps, self.penalties
        infeasibility = 0.0
        for c in range(len(self.costs)):
            if math.isnan(self.costs[c]):  # from then on, `apply_move` keeps the gaps
                _assess(self, c)
            self.costs[c] = 0.0
            for j in range(len(bounds.low)):
                gap = max(gaps[_SHORT, c, j], gaps[_OVER, c, j])
                violated = gap > _NOISE
                penalty = next_penalty(
                    update, c, penalties[c, j], violated, bounds.weight[j]
                )
                penalties[c, j] = penalty
                if violated:
                    self.costs[c] += penalty * _amount(bounds, gap)
                    infeasibility += bounds.infeasibility[j]
        return infeasibility

    def aggregate(self, aggregation: Aggregation) -> "SumState":
        """Return the state with the rows of each part summed."""
        return self._replace(columns=aggregation.summed(self.columns, len(self.moving)))


@jitable
def _amount(bounds: Bounds, gap: float) -> float:
    """Return what a gap costs at a penalty of 1."""
    return (convex(gap, bounds.curvature) + bounds.offset) * (gap > _NOISE)


@jitable
def _saved(state: SumState, c: int, sign: float) -> float:
    """Return what `c` saves if the moving node is added, or taken away."""
    gaps, widening, penalties = state.gaps, state.widening, state.penalties
    cost, c = 0.0, unsigned(c)
    for j in range(penalties.shape[1]):
        short = gaps[_SHORT, c, j] + sign * widening[_SHORT, j]
        over = gaps[_OVER, c, j] + sign * widening[_OVER, j]
        gap = short if short > over else over
        cost += penalties[c, j] * _amount(state.bounds, gap)
    saved: float = state.costs[c] - cost
    return saved


@jitable
def _assess(state: SumState, c: int) -> None:
    """Work out the gaps and cost of `c` from its sums, so that no error builds up."""
    bounds, sums, cost, c = state.bounds, state.sums, 0.0, unsigned(c)
    row = c if len(bounds.least) > 1 else unsigned(0)
    for j in range(len(bounds.low)):
        base = sums[c, unsigned(bounds.base[j])]
        short = bounds.low[j] * base + bounds.least[row, j] - sums[c, j]
        over = sums[c, j] - bounds.high[j] * base - bounds.most[row, j]
        state.gaps[_SHORT, c, j], state.gaps[_OVER, c, j] = short, over
        gap = short if short > over else over
        cost += state.penalties[c, j] * _amount(bounds, gap)
    state.costs[c] = cost
