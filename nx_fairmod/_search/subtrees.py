"""Annealing by moves of subtrees, which keep communities connected."""

from .._constraints.forms import sums_and_sizes
from .._kernels.constraints.penalties import PenaltySchedule
from .._kernels.constraints.protocol import States
from .._kernels.multilevel.local_moving import WORK, LocalMoving, begin
from .._kernels.multilevel.subtrees import move_subtrees, new_tree
from .._kernels.runtime import batches
from .annealing import penalty_rise
from .budget import sweep_steps
from .parameters import SUBTREES
from .partition import Partition


def anneal_subtrees(partition: Partition, temperature: float, work: float) -> None:
    """Anneal connected communities whose only other constraints are sums and sizes.

    Afterwards, `partition` has its labels and its best, but is unfit for further moves.
    """
    context, level, n = partition.context, partition.level, len(partition.labels)
    (active, (sums, sizes)), rows = sums_and_sizes(partition.states, n)
    tree, side = new_tree(level, rows)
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

    resolution = level.scaled_resolution * context.draw_factor(SUBTREES.resolutions)
    shared = options, context.unit, partition.progress
    arguments = *graph, *shared, tree, side, resolution
    begin(partition.progress, n, temperature * context.unit)
    while not context.executor.run(move_subtrees, *arguments, batches.VISITS):
        context.executor.tick()
    context.work += int(partition.progress.counts[WORK])
