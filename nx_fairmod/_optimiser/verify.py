"""The last word on whether a partition keeps every promise.

This reads none of the search's state: it recounts everything from the labels.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from .._convert.rules import mean_leeway
from .._kernels.structures.arrays import Bools, Ints
from .._kernels.structures.membership import group_totals, node_sizes
from .._kernels.structures.network import Network
from .constraints.averages import AverageBounds
from .constraints.cohesion import Connectedness, MinNeighbours
from .constraints.means import Means
from .constraints.node_sets import Apart, Minorities, NodeSets, Pinned, Together
from .constraints.promise import Promise
from .constraints.ratio import Ratio
from .constraints.shares import Shares
from .constraints.sizes import SizeLimits
from .promises import Promises


class Candidate(NamedTuple):
    """A partition to check."""

    network: Network
    attributes: tuple[Ints, ...]
    labels: Ints


def keeps_promises(network: Network, promises: Promises, labels: Ints) -> bool:
    """Return whether the partition keeps every promise."""
    return not any(broken_promises(network, promises, labels))


def broken_promises(
    network: Network, promises: Promises, labels: Ints
) -> Iterator[Promise]:
    """Yield the promises that the partition breaks. Its labels may have gaps."""
    as_given = Candidate(network, promises.attributes, labels)
    numbers = np.cumsum(np.bincount(labels) > 0, dtype=np.int32) - 1
    candidate = as_given._replace(labels=numbers[labels])
    for promise in promises:
        holds = _HOLDS_OVERALL.get(type(promise))
        overall = holds is None or holds(promise, as_given)
        if not (overall and _sound([promise], candidate).all()):
            yield promise


def sound_communities(network: Network, promises: Promises, labels: Ints) -> Bools:
    """Return which communities keep the promises that are made of each by itself.

    `labels` may have no gaps.
    """
    return _sound(promises, Candidate(network, promises.attributes, labels))


def _sound(promises: Iterable[Promise], candidate: Candidate) -> Bools:
    sound = np.ones(candidate.labels.max() + 1, bool)
    for promise in promises:
        sound[_BROKEN_IN[type(promise)](promise, candidate)] = False
    return sound


def _has_the_parts(limits: SizeLimits, candidate: Candidate) -> bool:
    used = np.bincount(candidate.labels) > 0
    if limits.n_communities not in (0, np.count_nonzero(used)):
        return False
    if not limits.part_sizes:
        return True
    sizes = np.bincount(candidate.labels, node_sizes(candidate.attributes[0]))
    least, most = np.transpose(limits.part_sizes)
    return bool(used.all() and (least <= sizes).all() and (sizes <= most).all())


def _within_bounds(promise: AverageBounds, candidate: Candidate) -> bool:
    terms, denominators = average_terms(candidate.attributes, candidate.labels)
    return bool(np.all(terms.sum(axis=0) / denominators <= promise.bounds))


def average_terms(attributes: Sequence[Ints], labels: Ints) -> tuple[Ints, Ints]:
    """Return what each community adds to AWD and Q^P, and the two denominators.

    All are Python's integers, so that one division gives the public measure.
    """
    terms, denominators = np.zeros(2, object), np.ones(2, object)
    for groups in attributes:
        counts = group_totals(labels, groups)
        p = counts.sum(axis=0)
        n, norm = int(p.sum()), int(p @ p)
        surplus = (counts * n - np.outer(counts.sum(axis=1), p)).clip(0).sum(axis=1)
        squares, along = (counts * counts).sum(axis=1), counts @ p
        excess = norm * squares.astype(object) - along.astype(object) ** 2
        own = np.array([n**2 or 1, norm**2 or 1], object)
        terms = terms * own + np.column_stack([surplus, excess]) * denominators
        denominators = denominators * own
    return terms, denominators * len(attributes)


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
    slack, parts = _as_fraction(min(slack, float(n)))
    fair = np.outer(counts.sum(axis=1), counts.sum(axis=0)) * float(parts)
    most, least = (counts * parts + slack) * n, (counts * parts - slack) * n
    enough = (most >= fair) | (most / np.maximum(fair, 1) >= min_ratio)
    few_enough = (least <= fair) | (fair / np.maximum(least, 1e-9) >= min_ratio)
    return np.asarray((enough & few_enough).all(axis=1))


def _as_fraction(slack: float) -> tuple[float, int]:
    simple = Fraction(slack).limit_denominator()
    exact = float(simple) == slack
    return (float(simple.numerator), simple.denominator) if exact else (slack, 1)


def _outside_shares(promise: Shares, candidate: Candidate) -> Bools:
    (slack, parts), outside = _as_fraction(promise.slack), []
    for groups, (low, high) in zip(candidate.attributes, promise.ranges, strict=True):
        counts = group_totals(candidate.labels, groups) * float(parts)
        sizes = counts.sum(axis=1, keepdims=True)
        most, least = ((counts + s) / sizes.clip(1) for s in (slack, -slack))
        outside.append((((most < low) | (least > high)) & (sizes > 0)).any(axis=1))
    return np.asarray(np.any(outside, axis=0))


def _uneven(promise: Means, candidate: Candidate) -> Ints:
    found = []
    for _, values, tolerance in promise.scores:
        known = ~np.isnan(values)
        labels, counts = candidate.labels[known], np.bincount(candidate.labels[known])
        gaps = abs(np.bincount(labels, values[known] - values[known].mean()))
        found.append(np.flatnonzero(gaps > counts * mean_leeway(values, tolerance)))
    return np.concatenate(found)


def _breaking_sets(promise: NodeSets, candidate: Candidate) -> Ints:
    """Return the communities that hold a wrong number of the nodes of some set."""
    sizes = np.array(list(map(len, promise.sets)))
    labels = candidate.labels[np.concatenate(promise.sets)].astype(np.int64)
    cells = labels * len(sizes) + np.repeat(np.arange(len(sizes)), sizes)
    cells, counts = np.unique(cells, return_counts=True)
    communities, sets = np.divmod(cells, len(sizes))
    wrong = {
        Together: counts < sizes[sets],
        Pinned: (counts < sizes[sets]) | (np.bincount(communities)[communities] > 1),
        Apart: counts > 1,
        Minorities: counts == 1,
    }
    return np.asarray(communities[wrong[type(promise)]])


def _in_their_places(promise: Pinned, candidate: Candidate) -> bool:
    found = tuple(candidate.labels[nodes[0]] for nodes in promise.sets)
    return not promise.fixed or found == promise.places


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
#: These get labels without gaps.
_BROKEN_IN: dict[type, Callable[[Any, Candidate], Ints | Bools]] = {
    Ratio: _unfair,
    AverageBounds: lambda promise, candidate: np.zeros(0, np.int64),
    SizeLimits: _of_wrong_size,
    MinNeighbours: _lacking_neighbours,
    Connectedness: _in_pieces,
    Shares: _outside_shares,
    Means: _uneven,
    **dict.fromkeys([Together, Pinned, Apart, Minorities], _breaking_sets),
}
#: For the kinds that also ask something of the whole partition: whether that holds.
#: These get the labels with their gaps, and `exhaustive` must allow for each of them.
_HOLDS_OVERALL: dict[type, Callable[[Any, Candidate], bool]] = {
    AverageBounds: _within_bounds,
    SizeLimits: _has_the_parts,
    Pinned: _in_their_places,
}
