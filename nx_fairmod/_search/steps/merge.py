"""Merge the communities that stay infeasible, where sizes are free."""

import numpy as np

from ..._kernels.structures.arrays import Bools
from ..iteration import Iteration
from ..parameters import REPAIR
from ..partition import Partition
from ..repair import in_small_infeasible


def merge(iteration: Iteration) -> None:
    """Merge a batch of the smallest infeasible communities into the largest.

    Where that would disconnect it, projection passes their nodes on to neighbours.
    """
    search, partition = iteration.search, iteration.partition
    penalty = REPAIR.merge_penalty_factor * iteration.schedule.min_penalty
    schedule = iteration.schedule._replace(min_penalty=penalty)
    search.update_incumbent(partition)
    largest = partition.communities.sizes.argmax()
    labels = np.where(_to_merge(partition), largest, partition.labels)
    iteration.partition = search.open(search.project(search.by_node(labels)), schedule)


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
