"""Limits on the number of communities and on their sizes."""

import numpy as np

from .._kernels.constraints.penalties import HARD, Priority
from .._kernels.constraints.sizes import SizeState
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints, by_falling_size, sum_by
from .base import Constraint

#: The quadratic term of a violation equals the linear one at this share of the limit.
_WIDTH = 0.02
#: High penalties on size merge no communities, so their ceiling is this much higher.
_CEILING = 10.0
#: Limits at least this far apart leave room for single moves.
_LOOSE_RANGE = 64
#: Single moves can bring a community within its limits from this factor away.
_REACH = 1.5


class SizeConstraint(Constraint):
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
        self.least, self.most = least, most
        self.priority = priority._replace(weight=max(priority.weight, _CEILING))
        self.weights, self.scale = weights, scale
        room = scale * np.max(np.subtract(most, least))
        self.tight = bool(room < _LOOSE_RANGE)

    def min_communities(self, n: int) -> int:
        """Return the number of communities that the nodes need."""
        total = n if self.weights is None else int(self.weights.sum())
        return np.size(self.most) if np.ndim(self.most) else -(-total // int(self.most))

    def is_too_coarse(self, labels: Ints) -> bool:
        """Return whether some community is far too large, or they are too few."""
        sizes = np.bincount(labels, self.weights)
        grown = np.ceil(np.min(self.least) / _REACH)
        # Small ones can join to make up the number, so each counts as a fraction.
        count = np.minimum(sizes, grown).sum() / grown
        too_few = np.ndim(self.least) and count < np.size(self.least)
        return bool(too_few or sizes.max() > _REACH * np.max(self.most))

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
        sizes = sum_by(labels, weights, count).astype(np.int64)
        return SizeState(
            weights,
            self.scale,
            round(1 / self.scale),
            limits[0],
            limits[1],
            optional,
            np.full(2, np.count_nonzero(sizes) - self.min_communities(len(labels))),
            self.priority,
            1 / max(_WIDTH * np.max(self.most), 1 / self.scale),
            sizes,
            np.full(count, penalty),
            np.zeros(2, np.int64),
        )
