"""Place the nodes that a partition lacks, and move no other."""

from dataclasses import replace

import numpy as np

from .._kernels.multilevel.local_moving import LocalMoving
from .._kernels.structures.arrays import NONE, Ints
from .constraints.cohesion import spread_labels
from .constraints.placement import FixedNodes
from .parameters import INITIAL
from .partition import Partition
from .search import Search


def place_newcomers(search: Search, origins: Ints) -> Ints:
    """Return `origins` with each NONE replaced, whatever the constraints."""
    if (origins != NONE).all():
        return origins
    context, level = replace(search.context), search.level  # outside the budget
    nodes, last = np.arange(len(origins), dtype=np.int32), int(origins.max())
    labels = spread_labels(level.edges, nodes, origins, context.executor)
    labels[labels == NONE] = last
    partition = Partition.open(context, level, labels, last + 1, [FixedNodes(origins)])
    partition.move_nodes(LocalMoving(INITIAL.max_sweeps, visit_all=True))
    return partition.labels
