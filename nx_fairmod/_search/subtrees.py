"""Annealing by moves of subtrees, which keep communities connected."""

from typing import Any

import numpy as np

from .._constraints.forms import inactive_states
from .._kernels.constraints.penalties import PenaltySchedule
from .._kernels.constraints.protocol import States
from .._kernels.constraints.sizes import SizeState
from .._kernels.constraints.sums import SumState
from .._kernels.multilevel.local_moving import WORK, LocalMoving, begin
from .._kernels.multilevel.subtrees import move_subtrees, new_tree
from .._kernels.runtime import batches
from .._kernels.structures.csr import to_scipy
from .annealing import penalty_rise
from .budget import sweep_steps
from .parameters import SUBTREES
from .partition import Partition


def anneal_subtrees(partition: Partition, temperature: float, work: float) -> None:
    """Anneal connected communities whose only other constraints are sums and sizes.

    Afterwards, `partition` has its labels and its best, but is unfit for further moves.
    """
    context, level, n = partition.context, partition.level, len(partition.labels)
    given: dict[type, Any] = {type(state): state for state in partition.states}
    active, states = (SumState in given, SizeState in given), inactive_states() | given
    sums, sizes = states[SumState], states[SizeState]
    columns = np.zeros((n, 0))
    if SumState in given:
        columns = to_scipy(sums.columns, len(sums.moving)).toarray()
    tree, side = new_tree(level, np.resize(sizes.weights, n), columns)
    both = sums._replace(columns=side.columns), sizes._replace(weights=side.weights)
    graph = level, partition.nodes, partition.communities, States(active, both)

    fewest, most = SUBTREES.sweeps
    affordable = max(SUBTREES.budget * work / sweep_steps(level), fewest)
    sweeps = int(min(affordable, most, SUBTREES.per_node * n))
    # A new community seldom keeps the bounds at once, so empty ones are not guarded.
    floor = context.draw_factor(SUBTREES.floors)
    rise = penalty_rise(SUBTREES.penalty_range, sweeps)
    fall = rise**-SUBTREES.decay_exponent
    penalties = PenaltySchedule(rise, fall, floor, SUBTREES.ceiling, False)
    temperature *= context.draw_factor(SUBTREES.heats)
    cooling = SUBTREES.final_share ** (1 / sweeps)
    options = LocalMoving(sweeps, penalties, temperature, cooling)

    arguments = *graph, options, context.unit, partition.progress, tree, side
    arguments += (level.scaled_resolution * context.draw_factor(SUBTREES.resolutions),)
    begin(partition.progress, n, temperature * context.unit)
    while not context.executor.run(move_subtrees, *arguments, batches.VISITS):
        context.executor.tick()
    context.work += int(partition.progress.counts[WORK])
