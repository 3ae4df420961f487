"""Unconstrained partitions, for a search to start from."""

from collections.abc import Sequence
from itertools import chain, count, islice

import numpy as np

from .._constraints.base import Constraint
from .._kernels.multilevel.levels import Level, aggregate, renumber
from .._kernels.multilevel.local_moving import LocalMoving
from .._kernels.multilevel.passes import COMMUNITIES, NODES
from .._kernels.structures.arrays import Ints
from .parameters import INITIAL, MULTILEVEL
from .partition import Partition, is_too_large_to_keep
from .problem import Context


def singletons(
    context: Context, level: Level, constraints: Sequence[Constraint] = ()
) -> Partition:
    """Return the partition in which every node is alone."""
    n = len(level.sizes)
    return Partition.open(context, level, np.arange(n), n, constraints)


def plain_louvain(
    partition: Partition, threshold: float = 0.0, max_level: int | None = None
) -> Ints:
    """Run Louvain until a level gains no more than `threshold`, a weight."""
    options = LocalMoving(INITIAL.max_sweeps, visit_all=True, keep_best=False)
    score = partition.score
    partition.move_nodes(options)
    levels = chain([partition], partition.coarse_levels(options, refined=False))
    for level in islice(levels, max_level):
        gain, score = level.score - score, level.score
        if gain <= threshold:
            break
    return renumber(partition.labels)[0]


def quick_louvain(
    context: Context,
    level: Level,
    constraints: Sequence[Constraint] = (),
    unit_of: Ints | None = None,
) -> tuple[Ints, Level]:
    """Return a rough partition, and the graph of its communities.

    The resolution rises until every constraint can be reached, which splits a large
    community along its sparse cuts. If `level` has a node for each unit, `unit_of`
    gives the unit of each original node.
    """
    for _ in range(INITIAL.max_steps):
        labels, coarse = _rough_labels(context, level)
        by_node = labels if unit_of is None else labels[unit_of]
        too_coarse = any(c.is_too_coarse(by_node) for c in constraints)
        if labels.max() + 1 == len(labels) or not too_coarse:
            break
        level = at_resolution(level, INITIAL.resolution_step)
    return by_node, coarse


def _rough_labels(context: Context, level: Level) -> tuple[Ints, Level]:
    """Return the labels and the last level, after a few sweeps on each level."""
    if context.small:
        partition = singletons(context, level)
        options = LocalMoving(INITIAL.first_sweeps, visit_all=True, keep_best=False)
        coarse = partition.run_stages([NODES, COMMUNITIES], options)
        return renumber(partition.labels)[0], coarse
    labels, coarse = np.arange(len(level.sizes)), level
    for depth in count(1):
        sweeps = INITIAL.first_sweeps if depth == 1 else MULTILEVEL.coarse_sweeps
        partition = singletons(context, coarse)
        partition.move_nodes(LocalMoving(sweeps, visit_all=True, keep_best=False))
        parts, k = renumber(partition.labels)
        labels = parts.astype(np.intp).take(labels)
        if k == len(parts) or depth == context.max_level:
            break
        context.work += 2 * len(coarse.edges.columns) + MULTILEVEL.level_steps
        del partition
        if is_too_large_to_keep(coarse, level):
            coarse, parts = level, labels.astype(np.int32)
        coarse = aggregate(coarse, parts, context.executor)
    return labels.astype(np.int32), coarse


def merging_gain(context: Context, level: Level) -> float:
    """Return what the score gains if the nodes of `level` may form communities."""
    partition = singletons(context, level)
    before = partition.score
    partition.move_nodes(LocalMoving(MULTILEVEL.coarse_sweeps, visit_all=True))
    return partition.score - before


def at_resolution(level: Level, factor: float) -> Level:
    """Return `level` at `factor` times its resolution, or times 0.5 where that is 0."""
    total = float(level.out_strength.sum()) or 1.0
    resolution = level.scaled_resolution or 0.5 / total
    return level._replace(scaled_resolution=factor * resolution)
