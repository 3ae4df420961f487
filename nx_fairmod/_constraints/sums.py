"""Bounds on the sums of columns over each community."""

import numpy as np
import scipy.sparse

from .._kernels.constraints.penalties import HARD
from .._kernels.constraints.sums import Bounds, SumState
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Floats, Ints, sum_by
from .._kernels.structures.csr import CSR, to_csr, to_scipy
from .base import Constraint

#: With more columns than this, their sums take most of the time of a move.
_CHEAP_COLUMNS = 20


class SumConstraint(Constraint):
    """Keeps the sums of `columns`, which has a row per node, within `bounds`."""

    def __init__(self, columns: CSR, bounds: Bounds, tight: bool = False) -> None:
        self.columns, self.bounds = columns, bounds
        self.tight = self.needs_swaps = tight
        self.relative_move_cost = max(len(bounds.low) / _CHEAP_COLUMNS, 1.0)

    def min_communities(self, n: int) -> int:
        """Return the number of communities that have bounds of their own."""
        return max(len(self.bounds.least), self.fewest)

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> SumState:
        """Return the state of this partition."""
        width = max(self.bounds.base.tolist(), default=-1) + 1
        bounds, bounded = self.bounds, len(self.bounds.low)
        if len(bounds.least) > 1:  # further communities must stay empty
            more = (0, count - len(bounds.least)), (0, 0)
            least, most = np.pad(bounds.least, more), np.pad(bounds.most, more)
            bounds = bounds._replace(least=least, most=most)
        return SumState(
            self.columns,
            bounds,
            column_sums(self.columns, labels, count, width),
            np.zeros((2, count, bounded)),
            np.full((count, bounded), penalty),
            np.full(count, np.nan),
            np.zeros(width),
            np.zeros((2, bounded)),
        )


def at_most_one(nodes: Ints, n: int) -> SumConstraint:
    """Return the constraint that keeps some of `n` nodes apart, without any pairs."""
    # A violation is two communities in one, so it counts as a community's nodes.
    size = n // len(nodes)
    column = scipy.sparse.csr_array(size * np.bincount(nodes, minlength=n)[:, None])
    base, zero, one = np.zeros(1, np.int64), np.zeros(1), np.ones(1)
    priority = one * HARD.infeasibility, one * HARD.weight
    bounds = Bounds(base, zero, zero, zero[None], size * one[None], *priority, 0.0)
    sums = SumConstraint(to_csr(column), bounds)
    sums.fewest = len(nodes)
    return sums


def with_sums_joined(*constraints: Constraint) -> tuple[Constraint, ...]:
    """Return the constraints with all sums in one, since kernels have room for one.

    It has the offset and the curvature of the first.
    """
    parts = [c for c in constraints if isinstance(c, SumConstraint)]
    if len(parts) < 2:
        return constraints
    each, rows = [p.bounds for p in parts], max(len(p.bounds.least) for p in parts)
    widths = [int(bounds.base.max()) + 1 for bounds in each]
    # The columns that have bounds come first.
    unbounded = [np.arange(w) >= len(b.low) for w, b in zip(widths, each, strict=True)]
    order = np.concatenate(unbounded).argsort(kind="stable")
    columns = scipy.sparse.hstack([*map(to_scipy, (p.columns for p in parts), widths)])
    bases = map(np.add, (b.base for b in each), np.cumsum([0, *widths]))
    bounds = each[0]._replace(
        base=order.argsort()[np.concatenate(list(bases))],
        low=np.hstack([b.low for b in each]),
        high=np.hstack([b.high for b in each]),
        least=np.hstack([b.least + np.zeros((rows, 1)) for b in each]),
        most=np.hstack([b.most + np.zeros((rows, 1)) for b in each]),
        infeasibility=np.hstack([b.infeasibility for b in each]),
        weight=np.hstack([b.weight for b in each]),
    )
    sums = SumConstraint(
        to_csr(columns.tocsr()[:, order]), bounds, any(p.tight for p in parts)
    )
    sums.fewest = max(p.fewest for p in parts)
    return sums, *(c for c in constraints if not isinstance(c, SumConstraint))


def column_sums(columns: CSR, labels: Ints, count: int, width: int) -> Floats:
    """Return the sum of each of `width` columns over each of `count` communities."""
    indptr, keys, values = columns
    cells = (labels * np.int64(width)).repeat(indptr[1:] - indptr[:-1]) + keys
    if len(values) == 1:
        return np.bincount(cells, None, count * width).reshape(count, width) * values
    return sum_by(cells, values, count * width).reshape(count, width)
