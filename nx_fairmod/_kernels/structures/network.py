"""The one form of graph that kernels read, and its modularity."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .csr import CSR

#: Entries that NumPy takes at a time, so that its temporary arrays stay in the cache.
_BLOCK = 1 << 16


class Network(NamedTuple):
    """A weighted graph as symmetric compressed rows, without self-loops.

    Modularity needs only the total weight between two nodes, whichever way it
    points, and each node's strengths. An undirected node has half its degree as
    each strength, so one formula serves both kinds of graph::

        Q = inner / total - resolution * sum(out_c * in_c) / total**2
    """

    indptr: Ints
    #: This and `weights` may be the caller's own arrays: never write to them.
    neighbors: Ints
    #: If all are the same, one number broadcast, which takes no memory.
    weights: Floats
    out_strength: Floats
    in_strength: Floats
    #: Weight of all edges, self-loops included; 1 if there are none.
    total: float
    #: Weight of the self-loops, which lie inside a community in any partition.
    loops: float


def node_count(network: Network) -> int:
    """Return the number of nodes."""
    return len(network.out_strength)


def graph_size(network: Network) -> int:
    """Return the steps that one visit to every node and neighbour takes."""
    return node_count(network) + len(network.neighbors)


def is_uniform(network: Network) -> bool:
    """Return whether one weight stands for all."""
    return network.weights.strides == (0,)


def edges_of(network: Network) -> CSR:
    """Return the links, with a single weight if they all have the same."""
    weights = network.weights
    if is_uniform(network) or not len(weights):
        weights = np.full(1, weights[0] if len(weights) else 1.0)
    return CSR(network.indptr, network.neighbors, weights)


def map_strengths(
    holder: Any, function: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """Return a function of both strengths. If they are one array, so are the results.

    An undirected graph then needs half the room in the processor's cache.
    """
    out, same = function(holder.out_strength), holder.in_strength is holder.out_strength
    return out, out if same else function(holder.in_strength)


def modularity(network: Network, labels: Ints, resolution: float) -> float:
    """Return NetworkX's modularity of the partition; 0 without edges."""
    inner = _inner_weight(network, labels.astype(np.int32, copy=False)) + network.loops
    out_strength = np.bincount(labels, network.out_strength)
    in_strength = np.bincount(labels, network.in_strength)
    expected = (out_strength * in_strength).sum() / network.total
    return float((inner - resolution * expected) / network.total)


def _inner_weight(network: Network, labels: Ints) -> float:
    """Return the weight of the links inside communities."""
    indptr, neighbors, weights, *_ = network
    degrees, twice = np.diff(indptr), 0.0
    firsts = np.searchsorted(indptr, range(0, len(neighbors), _BLOCK)).tolist()
    for first, last in pairwise([*firsts, len(labels)]):
        entries = slice(indptr[first], indptr[last])
        own = np.repeat(labels[first:last], degrees[first:last])
        inside = own == labels.take(neighbors[entries])
        if is_uniform(network):
            twice += np.count_nonzero(inside) * weights[0]
        else:
            twice += (weights[entries] * inside).sum()
    return twice / 2
