"""Look for any feasible partition, whatever its score: a breakout search."""

from ..._kernels.constraints.penalties import PenaltySchedule
from ..._kernels.multilevel.local_moving import LocalMoving
from ..iteration import Iteration
from ..parameters import REPAIR


def breakout(iteration: Iteration) -> None:
    """Let penalties follow the violated constraints, and then decay.

    That keeps a violation moving until it meets another that cancels it.
    """
    partition = iteration.partition
    floor = REPAIR.breakout_floor_factor * iteration.schedule.min_penalty
    for stages, swaps, rise, fall in REPAIR.breakout_phases:
        if not (iteration.schedule.breakout and partition.infeasibility):
            break
        partition.move_nodes(LocalMoving(0, PenaltySchedule(ceiling=floor)))
        sweeps = stages * iteration.sweeps
        penalties = PenaltySchedule(rise, fall, floor)
        partition.move_nodes(LocalMoving(sweeps, penalties, tolerance=1.0, swaps=swaps))
