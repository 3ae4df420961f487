"""Graphs with protected groups: from a table, or synthetic."""

import math
import random
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse

from ._convert.graphs import largest_first
from ._convert.messages import show
from ._convert.options import Seed, check_count, check_number, draw_seeds
from ._convert.tables import read_table
from ._convert.values import as_mapping, is_missing
from ._kernels.structures.arrays import Floats, Ints

__all__ = ["fair_lfr_graph", "knn_graph"]

#: NetworkX's LFR generator fails on some draws even when the parameters are sound.
LFR_ATTEMPTS = 20


def knn_graph(
    X: Any, groups: Any, k: int = 10, *, standardize: bool = True
) -> nx.Graph:
    """Return the graph that links each row of a table to its `k` nearest rows.

    Distances are Euclidean. An edge has weight 1 if each end is among the other's
    nearest, and 0.5 if only one is. Rows at equal distance are chosen arbitrarily
    but repeatably, and a row is never its own neighbour.

    Parameters
    ----------
    X : DataFrame or array_like
        One row per node and one numeric column per feature.
    groups : hashable, list, mapping or sequence
        The protected groups: the name of a column of `X` or a list of names (their
        intersection), which then are no features; or one group per row. A Series
        is matched to a DataFrame by index, and to an array by position.
    k : int, default 10
        The number of neighbours that each row chooses.
    standardize : bool, default True
        Scale each column to unit variance first. Turn this off for coordinates or
        embeddings, whose columns share a unit.

    Returns
    -------
    networkx.Graph
        With the node attribute ``"group"``, absent where the group is missing, and
        the edge attribute ``"weight"``. The nodes are a DataFrame's index labels if
        those are unique, and otherwise the row numbers.

    Raises
    ------
    ValueError
        If a feature is missing or infinite, or `X` has no more than `k` rows.
    TypeError
        If a feature is not a number.

    Examples
    --------
    >>> import pandas as pd
    >>> from nx_fairmod import knn_graph
    >>> people = pd.DataFrame(
    ...     {"age": [20, 22, 30], "gender": ["f", "m", "f"]}, index=["a", "b", "c"]
    ... )
    >>> G = knn_graph(people, "gender", k=1)
    >>> list(G.edges(data="weight"))
    [('a', 'b', 1.0), ('b', 'c', 0.5)]
    >>> G.nodes["c"]
    {'group': 'f'}
    """
    k = check_count("k", k)
    features, nodes, values = read_table(X, groups)
    if k >= len(nodes):
        raise ValueError(f"k={k} needs at least {k + 1} rows, but X has {len(nodes)}")
    nearest = _nearest(_rescaled(features, standardize), k)
    rows = np.repeat(np.arange(len(nodes)), k)
    halves = np.full(len(rows), 0.5), (rows, nearest.ravel())
    chosen = scipy.sparse.csr_array(halves, shape=(len(nodes), len(nodes)))
    links = scipy.sparse.triu(chosen + chosen.T, format="coo")

    G = nx.Graph()
    G.add_nodes_from(
        (node, {} if is_missing(group) else {"group": group})
        for node, group in zip(nodes, values, strict=True)
    )
    tails, heads = (map(nodes.__getitem__, ends.tolist()) for ends in links.coords)
    G.add_weighted_edges_from(zip(tails, heads, links.data.tolist(), strict=True))
    return G


def _rescaled(features: Floats, standardize: bool) -> Floats:
    # A power of two rounds nothing, and keeps squares clear of overflow.
    largest = np.abs(features).max(axis=0 if standardize else None)
    points: Floats = np.ldexp(features, -np.frexp(largest)[1])
    if standardize:
        spread = points.std(axis=0)
        points = (points - points.mean(axis=0)) / np.where(spread > 0, spread, 1)
    return points


def _nearest(points: Floats, k: int) -> Ints:
    """Return the `k` nearest other points of each point."""
    from scipy.spatial import KDTree

    found: Ints = KDTree(points).query(points, k + 1)[1]
    # Among duplicates a point need not come first in its own list, or be in it.
    surplus = found == np.arange(len(points))[:, None]
    surplus[~surplus.any(axis=1), -1] = True
    others: Ints = found[~surplus]
    return others.reshape(-1, k)


def fair_lfr_graph(
    n: int = 1000,
    tau1: float = 2,
    tau2: float = 1.1,
    mu: float = 0.1,
    *,
    min_degree: int = 20,
    max_degree: int = 100,
    min_community: int | None = None,
    max_community: int | None = None,
    shares: Iterable[float] | Mapping[Any, float] = (0.5, 0.5),
    skew: float = 0,
    seed: Seed = None,
) -> nx.Graph:
    """Return an LFR benchmark graph whose nodes belong to protected groups.

    The graph [1]_ comes from :func:`networkx.LFR_benchmark_graph`, less its
    self-loops. The defaults give the first benchmark of Wang et al. [2]_, and
    ``skew=0.6`` their second.

    Parameters
    ----------
    n : int, default 1000
        The number of nodes.
    tau1, tau2 : float, default 2 and 1.1
        The power-law exponents of degrees and of community sizes; above 1.
    mu : float, default 0.1
        The share of each node's edges that should leave its community.
    min_degree, max_degree : int, default 20 and 100
        The range from which degrees are drawn.
    min_community, max_community : int, optional
        The range of community sizes; by default that of the degrees, raised if
        need be to hold a node's ``(1 - mu) * degree`` neighbours.
    shares : sequence or mapping, default (0.5, 0.5)
        The groups' expected shares, or numbers in proportion to them. A mapping's
        keys name the groups, which otherwise are 0, 1, ...
    skew : float, default 0
        From 0 to 1: the weight of a random mix, drawn for each community, against
        `shares`. With two equal groups, a community's share of either is uniform
        from ``(1 - skew) / 2`` to ``(1 + skew) / 2``.
    seed : int, random.Random, NumPy RandomState or Generator, optional
        One seed gives the same edges whatever `shares` and `skew` are.

    Returns
    -------
    networkx.Graph
        With the node attributes ``"group"`` and ``"community"``. The planted
        communities are numbered from 0, largest first.

    Raises
    ------
    ValueError
        If a parameter is out of range or contradicts another.
    networkx.ExceededMaxIterations
        If repeated attempts find no graph with these parameters.

    References
    ----------
    .. [1] Lancichinetti, Fortunato and Radicchi, "Benchmark graphs for testing
       community detection algorithms", Physical Review E 78, 046110, 2008.
    .. [2] Wang, Bai, Zhu, Ben Ayed and Yuan, "Recovering Fairness Directly from
       Modularity", 2025. https://arxiv.org/abs/2505.22684

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fair_lfr_graph, fairness_ratio
    >>> G = fair_lfr_graph(skew=0.6, seed=0)
    >>> planted = nx.get_node_attributes(G, "community")
    >>> fairness_ratio(G, planted, "group") < 0.6
    True
    """
    names, overall = _read_shares(shares)
    skew = check_number("skew", skew, 0, 1)
    n, mu = check_count("n", n), check_number("mu", mu, 0, 1)
    tau1, tau2 = check_number("tau1", tau1, 1), check_number("tau2", tau2, 1)
    if 1 in (tau1, tau2):
        raise ValueError("tau1 and tau2 must be greater than 1")
    options = {"n": n, "tau1": tau1, "tau2": tau2, "mu": mu}
    options |= _lfr_ranges(n, mu, min_degree, max_degree, min_community, max_community)
    graph_seed, group_seed = draw_seeds(seed, 2)
    G = _lfr_graph(options, graph_seed)
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    labels = _planted_labels(G)
    codes = _draw_groups(labels, overall, skew, np.random.default_rng(group_seed))
    for node, label, code in zip(G, labels.tolist(), codes.tolist(), strict=True):
        G.nodes[node].update(community=label, group=names[code])
    return G


def _read_shares(shares: Any) -> tuple[list[Hashable], Floats]:
    if not np.iterable(shares):
        raise TypeError(f"shares must hold one number per group, not {show(shares)}")
    mapping = as_mapping(shares, "shares") or dict(enumerate(shares))
    values = np.array([check_number("each share", x) for x in mapping.values()])
    if not (len(values) and values.all()):
        raise ValueError(f"shares must hold positive numbers, not {show(shares)}")
    return list(mapping), values / values.sum()


def _lfr_ranges(
    n: int, mu: float, min_degree: int, max_degree: int, low: Any, high: Any
) -> dict[str, int]:
    """Return the ranges of degrees and community sizes, if some graph can have them."""
    min_degree = check_count("min_degree", min_degree)
    max_degree = check_count("max_degree", max_degree)
    if not min_degree <= max_degree < n:
        raise ValueError(
            "min_degree <= max_degree < n must hold, but they are "
            f"{min_degree}, {max_degree} and {n}"
        )
    fewest, most = round(min_degree * (1 - mu)), round(max_degree * (1 - mu))
    if low is None:
        low = max(min_degree, fewest + 1)
    if high is None:
        # With less headroom, most draws have no community that can take the hubs.
        high = max(max_degree, most + 1, most * 10 // 9)
    low, high = check_count("min_community", low), check_count("max_community", high)
    if low <= fewest or high <= most:
        raise ValueError(
            f"nodes have {fewest} to {most} neighbours in their own community, so "
            f"min_community must exceed {fewest} and max_community {most}, but they "
            f"are {low} and {high}"
        )
    if math.ceil(n / high) > n // low or (mu and n < 2 * low):
        raise ValueError(
            f"{n} nodes cannot be split into communities of {low} to {high} nodes; "
            "change min_community or max_community"
        )
    degrees = {"min_degree": min_degree, "max_degree": max_degree}
    return degrees | {"min_community": low, "max_community": high}


class _RationedRandom(random.Random):
    """Gives out a limited number of draws.

    NetworkX's generator has loops that never end when, say, a node needs more
    outside neighbours than exist. All of them draw, so this ends them, and unlike
    a timeout it does so at the same point on every machine.
    """

    ration = 0

    def random(self) -> float:
        self._spend()
        return super().random()

    def getrandbits(self, k: int, /) -> int:
        self._spend()
        return super().getrandbits(k)

    def _spend(self) -> None:
        self.ration -= 1
        if self.ration < 0:
            raise nx.ExceededMaxIterations


def _lfr_graph(options: dict[str, Any], seed: int) -> nx.Graph:
    state = _RationedRandom(seed)
    typical_degree = math.isqrt(options["min_degree"] * options["max_degree"])
    for _ in range(LFR_ATTEMPTS):
        state.ration = 100_000 + options["n"] * (50 + 4 * typical_degree)
        # An exponent near 1 now and then draws a number too large for a float.
        with suppress(nx.ExceededMaxIterations, OverflowError):
            return nx.LFR_benchmark_graph(**options, seed=state, backend="networkx")
    raise nx.ExceededMaxIterations(
        f"found no LFR graph in {LFR_ATTEMPTS} attempts. A node's edges must fit "
        "inside and outside its community: lower max_degree, widen the range from "
        "min_community to max_community, or move tau1 and tau2 away from 1"
    )


def _planted_labels(G: nx.Graph) -> Ints:
    labels = np.full(len(G), -1)
    for node, members in G.nodes(data="community"):
        if labels[node] < 0:
            labels[list(members)] = node
    return largest_first(labels)


def _draw_groups(
    labels: Ints, overall: Floats, skew: float, rng: np.random.Generator
) -> Ints:
    # This Dirichlet has the mean `overall`, and is uniform when shares are equal.
    own = rng.dirichlet(len(overall) * overall, labels.max() + 1)
    mixes = (1 - skew) * overall + skew * own
    codes: Ints = rng.multinomial(1, mixes[labels]).argmax(axis=1)
    return codes
