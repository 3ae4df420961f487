"""The framework of FairFN: no move may raise Q^P."""

from typing import NamedTuple

from ..runtime.jit import jitable
from ..structures.arrays import Ints
from ..structures.csr import CSR, row_range, value_at
from ..structures.wide_integers import compare_products
from .protocol import Aggregation


class MonotoneState(NamedTuple):
    """The count of every group in every community."""

    members: CSR
    group_sizes: Ints
    counts: Ints
    #: The counts of the moving node.
    moving: Ints

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Select `v`."""
        for group in range(len(self.moving)):
            self.moving[group] = 0
        for i in row_range(self.members, v):
            self.moving[self.members.columns[i]] = int(value_at(self.members, i))
        return 0.0

    @jitable
    def forbids_move(self, labels: Ints, v: int, c: int) -> float:
        """Decide exactly whether Q^P rises if `v` goes to `c`."""
        norm = shared = own = theirs = 0
        for group in range(len(self.group_sizes)):
            overall, moving = self.group_sizes[group], self.moving[group]
            difference = self.counts[c, group] - self.counts[labels[v], group] + moving
            norm += overall * overall
            shared += moving * difference
            own += moving * overall
            theirs += difference * overall
        # The change has the sign of norm * shared - own * theirs.
        if (shared < 0) != (theirs < 0):
            return 1.0 if shared >= 0 and own > 0 else 0.0
        sign = compare_products(norm, abs(shared), own, abs(theirs))
        return 1.0 if (sign < 0 if shared < 0 else sign > 0) else 0.0

    @jitable
    def apply_move(self, labels: Ints, v: int, c: int) -> float:
        """Record the move of `v` to `c`."""
        for group in range(len(self.group_sizes)):
            self.counts[labels[v], group] -= self.moving[group]
            self.counts[c, group] += self.moving[group]
        return 0.0

    def aggregate(self, aggregation: Aggregation) -> "MonotoneState":
        """Return the state with the counts of each part."""
        return self._replace(members=aggregation.summed(self.members, len(self.moving)))
