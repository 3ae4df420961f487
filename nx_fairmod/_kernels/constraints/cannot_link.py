"""Pairs of nodes that may not share a community."""

from typing import NamedTuple

from ..runtime.jit import jitable, signed
from ..structures.arrays import Floats, Ints
from ..structures.csr import CSR, positions_by_key, row_range
from .penalties import PenaltyUpdate, Priority, next_penalty
from .protocol import Aggregation


class CannotLinkState(NamedTuple):
    """The penalty of every pair."""

    #: Pair ``p`` is ``ends[2 * p]`` and ``ends[2 * p + 1]``.
    ends: Ints
    #: By node: its places in `ends`.
    places: CSR
    priority: Priority
    penalties: Floats

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Return the cost saved if `v` left its community."""
        return _cost(self, labels, v, signed(labels[v]))

    @jitable
    def insertion_gain(self, labels: Ints, v: int, c: int) -> float:
        """Return the cost saved if `v` joined `c`, which is never positive."""
        return -_cost(self, labels, v, c)

    @jitable
    def update_penalties(self, labels: Ints, update: PenaltyUpdate) -> float:
        """Update every penalty, and return the infeasibility."""
        total, (infeasibility, weight) = 0.0, self.priority
        for p in range(len(self.penalties)):
            one, other = self.ends[2 * p], self.ends[2 * p + 1]
            violated = labels[one] == labels[other]
            self.penalties[p] = next_penalty(
                update, signed(labels[one]), self.penalties[p], violated, weight
            )
            if violated:
                total += infeasibility
        return total

    def aggregate(self, aggregation: Aggregation) -> "CannotLinkState":
        """Return the state of the same pairs, between parts."""
        ends = aggregation.parts[self.ends]
        return self._replace(
            ends=ends, places=positions_by_key(ends, len(aggregation.labels))
        )


@jitable
def _cost(state: CannotLinkState, labels: Ints, v: int, c: int) -> float:
    """Return the penalties of the pairs between `v` and other nodes of `c`."""
    cost = 0.0
    for i in row_range(state.places, v):
        place = state.places.columns[i]
        other = state.ends[place ^ 1]
        if other != v and labels[other] == c:
            cost += state.penalties[place // 2]
    return cost
