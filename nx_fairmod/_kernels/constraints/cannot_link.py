"""Sets of nodes, of which no two may share a community.

Each member beyond the first in a community is one violation. A set keeps its members
in a hash table by community, so a move takes no longer for a large set than for a pair.
"""

from typing import NamedTuple

from ..runtime.jit import jitable, signed
from ..structures.arrays import NONE, Floats, Ints
from ..structures.csr import CSR, positions_by_key, row_range
from .penalties import PenaltyUpdate, Priority, next_penalty
from .protocol import Aggregation


class CannotLinkState(NamedTuple):
    """The penalty of every set. Each update rebuilds the hash tables."""

    #: By set: its nodes. A position in these rows is an *entry*.
    sets: CSR
    #: By entry, its set; and by node, its entries.
    owners: Ints
    entries: CSR
    priority: Priority
    penalties: Floats
    #: Circular lists: the neighbours of each entry, and then of each bucket's head.
    after: Ints
    before: Ints

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Return the cost saved if `v` left its community."""
        return _cost(self, labels, v, signed(labels[v]))

    @jitable
    def insertion_gain(self, labels: Ints, v: int, c: int) -> float:
        """Return the cost saved if `v` joined `c`, which is never positive."""
        return -_cost(self, labels, v, c)

    @jitable
    def apply_move(self, labels: Ints, v: int, c: int) -> float:
        """Move the entries of `v` to the buckets of `c`."""
        for i in row_range(self.entries, v):
            entry = signed(self.entries.columns[i])
            self.after[self.before[entry]] = self.after[entry]
            self.before[self.after[entry]] = self.before[entry]
            _insert(self, entry, c)
        return 0.0

    @jitable
    def update_penalties(self, labels: Ints, update: PenaltyUpdate) -> float:
        """Update every penalty, and return the infeasibility."""
        total, (infeasibility, weight) = 0.0, self.priority
        for head in range(len(self.owners), len(self.after)):
            self.after[head] = self.before[head] = head
        for s in range(len(self.penalties)):
            penalty, violated = self.penalties[s], False
            for i in row_range(self.sets, s):
                c = signed(labels[self.sets.columns[i]])
                shared = _holds_other(self, labels, s, NONE, c)
                if shared or not violated:
                    self.penalties[s] = next_penalty(update, c, penalty, shared, weight)
                if shared:
                    total, violated = total + infeasibility, True
                _insert(self, signed(i), c)
        return total

    def aggregate(self, aggregation: Aggregation) -> "CannotLinkState":
        """Return the state of the same sets, of parts."""
        parts = aggregation.parts[self.sets.columns]
        entries = positions_by_key(parts, len(aggregation.labels))
        return self._replace(sets=self.sets._replace(columns=parts), entries=entries)


@jitable
def _cost(state: CannotLinkState, labels: Ints, v: int, c: int) -> float:
    """Return the penalties of the sets that have both `v` and another node of `c`."""
    cost, previous = 0.0, NONE
    for i in row_range(state.entries, v):
        s = signed(state.owners[state.entries.columns[i]])
        # A coarse node may be in a set several times.
        if s != previous and _holds_other(state, labels, s, v, c):
            cost += state.penalties[s]
        previous = s
    return cost


@jitable
def _head(state: CannotLinkState, s: int, c: int) -> int:
    """Return the bucket of `c` in set `s`, which has one for each of its members."""
    first, stop = state.sets.indptr[s], state.sets.indptr[s + 1]
    return signed(len(state.owners) + first + c % (stop - first))


@jitable
def _holds_other(state: CannotLinkState, labels: Ints, s: int, v: int, c: int) -> bool:
    """Return whether `c` holds a member of set `s` besides `v`."""
    entry = state.after[_head(state, s, c)]
    while entry < len(state.owners):
        other = state.sets.columns[entry]
        if other != v and labels[other] == c:
            return True
        entry = state.after[entry]
    return False


@jitable
def _insert(state: CannotLinkState, entry: int, c: int) -> None:
    head = _head(state, signed(state.owners[entry]), c)
    state.before[entry], state.after[entry] = head, state.after[head]
    state.before[state.after[head]] = state.after[head] = entry
