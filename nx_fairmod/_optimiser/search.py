"""The state of one seeded search: its problem, its work so far and its incumbent."""

from collections.abc import Sequence

import numpy as np

from .._kernels.multilevel.local_moving import LocalMoving
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints
from . import initial
from .constraints.base import Constraint
from .parameters import MULTILEVEL, V_CYCLE, Preset
from .partition import Partition
from .problem import Problem, Solution, new_context


class Search:
    """Opens partitions of one problem, and keeps the best feasible one in `best`."""

    def __init__(
        self,
        problem: Problem,
        preset: Preset,
        effort: float,
        seed: int,
        executor: Executor,
    ) -> None:
        self.problem, self.preset, self.effort = problem, preset, effort
        self.level = problem.level
        self.context = new_context(self.level, seed, executor, problem.max_level)
        self.best: Solution | None = None
        #: Where the last iteration ended, feasible or not.
        self.last = np.zeros(len(self.level.sizes), np.int32)
        #: What its nodes would then have gained by leaving, but for the constraints.
        self.regret = 0.0

    @property
    def min_communities(self) -> int:
        """The fewest communities that the constraints allow."""
        return max(c.min_communities(len(self.last)) for c in self.problem.constraints)

    def initial_partition(self, factor: float) -> Ints:
        """Return an unconstrained partition at `factor` times the resolution."""
        units, constraints = self.problem.units, self.problem.constraints
        if self.preset.multilevel:
            factor *= V_CYCLE.initial_resolution * self.min_communities
        finer = initial.at_resolution(self.level, factor)
        if units:
            finer = units.level._replace(scaled_resolution=finer.scaled_resolution)
        unit_of = units.of_node if units else None
        return initial.quick_louvain(self.context, finer, constraints, unit_of)

    def project(self, labels: Ints, constraints: Sequence[Constraint] = ()) -> Ints:
        """Return the nearest labels that `open` can take."""
        if self.problem.units:
            labels = self.problem.units.agreed(labels)
        for constraint in constraints or self.problem.constraints:
            labels = constraint.project(labels, self.context.executor)
        return labels

    def open(
        self,
        labels: Ints,
        penalty: float,
        constraints: Sequence[Constraint] | None = None,
    ) -> Partition:
        """Return the partition of units, under the problem's constraints or these."""
        n, units = len(labels), self.problem.units
        constraints = self.problem.constraints if constraints is None else constraints
        count = max(
            [int(labels.max()) + 1, *(c.min_communities(n) for c in constraints)]
        )
        if self.preset.anneals:  # which may create communities
            count = max(min(2 * count + MULTILEVEL.spare_communities, n), count)
        partition = Partition.open(
            self.context, self.level, labels, count, constraints, penalty
        )
        if units:
            coarse = partition.aggregate(units.of_node, units.level)
            assert coarse is not None  # only disconnected parts are ever refused
            partition, coarse.self_loop_weight = coarse, units.self_loop_weight
        partition.compute_margins()
        return partition

    def by_node(self, labels: Ints) -> Ints:
        """Return the labels of units as those of nodes."""
        return labels[self.problem.units.of_node] if self.problem.units else labels

    def by_unit(self, labels: Ints) -> Ints:
        """Return the labels of nodes as those of units."""
        return self.problem.units.labels_of(labels) if self.problem.units else labels

    def finish(self, partition: Partition) -> None:
        """End an iteration with this partition."""
        self.update_incumbent(partition)
        self.last = self.by_node(partition.labels)
        margins = partition.nodes.margins
        self.regret = -float(margins[np.isfinite(margins)].clip(max=0).sum())

    def evaluate(self, labels: Ints) -> None:
        """Make `labels` the incumbent if they are feasible and better, as they are."""
        partition = self.open(self.project(labels), 1.0)
        partition.move_nodes(LocalMoving(0))
        self.update_incumbent(partition)

    def update_incumbent(self, partition: Partition) -> None:
        """Keep the best that `partition` has been, if that is the best yet."""
        if (found := partition.best()) is None:
            return
        labels = self.by_node(found.labels)
        cost = sum(constraint.cost(labels) for constraint in self.problem.constraints)
        score = found.score - self.context.unit * cost
        found = Solution(labels, found.infeasibility, score)
        if found.beats(self.best) and self.problem.accepts(labels):
            self.best = found
