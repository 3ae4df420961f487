"""What several partitions agree on."""

from collections.abc import Iterable
from typing import Any

from .._convert import Communities, Graph, Partition, read_network, wrap
from .._convert.keys import is_keyed
from .._convert.lookup import is_collection
from .._convert.partitions import read_named_partition
from .._convert.values import is_instance
from .._promises.tallies import components
from ._ties import inner_network


def community_cores(
    G: Graph, partitions: Iterable[Partition], *, weight: Any = "weight"
) -> Communities:
    """Return the connected sets of nodes that every partition keeps together.

    Where searches from several seeds disagree, the cores are what does not depend on
    the seed. They need not be fair.

    Parameters
    ----------
    G : NetworkX graph, igraph.Graph or SciPy sparse matrix
        The graph. Direction does not count.
    partitions : iterable
        Partitions from any source, each in any form that
        :func:`fairness_modularity` takes.
    weight : hashable or None, default "weight"
        The edge attribute that holds the weights. An edge of weight 0 joins nothing.

    Returns
    -------
    list of set, igraph.VertexClustering or numpy.ndarray
        A partition in the kind that suits `G`, largest core first.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import community_cores
    >>> community_cores(nx.path_graph(5), [[0, 0, 0, 1, 1], [0, 0, 1, 1, 1]])
    [{0, 1}, {3, 4}, {2}]
    """
    source = wrap(G)
    is_one = is_keyed(partitions) or is_instance(partitions, "igraph", "Clustering")
    if is_one or not is_collection(partitions):
        kind = type(partitions).__name__
        raise TypeError(f"partitions must be a list of partitions, not this {kind}")
    if not (partitions := list(partitions)):
        raise ValueError("partitions must hold at least one partition")
    network = read_network(source, weight).network
    for i, partition in enumerate(partitions):
        labels, _ = read_named_partition(source, partition, f"partitions[{i}]")
        network = inner_network(network, labels)
    return source.communities(
        components(network.indptr, network.neighbors), weight, 1.0
    )
