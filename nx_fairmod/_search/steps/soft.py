"""Make the best of soft constraints that cannot all be met."""

import math

from ..._kernels.constraints.penalties import PenaltySchedule
from ..._kernels.multilevel.local_moving import LocalMoving
from ..iteration import Iteration
from ..parameters import ANNEALING, REPAIR


def soft(iteration: Iteration) -> None:
    """Anneal with penalties fixed by priority, if some constraint is still violated.

    The penalty of a constraint that stays violated would otherwise rise without end,
    and the others with it, until the score counted for nothing.
    """
    partition, schedule = iteration.partition, iteration.schedule
    if not partition.infeasibility:
        return
    fixed = PenaltySchedule(floor=math.inf, ceiling=schedule.min_penalty)
    total = ANNEALING.stages * math.ceil(REPAIR.soft_length * iteration.sweeps)
    cooling = ANNEALING.final_share ** (1 / total)
    partition.move_nodes(LocalMoving(total, fixed, schedule.temperature, cooling))
    partition.move_nodes(LocalMoving(REPAIR.sweeps, fixed, swaps=REPAIR.swaps))
