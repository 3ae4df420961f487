"""The V-cycle: contract within communities, and anneal every level on the way back.

Where only the cut counts, a boundary must move far at almost no gain. Single nodes
cannot take it there, but a coarse node moves a long stretch of it at once. Annealing
plays the role of Fiduccia and Mattheyses' sequences of moves: it gets past moves that
lose, and it needs no priority queue, whose keys would change with every penalty.
"""

import math

import numpy as np

from ..._kernels.constraints.penalties import PenaltySchedule
from ..._kernels.multilevel.levels import renumber
from ..._kernels.multilevel.local_moving import VISIT_STEPS, LocalMoving
from ..._kernels.multilevel.refinement import refine
from ..._kernels.structures.arrays import Ints
from ..._kernels.structures.csr import CSR
from ..annealing import Schedule
from ..initial import at_resolution
from ..iteration import Iteration
from ..parameters import ANNEALING, MOVES, V_CYCLE
from ..partition import Partition
from ..search import Search

#: Without a null model, a margin changes only when a neighbour moves. So a node far
#: from every boundary never needs a visit.
_BOUNDARY_ONLY = MOVES._replace(margin_decay=0.0)


def start_for_parts(search: Search, factor: float) -> Ints:
    """Return an unconstrained partition whose resolution rises with the parts."""
    factor *= V_CYCLE.initial_resolution * search.min_communities
    return search.initial_partition(factor)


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
    weight = _total_weight(partition.level.edges)
    _anneal_level(coarse, schedule, work, weight, coarsest=True)
    for fine, parts in reversed(finer_levels):
        coarse.labels.take(parts, out=fine.labels)
        fine.sync_from_coarse()
        _anneal_level(fine, schedule, work, weight, coarsest=False)
        coarse = fine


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
        level = at_resolution(partition.level, V_CYCLE.contraction_resolution * k)
        parts, count = renumber(refine(level, within, partition.nodes.order, executor))
        if count > V_CYCLE.max_remaining * len(parts):
            break
        finer_levels.append((partition, parts))
        partition, finer = partition.contract(parts), within
        within = np.empty(count, np.int32)
        within[parts] = finer
    return partition, finer_levels


def _anneal_level(
    partition: Partition,
    schedule: Schedule,
    work: float,
    graph_weight: float,
    coarsest: bool,
) -> None:
    """Anneal one level, at temperatures and penalties that suit its edges."""
    edges = partition.level.edges
    heat, final_share = V_CYCLE.coarsest_cooling if coarsest else V_CYCLE.cooling
    typical_edge = float((edges.values**2).sum() / (edges.values.sum() or 1.0))
    temperature = heat * schedule.temperature * typical_edge / partition.context.unit
    # The less weight a level has left, the less is gained for each node moved.
    share = _total_weight(edges) / graph_weight if len(edges.columns) else 1.0
    floor = schedule.min_penalty * share
    sweeps = _sweeps(partition, temperature, work, coarsest)
    rise = math.exp(V_CYCLE.penalty_range / sweeps)
    rise = min(max(rise, ANNEALING.min_rise), ANNEALING.max_rise)
    ceiling = V_CYCLE.penalty_ceiling * floor
    penalties = PenaltySchedule(rise, rise**-schedule.decay_exponent, floor, ceiling)
    if coarsest:
        partition.move_nodes(LocalMoving(0, PenaltySchedule(ceiling=floor)))
    cooling = final_share ** (1 / sweeps)
    options = LocalMoving(sweeps, penalties, temperature, cooling)
    partition.move_nodes(options, _BOUNDARY_ONLY)


def _total_weight(edges: CSR) -> float:
    return float(np.broadcast_to(edges.values, edges.columns.shape).sum())


def _sweeps(
    partition: Partition, temperature: float, work: float, coarsest: bool
) -> int:
    """Return a number of sweeps that is higher where the boundary is short."""
    costs = VISIT_STEPS + np.diff(partition.level.edges.indptr)
    if coarsest:
        work *= V_CYCLE.coarsest_budget
    elif not partition.communities.max_penalty.any():  # or every node is visited
        reach = MOVES.active_margin * temperature * partition.context.unit
        costs = costs[partition.nodes.margins < reach]
    affordable = work / (len(partition.labels) + costs.sum())
    sweeps = V_CYCLE.length_factor * affordable**V_CYCLE.length_power
    most = min(V_CYCLE.max_sweeps, V_CYCLE.sweeps_per_node * len(partition.labels))
    return int(max(min(sweeps, most), V_CYCLE.min_sweeps))
