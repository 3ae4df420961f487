"""The constant Potts model as the objective."""

import igraph
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm

from ..brute_force import keeps, partitions
from ..strategies import graphs, groups_of

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")


def cpm(G, communities, resolution):
    if hasattr(nx.community, "constant_potts_model"):
        return nx.community.constant_potts_model(G, communities, resolution=resolution)
    pair = resolution if G.is_directed() else resolution / 2
    return sum(G.subgraph(c).size("weight") - pair * len(c) ** 2 for c in communities)


@settings(max_examples=40)
@given(
    graphs(max_nodes=6, max_groups=2),
    st.sampled_from([0, 0.05, 0.3, 1, 50]),
    st.sampled_from([0, 0.5]),
)
def test_tiny_graphs_match_brute_force(G, resolution, ratio):
    options = {"resolution": resolution, "min_ratio": ratio, "n_starts": 2, "seed": 0}
    found = fm.fair_leiden_communities(G, "group", metric="cpm", **options)
    assert keeps(found, groups_of(G), ratio)
    allowed = (p for p in partitions(list(G)) if keeps(p, groups_of(G), ratio))
    best = max(cpm(G, p, resolution) for p in allowed)
    assert cpm(G, found, resolution) == pytest.approx(best)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("unit", [1, 1e-40, 1e40])
def test_the_resolution_is_in_the_unit_of_the_weights(kind, unit):
    G = kind(nx.ring_of_cliques(30, 4))  # modularity would join these in pairs
    nx.set_edge_attributes(G, unit, "weight")
    for resolution, count in (0.2 * unit, 30), (1e-9 * unit, 1), (1e308, 120):
        found = fm.fair_leiden_communities(
            G, [0] * 120, resolution=resolution, metric="cpm", seed=0
        )
        assert len(found) == count


def test_igraphs_result_reports_the_usual_modularity():
    graph = igraph.Graph.Famous("Zachary")
    found = fm.fair_leiden_communities(graph, [0] * 34, resolution=0.1, metric="cpm")
    assert found.modularity == graph.modularity(found.membership)


def test_an_unknown_metric():
    with pytest.raises(ValueError, match="metric must be 'modularity' or 'cpm'"):
        fm.fair_leiden_communities(nx.path_graph(2), [0, 1], metric="CPM")
