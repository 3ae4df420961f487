"""Constraints on where single nodes may go."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse

from .._kernels.constraints.cannot_link import CannotLinkState
from .._kernels.constraints.fixed_nodes import FixedState
from .._kernels.constraints.migration import MigrationState
from .._kernels.constraints.monotone import MonotoneState
from .._kernels.constraints.penalties import HARD, Priority
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.csr import CSR, positions_by_key, to_csr
from .._kernels.structures.membership import group_sizes, group_totals, is_counts
from .base import Constraint
from .proportions import group_columns


@dataclass
class FixedConstraint(Constraint):
    """Holds each node in its community of `places`, unless that is NONE."""

    places: Ints

    def project(self, labels: Ints, executor: Executor) -> Ints:
        """Put the fixed nodes in their places."""
        return np.where(self.places == NONE, labels, self.places)

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> FixedState:
        """Return the state of a partition that satisfies the constraint."""
        return FixedState(self.places != NONE)


class CannotLinkConstraint(Constraint):
    """Keeps apart the nodes of each of `sets`."""

    def __init__(
        self, sets: Sequence[Ints] | Ints, priority: Priority = HARD, fewest: int = 1
    ) -> None:
        self.sets, self.priority, self.fewest = sets, priority, fewest
        self._members, self._owners = flattened(sets)

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> CannotLinkState:
        """Return the state of this partition."""
        members, owners = self._members, self._owners
        return CannotLinkState(
            positions_by_key(owners, len(self.sets))._replace(columns=members),
            owners,
            positions_by_key(members, len(labels)),
            self.priority,
            np.full(len(self.sets), penalty),
            np.arange(2 * len(members)),
            np.arange(2 * len(members)),
        )


@dataclass
class MigrationConstraint(Constraint):
    """Charges `per_node`, in mean edge weights, for each node away from `origins`.

    A node whose origin is NONE moves for free.
    """

    origins: Ints
    per_node: float

    def cost(self, labels: Ints) -> float:
        """Return the cost of all the nodes that have moved."""
        moved = (labels != self.origins) & (self.origins != NONE)
        return self.per_node * int(np.count_nonzero(moved))

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> MigrationState:
        """Return the state of this partition."""
        known = self.origins != NONE
        indptr = np.append(0, known.cumsum(dtype=np.int64))
        origins, cost = self.origins[known].astype(np.int32), np.full(1, self.per_node)
        return MigrationState(CSR(indptr, origins, cost), np.zeros(1, np.int64))


@dataclass
class MonotoneConstraint(Constraint):
    """Forbids every move that raises the fairness-modularity of `groups`."""

    groups: Ints

    def open(
        self, labels: Ints, count: int, penalty: float, executor: Executor
    ) -> MonotoneState:
        """Return the state of this partition."""
        sizes, totals = group_sizes(self.groups), group_totals(labels, self.groups)
        # A last column has the sum of the others, which this constraint does not read.
        counts = np.zeros((count, len(sizes) + 1), np.int64)
        counts[: len(totals), :-1] = totals
        if is_counts(self.groups):
            members = to_csr(scipy.sparse.csr_array(self.groups))
        else:
            members = group_columns(self.groups, len(sizes))
        return MonotoneState(members, sizes, counts, np.zeros(len(sizes) + 1, np.int64))


def flattened(sets: Sequence[Ints] | Ints) -> tuple[Ints, Ints]:
    """Return the members of all `sets`, and for each the number of its set."""
    owners = np.repeat(np.arange(len(sets), dtype=np.int32), list(map(len, sets)))
    return np.concatenate([owners[:0], *sets], dtype=np.int32), owners
