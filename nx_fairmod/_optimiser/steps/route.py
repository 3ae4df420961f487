"""Mend by paths the links that annealing has left broken."""

import numpy as np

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
        iteration.partition = search.open(labels, schedule, search.problem.firm)
        if schedule.temperature:
            cool(iteration.partition, schedule.heated(PATHS.heat), sweeps, True)
    return False
