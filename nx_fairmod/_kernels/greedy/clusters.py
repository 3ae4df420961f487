"""The communities being merged, and what a merge of two of them is worth."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..jit import jitable
from ..network import Network, node_count
from .mixes import Mixes, join_mixes, new_mixes


class Clusters(NamedTuple):
    """Arrays by slot. A community lives in the slot of one of its nodes."""

    #: Out-strength and in-strength, side by side for the cache.
    strength: Floats
    #: The community's first node in the caller's order, which breaks ties.
    name: Ints
    #: The number of merges made when the slot last changed.
    born: Ints
    mixes: Mixes
    total: float
    resolution: float
    strict: bool


def new_clusters(
    network: Network, groups: Ints, names: Ints, resolution: float, strict: bool
) -> Clusters:
    """Return one community per node."""
    n = node_count(network)
    return Clusters(
        np.column_stack([network.out_strength, network.in_strength]),
        names.copy(),
        np.zeros(n, np.int32),
        new_mixes(groups),
        network.total,
        resolution,
        strict,
    )


@jitable
def merge_gain(clusters: Clusters, u: int, v: int, weight: float) -> float:
    """Return the change in Q times total**2, which is exact for whole weights."""
    out, into = clusters.strength[v, 0], clusters.strength[v, 1]
    return clusters.total * weight - expected_weight(clusters, u, out, into)


@jitable
def expected_weight(clusters: Clusters, u: int, out: float, into: float) -> float:
    """Return the null model's term for `u` and a community of these strengths."""
    product: float = clusters.strength[u, 0] * into + clusters.strength[u, 1] * out
    return clusters.resolution * product


@jitable
def pair_rank(clusters: Clusters, u: int, v: int) -> int:
    """Return a number that orders pairs by their first name, then their second."""
    a, b = int(clusters.name[u]), int(clusters.name[v])
    return min(a, b) * len(clusters.name) + max(a, b)


@jitable
def is_allowed(clusters: Clusters, change: int) -> bool:
    """Return whether a merge may change Q^P with this sign."""
    return change < 0 or (change == 0 and not clusters.strict)


@jitable
def is_younger(clusters: Clusters, u: int, v: int) -> bool:
    """Return whether `u` has changed since `v` last did."""
    return bool(clusters.born[u] > clusters.born[v])


@jitable
def join_clusters(clusters: Clusters, kept: int, gone: int, now: int) -> None:
    """Make `kept` the union of the two communities."""
    clusters.strength[kept, 0] += clusters.strength[gone, 0]
    clusters.strength[kept, 1] += clusters.strength[gone, 1]
    clusters.name[kept] = min(clusters.name[kept], clusters.name[gone])
    clusters.born[kept] = clusters.born[gone] = now
    join_mixes(clusters.mixes, kept, gone)
