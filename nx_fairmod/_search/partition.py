"""A partition under search, which improves by local moving and by multilevel passes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice, repeat
from typing import Any

import numpy as np

from .._constraints.base import Constraint
from .._constraints.forms import compiled_form
from .._kernels.constraints.protocol import Aggregation, ConstraintState, States
from .._kernels.constraints.sizes import SizeState
from .._kernels.constraints.sums import SumState
from .._kernels.multilevel import local_moving, passes
from .._kernels.multilevel.levels import Level, aggregate, first_nodes, renumber
from .._kernels.multilevel.local_moving import (
    INNER_WEIGHT,
    LocalMoving,
    Progress,
    new_progress,
)
from .._kernels.multilevel.moves import MoveLimits, assign, compute_margins
from .._kernels.multilevel.refinement import refine
from .._kernels.multilevel.shortlists import (
    NO_SHORTLISTS,
    is_worth_sharing,
    write_ahead,
)
from .._kernels.multilevel.state import Communities, Nodes, new_communities, new_nodes
from .._kernels.multilevel.swaps import MemberIndex, new_member_index
from .._kernels.runtime import batches
from .._kernels.structures.accumulator import new_accumulator
from .._kernels.structures.arrays import Ints
from .._kernels.structures.csr import CSR, positions_by_key
from .._kernels.structures.prefetch import CACHED
from .parameters import MOVES, MULTILEVEL
from .problem import Context, Solution

_COARSE = LocalMoving(MULTILEVEL.coarse_sweeps, visit_all=True, keep_best=False)
_ONCE = passes.Repeats(np.zeros(0, np.int32), np.zeros(0), np.zeros(0), 0.0, 0)
_NO_COLUMNS = CSR(np.zeros(1, np.int64), np.zeros(0, np.int32), np.ones(1))


def is_too_large_to_keep(coarse: Level, first: Level) -> bool:
    """Return whether to free `coarse`, and aggregate the next level from `first`."""
    limit = max(len(first.edges.columns) // 2, MULTILEVEL.large_level)
    return len(coarse.edges.columns) > limit


@dataclass
class Partition:
    """The nodes of one level, their communities, and the state of every constraint."""

    context: Context
    level: Level
    nodes: Nodes
    communities: Communities
    states: tuple[ConstraintState, ...]
    #: None unless a constraint needs swaps.
    members: MemberIndex | None
    progress: Progress
    #: The weight within nodes, which the level has no edges for.
    self_loop_weight: float = 0.0

    @classmethod
    def open(
        cls,
        context: Context,
        level: Level,
        labels: Ints,
        count: int,
        constraints: Sequence[Constraint] = (),
        penalty: float = 0.0,
    ) -> "Partition":
        """Return `labels` as a partition with slots for `count` communities."""
        labels, n = labels.astype(np.int32), len(labels)
        seed = int(context.rng.integers(2**32))
        swaps = any(constraint.needs_swaps for constraint in constraints)
        return cls(
            context,
            level,
            new_nodes(labels, context.shuffled(n)),
            new_communities(level, labels, count, seed),
            tuple(
                c.open(labels, count, penalty, context.executor) for c in constraints
            ),
            new_member_index(n, count, MOVES.swap_partners) if swaps else None,
            new_progress(n),
        )

    @property
    def labels(self) -> Ints:
        """The community of each node, which changes as the search goes on."""
        return self.nodes.labels

    @property
    def infeasibility(self) -> float:
        """The infeasibility when local moving last ended."""
        return float(self.progress.values[local_moving.INFEASIBILITY])

    @property
    def score(self) -> float:
        """Modularity in weight, less a constant that `compute_margins` makes 0."""
        chance = (self.communities.out_strength * self.communities.in_strength).sum()
        inner = self.progress.values[INNER_WEIGHT]
        return float(inner - self.level.scaled_resolution * chance)

    def best(self) -> Solution | None:
        """Return the best partition so far, unless all violated a hard constraint."""
        _, values, labels = self.progress
        infeasibility = float(values[local_moving.BEST_INFEASIBILITY])
        score = float(values[local_moving.BEST_SCORE])
        feasible = infeasibility < np.inf
        return Solution(labels.copy(), infeasibility, score) if feasible else None

    def restore_best(self) -> None:
        """Go back to the best feasible partition so far, if there was one."""
        if (best := self.best()) and not np.array_equal(best.labels, self.labels):
            self.return_to(best.labels)

    def return_to(self, labels: Ints) -> None:
        """Go back to `labels`, which the partition had earlier."""
        # A state that can be refreshed may rely on moves that it would have allowed.
        by_moves = [state for state in self.states if not hasattr(state, "refresh")]
        states, _ = compiled_form(by_moves, self.members)
        arguments = self.level, self.labels, self.communities, states, labels
        self.context.executor.run(assign, *arguments)
        self.communities.max_penalty[:] = 0.0
        self.sync_from_coarse()

    def relax(self, nodes: float = 0.0, waive_least: bool = False) -> None:
        """Loosen the limits on size, or restore them. That voids the best so far."""
        for state in self.states:
            if isinstance(state, SizeState) and state.relax(nodes, waive_least):
                self.progress.values[local_moving.BEST_INFEASIBILITY] = np.inf

    def compute_margins(self, new_level: bool = False) -> None:
        """Compute every node's margin, and the weight within communities.

        A `new_level` has that weight from the one below, and learns its loops' instead.
        """
        executor, n = self.context.executor, len(self.labels)
        nodes = self.nodes._replace(order=np.arange(n, dtype=np.int32))
        arguments = self.level, nodes, self.communities, (inside := np.empty(n))
        task = partial(executor.run, compute_margins, *arguments)
        scratch = partial(new_accumulator, len(self.communities.sizes))
        list(executor.map(task, executor.chunks(self.level.edges.indptr), scratch))
        values, between_nodes = self.progress.values, inside.sum() / 2
        if new_level:
            self.self_loop_weight = values[INNER_WEIGHT] - between_nodes
        values[INNER_WEIGHT] = self.self_loop_weight + between_nodes
        self.context.work += len(self.level.edges.columns)

    def move_nodes(self, options: LocalMoving, limits: MoveLimits = MOVES) -> None:
        """Run local moving on this level."""
        executor, unit = self.context.executor, self.context.unit
        local_moving.begin(self.progress, len(self.labels), options.temperature * unit)
        graph = self.level, self.nodes, self.communities
        states = compiled_form(self.states, self.members, self.context.form)
        arguments = *graph, *states, options, limits, unit, self.progress
        # Under constraints, most of a visit goes on judging targets against the totals
        # of the moment, which threads cannot do ahead.
        free = options.visit_all and not self.states
        shared = free and is_worth_sharing(self.level.edges)
        for lists in write_ahead(*graph, executor) if shared else repeat(NO_SHORTLISTS):
            executor.tick()
            if executor.run(local_moving.move_nodes, *arguments, lists, batches.VISITS):
                break
        self.context.work += int(self.progress.counts[local_moving.WORK])

    @property
    def _has_only_sums(self) -> bool:
        sums = all(isinstance(state, SumState) for state in self.states)
        return sums and self.members is None

    @property
    def runs_in_one_call(self) -> bool:
        """Whether the graph is small enough for `run_stages`, and the states simple."""
        return self.context.small and self._has_only_sums

    def run_stages(
        self,
        stages: Sequence[int],
        options: LocalMoving,
        coarse_options: LocalMoving = _COARSE,
        levels: int | None = None,
        repeats: passes.Repeats = _ONCE,
    ) -> Level:
        """Run the `stages` of `passes` in one call, and return the last level."""
        context, n = self.context, len(self.labels)
        states, _ = compiled_form(self.states, None)
        sums: Any = states.states[0]
        columns = sums.columns if self.states else _NO_COLUMNS
        keys = max(n, len(self.communities.sizes), len(sums.moving))
        level, nodes, rows, scratch = passes.new_space(self.level, columns, keys)
        coarse_states = States(states.active, (sums._replace(columns=rows),))
        levels = min(levels or n, (context.max_level or n) - 1)
        rules = levels, MULTILEVEL.min_contraction, MULTILEVEL.level_steps
        context.executor.tick()
        work, last = context.executor.run(
            passes.run_stages,
            passes.Layer(self.level, self.nodes, states, columns),
            passes.Layer(level, nodes, coarse_states, rows),
            self.communities,
            passes.Plan(np.array(stages), repeats, options, coarse_options, *rules),
            *(MOVES, context.unit, self.progress, NO_SHORTLISTS, scratch),
        )
        context.work += work
        return first_nodes(level, last) if last else self.level

    def coarse_levels(
        self, options: LocalMoving, refined: bool = True
    ) -> Iterator["Partition"]:
        """Aggregate and move nodes repeatedly, and yield each level once it has moved.

        A coarse node is one of Leiden's refined parts, or else a whole community as in
        Louvain. The labels of this level follow at once, but nothing else does.
        """
        coarse, node_of = self, np.arange(len(self.labels))  # narrow indices are slower
        options, size = options._replace(keep_best=False), len(self.level.edges.columns)
        depth = 1
        while depth != self.context.max_level:
            if (parts := coarse.parts(refined)) is None:
                return
            next_node_of, level = parts.astype(np.intp).take(node_of), None
            if coarse is not self and is_too_large_to_keep(coarse.level, self.level):
                coarse.level = self.level  # frees its edges before the next are summed
                of_first = next_node_of.astype(np.int32)
                level = aggregate(self.level, of_first, self.context.executor)
            if (coarser := coarse.aggregate(parts, level)) is None:
                if coarse is self and not refined:  # whole communities are refused
                    yield from self.coarse_levels(options)
                return
            coarse, node_of, depth = coarser, next_node_of, depth + 1
            small = len(coarse.level.edges.columns) < MULTILEVEL.small_level * size
            visit_all = small or options.visit_all
            if not visit_all and len(coarse.level.edges.columns) > CACHED:
                coarse.compute_margins(True)  # threads share this; it spares visits
            coarse.move_nodes(options._replace(visit_all=visit_all))
            coarse.labels.take(node_of, out=self.labels, mode="clip")  # needs no buffer
            self.progress.values[INNER_WEIGHT] = coarse.progress.values[INNER_WEIGHT]
            yield coarse

    def move_aggregates(
        self,
        refined: bool = True,
        repair_only: bool = False,
        levels: int | None = None,
        annealing: bool = False,
    ) -> None:
        """Run a multilevel pass over all coarse levels, or over the first few."""
        if self.runs_in_one_call:
            options = _COARSE._replace(repair_only=repair_only)
            stage = passes.PARTS if refined else passes.COMMUNITIES
            self.run_stages([stage], options, options, levels)
            return
        options = LocalMoving(MULTILEVEL.coarse_sweeps, repair_only=repair_only)
        before = self.labels.copy()
        for _ in islice(self.coarse_levels(options, refined), levels):
            pass
        moved = self.labels != before
        if annealing and self._has_only_sums:  # its sweeps renew the other margins
            self.nodes.margins[moved & refined] = -np.inf
        elif moved.any():
            self.sync_from_coarse()

    def sync_from_coarse(self) -> None:
        """Catch up with the moves that were made on coarser levels."""
        for state in self.states:
            if hasattr(state, "refresh"):
                state.refresh(self.labels, self.context.executor)
        self.compute_margins()

    def parts(self, refined: bool) -> Ints | None:
        """Return the parts that make the next level's nodes, or None at the top."""
        n, count = len(self.labels), np.count_nonzero(self.communities.sizes)
        if count == n:
            return None
        # Without the null model, parts grow until each is a whole connected piece.
        levels = self.level, self.level._replace(scaled_resolution=0.0)
        for level in levels if refined else ():
            parts = refine(level, self.labels, self.nodes.order, self.context.executor)
            parts, n_parts = renumber(parts)
            if n - n_parts > MULTILEVEL.min_contraction * (n - count):
                return parts
        return renumber(self.labels)[0]

    def contract(self, parts: Ints) -> "Partition":
        """Return the partition of connected `parts`, to be searched on its own."""
        coarse = self.aggregate(parts)
        assert coarse is not None  # only disconnected parts are ever refused
        coarse.compute_margins(new_level=True)
        return coarse

    def aggregate(self, parts: Ints, level: Level | None = None) -> "Partition | None":
        """Return the same partition with a node for each part, if constraints allow.

        `level` is the graph of the parts, if the caller has it.
        """
        context = self.context
        members = positions_by_key(parts, int(parts.max()) + 1, context.executor)
        level = level or aggregate(self.level, parts, context.executor, members)
        labels = self.labels[members.columns[members.indptr[:-1]]]
        aggregation = Aggregation(parts, members, level.edges, labels, context.executor)
        states = tuple(filter(None, (s.aggregate(aggregation) for s in self.states)))
        context.work += 2 * len(self.level.edges.columns) + MULTILEVEL.level_steps
        if len(states) < len(self.states):
            return None
        n, count = len(labels), len(self.communities.sizes)
        nodes, progress = new_nodes(labels, context.shuffled(n)), new_progress(n)
        progress.values[INNER_WEIGHT] = self.progress.values[INNER_WEIGHT]
        index = self.members and new_member_index(n, count, MOVES.swap_partners)
        return Partition(
            context, level, nodes, self.communities, states, index, progress
        )
