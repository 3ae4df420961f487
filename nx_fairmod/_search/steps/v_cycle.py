"""The V-cycle: contract within communities, and anneal every level on the way back.

Where only the cut counts, a boundary must move far at almost no gain. Single nodes
cannot take it there, but a coarse node moves a long stretch of it at once. Annealing
plays the role of Fiduccia and Mattheyses' sequences of moves: it gets past moves that
lose, and it needs no priority queue, whose keys would change with every penalty.
"""

import numpy as np

from ..._kernels.constraints.penalties import PenaltySchedule
from ..._kernels.multilevel.levels import renumber
from ..._kernels.multilevel.local_moving import VISIT_STEPS, LocalMoving
from ..._kernels.multilevel.refinement import refine
from ..._kernels.structures.arrays import Floats, Ints
from ..annealing import Schedule, penalty_rise
from ..iteration import Iteration
from ..louvain import at_resolution
from ..objective import winsorised
from ..parameters import ANNEALING, MOVES, V_CYCLE
from ..partition import Partition

#: Without a null model, a margin changes only when a neighbour moves. So a node far
#: from every boundary never needs a visit.
_BOUNDARY_ONLY = MOVES._replace(margin_decay=0.0)


def v_cycle(iteration: Iteration) -> None:
    """Contract the graph, and anneal each level from the coarsest down."""
    search, partition, schedule = (
        iteration.search,
        iteration.partition,
        iteration.schedule,
    )
    if not schedule.temperature:
        return
    within = partition.labels if iteration.within is None else iteration.within
    coarse, finer_levels = _contract(partition, within, search.min_communities)
    # More V-cycles gain more than longer ones.
    work = min(iteration.work, search.problem.budget.base)
    work *= V_CYCLE.budget_share / (len(finer_levels) + 1)
    _partition_coarsest(coarse, schedule, V_CYCLE.coarsest_budget * work)
    for fine, parts in reversed(finer_levels):
        coarse.labels.take(parts, out=fine.labels)
        fine.sync_from_coarse()
        _improve(fine, schedule, work)
        coarse = fine
    partition.relax()


def _contract(
    partition: Partition, within: Ints, k: int
) -> tuple[Partition, list[tuple[Partition, Ints]]]:
    """Return the coarsest level, and each finer one with the parts of its nodes."""
    finer_levels: list[tuple[Partition, Ints]] = []
    executor = partition.context.executor
    while len(within) > V_CYCLE.coarsest_nodes * k:
        if len(finer_levels) + 1 == partition.context.max_level:
            break
        # The null model keeps coarse nodes well below the size of a part.
        level = at_resolution(partition.level, k)
        parts, count = renumber(refine(level, within, partition.nodes.order, executor))
        if count > V_CYCLE.max_remaining * len(parts):
            break
        finer_levels.append((partition, parts))
        partition, finer = partition.contract(parts), within
        within = np.empty(count, np.int32)
        within[parts] = finer
    return partition, finer_levels


def _partition_coarsest(partition: Partition, schedule: Schedule, work: float) -> None:
    """Anneal several times, from so high a temperature that each is a new start."""
    edges, n = partition.level.edges, len(partition.labels)
    affordable = work / (VISIT_STEPS * n + len(edges.columns))
    starts = int(min(max(affordable / V_CYCLE.starts, 1), V_CYCLE.starts))
    sweeps, (heat, final_share) = (
        _length(affordable / starts, n),
        V_CYCLE.coarsest_cooling,
    )
    weight = _typical(edges.values) if len(edges.columns) else partition.context.unit
    _relax(partition)
    for _ in range(starts):
        partition.move_nodes(LocalMoving(0, PenaltySchedule(ceiling=0.0)))
        # It must end cold enough for the light edges that a good partition cuts.
        lighter = min(_typical(_cut_weights(partition)) / weight, 1.0)
        _anneal(partition, schedule, weight, (heat, final_share * lighter), sweeps)
    partition.restore_best()


def _improve(partition: Partition, schedule: Schedule, work: float) -> None:
    """Anneal one level, at a temperature that suits the edges on its boundary."""
    n, weight = len(partition.labels), _typical(_cut_weights(partition))
    costs = VISIT_STEPS + np.diff(partition.level.edges.indptr)
    if not partition.communities.max_penalty.any():  # or every node is visited
        temperature = V_CYCLE.cooling[0] * schedule.temperature * weight
        costs = costs[partition.nodes.margins < MOVES.active_margin * temperature]
    sweeps = _length(work / (n + costs.sum()), n)
    _relax(partition)
    _anneal(partition, schedule, weight, V_CYCLE.cooling, sweeps)
    partition.restore_best()


def _relax(partition: Partition) -> None:
    """Leave room for a node of this level. Finer levels restore the sizes cheaply."""
    partition.relax(partition.level.sizes.mean() + V_CYCLE.spare_nodes)


def _anneal(
    partition: Partition,
    schedule: Schedule,
    weight: float,
    cooling: tuple[float, float],
    sweeps: int,
) -> None:
    """Anneal a level at which a typical move gains or loses `weight`."""
    (heat, final_share), scale = cooling, weight / partition.context.unit
    floor = schedule.min_penalty * scale / partition.level.sizes.mean()
    rise = penalty_rise(ANNEALING.penalty_range / 2, sweeps)
    penalties = PenaltySchedule(rise, rise**-schedule.decay_exponent, floor)
    temperature = heat * schedule.temperature * scale
    options = LocalMoving(sweeps, penalties, temperature, final_share ** (1 / sweeps))
    partition.move_nodes(options, _BOUNDARY_ONLY)


def _cut_weights(partition: Partition) -> Floats:
    """Return the weights of the edges between communities, or else the usual one."""
    (indptr, columns, values), labels = partition.level.edges, partition.labels
    if len(values) > 1:
        values = values[np.repeat(labels, np.diff(indptr)) != labels.take(columns)]
    return values if len(values) else np.full(1, partition.context.unit)


def _typical(weights: Floats) -> float:
    """Return the weight of the edge that a typical unit of weight lies on."""
    weights = winsorised(weights)
    return float(np.average(weights, weights=weights))


def _length(affordable: float, n: int) -> int:
    """Return the sweeps to make, if the budget would allow `affordable`."""
    sweeps = V_CYCLE.length_factor * affordable**V_CYCLE.length_power
    return int(max(min(sweeps, V_CYCLE.sweeps_per_node * n), V_CYCLE.min_sweeps))
