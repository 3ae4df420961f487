"""Turn planned counts into a rule that the search can meet."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import NONE, Ints, by_falling_size
from ..rules.protocol import Plan, Rule
from ..rules.ratio import quota_rule
from .feasibility import solve_quotas
from .limits import Demands, Limits, new_demands
from .quotas import dealt_quotas, fill_quotas, plan_quotas


@dataclass(frozen=True)
class CountPlanner:
    """Offers exact counts in place of the ratio and the size limits."""

    groups: Ints
    limits: Limits
    #: The rules that counts do not settle.
    others: tuple[Rule, ...]

    def near(self, labels: Ints) -> Plan | None:
        """Return a plan whose counts are close to those of `labels`."""
        demands, columns = self._demands(), self._columns()
        width = len(demands.group_sizes) + 1
        rows = max(int(labels.max()) + 1, self.limits.n_communities)
        counts = np.bincount(labels * np.int64(width) + columns, minlength=rows * width)
        return self._plan(labels, plan_quotas(counts.reshape(rows, width), demands))

    def anywhere(self, labels: Ints) -> Plan | None:
        """Return any plan, or raise `Infeasible` on proof that there is none."""
        demands, limits, n = self._demands(), self.limits, len(labels)
        ignored = int(np.count_nonzero(self.groups == NONE))
        fewest, most = -(-n // limits.max_size), n // limits.min_size
        found = int(np.count_nonzero(np.bincount(labels)))
        wanted = limits.n_communities or min(max(found, fewest), most)
        hands = [wanted] if limits.n_communities else [wanted, fewest, most]
        deals = (dealt_quotas(demands, ignored, count) for count in hands)
        quotas = next((counts for counts in deals if counts is not None), None)
        if quotas is None:
            quotas = solve_quotas(demands, ignored, wanted)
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

    def _demands(self) -> Demands:
        return new_demands(self.groups, self.limits)

    def _columns(self) -> Ints:
        return np.where(self.groups == NONE, self.groups.max() + 1, self.groups)

    def _plan(self, labels: Ints, quotas: Ints | None) -> Plan | None:
        if quotas is None or len(quotas) == 1:  # the search tries one community anyway
            return None
        columns = self._columns()
        force = partial(fill_quotas, columns=columns, quotas=quotas)
        return Plan(labels, (quota_rule(columns, quotas), *self.others), force)
