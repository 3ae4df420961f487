"""The last word on whether a partition keeps every promise.

This reads none of the search's state: it recounts everything from the labels.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from .._kernels.structures.arrays import Bools, Ints
from .._kernels.structures.membership import group_totals, node_sizes
from .._kernels.structures.network import Network
from .constraints.cohesion import Connectedness, MinNeighbours
from .constraints.ratio import Ratio
from .constraints.sizes import SizeLimits
from .promises import Promises


class Candidate(NamedTuple):
    """A partition to check, whose labels have no gaps."""

    network: Network
    attributes: tuple[Ints, ...]
    labels: Ints


def keeps_promises(network: Network, promises: Promises, labels: Ints) -> bool:
    """Return whether the partition keeps every promise."""
    used, limits = np.bincount(labels) > 0, promises.sizes
    if limits.n_communities not in (0, np.count_nonzero(used)):
        return False
    if limits.part_sizes:
        sizes = np.bincount(labels, node_sizes(promises.attributes[0]))
        least, most = np.transpose(limits.part_sizes)
        if not (used.all() and (least <= sizes).all() and (sizes <= most).all()):
            return False
    labels = (np.cumsum(used, dtype=np.int32) - 1)[labels]
    return bool(sound_communities(network, promises, labels).all())


def sound_communities(network: Network, promises: Promises, labels: Ints) -> Bools:
    """Return which communities keep the promises; `labels` may have no gaps."""
    candidate = Candidate(network, promises.attributes, labels)
    sound = np.ones(labels.max() + 1, bool)
    for promise in promises:
        sound[_BROKEN_IN[type(promise)](promise, candidate)] = False
    return sound


def _unfair(ratio: Ratio, candidate: Candidate) -> Bools:
    fair = [
        fair_communities(groups, candidate.labels, ratio.min_ratio, ratio.slack)
        for groups in candidate.attributes
    ]
    return np.asarray(~np.all(fair, axis=0))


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


def _of_wrong_size(limits: SizeLimits, candidate: Candidate) -> Bools:
    sizes = np.bincount(candidate.labels, node_sizes(candidate.attributes[0]))
    return (sizes < limits.min_size) | (sizes > limits.max_size)


def _lacking_neighbours(promise: MinNeighbours, candidate: Candidate) -> Ints:
    needs = np.diff(candidate.network.indptr).clip(max=promise.wanted)
    inside = np.diff(_inner_links(candidate).indptr)
    return np.asarray(candidate.labels[inside < needs])


def _in_pieces(promise: Connectedness, candidate: Candidate) -> Ints:
    """Return the communities that have two pieces in one component."""
    from scipy.sparse.csgraph import connected_components

    network, _, labels = candidate
    # The links are symmetric, so "strong" gives the same without a transposed copy.
    _, pieces = connected_components(_inner_links(candidate), connection="strong")
    nodes = np.unique(pieces, return_index=True)[1]
    if len(nodes) == labels.max() + 1:
        return np.zeros(0, np.int64)
    links = _matrix(network.neighbors, network.indptr)
    _, components = connected_components(links, connection="strong")
    places = components[nodes] * np.int64(len(labels)) + labels[nodes]
    places, counts = np.unique(places, return_counts=True)
    return np.asarray(places[counts > 1] % len(labels))


def _inner_links(candidate: Candidate) -> scipy.sparse.csr_array:
    network, _, labels = candidate
    inside = np.repeat(labels, np.diff(network.indptr)) == labels[network.neighbors]
    starts = np.append(0, inside.cumsum(dtype=np.int32))[network.indptr]
    return _matrix(network.neighbors[inside], starts)


def _matrix(columns: Ints, starts: Ints) -> scipy.sparse.csr_array:
    n, ones = len(starts) - 1, np.broadcast_to(1.0, len(columns))
    return scipy.sparse.csr_array((ones, columns, starts.astype(np.int32)), (n, n))


#: For each kind of promise: the communities that break it, as numbers or as a mask.
_BROKEN_IN: dict[type, Callable[[Any, Candidate], Ints | Bools]] = {
    Ratio: _unfair,
    SizeLimits: _of_wrong_size,
    MinNeighbours: _lacking_neighbours,
    Connectedness: _in_pieces,
}
