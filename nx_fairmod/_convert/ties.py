"""The edge weight that a partition keeps inside its communities, from arrays alone.

An edge counts at both of its ends, whichever way it points.
"""

from collections.abc import Iterable

import numpy as np

from .._kernels.structures.arrays import NONE, Bools, Floats, Ints
from .._kernels.structures.membership import is_counts, node_sizes
from .._kernels.structures.network import Network
from .adjacency import row_sums


def stays_inside(network: Network, labels: Ints) -> Bools:
    """Return which entries of the rows have both ends in one community."""
    labels = labels.astype(np.int32, copy=False)
    own = np.repeat(labels, np.diff(network.indptr))
    return np.asarray(own == labels[network.neighbors])


def node_ties(network: Network, labels: Ints) -> tuple[Floats, Floats]:
    """Return each node's weight inside its community, and its weight in all."""
    inside = stays_inside(network, labels)
    kept = row_sums(network.indptr, network.weights * inside)
    cut = row_sums(network.indptr, network.weights * ~inside)
    if network.loops:  # rows omit them, and they stay inside
        kept += (network.out_strength + network.in_strength - kept - cut).clip(0)
    return kept, kept + cut


def group_sums(values: Floats | Ints, membership: Ints) -> Floats:
    """Add up the nodes' values by group. The people in a node share its value."""
    if is_counts(membership):
        return np.asarray(values / node_sizes(membership).clip(1) @ membership)
    counted = membership != NONE
    return np.bincount(membership[counted], values[counted]).astype(float)


def tie_ratio(network: Network, labels: Ints, attributes: Iterable[Ints]) -> float:
    """Return the least share of its ties that a group keeps, over the network's share.

    `attributes` holds the codes or counts of each attribute.
    """
    ties = node_ties(network, labels)
    ratios = np.concatenate(
        [tie_ratios(*ties, membership) for membership in attributes]
    )
    return float(min(ratios[~np.isnan(ratios)], default=1.0))


def tie_ratios(kept: Floats, held: Floats, membership: Ints) -> Floats:
    """Return that ratio for each group; NaN if it has no edges, or nothing is kept."""
    # Summed as a group is, so that a group of everyone has a ratio of exactly 1.
    everyone = np.zeros(len(kept), np.int64)
    actual = group_sums(kept, membership) * group_sums(held, everyone)
    fair = group_sums(held, membership) * group_sums(kept, everyone)
    return actual / np.where(fair > 0, fair, np.nan)
