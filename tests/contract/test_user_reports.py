"""Faults that users have reported in other libraries, each named by its issue.

Seeds across processes (networkx#6655) and Ctrl-C (igraph#1368) are tested in
tests/optimiser/test_running.py.
"""

import networkx as nx
import numpy as np
import pytest

import nx_fairmod as fm
from tests.strategies import as_igraph, as_sets, as_sparse

from .calls import DETECTORS, call, each

TRIANGLES = [[0, 1, 2], [3, 4, 5]]


def barbell(weight=1, bridge=None):
    G = nx.barbell_graph(3, 0)
    nx.set_edge_attributes(G, weight, "weight")
    G.edges[2, 3]["weight"] = weight if bridge is None else bridge
    return G


def detect(function, G, **options):
    """Search with one group, as the libraries in these reports do."""
    communities = call(function, G, [0] * len(G), **options)
    assert nx.community.is_partition(G, communities)
    assert all(communities)
    return communities


@each(DETECTORS)
class TestEverySearch:
    def test_rounded_ties_do_not_swap_for_ever_networkx_8739(self, function):
        G = nx.Graph()
        pairs = [(0, 3), (0, 4), (0, 6), (0, 7), (2, 6), (4, 5), (4, 6), (4, 7), (5, 6)]
        G.add_edges_from(pairs, weight=0.1)
        for seed in range(10):
            assert nx.community.modularity(G, detect(function, G, seed=seed)) > 0

    def test_a_directed_search_ends_networkx_5704(self, function):
        G = nx.DiGraph([(0, 1), (1, 2), (2, 1), (0, 3), (3, 4), (4, 3)])
        assert nx.community.modularity(G, detect(function, G)) == pytest.approx(1 / 3)

    def test_fractional_gains_networkx_4992(self, function):
        G = barbell()
        for i, (*_, data) in enumerate(G.edges(data=True), 1):
            data["weight"] = i / 10
        assert as_sets(detect(function, G, resolution=0.99)) == TRIANGLES

    @pytest.mark.parametrize("names", ["abcdef", range(10, 16), range(5, -1, -1)])
    def test_labels_are_not_positions_networkx_4966(self, function, names):
        G = nx.relabel_nodes(barbell(), dict(enumerate(names)))
        assert detect(function, G) == [set(names[:3]), set(names[3:])]

    def test_labels_without_an_order_networkx_5681(self, function):
        G = nx.cycle_graph([1, "a", 2, "b"])
        assert nx.community.modularity(G, detect(function, G)) == 0

    def test_empty_and_edgeless_networkx_5562(self, function):
        assert detect(function, nx.Graph()) == []
        assert detect(function, nx.empty_graph(3)) == [{0}, {1}, {2}]

    @pytest.mark.parametrize("index", [np.int32, np.int64])
    def test_array_types_scikit_network_574(self, function, index):
        A = as_sparse(barbell(200)).astype(np.uint8)
        A.indices, A.indptr = A.indices.astype(index), A.indptr.astype(index)
        assert as_sets(call(function, A, [0] * 6)) == TRIANGLES
        assert as_sets(detect(function, barbell(np.uint8(200)))) == TRIANGLES

    def test_zero_total_weight_python_louvain_106(self, function):
        assert detect(function, barbell(0)) == [{v} for v in range(6)]

    @pytest.mark.parametrize("bridge", [-3, np.nan, np.inf])
    def test_bad_weights_python_louvain_43_louvain_igraph_32(self, function, bridge):
        with pytest.raises(ValueError, match=r"edge \(2, 3\)"):
            detect(function, barbell(bridge=bridge))

    def test_none_means_unweighted_python_louvain_73(self, function):
        G = barbell(bridge=100)
        assert as_sets(detect(function, G, weight=None)) == TRIANGLES
        assert as_sets(detect(function, G)) != TRIANGLES

    def test_the_score_is_the_one_optimised_louvain_igraph_41(self, function):
        result = call(function, as_igraph(barbell(2, bridge=1)), [0] * 6)
        assert result.modularity == pytest.approx(11 / 26)

    def test_disconnected_communities_are_reported_python_igraph_675(self, function):
        G = nx.empty_graph(8)
        G.add_weighted_edges_from([(0, 2, 3), (0, 3, 1), (2, 4, 2), (2, 5, 20)])
        G.add_weighted_edges_from([(2, 6, 1), (5, 6, 10), (4, 7, 1), (6, 7, 3)])
        for seed in range(30):
            found = detect(function, G, seed=seed)
            pieces = [nx.number_connected_components(G.subgraph(c)) for c in found]
            report = fm.fairness_report(G, found, [0] * 8)
            assert report.to_pandas()["pieces"].sort_index().tolist() == pieces
            if function is fm.fair_leiden_communities:
                assert set(pieces) == {1}

    def test_defaults_optimise_modularity_leidenalg_80(self, function):
        assert as_sets(function(nx.barbell_graph(3, 0), [0] * 6)) == TRIANGLES

    def test_answers_in_the_callers_terms_louvain_igraph_55(self, function):
        G = nx.Graph([(2, 0), (3, 1)])
        assert detect(function, G) == [{2, 0}, {3, 1}]
        assert list(call(function, as_igraph(G), [0] * 4)) == [[0, 1], [2, 3]]

    def test_isolates_are_kept_python_louvain_31(self, function):
        G = barbell()
        G.add_node("x")
        assert detect(function, G) == [{0, 1, 2}, {3, 4, 5}, {"x"}]


def test_merges_do_not_run_out_networkx_5530():
    G = nx.Graph([(0, 1), (2, 3), (4, 5)])
    for function in fm.fair_greedy_modularity_communities, fm.fair_leiden_communities:
        found = detect(function, G, best_n=2, n_communities=2)
        assert list(map(len, found)) == [4, 2]
        assert nx.community.modularity(G, found) == pytest.approx(4 / 9)


def test_ties_go_by_node_order_python_igraph_262():
    for nodes in "abcd", "dcba":
        found = detect(fm.fair_greedy_modularity_communities, nx.cycle_graph(nodes))
        assert found == [set(nodes[:2]), set(nodes[2:])]


def test_levels_are_independent_networkx_5901():
    dendrogram = fm.fair_greedy_dendrogram(as_sparse(nx.path_graph(32)), [0] * 32)
    levels = [dendrogram.cut(n_communities=k) for k in range(32, 0, -1)]
    assert [len(set(labels)) for labels in levels] == list(range(32, 0, -1))
    levels[0][:] = 0
    assert dendrogram.cut(n_communities=32).tolist() == list(range(32))


@each(DETECTORS[:2])
def test_a_fixed_number_of_communities_leidenalg_89(function):
    assert len(detect(function, barbell(), cutoff=3, best_n=3, n_communities=3)) == 3
    with pytest.raises((ValueError, nx.NetworkXUnfeasible), match="7"):
        detect(function, barbell(), cutoff=7, best_n=7, n_communities=7)


def test_size_limits_leidenalg_46_and_96():
    found = detect(fm.fair_leiden_communities, nx.complete_graph(6), max_size=3)
    assert list(map(len, found)) == [3, 3]
    G = barbell()
    G.add_node("x")
    assert list(map(len, detect(fm.fair_leiden_communities, G, min_size=2))) == [4, 3]


def test_a_start_with_any_labels_leidenalg_66():
    start = [10, 10, 10, 20, 20, 20]
    found = detect(fm.rebalance_communities, barbell(), communities=start)
    assert as_sets(found) == TRIANGLES
