"""The one form of graph that kernels read, and its modularity."""

from typing import NamedTuple

import numpy as np
import scipy.sparse

from .arrays import Floats, Ints


class Network(NamedTuple):
    """A weighted graph as symmetric compressed rows, without self-loops.

    Modularity needs only the total weight between two nodes, whichever way it
    points, and each node's strengths. An undirected node has half its degree as
    each strength, so one formula serves both kinds of graph::

        Q = inner / total - resolution * sum(out_c * in_c) / total**2
    """

    indptr: Ints
    neighbors: Ints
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


def localised(network: Network) -> tuple[Network, Ints]:
    """Renumber the nodes so that neighbours lie close together in memory.

    Returns the new network, and the old number of each of its nodes.
    """
    n = node_count(network)
    if not n:
        return network, np.zeros(0, np.int64)
    rows = network.weights, network.neighbors, network.indptr
    matrix = scipy.sparse.csr_array(rows, shape=(n, n))
    hub = np.diff(network.indptr).argmax()
    near = scipy.sparse.csgraph.breadth_first_order(matrix, hub, True, False)
    far = np.flatnonzero(np.bincount(near, minlength=n) == 0)
    order, position = np.append(near, far).astype(np.int64), np.empty(n, np.int32)
    position[order], matrix = np.arange(n), matrix[order]
    renumbered = network._replace(
        indptr=matrix.indptr.astype(np.int64),
        neighbors=position[matrix.indices],
        weights=matrix.data,
        out_strength=network.out_strength[order],
        in_strength=network.in_strength[order],
    )
    return renumbered, order


def modularity(network: Network, labels: Ints, resolution: float) -> float:
    """Return NetworkX's modularity of the partition; 0 without edges."""
    labels = labels.astype(np.int32, copy=False)
    inside = np.repeat(labels, np.diff(network.indptr)) == labels[network.neighbors]
    inner = network.weights.sum(where=inside) / 2 + network.loops
    out_strength = np.bincount(labels, network.out_strength)
    in_strength = np.bincount(labels, network.in_strength)
    expected = (out_strength * in_strength).sum() / network.total
    return float((inner - resolution * expected) / network.total)
