"""A tree of lower bounds on strength, over the communities in name order."""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import jitable
from ..structures.arrays import NONE, Floats, Ints
from .clusters import Clusters, expected_weight, may_merge
from .group_counts import SEVERAL, GroupCounts, same_counts

_ALL, _OTHERS, _UNLIKE = range(3)


class MinStrengthTree(NamedTuple):
    """Arrays by tree node; the root is 1, and node i has children 2i and 2i + 1.

    Column 0 holds the least strength below a node. Column 1 leaves out communities
    with the same excess group as the weakest, and column 2 those with the very same
    counts. These give tighter bounds for a community that may not merge with the
    weakest. With more than two groups, column 1 alone would often not apply.
    """

    out_strength: Floats
    in_strength: Floats
    excess_group: Ints
    weakest: Ints


def new_strength_tree(leaves: int) -> MinStrengthTree:
    """Return room for a tree with a power of two of `leaves`."""
    nodes = 2 * leaves
    return MinStrengthTree(*np.empty((2, nodes, 3)), *np.empty((2, nodes), np.int64))


@jitable
def gain_bound(
    tree: MinStrengthTree, node: int, clusters: Clusters, u: int, row: int
) -> float:
    """Return the most that `u`, with counts in `row`, gains unlinked below `node`."""
    column = _ALL
    if clusters.excess_group[u] == tree.excess_group[node] >= 0:
        column = _OTHERS
    elif tree.out_strength[node, _UNLIKE] > tree.out_strength[node, _ALL]:
        column = _ALL if may_merge(clusters, u, row, tree.weakest[node]) else _UNLIKE
    out, into = tree.out_strength[node, column], tree.in_strength[node, column]
    return -np.inf if out == np.inf else -expected_weight(clusters, u, out, into)


@jitable
def set_leaf(tree: MinStrengthTree, node: int, clusters: Clusters, u: int) -> None:
    """Describe `u` in a leaf, without updating the nodes above it."""
    clear_leaf(tree, node)
    tree.out_strength[node, _ALL] = clusters.out_strength[u]
    tree.in_strength[node, _ALL] = clusters.in_strength[u]
    tree.excess_group[node], tree.weakest[node] = clusters.excess_group[u], u


@jitable
def clear_leaf(tree: MinStrengthTree, node: int) -> None:
    """Empty a leaf, without updating the nodes above it."""
    for column in (_ALL, _OTHERS, _UNLIKE):
        tree.out_strength[node, column] = tree.in_strength[node, column] = np.inf
    tree.excess_group[node], tree.weakest[node] = SEVERAL, NONE


@jitable
def update_node(tree: MinStrengthTree, node: int, counts: GroupCounts) -> None:
    """Recompute `node` from its children."""
    out, into, excess_group, weakest = tree
    weak, strong = 2 * node, 2 * node + 1
    if out[strong, _ALL] + into[strong, _ALL] < out[weak, _ALL] + into[weak, _ALL]:
        weak, strong = strong, weak
    excess_group[node], weakest[node] = excess_group[weak], weakest[weak]
    others = unlike = _ALL
    if excess_group[strong] == excess_group[weak] and weakest[strong] != NONE:
        others, many_groups = _OTHERS, len(counts.group_sizes) > 2
        if many_groups and same_counts(counts, weakest[weak], weakest[strong]):
            unlike = _UNLIKE
    for floor in (out, into):
        floor[node, _ALL] = min(floor[weak, _ALL], floor[strong, _ALL])
        floor[node, _OTHERS] = min(floor[weak, _OTHERS], floor[strong, others])
        floor[node, _UNLIKE] = min(floor[weak, _UNLIKE], floor[strong, unlike])


@jitable
def update_above(tree: MinStrengthTree, node: int, counts: GroupCounts) -> None:
    """Recompute every node on the way from a leaf to the root."""
    while node > 1:
        node //= 2
        update_node(tree, node, counts)
