"""The paper's data sets: tables with their neighbour graphs, and LFR graphs."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import igraph
import networkx as nx
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.datasets import make_moons
from sklearn.preprocessing import scale

from benchmarks.datasets import load_table
from nx_fairmod import fair_lfr_graph, knn_graph

from .baselines.arrays import Floats, Labels

SEED = 0
SYNTHETIC = {"synthetic-equal": (0.5, 0.5), "synthetic-unequal": (0.02, 0.48, 0.5)}
#: Draws of the synthetic groups. FairFN is the quickest method, and the one to which
#: the draw matters most.
DRAWS = 7
FAIR_FN_DRAWS = 100
REAL = ("adult", "bank", "census", "creditcard", "diabetic")


class Dataset(NamedTuple):
    """One table in the forms that the methods take."""

    features: Floats
    groups: Labels
    adjacency: sparse.csr_array
    graph: igraph.Graph


def load(name: str, data: Path, draw: int = 0) -> Dataset:
    """Return a data set of Tables 1 and 2. Only a synthetic one has further draws."""
    if name in SYNTHETIC:
        return synthetic(SYNTHETIC[name], draw=draw)
    return from_table(*load_table(f"{name}_a", data))


def synthetic(shares: Sequence[float], n: int = 3000, draw: int = 0) -> Dataset:
    """Return points in the plane whose groups are drawn regardless of position."""
    moons = _moons(n)
    drawn = np.random.default_rng(SEED + draw).choice(len(shares), n, p=shares)
    groups, graph = np.unique(drawn, return_inverse=True)[1], moons.graph.copy()
    graph.vs["group"] = groups.tolist()
    return moons._replace(groups=groups, graph=graph)


@cache
def _moons(n: int) -> Dataset:
    return from_table(make_moons(n, noise=0.01, random_state=SEED)[0], np.zeros(n))


def from_table(features: ArrayLike, groups: ArrayLike) -> Dataset:
    """Standardise a table and link each row to its ten nearest."""
    points = np.asarray(features, dtype=float)
    codes = np.unique(np.asarray(groups), return_inverse=True)[1]
    G = knn_graph(points, codes, k=10)
    # BFKM's published penalty assumes rows of unit length. Giving them that length
    # on average keeps the geometry from which the graph is built.
    points = scale(points) / np.sqrt(points.shape[1])
    adjacency = nx.to_scipy_sparse_array(G, format="csr")
    return Dataset(points, codes, adjacency, igraph.Graph.from_networkx(G))


def lfr() -> igraph.Graph:
    """Return the 1,000-node benchmark, whose groups are drawn by a fair coin."""
    # The paper gives no community sizes, but its graphs have five or six communities.
    return _unweighted(fair_lfr_graph(min_community=120, max_community=220, seed=SEED))


def skewed_lfr() -> igraph.Graph:
    """Return the 200-node benchmark, each of whose communities leans to one group."""
    sizes = {"min_community": 35, "max_community": 45}
    degrees = {"min_degree": 8, "max_degree": 25}
    return _unweighted(fair_lfr_graph(200, **sizes, **degrees, skew=0.6, seed=SEED))


def with_heavy_communities(graph: igraph.Graph) -> igraph.Graph:
    """Return a copy with weight 50 inside the planted communities and 10 between."""
    crossing = igraph.VertexClustering(graph, graph.vs["community"]).crossing()
    weighted = graph.copy()
    weighted.es["weight"] = np.where(crossing, 10.0, 50.0).tolist()
    return weighted


def _unweighted(G: nx.Graph) -> igraph.Graph:
    graph = igraph.Graph.from_networkx(G)
    graph.es["weight"] = 1.0
    return graph
