"""How closely the communities of a partition mirror the whole network."""

from collections import defaultdict
from itertools import product

import networkx as nx
import numpy as np

from .._convert import Attr, Graph, Missing, Partition, read_groups, wrap
from .._convert.options import check_flag
from .._kernels.structures.arrays import NONE
from . import _scores as scores

#: NetworkX needs some gigabytes to hold this many arcs.
MAX_ARCS = 25_000_000


def fairness_modularity(
    G: Graph,
    communities: Partition,
    attr: Attr,
    *,
    normalized: bool = False,
    missing: Missing = "raise",
) -> float:
    r"""Return the fairness-modularity of a partition; lower is fairer.

    This is the modularity of the partition in the protected group network [1]_,
    computed without building that network. With :math:`p` the vector of group
    sizes, :math:`M = p \cdot p` and :math:`c_u` the group counts of community
    :math:`u`,

    .. math:: Q^P = \frac{1}{M} \sum_u
        \left\| c_u - \frac{c_u \cdot p}{M} p \right\|^2 .

    Parameters
    ----------
    G : NetworkX graph, igraph.Graph or SciPy sparse matrix
        Only its nodes and their attributes are read.
    communities : node sets, mapping, VertexClustering, labels or attribute name
        A partition of the nodes of `G`.
    attr : hashable, list, mapping, sequence, Separately or Counts
        The protected groups: a node attribute's name, a list of names (their
        intersection), a mapping from node to group, or groups in node order.
        With `Separately`, the result is the mean over the attributes.
    normalized : bool, default False
        Divide by the highest possible value, so that the result lies in [0, 1].
    missing : {"raise", "ignore", "group"}, default "raise"
        Refuse nodes without a group, leave them out of the counts, or make them
        a group of their own.

    Returns
    -------
    float
        Exactly 0.0 if every community is proportional, and positive otherwise.

    Raises
    ------
    NotAPartition
        If `communities` is not a partition of the nodes of `G`.

    See Also
    --------
    fairness_ratio : Is sensitive to small groups and communities, unlike this.

    References
    ----------
    .. [1] Wang, Bai, Zhu, Ben Ayed and Yuan, "Recovering Fairness Directly from
       Modularity", 2025. https://arxiv.org/abs/2505.22684

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_modularity
    >>> G, gender = nx.path_graph(4), ["f", "m", "f", "m"]
    >>> fairness_modularity(G, [{0, 1}, {2, 3}], gender)
    0.0
    >>> fairness_modularity(G, [{0, 2}, {1, 3}], gender)
    0.5
    """
    normalized = check_flag("normalized", normalized)
    tables = scores.read_count_tables(G, communities, attr, missing)
    return scores.fairness_modularity(*tables, normalized=normalized)


def fairness_ratio(
    G: Graph, communities: Partition, attr: Attr, *, missing: Missing = "raise"
) -> float:
    """Return the worst ratio of a group's share in a community to its overall share.

    For each community and group, let ``t`` be the group's share of the community
    divided by its share of all nodes. The result is the lowest ``min(t, 1 / t)``,
    over all the attributes of a `Separately`.

    Parameters
    ----------
    G, communities, attr, missing
        As in :func:`fairness_modularity`.

    Returns
    -------
    float
        1.0 if every community is proportional; 0.0 if one lacks a group.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_ratio
    >>> fairness_ratio(nx.path_graph(8), [0, 0, 0, 0, 1, 1, 1, 1], list("fffmfmmm"))
    0.5
    """
    tables = scores.read_count_tables(G, communities, attr, missing)
    return min(map(scores.fairness_ratio, tables))


def average_wasserstein_distance(
    G: Graph, communities: Partition, attr: Attr, *, missing: Missing = "raise"
) -> float:
    """Return how far the communities' mixes lie from the overall mix, on average.

    Any two groups are a distance of 1 apart, so this is the total variation
    distance, averaged over communities by size. It is also the share of nodes
    that would have to change group to make every community proportional.

    Parameters
    ----------
    G, communities, attr, missing
        As in :func:`fairness_modularity`.

    Returns
    -------
    float
        From 0.0, if every community is proportional, to below 1.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import average_wasserstein_distance
    >>> halves = [range(4), range(4, 8)]
    >>> average_wasserstein_distance(nx.path_graph(8), halves, list("fffmfmmm"))
    0.25
    """
    tables = scores.read_count_tables(G, communities, attr, missing)
    return scores.average_wasserstein_distance(*tables)


def protected_group_network(
    G: Graph, attr: Attr, *, missing: Missing = "raise"
) -> nx.DiGraph:
    """Return the network that links each node to all of its group, itself included.

    A partition's modularity in this network is its :func:`fairness_modularity`.
    The network has about ``n**2`` arcs, and no other function needs it.

    Parameters
    ----------
    G, attr, missing
        As in :func:`fairness_modularity`. Ignored nodes get no arcs.

    Returns
    -------
    networkx.DiGraph
        On the nodes of `G`, with each node's group in the attribute ``"group"``.

    Raises
    ------
    ValueError
        If the network would have more than 25 million arcs.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import protected_group_network
    >>> sorted(protected_group_network(nx.path_graph(3), ["f", "m", "f"]).edges)
    [(0, 0), (0, 2), (1, 1), (2, 0), (2, 2)]
    """
    source = wrap(G)
    codes, names, _ = read_groups(source, attr, missing)
    arcs = int((np.bincount(codes[codes != NONE]) ** 2).sum())
    if arcs > MAX_ARCS:
        raise ValueError(
            f"the protected group network of G would have {arcs:,} arcs, and the "
            f"limit is {MAX_ARCS:,}; fairness_modularity scores a partition without it"
        )
    network = nx.DiGraph()
    members = defaultdict(list)
    for node, code in zip(source.nodes, codes.tolist(), strict=True):
        network.add_node(node, group=None if code == NONE else names[code])
        members[code].append(node)
    for code in range(len(names)):
        network.add_edges_from(product(members[code], repeat=2))
    return network
