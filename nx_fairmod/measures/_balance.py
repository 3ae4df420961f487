"""Balance: how a community's rarest group compares with its others."""

from statistics import fmean

import numpy as np

from .._convert import Attr, Graph, Missing, Partition
from .._kernels.structures.arrays import Floats, Ints
from ._scores import CountTable, read_count_tables


def balance(
    G: Graph, communities: Partition, attr: Attr, *, missing: Missing = "raise"
) -> float:
    """Return the lowest ratio of a community's smallest group to its largest.

    This is the balance of Chierichetti et al. [1]_, extended to any number of
    groups. It rewards equal counts, not the network's own mix, so no partition
    scores above the balance of the whole network.

    Parameters
    ----------
    G, communities, attr, missing
        As in :func:`fairness_modularity`.

    Returns
    -------
    float
        1.0 if all groups are equally many in every community; 0.0 if a community
        lacks a group.

    References
    ----------
    .. [1] Chierichetti, Kumar, Lattanzi and Vassilvitskii, "Fair Clustering
       Through Fairlets", NIPS 2017.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import balance
    >>> balance(nx.path_graph(6), [{0, 1, 2}, {3, 4, 5}], list("ffmffm"))
    0.5
    """
    return min(map(_balance, read_count_tables(G, communities, attr, missing)))


def _balance(table: CountTable) -> float:
    largest = np.zeros_like(table.community_sizes)
    np.maximum.at(largest, table.community, table.count)
    counted = largest > 0
    return float((_smallest_counts(table)[counted] / largest[counted]).min(initial=1))


def proportional_balance(
    G: Graph, communities: Partition, attr: Attr, *, missing: Missing = "raise"
) -> float:
    """Return how nearly communities reach the balance that their sizes allow.

    Each community scores 1, less the amount by which its balance falls short of
    what the network's mix would give a community of its size; one with fewer nodes
    than there are groups scores 0. The result is the mean, weighted by size. The
    formula is that of the code published with MOUFLON [1]_.

    Parameters
    ----------
    G, communities, attr, missing
        As in :func:`fairness_modularity`.

    Returns
    -------
    float
        Up to 1.0; higher is fairer. With one group, 1.0.

    References
    ----------
    .. [1] Panayiotou, Muthukulam Simon, Magnani and Calikus, "MOUFLON: Multi-group
       Modularity-based Fairness-aware Community Detection", 2025.
       https://arxiv.org/abs/2510.12348

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import proportional_balance
    >>> G, halves = nx.path_graph(6), [{0, 1, 2}, {3, 4, 5}]
    >>> proportional_balance(G, halves, list("ffmffm"))
    1.0
    >>> proportional_balance(G, halves, list("ffffmm"))
    0.75
    """
    tables = read_count_tables(G, communities, attr, missing)
    return fmean(map(_proportional_balance, tables))


def _proportional_balance(table: CountTable) -> float:
    r, n = len(table.group_sizes), table.group_sizes.sum()
    if r < 2:
        return 1.0
    scored = table.community_sizes >= r
    sizes, smallest = table.community_sizes[scored], _smallest_counts(table)[scored]
    actual = (r - 1) * smallest / (sizes - smallest)
    shortfall = np.maximum(_expected_balance(sizes, table.group_sizes) - actual, 0)
    return float((sizes * (1 - shortfall)).sum() / n)


def _smallest_counts(table: CountTable) -> Ints:
    """Return each community's count of its rarest group; 0 if it lacks one."""
    smallest = table.community_sizes.copy()
    np.minimum.at(smallest, table.community, table.count)
    present = np.bincount(table.community, minlength=len(smallest))
    return np.where(present == len(table.group_sizes), smallest, 0)


def _expected_balance(sizes: Ints, group_sizes: Ints) -> Floats:
    r, n, rarest = len(group_sizes), int(group_sizes.sum()), int(group_sizes.min())
    overall = (r - 1) * rarest / (n - rarest)
    left_over = sizes - sum(sizes * size // n for size in group_sizes.tolist())
    spare = (1 - overall) * left_over
    expected: Floats = (r * overall * sizes + (r - 1) * spare) / (r * sizes - spare)
    return expected
