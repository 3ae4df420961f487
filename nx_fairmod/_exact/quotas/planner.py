"""Turn planned counts into a constraint that the search can meet."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..._constraints.base import Constraint
from ..._constraints.proportions import quota_constraint
from ..._constraints.sums import with_sums_joined
from ..._kernels.structures.arrays import NONE, Ints, by_falling_size
from ..._kernels.structures.membership import group_totals, is_counts
from ..._promises.min_ratio import uncounted
from ..._promises.registry import Promises
from ..._search.parallel import Tick
from ..._search.problem import Quotas
from .counts import deal, fill_quotas, plan_quotas
from .programs import solve_part_quotas, solve_quotas

#: Nodes of more kinds than this are not counted out.
_MAX_CELLS = 256


@dataclass(frozen=True)
class CountPlanner:
    """Offers exact counts in place of the ratio, the shares and the size limits.

    It counts *cells*: the sets of nodes that are alike in every attribute.
    """

    promises: Promises
    #: The constraints that counts settle, and the others.
    settled: tuple[Constraint, ...]
    others: tuple[Constraint, ...]
    #: An independent check that labels keep the promises on counts.
    accepts: Callable[[Ints], bool]
    #: Whether to run an integer program where dealing the nodes round fails.
    solves: bool = True

    @property
    def _is_plain(self) -> bool:
        """Whether the cells are the groups of one attribute, and the ignored nodes."""
        first, *others = self.promises.attributes
        return not (others or is_counts(first))

    @cached_property
    def _cells(self) -> Ints:
        first, *_ = attributes = self.promises.attributes
        if self._is_plain:
            return np.where(first == NONE, first.max() + 1, first)
        rows = np.column_stack(attributes)
        return np.unique(rows, axis=0, return_inverse=True)[1].ravel()

    def near(self, labels: Ints) -> Quotas | None:
        """Return quotas that are close to those of `labels`."""
        if any(other.follows_edges for other in self.others):
            return None  # exact counts and cohesion are seldom met together
        limits = self.promises.sizes
        if limits.part_sizes or not self._is_plain:
            return None
        bounds = self.promises.bounds(0)
        counts = group_totals(labels, self._cells)
        rows, width = max(len(counts), limits.n_communities), len(bounds.low) + 1
        counts = np.pad(counts, ((0, rows - len(counts)), (0, width - counts.shape[1])))
        return self._plan(labels, plan_quotas(counts, bounds))

    def anywhere(self, labels: Ints, tick: Tick) -> Quotas | None:
        """Return any quotas, or raise `Infeasible` on proof that there are none."""
        limits, found = self.promises.sizes, int(np.count_nonzero(np.bincount(labels)))
        most = limits.n_communities or limits.total // max(limits.min_size, 1)
        wanted = min(max(found, limits.fewest), most)
        dealt = self.dealt(dict.fromkeys([wanted, limits.fewest, most]))
        if dealt is None:
            quotas = self._solve(wanted, tick)
        elif self._cells.max() < _MAX_CELLS or self._is_plain:
            quotas = group_totals(dealt, self._cells)
        else:  # exact counts of so many cells would leave no move open
            constraints = with_sums_joined(*self.settled, *self.others)
            return Quotas(dealt, constraints, lambda labels: dealt)
        if quotas is None:
            return None
        if limits.part_sizes:
            return self._plan(np.minimum(labels, len(quotas) - 1), quotas)
        if labels.max() >= len(quotas):
            labels = by_falling_size(labels) % len(quotas)
        # The larger a community is, the larger its quota.
        sizes = np.bincount(labels, minlength=len(quotas))
        ranks = sizes.argsort(kind="stable").argsort()
        by_size = quotas.sum(axis=1).argsort(kind="stable")
        return self._plan(labels, quotas[by_size[ranks]])

    def dealt(self, numbers: Iterable[int]) -> Ints | None:
        """Return the first way of dealing the nodes round that keeps the promises."""
        parts, n = self.promises.sizes.part_sizes, len(self._cells)
        for count in numbers:
            shares = np.mean(parts, axis=1) if parts else np.ones(min(count, n))
            for labels in filter(self.accepts, deal(self._cells, shares)):
                return labels
        return None

    def _solve(self, wanted: int, tick: Tick) -> Ints | None:
        """Run the integer program of each attribute. Of several, it can only refute."""
        quotas = None
        for i, groups in enumerate(self.promises.attributes):
            if is_counts(groups) or not self.solves:
                break
            bounds, ignored = self.promises.bounds(i), uncounted(groups)
            if bounds.limits.part_sizes:
                quotas = solve_part_quotas(bounds, ignored, tick)
            else:
                quotas = solve_quotas(bounds, ignored, wanted, tick)
        return quotas if self._is_plain else None

    def _plan(self, labels: Ints, quotas: Ints | None) -> Quotas | None:
        if quotas is None or len(quotas) == 1:  # the search tries one community anyway
            return None
        force = partial(fill_quotas, columns=self._cells, quotas=quotas)
        counts = quota_constraint(self._cells, quotas)
        return Quotas(labels, with_sums_joined(counts, *self.others), force)
