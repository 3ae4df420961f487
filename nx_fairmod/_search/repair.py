"""Descent under rising penalties, by itself or towards exact counts."""

import numpy as np

from .._kernels.constraints.penalties import PenaltySchedule
from .._kernels.structures.arrays import Bools
from .annealing import Schedule, cool, critical_temperature, stage_sweeps
from .iteration import Iteration
from .parameters import ANNEALING, REPAIR
from .partition import Partition
from .problem import Quotas, Solution
from .search import Search

#: The start is nearly right, so the temperature is low.
_TOWARDS_QUOTAS = Schedule(0.4, 1.0, 0.04, swaps=True)


def raise_penalties(
    iteration: Iteration, rounds: int, refined: bool = False, stop_early: bool = False
) -> None:
    """Alternate local moving and multilevel passes while the penalties rise.

    With `stop_early`, it gives up once a tiny community resists every move.
    """
    partition = iteration.partition
    sweeps = max(iteration.sweeps // 4, REPAIR.sweeps)
    rise, floor = ANNEALING.max_rise ** (REPAIR.sweeps / sweeps), 0.0
    for turn in range(rounds):
        options = iteration.descent(sweeps, PenaltySchedule(rise, 1.0, floor))
        partition.move_nodes(options)
        if not partition.infeasibility:
            break
        if iteration.stalled and stop_early and in_small_infeasible(partition).any():
            break
        highest = float(partition.communities.max_penalty.max())
        stalls = highest > REPAIR.stall_penalty or turn == rounds - 1
        if stalls and not iteration.stalled:
            iteration.stalled = Solution(partition.labels.copy(), 0.0, partition.score)
        floor = REPAIR.floor_share * highest
        if turn:  # most violations go before the first pass is needed
            partition.move_aggregates(refined, options.repair_only)


def in_small_infeasible(partition: Partition) -> Bools:
    """Return which nodes are in tiny communities that no move has repaired.

    Whole numbers keep such a community unfair, and connectedness may bar its merging.
    """
    penalty, sizes = partition.communities.max_penalty, partition.communities.sizes
    small = sizes < REPAIR.small_share * sizes.sum()
    return np.asarray((small & (penalty > REPAIR.stall_penalty))[partition.labels])


def meet_quotas(
    search: Search, usual: Schedule, plan: Quotas | None
) -> Iteration | None:
    """Run a short, cool iteration towards exact counts, and force them if need be."""
    if plan is None:
        return None
    labels = search.project(plan.start, plan.constraints)
    schedule = _TOWARDS_QUOTAS.scaled(critical_temperature(search.level, labels))
    schedule = schedule.heated(usual.temperature > 0)
    work = REPAIR.quota_budget * min(search.effort, 1) * search.problem.budget.base
    partition = search.open(labels, schedule, plan.constraints)
    sweeps = stage_sweeps(search.level, work, usual.swaps)
    if schedule.temperature:
        cool(partition, schedule, sweeps, refined=search.effort > 0)
    iteration = Iteration(search, partition, schedule, work, sweeps)
    raise_penalties(iteration, REPAIR.few_rounds)
    search.finish(partition)
    if partition.infeasibility:
        search.evaluate(plan.force(search.last))
    return iteration
