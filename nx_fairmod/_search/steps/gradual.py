"""Repair constraints whose violations single moves tend to pass on."""

from ..._kernels.constraints.penalties import PenaltySchedule
from ..iteration import Iteration
from ..parameters import ANNEALING, REPAIR


def gradual(iteration: Iteration) -> None:
    """Move nodes and small sets of them, under capped penalties that also decay.

    Where nodes need several neighbours, penalties that only rise would soon merge two
    communities over a single violation.
    """
    if not iteration.search.problem.needs_coarse_moves:
        return
    partition, rise = iteration.partition, ANNEALING.max_rise
    fall = rise ** -(iteration.schedule.decay_exponent / 2)
    for floor in REPAIR.gradual_floors:
        schedule = PenaltySchedule(rise, fall, floor, REPAIR.gradual_ceiling)
        options = iteration.descent(REPAIR.sweeps, schedule)
        partition.move_nodes(options)
        if not partition.infeasibility:
            break
        partition.move_aggregates(True, options.repair_only, REPAIR.gradual_levels)
