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
    wrap,
)
from .._convert.options import check_number
from .._kernels.structures.arrays import NONE, Floats, Ints
from .._kernels.structures.network import Network


def group_modularity(
    G: Graph,
    communities: Partition,
    attr: Attr,
    *,
    weight: Any = "weight",
    resolution: float = 1,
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

    Returns
    -------
    dict
        From group to its modularity; ``missing="group"`` adds the key None. The
        values add up to the partition's modularity, unless nodes are ignored. The
        difference between two groups' values is the authors' "unfairness".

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
    """
    resolution = check_number("resolution", resolution)
    source = wrap(G)
    codes, names, _ = read_groups(source, attr, missing)
    labels = read_partition(source, communities)
    parts = _node_modularity(read_network(source, weight).network, labels, resolution)
    counted = codes != NONE
    totals = np.bincount(codes[counted], parts[counted])
    return dict(zip(names, totals.tolist(), strict=True))


def _node_modularity(network: Network, labels: Ints, resolution: float) -> Floats:
    """Return each node's part of the modularity."""
    out_strength, in_strength = network.out_strength, network.in_strength
    tails = np.repeat(np.arange(len(labels)), np.diff(network.indptr))
    leaving = labels[tails] != labels[network.neighbors]
    # What does not leave stays inside; this counts self-loops, which rows omit.
    outside = np.bincount(tails[leaving], network.weights[leaving], len(labels))
    inside = out_strength + in_strength - outside
    expected = (
        out_strength * np.bincount(labels, in_strength)[labels]
        + in_strength * np.bincount(labels, out_strength)[labels]
    ) / network.total
    parts: Floats = (inside - resolution * expected) / (2 * network.total)
    return parts
