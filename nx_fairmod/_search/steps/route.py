"""Join or part named nodes by paths, if communities must be connected."""

from typing import Any

import numpy as np

from ..._kernels.constraints.cannot_link import CannotLinkState
from ..._kernels.constraints.neighbours import NeighbourState
from ..._kernels.multilevel.local_moving import VISIT_STEPS
from ..._kernels.structures.csr import to_scipy
from ..annealing import cool
from ..iteration import Iteration
from ..parameters import ANNEALING, PATHS


def route(iteration: Iteration) -> bool:
    """Lay paths and anneal by turns; return whether that mended every link."""
    search, schedule = iteration.search, iteration.schedule
    if (links := search.problem.links) is None:
        return True
    context, n = search.context, len(search.last)
    units = search.by_node(np.arange(n, dtype=np.int32))
    schedule = schedule.heated(PATHS.heat)._replace(decay_exponent=0.0)
    firm = PATHS.firm * ANNEALING.penalty_ceiling * schedule.min_penalty
    sweeps = max(iteration.sweeps // ANNEALING.stages, ANNEALING.min_sweeps)
    strengths = 1 + to_scipy(links.edges, n).sum(axis=1) / context.unit
    # As in negotiated congestion, a node gets dearer each time that a path takes it.
    history = np.zeros(n)
    for _ in range(PATHS.rounds):
        labels = search.by_node(iteration.partition.labels)
        if not any(map(len, links.broken(labels))):
            return True
        for kind, lay in 2 * [*enumerate([links.join, links.part])]:
            if not len(pairs := links.broken(labels)[kind]):
                continue
            damage = links.damage(labels, context.executor) + history
            costs = strengths * context.rng.uniform(1, 1.5, n)
            costs += PATHS.damage_cost * np.bincount(units, damage)[units]
            laid = lay(labels, pairs, costs)
            taken = laid != labels
            history += taken * PATHS.history * (1 + 4 * links.counts)
            of_unit = search.by_unit(labels).copy()  # a path takes the whole of each
            of_unit[units[taken]] = laid[taken]
            labels = search.project(of_unit[units])
            context.work += VISIT_STEPS * len(links.edges.columns)
        partition = iteration.partition = search.open(labels, schedule)
        partition.states = tuple(_firm(state, firm) for state in partition.states)
        if schedule.temperature:
            cool(partition, schedule, sweeps, refined=True)
    return False


def _firm(state: Any, penalty: float) -> Any:
    """Give the state of any links their highest penalty, which then stays fixed."""
    if isinstance(state, CannotLinkState | NeighbourState):
        state.penalties[:] = penalty
        return state._replace(priority=state.priority._replace(weight=PATHS.firm))
    return state
