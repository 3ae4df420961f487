"""The steps that make a partition feasible after annealing.

Each takes an `Iteration` and changes its partition. A preset lists them by name.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._kernels.constraints.penalties import PenaltySchedule
from .._kernels.multilevel.local_moving import LocalMoving
from .._kernels.structures.arrays import Bools
from .parameters import ANNEALING, REPAIR, Schedule
from .partition import Partition
from .problem import Solution
from .search import Search


@dataclass
class Iteration:
    """One run of annealing and repairs."""

    search: Search
    partition: Partition
    schedule: Schedule
    #: The length of a stage of annealing.
    sweeps: int
    #: The partition at the moment when single moves stalled, if they did.
    stalled: Solution | None = None

    def repair_options(self, sweeps: int, penalties: PenaltySchedule) -> LocalMoving:
        """Return the options for sweeps at temperature 0."""
        return LocalMoving(
            sweeps,
            penalties,
            tolerance=REPAIR.tolerance,
            repair_only=not self.search.preset.anneals,
            swaps=REPAIR.swaps,
        )


def repair_gradually(iteration: Iteration) -> None:
    """Move nodes and small sets of them, under capped penalties that also decay.

    With a need for several neighbours, `repair_by_penalty` would soon merge two
    communities over a single violation.
    """
    partition, rise = iteration.partition, ANNEALING.max_rise
    for floor in REPAIR.gradual_floors:
        schedule = PenaltySchedule(
            rise, REPAIR.gradual_fall, floor, REPAIR.gradual_ceiling
        )
        options = iteration.repair_options(REPAIR.sweeps, schedule)
        partition.move_nodes(options)
        if not partition.infeasibility:
            break
        partition.move_aggregates(True, options.repair_only, REPAIR.gradual_levels)


def repair_by_penalty(iteration: Iteration) -> None:
    """Descend to a local optimum, and raise penalties until it is feasible."""
    repairs = iteration.search.preset.repairs
    iteration.stalled = raise_penalties(
        iteration, REPAIR.rounds, "gradual" in repairs, stop_early="merge" in repairs
    )


def raise_penalties(
    iteration: Iteration, rounds: int, refined: bool = False, stop_early: bool = False
) -> Solution | None:
    """Alternate local moving and multilevel passes while the penalties rise.

    Returns the partition at which single moves stalled, if they did. With
    `stop_early`, it gives up once a tiny community resists every move.
    """
    partition, stalled = iteration.partition, None
    sweeps = max(iteration.sweeps // 4, REPAIR.sweeps)
    rise, floor = ANNEALING.max_rise ** (REPAIR.sweeps / sweeps), 0.0
    for turn in range(rounds):
        options = iteration.repair_options(sweeps, PenaltySchedule(rise, 1.0, floor))
        partition.move_nodes(options)
        if not partition.infeasibility:
            break
        if stalled and stop_early and _in_small_infeasible(partition).any():
            break
        highest = float(partition.communities.max_penalty.max())
        if stalled is None and highest > REPAIR.stall_penalty:
            stalled = Solution(partition.labels.copy(), 0.0, partition.score)
        floor = REPAIR.floor_share * highest
        if turn >= REPAIR.rounds_without_pass:
            partition.move_aggregates(refined, options.repair_only)
    return stalled


def merge_infeasible(iteration: Iteration) -> None:
    """Merge the smallest infeasible communities into the largest, a batch at a time.

    Where that would disconnect it, projection passes their nodes on to neighbours.
    """
    search = iteration.search
    penalty = REPAIR.merge_penalty_factor * iteration.schedule.initial_penalty
    for _ in range(REPAIR.merge_batches):
        partition = iteration.partition
        if not partition.infeasibility:
            break
        search.update_incumbent(partition)
        largest = partition.communities.sizes.argmax()
        labels = np.where(_to_merge(partition), largest, partition.labels)
        iteration.partition = search.open(
            search.project(search.by_node(labels)), penalty
        )
        raise_penalties(iteration, REPAIR.merge_rounds)


def _to_merge(partition: Partition) -> Bools:
    """Return the nodes of the tiny infeasible communities, or of the smallest third."""
    if (nodes := _in_small_infeasible(partition)).any():
        return nodes
    sizes = partition.communities.sizes
    others = (sizes > 0) & (np.arange(len(sizes)) != sizes.argmax())
    infeasible = others & (partition.communities.max_penalty > 0)
    pool = np.flatnonzero(infeasible if infeasible.any() else others)
    smallest = pool[sizes[pool].argsort(kind="stable")[: len(pool) // 3 + 1]]
    return np.isin(partition.labels, smallest)


def _in_small_infeasible(partition: Partition) -> Bools:
    """Return which nodes are in tiny communities that no move has repaired.

    Whole numbers keep such a community unfair, and connectedness may bar its merging.
    """
    penalty, sizes = partition.communities.max_penalty, partition.communities.sizes
    small = sizes < REPAIR.small_share * sizes.sum()
    return np.asarray((small & (penalty > REPAIR.stall_penalty))[partition.labels])


def search_feasible(iteration: Iteration) -> None:
    """Look for any feasible partition, whatever its modularity: a breakout search.

    Penalties follow the violated constraints and then decay, which keeps a violation
    moving until it meets another that cancels it.
    """
    partition = iteration.partition
    floor = REPAIR.breakout_floor_factor * iteration.schedule.min_penalty
    for stages, swaps, rise, fall in REPAIR.breakout_phases:
        if not (partition.infeasibility and iteration.search.preset.anneals):
            break
        partition.move_nodes(LocalMoving(0, PenaltySchedule(ceiling=floor)))
        sweeps, penalties = (
            stages * iteration.sweeps,
            PenaltySchedule(rise, fall, floor),
        )
        partition.move_nodes(LocalMoving(sweeps, penalties, tolerance=1.0, swaps=swaps))


def optimise_soft(iteration: Iteration) -> None:
    """Anneal with penalties fixed by priority, since not every constraint was met.

    The penalty of a constraint that stays violated would otherwise rise without end,
    and the others with it, until modularity counted for nothing.
    """
    partition, schedule = iteration.partition, iteration.schedule
    if not partition.infeasibility:
        return
    fixed = PenaltySchedule(floor=math.inf, ceiling=schedule.min_penalty)
    total = ANNEALING.stages * math.ceil(REPAIR.soft_length * iteration.sweeps)
    cooling = ANNEALING.final_share ** (1 / total)
    partition.move_nodes(LocalMoving(total, fixed, schedule.temperature, cooling))
    partition.move_nodes(LocalMoving(REPAIR.sweeps, fixed, swaps=REPAIR.swaps))


REPAIRS: dict[str, Callable[[Iteration], None]] = {
    "gradual": repair_gradually,
    "penalty": repair_by_penalty,
    "merge": merge_infeasible,
    "breakout": search_feasible,
    "soft": optimise_soft,
}
