"""Every node has some of its neighbours, or of those it wished for, in its community.

Each node makes a *demand*, which its *supporters* meet by sharing its community. At
coarser levels a part owns the demands that its own nodes do not meet among themselves.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.sparse

from ..runtime.executor import Executor
from ..runtime.jit import jitable, signed, unsigned
from ..structures.accumulator import Accumulator
from ..structures.arrays import Floats, Ints
from ..structures.csr import CSR, row_range, to_csr, to_scipy, value_at
from .penalties import PenaltyUpdate, Priority, next_penalty
from .protocol import Aggregation


class NeighbourState(NamedTuple):
    """The support that every demand has."""

    #: By demand, the nodes that support it; and by node, the demands it supports.
    supporters: CSR
    supported: CSR
    #: By demand, its node; and by node, where its demands begin.
    owners: Ints
    first_owned: Ints
    needs: Floats
    priority: Priority
    #: By demand: its support less its need.
    spare: Floats
    penalties: Floats
    #: By community: what the moving node would save others there. And its keys used.
    gains: Accumulator
    used: Ints

    @jitable
    def removal_gain(self, labels: Ints, v: int) -> float:
        """Select `v`, and return the cost saved if it left its community."""
        (gains, keys, listed), supported, spare = self.gains, self.supported, self.spare
        for i in range(self.used[0]):
            gains[keys[i]], listed[keys[i]] = 0.0, False
        saved, used = 0.0, 0
        for i in row_range(supported, v):
            d, support = unsigned(supported.columns[i]), value_at(supported, i)
            if spare[d] >= support:  # most are met whatever `v` does
                continue
            c = labels[self.owners[d]]
            if c == labels[v]:
                saved -= self.penalties[d] * min(support - spare[d], support)
            elif spare[d] < 0:
                keys[used] = c
                used += not listed[c]
                listed[c] = True
                gains[c] += self.penalties[d] * min(-spare[d], support)
        self.used[0] = used
        for own in range(self.first_owned[v], self.first_owned[v + 1]):
            saved += self.penalties[own] * max(-spare[own], 0.0)
        return saved

    @jitable
    def insertion_gain_bound(self, c: int) -> float:
        """Return what the moving node would save the members of `c`."""
        saved: float = self.gains.sums[c]
        return saved

    @jitable
    def insertion_gain(self, labels: Ints, v: int, c: int) -> float:
        """Return the cost saved if `v` joined `c`."""
        saved: float = self.gains.sums[c]
        for d in range(self.first_owned[v], self.first_owned[v + 1]):
            support = _support(self.supporters, labels, d, c, self.needs[d])
            saved -= self.penalties[d] * max(self.needs[d] - support, 0.0)
        return saved

    @jitable
    def apply_move(self, labels: Ints, v: int, c: int) -> float:
        """Record the move of `v` to `c`."""
        supported, source = self.supported, labels[v]
        for i in row_range(supported, v):
            d = unsigned(supported.columns[i])
            home = labels[unsigned(self.owners[d])]
            self.spare[d] += value_at(supported, i) * (
                int(home == c) - int(home == source)
            )
        for own in range(self.first_owned[v], self.first_owned[v + 1]):
            support = _support(self.supporters, labels, own, c, np.inf)
            self.spare[own] = support - self.needs[own]
        return 0.0

    @jitable
    def update_penalties(self, labels: Ints, update: PenaltyUpdate) -> float:
        """Update every penalty, and return the infeasibility."""
        total, (infeasibility, weight) = 0.0, self.priority
        for d in range(len(self.owners)):
            c, violated = signed(labels[self.owners[d]]), self.spare[d] < 0
            self.penalties[d] = next_penalty(
                update, c, self.penalties[d], violated, weight
            )
            if violated:
                total += infeasibility
        return total

    def aggregate(self, aggregation: Aggregation) -> "NeighbourState":
        """Return the state of the demands that are not met within their part."""
        parts, count = aggregation.parts, len(aggregation.labels)
        owners, within = (
            parts[self.owners],
            self._support_under(parts, aggregation.executor),
        )
        kept = np.flatnonzero(within < self.needs)
        kept = kept[np.argsort(owners[kept], kind="stable")]
        entries = to_scipy(self.supporters, len(parts))[kept].tocoo()
        outside = parts[entries.col] != owners[kept][entries.row]
        where = entries.row[outside], parts[entries.col[outside]]
        shape = len(kept), count
        supporters = scipy.sparse.coo_array((entries.data[outside], where), shape=shape)
        return self._replace(
            supporters=to_csr(supporters.tocsr()),
            supported=to_csr(supporters.T.tocsr()),
            owners=owners[kept],
            first_owned=np.searchsorted(owners[kept], np.arange(count + 1)),
            needs=(self.needs - within)[kept],
            spare=self.spare[kept],
            penalties=self.penalties[kept],
        )

    def refresh(self, labels: Ints, executor: Executor) -> None:
        """Count every demand's support anew."""
        self.spare[:] = self._support_under(labels, executor) - self.needs

    def _support_under(self, labels: Ints, executor: Executor) -> Floats:
        support = np.empty(len(self.owners))
        arguments = _count_support, self.supporters, self.owners, labels, support
        executor.share(partial(executor.run, *arguments), self.supporters.indptr)
        return support


def _count_support(
    supporters: CSR, owners: Ints, labels: Ints, out: Floats, start: int, stop: int
) -> None:
    for d in range(start, stop):
        out[d] = _support(supporters, labels, d, labels[owners[d]], np.inf)


@jitable
def _support(supporters: CSR, labels: Ints, d: int, c: int, enough: float) -> float:
    """Return the support for demand `d` in `c`, counting no further than `enough`."""
    found = 0.0
    for i in row_range(supporters, d):
        found += value_at(supporters, i) * (
            labels[unsigned(supporters.columns[i])] == c
        )
        if found >= enough:
            break
    return found
