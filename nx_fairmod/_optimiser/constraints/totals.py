"""Constraints on the totals of each community: sums of columns, sizes and counts."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

from ..._kernels.constraints.never_alone import NeverAloneState
from ..._kernels.constraints.penalties import HARD, Priority
from ..._kernels.constraints.sizes import SizeState
from ..._kernels.constraints.sums import Bounds, SumState
from ..._kernels.runtime.executor import Executor
from ..._kernels.structures.arrays import Bools, Ints, by_falling_size, sum_by
from ..._kernels.structures.csr import CSR, to_csr
from ..parameters import CONSTRAINTS
from .base import Constraint


class Sums(Constraint):
    """Keeps the sums of `columns`, which has a row per node, within `bounds`."""

    def __init__(self, columns: CSR, bounds: Bounds, tight: bool = False) -> None:
        self.columns, self.bounds = columns, bounds
        self.tight = self.needs_swaps = tight
        self.relative_move_cost = max(len(bounds.low) / CONSTRAINTS.cheap_columns, 1.0)

    def min_communities(self, n: int) -> int:
        """Return the number of communities that have bounds of their own."""
        return len(self.bounds.least)

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> SumState:
        """Return the state of this partition."""
        width = int(self.bounds.base.max(initial=-1)) + 1
        cells = np.repeat(labels * np.int64(width), np.diff(self.columns.indptr))
        values = np.broadcast_to(self.columns.values, len(cells))
        sums = np.bincount(cells + self.columns.columns, values, count * width)
        bounds, bounded = self.bounds, len(self.bounds.low)
        if len(bounds.least) > 1:  # further communities must stay empty
            more = (0, count - len(bounds.least)), (0, 0)
            least, most = np.pad(bounds.least, more), np.pad(bounds.most, more)
            bounds = bounds._replace(least=least, most=most)
        return SumState(
            self.columns,
            bounds,
            sums.astype(np.float64).reshape(count, width),
            np.zeros((2, count, bounded)),
            np.full((count, bounded), penalty),
            np.full(count, np.nan),
            np.zeros(width),
            np.zeros((2, bounded)),
        )


class Sizes(Constraint):
    """Keeps each community's size from `least` to `most`.

    These are either numbers, which hold for any community that is not empty, or
    arrays, which hold for the first communities and allow no others. A node counts for
    its entry of `weights`, or 1, and `scale` makes an average node count about 1.
    """

    needs_swaps = True  # communities tend to sit at their limits

    def __init__(
        self,
        least: int | Ints,
        most: int | Ints,
        priority: Priority = HARD,
        weights: Ints | None = None,
        scale: float = 1.0,
    ) -> None:
        self.least, self.most, self.priority = least, most, priority
        self.weights, self.scale = weights, scale
        room = scale * np.max(np.subtract(most, least))
        self.tight = bool(room < CONSTRAINTS.loose_range)

    def min_communities(self, n: int) -> int:
        """Return the number of communities that the nodes need."""
        total = n if self.weights is None else int(self.weights.sum())
        return np.size(self.most) if np.ndim(self.most) else -(-total // int(self.most))

    def is_too_coarse(self, labels: Ints) -> bool:
        """Return whether some community is far too large, or they are too few."""
        sizes, factor = (
            np.bincount(labels, self.weights),
            CONSTRAINTS.reachable_size_factor,
        )
        grown = np.ceil(np.min(self.least) / factor)
        # Small ones can join to make up the number, so each counts as a fraction.
        count = np.minimum(sizes, grown).sum() / grown
        too_few = np.ndim(self.least) and count < np.size(self.least)
        return bool(too_few or sizes.max() > factor * np.max(self.most))

    def project(self, labels: Ints, executor: Executor) -> Ints:
        """If there are too many communities, keep the largest."""
        if not np.ndim(self.most) or labels.max() < np.size(self.most):
            return labels
        places = np.argsort(-np.asarray(self.most), kind="stable")
        places = np.append(places, np.arange(len(places), labels.max() + 1))
        return places[by_falling_size(labels)]

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> SizeState:
        """Return the state of this partition."""
        optional = np.ndim(self.least) == 0
        limits = np.zeros((2, count), np.int64)
        required = count if optional else np.size(self.least)
        limits[0, :required], limits[1, :required] = self.least, self.most
        weights = (
            np.ones(len(labels), np.int64) if self.weights is None else self.weights
        )
        return SizeState(
            weights,
            self.scale,
            limits[0],
            limits[1],
            optional,
            self.priority,
            sum_by(labels, weights, count).astype(np.int64),
            np.full(count, penalty),
        )


@dataclass
class NeverAlone(Constraint):
    """Gives each community none or at least two of the nodes of each of `kinds`."""

    #: A row for each node, and a column for each kind.
    kinds: Bools
    priority: Priority

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> NeverAloneState:
        """Return the state of this partition."""
        counts = np.zeros((count, self.kinds.shape[1]))
        np.add.at(counts, labels, self.kinds)
        kinds = to_csr(scipy.sparse.csr_array(self.kinds))
        penalties = np.full_like(counts, penalty)
        return NeverAloneState(kinds, self.priority, counts, penalties)
