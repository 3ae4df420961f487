"""The communities within each community, and whether they are segregated."""

from collections.abc import Hashable

import numpy as np

from .._convert.edges import ArraySource, Reading
from .._convert.graphs import largest_first
from .._convert.partitions import NamedPartition
from .._kernels.structures.arrays import Ints
from .._promises.tallies import components, inner_links
from ..leiden import fair_leiden_communities
from ..measures import _scores as scores
from ._composition import Composition
from ._ties import inner_network

#: Segregated subcommunities have over this many times the AWD of their communities,
FAR_LESS_FAIR = 2
#: and have gone this share of the way from the AWD of chance to the highest there is.
_SEGREGATED = 0.25
_SHUFFLES = 19


def find_subcommunities(
    reading: Reading, whole: Composition, resolution: float
) -> NamedPartition:
    """Search each community without regard to the groups, and number its results."""
    inner = inner_network(reading.network, whole.labels)
    graph = ArraySource(reading._replace(network=inner))
    found = fair_leiden_communities(graph, None, None, resolution, seed=0, effort=0)
    labels = largest_first(
        components(*inner_links(inner.indptr, inner.neighbors, found))
    )
    parents = parents_of(labels, whole.labels)
    order = np.argsort(parents, kind="stable")
    ranks = np.arange(len(order)) - np.searchsorted(parents[order], parents[order])
    pairs = zip(parents[order].tolist(), ranks.tolist(), strict=True)
    names: list[Hashable] = [(whole.communities[i], rank) for i, rank in pairs]
    return NamedPartition(np.argsort(order)[labels], names)


def parents_of(labels: Ints, coarser: Ints) -> Ints:
    """Return the community of `coarser` that holds each of `labels`."""
    return np.asarray(coarser[np.unique(labels, return_index=True)[1]])


def highest_awd(composition: Composition) -> float:
    """Return the AWD of communities that each hold a single group."""
    return float(1 - (composition.overall_shares**2).sum())


def are_segregated(parts: Composition, whole: Composition) -> bool:
    """Return whether subcommunities are far less fair than `whole`, and than chance.

    Small ones are out of proportion even where the groups mix freely. So they are
    compared with the same subcommunities, after shuffling each community's nodes.
    """
    awd = scores.average_wasserstein_distance
    observed, rng, shuffled = awd(parts.table), np.random.default_rng(0), []
    if observed <= FAR_LESS_FAIR * awd(whole.table):
        return False
    labels = parts.labels[np.argsort(whole.labels)]
    for _ in range(_SHUFFLES):
        order = np.argsort(whole.labels + rng.random(len(labels)))
        shuffled.append(awd(scores.count_table(labels, whole.codes[order])))
    chance = sum(shuffled) / _SHUFFLES
    far = observed - chance >= _SEGREGATED * (highest_awd(whole) - chance)
    return far and observed > max(shuffled)
