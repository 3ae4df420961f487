"""The state of one seeded search: its problem, its work so far and its incumbent."""

from collections.abc import Sequence

import numpy as np

from .._constraints.base import Constraint
from .._kernels.multilevel.levels import Level
from .._kernels.multilevel.local_moving import LocalMoving
from .._kernels.runtime.executor import Executor
from .._kernels.runtime.jit import Runner
from .._kernels.structures.arrays import Ints
from .annealing import COLD, Schedule
from .louvain import merging_gain
from .parameters import MULTILEVEL
from .partition import Partition
from .problem import Problem, Solution, new_context


class Search:
    """Opens partitions of one problem, and keeps the best feasible one in `best`."""

    def __init__(
        self, problem: Problem, effort: float, seed: int, executor: Executor
    ) -> None:
        self.problem, self.effort = problem, effort
        self.level = problem.level
        self.context = new_context(
            self.level, seed, executor, problem.max_level, problem.constraints
        )
        self.best: Solution | None = None
        #: Where the last iteration ended, feasible or not.
        self.last = np.zeros(len(self.level.sizes), np.int32)
        #: A partition that keeps every constraint but the limits on size and number.
        self.guide: Ints | None = None
        #: The score that its nodes would gain by moving, if there were no constraints.
        self._forgone = 0.0
        #: The graph of the start's communities, if merging them is allowed.
        self.coarse_start: Level | None = None

    @property
    def min_communities(self) -> int:
        """The fewest communities that the constraints allow."""
        return max(c.min_communities(len(self.last)) for c in self.problem.constraints)

    @property
    def single_score(self) -> float:
        """The score of a single community."""
        total = float(self.level.out_strength.sum())
        return total - self.level.scaled_resolution * total**2

    def estimate_loss(self, plain_score: float) -> float:
        """Return about the share of the score that the constraints cost.

        A rough unconstrained partition understates what there is to lose. The negative
        margins of nodes that are held in the wrong community add to it.
        """
        if self.best is None or self.best.score <= 0:
            return float(plain_score > 0)
        if self.coarse_start:
            plain_score += merging_gain(self.context, self.coarse_start)
        score = self.best.score
        return float(1 - score / (max(plain_score, score) + self._forgone))

    def announce_budget(self) -> None:
        """Let the runner compile at once, if the search is long enough to need it."""
        if isinstance(run := self.context.executor.run, Runner):
            # The loss is known only after an iteration, so go halfway between its ends.
            totals = [self.problem.budget.total(0, False, loss, 1) for loss in (0, 1)]
            run.expect(self.effort * sum(totals) / 2)

    def total_budget(self, loss: float) -> float:
        """Return the work of the whole search, once its first iteration is done."""
        move_cost = max(c.relative_move_cost for c in self.problem.constraints)
        in_vain = not self.best or self.best.infeasibility > 0
        first = self.context.work
        return self.effort * self.problem.budget.total(first, in_vain, loss, move_cost)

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
        schedule: Schedule,
        constraints: Sequence[Constraint] | None = None,
        scored: bool = True,
    ) -> Partition:
        """Return the partition of units, under the problem's constraints or these.

        One that will only be aggregated need not be `scored`.
        """
        n, units = len(labels), self.problem.units
        constraints = self.problem.constraints if constraints is None else constraints
        count = max(
            [int(labels.max()) + 1, *(c.min_communities(n) for c in constraints)]
        )
        if schedule.temperature:  # annealing may create communities
            count = max(min(2 * count + MULTILEVEL.spare_communities, n), count)
        partition = Partition.open(
            self.context,
            self.level,
            labels,
            count,
            constraints,
            schedule.initial_penalty,
        )
        if units:
            coarse = partition.aggregate(units.of_node, units.level)
            assert coarse is not None  # only disconnected parts are ever refused
            partition, coarse.self_loop_weight = coarse, units.self_loop_weight
        if scored:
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
        self._forgone = -float(margins[np.isfinite(margins)].clip(max=0).sum())

    def evaluate(self, labels: Ints) -> None:
        """Make `labels` the incumbent if they are feasible and better, as they are."""
        partition = self.open(self.project(labels), COLD)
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
