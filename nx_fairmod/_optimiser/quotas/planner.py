"""Turn planned counts into a constraint that the search can meet."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._kernels.structures.arrays import NONE, Ints, by_falling_size
from ..constraints.base import Constraint, Quotas
from ..constraints.cohesion import Connected, Neighbours
from ..constraints.ratio import quota_constraint
from ..constraints.sizes import SizeLimits
from ..promises import Promises
from .bounds import ShareBounds, share_bounds
from .counts import even_quotas, fill_quotas, plan_quotas
from .feasibility import solve_part_quotas, solve_quotas


@dataclass(frozen=True)
class CountPlanner:
    """Offers exact counts in place of the ratio and the size limits."""

    promises: Promises
    #: The constraints that counts do not settle.
    others: tuple[Constraint, ...]

    @property
    def groups(self) -> Ints:
        """The group of each node."""
        return self.promises.attributes[0]

    @property
    def limits(self) -> SizeLimits:
        """The limits on number and size."""
        return self.promises.sizes

    def near(self, labels: Ints) -> Quotas | None:
        """Return quotas that are close to those of `labels`."""
        if any(isinstance(other, Connected | Neighbours) for other in self.others):
            return None  # exact counts and cohesion are seldom met together
        if self.limits.part_sizes:
            return None
        bounds, columns = self._bounds(), self._columns()
        width = len(bounds.group_sizes) + 1
        rows = max(int(labels.max()) + 1, self.limits.n_communities)
        counts = np.bincount(labels * np.int64(width) + columns, minlength=rows * width)
        return self._plan(labels, plan_quotas(counts.reshape(rows, width), bounds))

    def anywhere(self, labels: Ints) -> Quotas | None:
        """Return any quotas, or raise `Infeasible` on proof that there are none."""
        bounds, limits, n = self._bounds(), self.limits, len(labels)
        ignored = int(np.count_nonzero(self.groups == NONE))
        fewest, most = -(-n // limits.max_size), n // limits.min_size
        if limits.part_sizes:
            labels = np.minimum(labels, limits.n_communities - 1)
            return self._plan(labels, solve_part_quotas(bounds, ignored))
        found = int(np.count_nonzero(np.bincount(labels)))
        wanted = limits.n_communities or min(max(found, fewest), most)
        parts = [wanted] if limits.n_communities else [wanted, fewest, most]
        splits = (even_quotas(bounds, ignored, count) for count in parts)
        quotas = next((counts for counts in splits if counts is not None), None)
        if quotas is None:
            quotas = solve_quotas(bounds, ignored, wanted)
        if quotas is None:
            return None
        if labels.max() >= len(quotas):
            labels = by_falling_size(labels) % len(quotas)
        # The larger a community is, the larger its quota.
        ranks = (
            np.bincount(labels, minlength=len(quotas)).argsort(kind="stable").argsort()
        )
        return self._plan(
            labels, quotas[quotas.sum(axis=1).argsort(kind="stable")[ranks]]
        )

    def _bounds(self) -> ShareBounds:
        return share_bounds(self.groups, self.promises)

    def _columns(self) -> Ints:
        return np.where(self.groups == NONE, self.groups.max() + 1, self.groups)

    def _plan(self, labels: Ints, quotas: Ints | None) -> Quotas | None:
        if quotas is None or len(quotas) == 1:  # the search tries one community anyway
            return None
        columns = self._columns()
        force = partial(fill_quotas, columns=columns, quotas=quotas)
        return Quotas(labels, (quota_constraint(columns, quotas), *self.others), force)
