"""How well the communities hold each group's edges."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._convert import (
    Attr,
    Graph,
    Missing,
    Partition,
    read_groups,
    read_network,
    read_partition,
    ties,
    wrap,
)
from .._convert.options import check_flag, check_number
from .._kernels.structures.arrays import Floats, Ints
from .._kernels.structures.network import Network
from ._scores import read_codes


def tie_ratio(
    G: Graph,
    communities: Partition,
    attr: Attr,
    *,
    weight: Any = "weight",
    missing: Missing = "raise",
) -> float:
    """Return how well the worst-off group keeps its ties, beside the whole network.

    Each group keeps some share of its edge weight inside communities: the report's
    `ties_kept`. The result is the least of those shares, divided by the share of all
    edge weight that is kept. An edge counts at both of its ends, whichever way it
    points, and groups without edges do not count.

    Parameters
    ----------
    G, communities, attr, weight, missing
        As in :func:`fairness_report`. With `Separately`, the result is the lowest
        over the attributes. With `Counts`, the people in a node share its edges.

    Returns
    -------
    float
        1.0 if all groups keep the same share, or if nothing is kept; 0.0 if one group
        alone keeps nothing. The edges of nodes that belong to no group count for the
        whole network, so with such nodes the result may exceed 1.

    Examples
    --------
    The network keeps two of its three edges, and group m half of its ties:

    >>> import networkx as nx
    >>> from nx_fairmod import tie_ratio
    >>> tie_ratio(nx.path_graph(4), [{0, 1}, {2, 3}], list("fmff"))
    0.75
    """
    source = wrap(G)
    labels, attributes = read_codes(source, communities, attr, missing)
    return ties.tie_ratio(read_network(source, weight).network, labels, attributes)


def group_modularity(
    G: Graph,
    communities: Partition,
    attr: Attr,
    *,
    weight: Any = "weight",
    resolution: float = 1,
    normalized: bool = False,
    missing: Missing = "raise",
) -> dict[Hashable, float]:
    r"""Return the part of the modularity that each group's nodes contribute.

    This measure of Gkartzios et al. [1]_ asks how well the communities hold each
    group's edges, not who is in them. For the group :math:`R`,

    .. math:: Q_R = \frac{1}{2m} \sum_{i \in R} \sum_j
        \left( A_{ij} - \gamma \frac{k_i k_j}{2m} \right) \delta(c_i, c_j) .

    In a directed graph, each end of an arc takes half of its term.

    Parameters
    ----------
    G, communities, attr, weight, resolution, missing
        As in :func:`fairness_report`.
    normalized : bool, default False
        Divide each value by the group's share of all strength, so that groups of
        different sizes can be compared. A group without edges then gets NaN.

    Returns
    -------
    dict
        From group to its modularity; ``missing="group"`` adds the key None. Unless
        they are normalised, or nodes are ignored, the values add up to the partition's
        modularity. The difference between two is the authors' "unfairness".

    References
    ----------
    .. [1] Gkartzios, Pitoura and Tsaparas, "Fair Network Communities through Group
       Modularity", WWW 2025.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import group_modularity
    >>> G = nx.Graph([(0, 1), (2, 3)])
    >>> group_modularity(G, [{0, 1}, {2, 3}], list("fffm"))
    {'f': 0.375, 'm': 0.125}
    >>> group_modularity(G, [{0, 1}, {2, 3}], list("fffm"), normalized=True)
    {'f': 0.5, 'm': 0.5}
    """
    resolution = check_number("resolution", resolution)
    normalized = check_flag("normalized", normalized)
    source = wrap(G)
    codes, names, _ = read_groups(source, attr, missing)
    labels = read_partition(source, communities)
    network = read_network(source, weight).network
    kept, held = ties.node_ties(network, labels)
    surplus = ties.group_sums(kept - resolution * _expected(network, labels), codes)
    scale = ties.group_sums(held, codes) if normalized else 2 * network.total
    values = surplus / np.where(scale > 0, scale, np.nan)
    return dict(zip(names, values.tolist(), strict=True))


def _expected(network: Network, labels: Ints) -> Floats:
    """Return each node's weight inside its community under the null model."""
    out_strength, in_strength = network.out_strength, network.in_strength
    leaving = out_strength * np.bincount(labels, in_strength)[labels]
    entering = in_strength * np.bincount(labels, out_strength)[labels]
    return np.asarray((leaving + entering) / network.total)
