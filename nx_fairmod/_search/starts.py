"""The partitions that a search can start from. Presets choose among them.

Each takes a factor on its usual resolution, and keeps no constraint for certain.
"""

from dataclasses import replace

import numpy as np

from .._constraints.connected import spread_labels
from .._constraints.placement import FixedConstraint
from .._constraints.sizes import SizeConstraint
from .._kernels.multilevel.local_moving import LocalMoving
from .._kernels.structures.arrays import NONE, Ints
from .louvain import at_resolution, quick_louvain
from .parameters import INITIAL, V_CYCLE
from .partition import Partition
from .search import Search
from .spanning_tree import split_tree


def rough(search: Search, factor: float) -> Ints:
    """Return a quick unconstrained partition, fine enough for any limit on size."""
    units, constraints = search.problem.units, search.problem.constraints
    finer = at_resolution(search.level, factor)
    if units:
        finer = units.level._replace(scaled_resolution=finer.scaled_resolution)
    unit_of = units.of_node if units else None
    labels, coarse = quick_louvain(search.context, finer, constraints, unit_of)
    # Merging past a limit on size would be no measure of what a longer search gains.
    sized = any(isinstance(constraint, SizeConstraint) for constraint in constraints)
    if (resolution := search.level.scaled_resolution) and not sized:
        search.coarse_start = coarse._replace(scaled_resolution=resolution)
    return labels


def rough_parts(search: Search, factor: float) -> Ints:
    """Return a rough partition whose resolution rises with the number of parts."""
    return rough(search, V_CYCLE.resolution * factor * search.min_communities)


def tree_parts(search: Search, factor: float) -> Ints:
    """Return connected parts of about the right sizes."""
    [limits] = (c for c in search.problem.constraints if isinstance(c, SizeConstraint))
    sizes = search.level.sizes if limits.weights is None else limits.weights
    targets = np.add(limits.least, limits.most) * np.ones(search.min_communities)
    guide = rough_parts(search, factor)
    return split_tree(search.level.edges, sizes, targets, guide, search.context.rng)


def place_newcomers(search: Search, origins: Ints) -> Ints:
    """Return `origins` with each NONE replaced, whatever the constraints."""
    if (origins != NONE).all():
        return origins
    context, level = replace(search.context), search.level  # outside the budget
    nodes, last = np.arange(len(origins), dtype=np.int32), int(origins.max())
    labels = spread_labels(level.edges, nodes, origins, context.executor)
    labels[labels == NONE] = last
    partition = Partition.open(
        context, level, labels, last + 1, [FixedConstraint(origins)]
    )
    partition.move_nodes(LocalMoving(INITIAL.max_sweeps, visit_all=True))
    return partition.labels
