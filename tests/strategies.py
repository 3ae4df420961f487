"""Random graphs for the property tests, and the same graph in every kind."""

import random

import igraph
import networkx as nx
import numpy as np
from hypothesis import strategies as st

GRAPH_CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def random_graph(rng, n, edges, n_groups, kind=nx.Graph, weights=(1,)):
    """Return a graph with skewed degrees and groups, self-loops and isolates."""
    G = kind()
    shares = [rng.random() + 0.1 for _ in range(n_groups)]
    for node in range(n):
        G.add_node(node, group=rng.choices(range(n_groups), shares)[0])
    skew = rng.choice([0, 1, 6])
    pull = [rng.random() ** skew + 1e-9 for _ in range(n)]
    for _ in range(edges):
        u, v = rng.choices(range(n), pull)[0], rng.randrange(n)
        G.add_edge(u, v, weight=rng.choice(weights))
    return G


@st.composite
def graphs(draw, max_nodes=40, max_groups=6, kinds=GRAPH_CLASSES):
    """Graphs whose weights sum exactly in any order, so that ties are real ties."""
    rng = random.Random(draw(st.integers(0, 2**32)))
    n = rng.randint(1, max_nodes)
    return random_graph(
        rng,
        n,
        edges=int(n * draw(st.sampled_from([1, 2, 4, 0.5, 0.2, 0]))),
        n_groups=draw(st.integers(1, max_groups)),
        kind=draw(st.sampled_from(kinds)),
        weights=draw(st.sampled_from([(1,), (0, 0.25, 1, 2, 7)])),
    )


def groups_of(G):
    return [group for _, group in G.nodes(data="group")]


def as_igraph(G):
    return igraph.Graph.from_networkx(G)


def as_sparse(G):
    return nx.to_scipy_sparse_array(G, dtype=float)


def as_sets(communities):
    """Return any kind of result as sorted lists of nodes, in the result's order."""
    if isinstance(communities, np.ndarray):
        labels = range(communities.max(initial=-1) + 1)
        return [np.flatnonzero(communities == label).tolist() for label in labels]
    return [sorted(community) for community in communities]


def modularity(G, communities, **options):
    """Return NetworkX's modularity, or 0 where it would divide by zero."""
    if not G.size(weight=options.get("weight", "weight")):
        return 0.0
    return nx.community.modularity(G, communities, **options)
