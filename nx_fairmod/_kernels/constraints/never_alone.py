"""Nobody is the only one of their kind in a community."""

from typing import NamedTuple

from ..runtime.jit import jitable, signed
from ..structures.arrays import Floats, Ints
from ..structures.csr import CSR, row_range, value_at
from .penalties import PenaltyUpdate, Priority, next_penalty
from .protocol import Aggregation


class NeverAloneState(NamedTuple):
    """The count of every kind in every community."""

    kinds: CSR
    priority: Priority
    #: By community and kind.
    counts: Floats
    penalties: Floats

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Return the cost saved if `v` left its community."""
        return _saved(self, v, signed(labels[v]), -1.0)

    @jitable
    def insertion_gain_bound(self, c: int) -> float:
        """Return all that `c` costs now."""
        cost = 0.0
        for kind in range(self.counts.shape[1]):
            cost += self.penalties[c, kind] * (self.counts[c, kind] == 1)
        return cost

    @jitable
    def insertion_gain(self, labels: Ints, v: int, c: int) -> float:
        """Return the cost saved if `v` joined `c`."""
        return _saved(self, v, c, 1.0)

    @jitable
    def apply_move(self, labels: Ints, v: int, c: int) -> float:
        """Record the move of `v` to `c`."""
        for i in row_range(self.kinds, v):
            self.counts[labels[v], self.kinds.columns[i]] -= value_at(self.kinds, i)
            self.counts[c, self.kinds.columns[i]] += value_at(self.kinds, i)
        return 0.0

    @jitable
    def update_penalties(self, labels: Ints, update: PenaltyUpdate) -> float:
        """Update every penalty, and return the infeasibility."""
        total, (infeasibility, weight), penalties = (
            0.0,
            self.priority,
            self.penalties,
        )
        for c in range(len(penalties)):
            for kind in range(penalties.shape[1]):
                violated = self.counts[c, kind] == 1
                penalties[c, kind] = next_penalty(
                    update, c, penalties[c, kind], violated, weight
                )
                if violated:
                    total += infeasibility
        return total

    def aggregate(self, aggregation: Aggregation) -> "NeverAloneState":
        """Return the state with the counts of each part."""
        return self._replace(kinds=aggregation.summed(self.kinds, self.counts.shape[1]))


@jitable
def _saved(state: NeverAloneState, v: int, c: int, sign: float) -> float:
    saved = 0.0
    for i in row_range(state.kinds, v):
        kind = state.kinds.columns[i]
        count = state.counts[c, kind]
        after = count + sign * value_at(state.kinds, i)
        saved += state.penalties[c, kind] * (int(count == 1) - int(after == 1))
    return saved
