"""Limits on the number of communities and on their sizes."""

from dataclasses import dataclass
from itertools import compress
from typing import Any, Self

import numpy as np

from ..._convert import Groups, Source
from ..._convert.messages import Message, show
from ..._convert.options import check_count
from ..._kernels.constraints.penalties import HARD, Priority
from ..._kernels.constraints.sizes import SizeState
from ..._kernels.runtime.executor import Executor
from ..._kernels.structures.arrays import Ints, by_falling_size, sum_by
from ..._kernels.structures.membership import is_counts, node_sizes, size_scale
from ..parameters import CONSTRAINTS
from .base import Constraint
from .promise import Promise, Setting, listed, proved


@dataclass(frozen=True)
class SizeLimits(Promise):
    """The promised number and sizes of communities. With `Counts`, sizes are people."""

    keywords = "n_communities", "min_size", "max_size", "part_sizes"
    on_counts = True

    #: The size of the whole graph.
    total: int
    #: 0 if a community may consist of nodes that hold nobody.
    min_size: int
    max_size: int
    #: 0 leaves the number free.
    n_communities: int = 0
    #: For `fair_partition`: the least and greatest size of each part, in order.
    part_sizes: tuple[tuple[int, int], ...] = ()
    #: The nodes that hold nobody, which only `Counts` can have.
    empty_nodes: int = 0

    @classmethod
    def read(
        cls,
        source: Source,
        attributes: list[Groups],
        n_communities: Any = None,
        min_size: Any = None,
        max_size: Any = None,
        part_sizes: tuple[tuple[int, int], ...] = (),
    ) -> Self:
        """Return the limits, unless simple counting shows that they cannot be met."""
        codes = attributes[0].codes
        sizes = node_sizes(codes)
        total, empty_nodes = int(sizes.sum()), int(np.count_nonzero(sizes == 0))
        if part_sizes:
            least, most = zip(*part_sizes, strict=True)
            n_communities, min_size, max_size = len(least), min(least), max(most)
        limits = cls(
            total,
            int(not empty_nodes)
            if min_size is None
            else check_count("min_size", min_size),
            total
            if max_size is None
            else min(check_count("max_size", max_size), total),
            0 if n_communities is None else check_count("n_communities", n_communities),
            part_sizes,
            empty_nodes,
        )
        if min_size is not None and max_size is not None and min_size > max_size:
            text = "`min_size={}` is above `max_size={}`"
            raise proved(Message(text, min_size, max_size))
        if limits.n_communities > len(source):
            text = "`n_communities={}` is above the {} nodes of `G`"
            raise proved(Message(text, n_communities, len(source)))
        if len(source):
            limits._check_division(source, codes)
        return limits

    def _check_division(self, source: Source, codes: Ints) -> None:
        fewest = -(-self.total // self.max_size)
        most = self.total // self.min_size if self.min_size else len(source)
        if not fewest <= (self.n_communities or fewest) <= most:
            unit = "people" if is_counts(codes) else "nodes"
            raise proved(f"{self.total} {unit} cannot be split with " + self.describe())
        if (sizes := node_sizes(codes)).max() > self.max_size:
            node = show(source.nodes[int(sizes.argmax())])
            raise proved(
                f"node {node} holds {sizes.max():,} people, which is too many for "
                + self.describe()
            )

    @property
    def fewest(self) -> int:
        """The fewest communities that the limits allow."""
        return self.n_communities or -(-self.total // self.max_size)

    def __bool__(self) -> bool:
        return bool(self._limits(True, True, True))

    def describe(self) -> Message:
        """Return the limits in force, as arguments."""
        if self.part_sizes:
            sizes = (f"{a} to {b}" if a < b else str(a) for a, b in self.part_sizes)
            shown = ", ".join(dict.fromkeys(sizes))
            return Message("{} `parts` of size {}", self.n_communities, shown)
        return listed(
            self._limits(
                Message("`n_communities={}`", self.n_communities),
                Message("`min_size={}`", self.min_size),
                Message("`max_size={}`", self.max_size),
            )
        )

    def advice(self) -> Message:
        """Return the ways to loosen the limits in force."""
        if self.part_sizes:
            return Message("raise `tolerance`")
        ways = "change `n_communities`", "lower `min_size`", "raise `max_size`"
        return Message(", or ").join(map(Message, self._limits(*ways)))

    def _limits(self, number: Any, least: Any, most: Any) -> list[Any]:
        """Return those of the three arguments whose limit is in force."""
        free = 0 if self.empty_nodes else 1
        in_force = self.n_communities, self.min_size > free, self.max_size < self.total
        return list(compress((number, least, most), in_force))

    def constraint(self, setting: Setting) -> Constraint:
        """Return the constraint on sizes, which also fixes any number."""
        codes = setting.attributes[0]
        ends: Any = self.min_size, self.max_size
        if self.n_communities:
            ends = np.transpose(self.part_sizes or [ends] * self.n_communities)
        if not is_counts(codes):
            return Sizes(*ends)
        # A node of nobody needs some weight, or a community of such nodes would pass
        # for an empty one. All of them together weigh less than one person.
        person = self.empty_nodes + 1
        weights = (node_sizes(codes) * person).clip(1)
        least, most = np.maximum(ends[0] * person, 1), ends[1] * person + person - 1
        return Sizes(least, most, weights=weights, scale=size_scale(codes) / person)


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
        priority: Priority | None = None,
        weights: Ints | None = None,
        scale: float = 1.0,
    ) -> None:
        self.least, self.most = least, most
        self.priority = priority or HARD._replace(weight=CONSTRAINTS.size_ceiling)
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
            round(1 / self.scale),
            limits[0],
            limits[1],
            optional,
            self.priority,
            1 / max(CONSTRAINTS.size_width * np.max(self.most), 1 / self.scale),
            sum_by(labels, weights, count).astype(np.int64),
            np.full(count, penalty),
            np.zeros(2, np.int64),
        )
