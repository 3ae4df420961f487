"""Merge the communities that stay infeasible, where sizes are free."""

import numpy as np

from ..._kernels.structures.arrays import Bools
from ..iteration import Iteration
from ..parameters import REPAIR
from ..partition import Partition
from ..repair import in_small_infeasible, raise_penalties
from .route import mend_links


def merge(iteration: Iteration) -> None:
    """Merge the smallest infeasible communities into the largest, a batch at a time.

    Where that would disconnect it, projection passes their nodes on to neighbours.
    """
    search, schedule = iteration.search, iteration.schedule
    penalty = REPAIR.merge_penalty_factor * schedule.min_penalty
    schedule = schedule._replace(min_penalty=penalty)
    for _ in range(REPAIR.merge_batches):
        partition = iteration.partition
        if not partition.infeasibility:
            break
        search.update_incumbent(partition)
        largest = partition.communities.sizes.argmax()
        labels = np.where(_to_merge(partition), largest, partition.labels)
        labels = search.project(search.by_node(labels))
        iteration.partition = search.open(labels, schedule)
        if not mend_links(iteration):
            break
        raise_penalties(iteration, REPAIR.few_rounds)


def _to_merge(partition: Partition) -> Bools:
    """Return the nodes of the tiny infeasible communities, or of the smallest third."""
    if (nodes := in_small_infeasible(partition)).any():
        return nodes
    sizes = partition.communities.sizes
    others = (sizes > 0) & (np.arange(len(sizes)) != sizes.argmax())
    infeasible = others & (partition.communities.max_penalty > 0)
    pool = np.flatnonzero(infeasible if infeasible.any() else others)
    smallest = pool[sizes[pool].argsort(kind="stable")[: len(pool) // 3 + 1]]
    return np.isin(partition.labels, smallest)
