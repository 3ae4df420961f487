"""Call every public function that takes a graph, and make the answers comparable."""

import inspect
import random
from collections.abc import Iterator

import igraph
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import nx_fairmod as fm
from tests.strategies import random_graph

#: The sample has an isolate and a small group, of which searches rightly warn.
CAVEATS = pytest.mark.filterwarnings(
    "ignore:the communities reach", "ignore:some community has no", "ignore:group . has"
)


def parameters(function):
    return inspect.signature(function).parameters


#: Found by signature, so that a new function is under contract from its first day.
FUNCTIONS = [
    function
    for module in (fm, fm.plot)
    for function in map(vars(module).get, module.__all__)
    if inspect.isfunction(function) and {"G", "attr"} <= set(parameters(function))
]
WEIGHTED = [f for f in FUNCTIONS if "weight" in parameters(f)]
PARTITIONED = [f for f in FUNCTIONS if "communities" in parameters(f)]
DETECTORS = [
    fm.fair_greedy_modularity_communities,
    fm.fair_leiden_communities,
    fm.fair_louvain_communities,
]
SEARCHES = [
    *DETECTORS,
    fm.fair_greedy_dendrogram,
    fm.fairness_frontier,
    fm.rebalance_communities,
]
#: Drawing is slow, so only the tests of graph kinds and of errors include it.
COMPUTATIONS = [f for f in FUNCTIONS if "ax" not in parameters(f)]


def each(functions):
    """Run a test once for each function."""
    return pytest.mark.parametrize("function", functions, ids=lambda f: f.__name__)


def sample(kind=nx.Graph, weights=(1, 2, 3, 100)):
    """Return a graph on 0..23 with two groups, a self-loop and an isolate."""
    G = random_graph(random.Random(0), 23, 70, 1, kind, weights)
    G.add_edge(3, 3, weight=weights[0])
    G.add_node(23)
    nx.set_node_attributes(G, {v: "ab"[v % 5 < 2] for v in G}, "group")
    return G


def size(G):
    if isinstance(G, igraph.Graph):
        return G.vcount()
    return len(G) if isinstance(G, nx.Graph) else G.shape[0]


def call(function, G, attr="group", **options):
    """Call `function` with those of the options that it takes."""
    if "communities" not in options:
        options["communities"] = np.arange(size(G)) // 7
        options["before"] = np.arange(size(G)) // 5
    if "ax" in parameters(function):
        options["ax"] = Figure().subplots()
    options = {"seed": 0, "weight": "weight", "ratios": [0, 0.8], **options}
    options.setdefault("parts", 2)
    options.setdefault("effort", 0.1)  # a contract holds at any, and this is quicker
    options["after"] = options["communities"]
    options.setdefault("before", options["after"])
    taken = {k: v for k, v in options.items() if k in parameters(function)}
    return function(G, attr=attr, **taken)


def answers(G, attr="group", functions=COMPUTATIONS, **options):
    """Return every function's answer, by node position and without group names."""
    return {f.__name__: digest(call(f, G, attr, **options), G) for f in functions}


def digest(result, G):
    nodes = G if isinstance(G, nx.Graph) else range(size(G))
    position = {node: i for i, node in enumerate(nodes)}
    match result:
        case float() | fm.FairnessTestResult():
            return result
        case dict():
            return list(result.values())
        case nx.DiGraph():
            return sorted((position[u], position[v]) for u, v in result.edges)
        case fm.FairnessReport():
            table = result.to_pandas().to_numpy().tolist()
            ties = result.alone, list(result.ties_kept.values())
            return result.modularity, result.fairness_ratio, result.awd, table, ties
        case fm.CommunityComparison():
            table = result.to_pandas()[["after", "moved"]].to_numpy().tolist()
            return result.nmi, result.ari, table
        case fm.FairDendrogram():
            levels = result.merges, result.modularity, result.alpha_threshold
            return [array.tolist() for array in levels], labels_of(result.cut(), G)
        case [fm.FrontierPoint(), *_]:
            return [(*point[:-1], labels_of(point.communities, G)) for point in result]
        case Iterator():
            return [labels_of(level, G) for level in result]
        case list() | np.ndarray() | igraph.VertexClustering():
            return labels_of(result, G)
    result.figure.draw_without_rendering()
    bars = [patch.get_extents().bounds for patch in result.patches if patch.get_fill()]
    return len(bars), sum(len(dots.get_offsets()) for dots in result.collections)


def labels_of(communities, G):
    """Return the labels of a result, which must be a partition in the kind of `G`."""
    if isinstance(G, nx.Graph):
        assert isinstance(communities, list)
        assert nx.community.is_partition(G, communities)
        label = {node: i for i, nodes in enumerate(communities) for node in nodes}
        labels, count = [label[node] for node in G], len(communities)
    elif isinstance(G, igraph.Graph):
        assert communities.graph is G
        labels, count = communities.membership, len(communities)
    else:
        assert communities.dtype == np.int64
        labels, count = communities.tolist(), communities.max(initial=-1) + 1
    assert len(labels) == size(G)
    assert set(labels) == set(range(count))
    return labels
