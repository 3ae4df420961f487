"""What a partition does to the edges: who keeps their ties, and who is left alone."""

from typing import NamedTuple

import numpy as np
import scipy.sparse

from .._kernels.structures.arrays import NONE, Bools, Floats, Ints
from .._kernels.structures.membership import is_counts, node_sizes
from .._kernels.structures.network import Network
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


def inner_links(network: Network, labels: Ints) -> scipy.sparse.csr_array:
    """Return the symmetric matrix of the edges inside communities."""
    tails = np.repeat(np.arange(len(labels), dtype=np.int32), np.diff(network.indptr))
    inside = labels[tails] == labels[network.neighbors]
    entries = network.weights[inside], (tails[inside], network.neighbors[inside])
    return scipy.sparse.csr_array(entries, shape=(len(labels), len(labels)))


def count_pieces(inner: scipy.sparse.csr_array, labels: Ints) -> Ints:
    """Return the number of connected pieces of each community."""
    from scipy.sparse.csgraph import connected_components

    piece_of = connected_components(inner, directed=False)[1]
    return np.bincount(labels[np.unique(piece_of, return_index=True)[1]])


def count_ties(
    network: Network, inner: scipy.sparse.csr_array, labels: Ints, codes: Ints
) -> Ties:
    """Return the ties of each group, counting an edge at both of its ends."""
    rows = network.weights, network.neighbors, network.indptr
    linked = scipy.sparse.csr_array(rows, shape=inner.shape).sum(axis=1)
    inside = inner.sum(axis=1)
    alone = (linked > 0) & (inside == 0)
    # Rows omit self-loops, which stay inside. Without any, the rest is only rounding.
    rest = network.out_strength + network.in_strength - linked
    loops = rest.clip(0) if network.loops else 0
    if is_counts(codes):  # a node's edges are shared among its people
        people = node_sizes(codes)
        shares = codes / people.clip(1)[:, None]
        held, kept = (linked + loops) @ shares, (inside + loops) @ shares
        alone, lonely = alone * people, alone @ codes
    else:
        counted = codes != NONE
        held, kept, lonely = (
            np.bincount(codes[counted], values[counted])
            for values in (linked + loops, inside + loops, alone)
        )
    return Ties(
        int(alone.sum()),
        lonely.astype(np.int64),
        held / (2 * network.total),
        np.minimum(kept / np.where(held > 0, held, np.nan), 1),
        tuple(_subset(labels, codes, weight > 0) for weight in (linked, inside)),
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
