"""What a partition does to the edges: who keeps their ties, and who is left alone."""

from typing import NamedTuple

import numpy as np

from .._convert.ties import group_sums, node_ties, stays_inside
from .._kernels.structures.arrays import Bools, Floats, Ints
from .._kernels.structures.membership import node_sizes
from .._kernels.structures.network import Network, is_uniform
from .._promises.tallies import components
from ..measures import _scores as scores


class Subset(NamedTuple):
    """The fairness of some nodes, as if the graph had no others."""

    left_out: int
    #: How many groups have a member among them.
    groups: int
    fairness_ratio: float
    awd: float


class Ties(NamedTuple):
    """Each array has one entry per group."""

    #: Nodes that have neighbours but none in their community, ignored ones included.
    alone: int
    alone_by_group: Ints
    #: The group's share of the weight at all ends of edges.
    held: Floats
    #: The share of that which stays inside communities; NaN without edges.
    kept: Floats
    #: The nodes with a neighbour, and those with one in their community. A report that
    #: 0.3.0 or an earlier release pickled has neither.
    subsets: tuple[Subset, ...] = ()
    #: Which nodes those are, unless 0.4.0 or an earlier release pickled the report.
    members: tuple[Bools, ...] = ()


def inner_network(network: Network, labels: Ints) -> Network:
    """Return the network without the edges between communities.

    The strengths stay, and with them the null model of modularity.
    """
    inside = stays_inside(network, labels)
    indptr = np.searchsorted(np.flatnonzero(inside), network.indptr)
    neighbors, weights = network.neighbors[inside], network.weights
    weights = weights[: len(neighbors)] if is_uniform(network) else weights[inside]
    return network._replace(indptr=indptr, neighbors=neighbors, weights=weights)


def count_pieces(inner: Network, labels: Ints) -> Ints:
    """Return the number of connected pieces of each community."""
    pieces = components(inner.indptr, inner.neighbors)
    return np.bincount(labels[np.unique(pieces, return_index=True)[1]])


def count_ties(network: Network, inner: Network, labels: Ints, codes: Ints) -> Ties:
    """Return the ties of each group, counting an edge at both of its ends."""
    linked, inside = np.diff(network.indptr) > 0, np.diff(inner.indptr) > 0
    alone = (linked & ~inside) * node_sizes(codes)
    kept, held = (group_sums(values, codes) for values in node_ties(network, labels))
    return Ties(
        int(alone.sum()),
        group_sums(alone, codes).astype(np.int64),
        held / (2 * network.total),
        kept / np.where(held > 0, held, np.nan),
        (_subset(labels, codes, linked), _subset(labels, codes, inside)),
        (linked, inside),
    )


def _subset(labels: Ints, codes: Ints, members: Bools) -> Subset:
    table = scores.count_table(labels[members], codes[members])
    present = table.group_sizes > 0
    renumbered = (present.cumsum() - 1)[table.group]
    table = table._replace(group=renumbered, group_sizes=table.group_sizes[present])
    return Subset(
        int((~members).sum()),
        int(present.sum()),
        scores.fairness_ratio(table),
        scores.average_wasserstein_distance(table),
    )
