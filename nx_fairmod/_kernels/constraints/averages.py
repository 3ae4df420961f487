"""Bounds on AWD and on Q^P, each of which is a sum over the communities.

A bound has one penalty, on a norm of the whole table of deviations from proportion.
Moves are priced against the running total, and the price falls to 0 just below the
bound, as in an augmented Lagrangian. So a penalty that is too high does little harm:
the total settles near the bound, where the price is the Lagrange multiplier.
"""

import math
from typing import NamedTuple

from ..runtime.jit import jitable, signed, unsigned
from ..structures.arrays import Floats, Ints
from ..structures.csr import CSR, row_range, value_at
from .penalties import HARD, PenaltyUpdate, next_penalty
from .protocol import Aggregation

#: The two measures.
AWD, QP = range(2)
#: The rows of `AverageState.ledger`, which has a column for each measure: the bound on
#: the total, the norm at which the price is full, the range below that over which it
#: falls to 0, the factor in the norm, that on coarser levels, and the penalty.
LIMIT, FULL, RANGE, FACTOR, COARSE_FACTOR, PENALTY = range(6)
#: The total now, and once the moving node has left.
_TOTAL, _REST = range(6, 8)
LEDGER_ROWS = 8
_VIOLATED = HARD.infeasibility


class AverageState(NamedTuple):
    """The group counts of every community. The first update computes the totals."""

    #: By node: its count in each group, and then in each attribute.
    columns: CSR
    #: By attribute: its first column, and the weight of each measure in the total.
    starts: Ints
    weights: Floats
    #: By column: its sum over all nodes.
    overall: Floats
    #: By community and column, and by community and measure.
    sums: Floats
    terms: Floats
    ledger: Floats
    #: The row of the moving node.
    moving: Floats
    #: The cost once it has left, and the most that it can save from there.
    costs: Floats

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Select `v`, and return the cost saved if it left its community."""
        columns, ledger, c = self.columns, self.ledger, signed(labels[v])
        for j in range(len(self.moving)):
            self.moving[j] = 0.0
        for i in row_range(columns, v):
            self.moving[unsigned(columns.columns[i])] = value_at(columns, i)
        left, own = _terms(self, c, 1.0, -1.0), _terms(self, c, 0.0, 1.0)
        before = after = least = 0.0
        for m in range(2):
            if ledger[LIMIT, m] < math.inf:
                ledger[_REST, m] = ledger[_TOTAL, m] - self.terms[c, m] + left[m]
                norm = _norm(ledger, m, ledger[_REST, m])
                before += _cost(ledger, m, _norm(ledger, m, ledger[_TOTAL, m]))
                after += _cost(ledger, m, norm)
                least += _cost(ledger, m, norm - _norm(ledger, m, own[m]))
        self.costs[0], self.costs[1] = after, after - least
        return before - after

    @jitable
    def insertion_gain_bound(self, c: int) -> float:
        """Return the bound that the triangle inequality gives."""
        bound: float = self.costs[1]
        return bound

    @jitable
    def insertion_gain(self, labels: Ints, v: int, c: int) -> float:
        """Return the cost saved if `v` joined `c`."""
        ledger, joined = self.ledger, _terms(self, c, 1.0, 1.0)
        saved: float = self.costs[0]
        for m in range(2):
            if ledger[LIMIT, m] < math.inf:
                total = ledger[_REST, m] - self.terms[c, m] + joined[m]
                saved -= _cost(ledger, m, _norm(ledger, m, total))
        return saved

    @jitable
    def apply_move(self, labels: Ints, v: int, c: int) -> float:
        """Record the move of `v` to `c`."""
        for community, sign in ((signed(labels[v]), -1.0), (c, 1.0)):
            for j in range(len(self.moving)):
                self.sums[community, j] += sign * self.moving[j]
            terms = _terms(self, community, 1.0, 0.0)
            for m in range(2):
                self.ledger[_TOTAL, m] += terms[m] - self.terms[community, m]
                self.terms[community, m] = terms[m]
        return 0.0

    @jitable
    def update_penalties(self, labels: Ints, update: PenaltyUpdate) -> float:
        """Update both penalties, and return the infeasibility."""
        ledger, terms, infeasibility = self.ledger, self.terms, 0.0
        for c in range(len(terms)):
            if math.isnan(terms[c, AWD]):  # from then on, `apply_move` keeps them
                terms[c, AWD], terms[c, QP] = _terms(self, c, 1.0, 0.0)
        for m in range(2):
            if ledger[LIMIT, m] == math.inf:
                continue
            total = 0.0  # summed afresh, so that no error builds up
            for c in range(len(terms)):
                total += terms[c, m]
            violated = total > ledger[LIMIT, m]
            penalty = next_penalty(
                update, signed(labels[0]), ledger[PENALTY, m], violated, 1.0
            )
            ledger[_TOTAL, m], ledger[PENALTY, m] = total, penalty
            infeasibility += _VIOLATED if violated else 0.0
            # A reported price gets more nodes visited. Just below the bound, that is
            # worth its time only for Q^P.
            if m == AWD and not violated:
                continue
            price = penalty * _price_share(ledger, m, _norm(ledger, m, total))
            for c in range(len(terms)):
                if terms[c, m] > 0:
                    update.max_penalty[c] = max(update.max_penalty[c], price)
        return infeasibility

    def aggregate(self, aggregation: Aggregation) -> "AverageState":
        """Return the state with the rows of each part summed, and a ledger of its own.

        Every update sums the totals afresh, so the levels need not share them.
        """
        ledger = self.ledger.copy()
        ledger[[FULL, RANGE, FACTOR]] *= ledger[COARSE_FACTOR] / ledger[FACTOR]
        columns = aggregation.summed(self.columns, len(self.moving))
        return self._replace(columns=columns, ledger=ledger)


@jitable
def _terms(
    state: AverageState, c: int, kept: float, added: float
) -> tuple[float, float]:
    """Return both measures of `kept` times `c` plus `added` times the moving node.

    Both follow from ``y = n * counts - size * p``, which is exactly 0 in a proportional
    community. AWD takes its 1-norm, and Q^P the square of its part orthogonal to ``p``.
    """
    sums, moving, p, starts = state.sums, state.moving, state.overall, state.starts
    awd, qp, c, count = 0.0, 0.0, unsigned(c), len(starts) - 1
    for a in range(count):
        base = unsigned(starts[count] + a)
        n, size = p[base], kept * sums[c, base] + added * moving[base]
        distance = squares = along = norm = 0.0
        for column in range(starts[a], starts[a + 1]):
            j = unsigned(column)
            y = n * (kept * sums[c, j] + added * moving[j]) - size * p[j]
            distance += abs(y)
            squares += y * y
            along += y * p[j]
            norm += p[j] * p[j]
        awd += state.weights[a, AWD] * distance
        qp += state.weights[a, QP] * (squares * norm - along * along)
    return awd, qp


@jitable
def _norm(ledger: Floats, m: int, total: float) -> float:
    """Return a total in the unit of violations, which is about one node."""
    norm: float = ledger[FACTOR, m] * (math.sqrt(abs(total)) if m == QP else total)
    return norm


@jitable
def _price_share(ledger: Floats, m: int, norm: float) -> float:
    """Return the slope of the cost over the penalty, from 0 to 1."""
    share: float = 1 - (ledger[FULL, m] - norm) / ledger[RANGE, m]
    return min(max(share, 0.0), 1.0)


@jitable
def _cost(ledger: Floats, m: int, norm: float) -> float:
    """Return the penalty times the Huber function of the norm."""
    over, share = max(norm - ledger[FULL, m], 0.0), _price_share(ledger, m, norm)
    cost: float = ledger[PENALTY, m] * (over + ledger[RANGE, m] * share * share / 2)
    return cost
