"""The last word on whether a partition keeps every promise.

This reads none of the search's state: it recounts everything from the labels.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import scipy.sparse

from .._convert.limits import Limits
from .._kernels.structures.arrays import Bools, Ints
from .._kernels.structures.membership import group_totals, node_sizes
from .._kernels.structures.network import Network


def keeps_promises(
    network: Network, attributes: Sequence[Ints], limits: Limits, labels: Ints
) -> bool:
    """Return whether the partition meets every limit."""
    used = np.bincount(labels) > 0
    if limits.n_communities not in (0, np.count_nonzero(used)):
        return False
    if limits.part_sizes:
        sizes = np.bincount(labels, node_sizes(attributes[0]))
        least, most = np.transpose(limits.part_sizes)
        if not (used.all() and (least <= sizes).all() and (sizes <= most).all()):
            return False
    labels = (np.cumsum(used, dtype=np.int32) - 1)[labels]
    return bool(sound_communities(network, attributes, limits, labels).all())


def sound_communities(
    network: Network, attributes: Sequence[Ints], limits: Limits, labels: Ints
) -> Bools:
    """Return which communities meet the limits; `labels` may have no gaps."""
    sizes = np.bincount(labels, node_sizes(attributes[0]))
    # A community may hold nobody, unless there is a least size.
    sound = (limits.min_size <= sizes.clip(1)) & (sizes <= limits.max_size)
    for groups in attributes:
        sound &= fair_communities(groups, labels, limits.min_ratio, limits.slack)
    if limits.connected or limits.min_neighbors:
        links = _matrix(network.neighbors, network.indptr)
        degrees = np.diff(network.indptr)
        inside = np.repeat(labels, degrees) == labels[network.neighbors]
        starts = np.append(0, inside.cumsum(dtype=np.int32))[network.indptr]
        needs = np.minimum(degrees, limits.min_neighbors)
        sound[labels[np.diff(starts) < needs]] = False
        if limits.connected:
            inner = _matrix(network.neighbors[inside], starts)
            sound[_in_pieces(links, inner, labels)] = False
    return np.asarray(sound)


def fair_communities(
    groups: Ints, labels: Ints, min_ratio: float, slack: float
) -> Bools:
    """Return which communities reach the ratio, if each count may miss by `slack`."""
    counts = group_totals(labels, groups)
    n = counts.sum()
    # A slack of 0.2 means 1/5, so count in fifths. Then each test is one division of
    # exact integers, just as `fairness_ratio` does it.
    slack, parts = min(slack, float(n)), 1
    if float(simple := Fraction(slack).limit_denominator()) == slack:
        slack, parts = float(simple.numerator), simple.denominator
    fair = np.outer(counts.sum(axis=1), counts.sum(axis=0)) * float(parts)
    most, least = (counts * parts + slack) * n, (counts * parts - slack) * n
    enough = (most >= fair) | (most / np.maximum(fair, 1) >= min_ratio)
    few_enough = (least <= fair) | (fair / np.maximum(least, 1e-9) >= min_ratio)
    return np.asarray((enough & few_enough).all(axis=1))


def _in_pieces(
    links: scipy.sparse.csr_array, inner: scipy.sparse.csr_array, labels: Ints
) -> Ints:
    """Return the communities that have two pieces in one component."""
    from scipy.sparse.csgraph import connected_components

    # The links are symmetric, so "strong" gives the same without a transposed copy.
    _, pieces = connected_components(inner, connection="strong")
    nodes = np.unique(pieces, return_index=True)[1]
    if len(nodes) == labels.max() + 1:
        return np.zeros(0, np.int64)
    _, components = connected_components(links, connection="strong")
    places = components[nodes] * np.int64(len(labels)) + labels[nodes]
    places, counts = np.unique(places, return_counts=True)
    return np.asarray(places[counts > 1] % len(labels))


def _matrix(columns: Ints, starts: Ints) -> scipy.sparse.csr_array:
    n, ones = len(starts) - 1, np.broadcast_to(1.0, len(columns))
    return scipy.sparse.csr_array((ones, columns, starts.astype(np.int32)), (n, n))
