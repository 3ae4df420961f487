"""Descent under rising penalties, which several steps end with."""

import numpy as np

from .._kernels.constraints.penalties import PenaltySchedule
from .._kernels.structures.arrays import Bools
from .iteration import Iteration
from .parameters import ANNEALING, REPAIR
from .partition import Partition
from .problem import Solution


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
        options = iteration.descent(sweeps, PenaltySchedule(rise, 1.0, floor))
        partition.move_nodes(options)
        if not partition.infeasibility:
            break
        if stalled and stop_early and in_small_infeasible(partition).any():
            break
        highest = float(partition.communities.max_penalty.max())
        if stalled is None and (highest > REPAIR.stall_penalty or turn == rounds - 1):
            stalled = Solution(partition.labels.copy(), 0.0, partition.score)
        floor = REPAIR.floor_share * highest
        if turn:  # most violations go before the first pass is needed
            partition.move_aggregates(refined, options.repair_only)
    return stalled


def in_small_infeasible(partition: Partition) -> Bools:
    """Return which nodes are in tiny communities that no move has repaired.

    Whole numbers keep such a community unfair, and connectedness may bar its merging.
    """
    penalty, sizes = partition.communities.max_penalty, partition.communities.sizes
    small = sizes < REPAIR.small_share * sizes.sum()
    return np.asarray((small & (penalty > REPAIR.stall_penalty))[partition.labels])
