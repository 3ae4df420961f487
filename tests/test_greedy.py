import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod._kernels.greedy import gain_bounds, linked
from nx_fairmod._kernels.runtime import jit

from .dense_fairfn import dense_fairfn
from .strategies import GRAPH_CLASSES, as_sets, graphs, groups_of, random_graph

greedy = fm.fair_greedy_modularity_communities


def merges(G, attr="group", **options):
    return fm.fair_greedy_dendrogram(G, attr, "weight", **options).merges.tolist()


@settings(max_examples=400)
@given(graphs(), st.booleans(), st.sampled_from([1, 0.5, 2, 0]))
def test_equals_algorithm_1_merge_for_merge(G, strict, resolution):
    expected = dense_fairfn(G, groups_of(G), resolution, strict)
    assert merges(G, strict=strict, resolution=resolution) == expected


@pytest.mark.parametrize("seed", range(48))
def test_equals_algorithm_1_where_communities_keep_shortlists(seed):
    rng = random.Random(seed)
    edges, kind = rng.choice([120, 250, 600, 2500]), GRAPH_CLASSES[seed % 2]
    G = random_graph(rng, 200, edges, 1 + seed % 6, kind, rng.choice([(1,), (1, 2, 5)]))
    assert merges(G) == dense_fairfn(G, groups_of(G))


@pytest.mark.parametrize("seed", range(24))
def test_equals_algorithm_1_where_rare_groups_are_parked(seed, monkeypatch):
    monkeypatch.setattr(gain_bounds, "FEW_NEIGHBORS", 1)
    monkeypatch.setattr(gain_bounds, "RARE_SHARE", [1, 0.25, 0.1][seed % 3])
    rng = random.Random(seed)
    edges, groups = rng.choice([200, 600, 1500]), rng.choice([1, 2, 4, 12])
    weights = rng.choice([(1,), (1, 2, 5)])
    G = random_graph(rng, 150, edges, groups, GRAPH_CLASSES[seed % 2], weights)
    assert merges(G) == dense_fairfn(G, groups_of(G))


@given(graphs(), st.booleans())
def test_equals_algorithm_1_with_ignored_nodes(G, strict):
    groups = [None if v % 3 == 1 else g for v, g in enumerate(groups_of(G))]
    expected = dense_fairfn(G, groups, strict=strict)
    assert merges(G, groups, strict=strict, missing="ignore") == expected


@settings(max_examples=60)
@given(graphs(), st.booleans())
def test_uncompiled_kernels_agree_even_with_the_shortest_shortlists(G, strict):
    compiled = fm.fair_greedy_dendrogram(G, "group", "weight", strict=strict)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jit, "SMALL_GRAPH", np.inf)
        patch.setattr(jit, "PATIENCE", np.inf)
        patch.setattr(gain_bounds, "FEW_NEIGHBORS", 1)
        patch.setattr(linked, "MOST_UPDATES", 2)
        plain = fm.fair_greedy_dendrogram(G, "group", "weight", strict=strict)
    for name in [
        "merges",
        "modularity",
        "fairness_modularity",
        "fairness_ratio",
        "awd",
    ]:
        assert np.array_equal(getattr(plain, name), getattr(compiled, name))


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
@pytest.mark.parametrize("seed", range(8))
def test_one_group_gives_networkx_answer_when_nothing_ties(kind, seed):
    rng = random.Random(seed)
    weights = [rng.uniform(0.5, 2) for _ in range(10_000)]
    G = random_graph(rng, 60, rng.choice([50, 150]), 1, kind, weights)
    resolution = rng.choice([0.7, 1, 1.5])
    expected = nx.community.greedy_modularity_communities(G, "weight", resolution)
    assert set(greedy(G, "group", "weight", resolution)) == set(expected)


def test_karate_by_club_does_not_end_as_pairs():
    G = nx.karate_club_graph()
    assert nx.community.modularity(G, greedy(G, "club"), weight=None) > 0.1
    assert [len(c) for c in greedy(G, "club", strict=True)] == [2] * 17


def test_500_and_500_do_not_end_as_pairs():
    G = nx.planted_partition_graph(10, 100, 0.2, 0.004, seed=0)
    groups = dict(zip(G, np.random.default_rng(0).permutation(1000) % 2, strict=True))
    communities = greedy(G, groups)
    assert nx.community.modularity(G, communities) > 0.6
    assert fm.fairness_ratio(G, communities, groups) > 0.95


def test_merge_test_is_exact_where_64_bits_overflow():
    # Every merge of a fair pair with another changes Q^P by exactly 0.
    n = 120_000
    G = nx.to_scipy_sparse_array(nx.path_graph(n))
    groups = np.arange(n) % 2
    assert len(fm.fair_greedy_dendrogram(G, groups).merges) == n - 1
    assert len(fm.fair_greedy_dendrogram(G, groups, strict=True).merges) == n // 2


def test_ties_break_by_node_order():
    for order, expected in [("abcd", ["ab", "cd"]), ("bcda", ["bc", "ad"])]:
        G = nx.cycle_graph(order)
        assert ["".join(c) for c in as_sets(greedy(G, [0] * 4))] == expected


@pytest.mark.filterwarnings("ignore:some community has no member")
@pytest.mark.parametrize("count", range(1, 7))
def test_cutoff_and_best_n_give_an_exact_count(count):
    G = nx.barbell_graph(3, 0)
    assert len(greedy(G, list("ababab"), cutoff=count, best_n=count)) == count


def test_cutoff_and_best_n_are_only_bounds():
    G, one = nx.ring_of_cliques(4, 4), [0] * 16
    assert len(greedy(G, one, cutoff=2, best_n=9)) == 4
    assert len(greedy(G, one, cutoff=6)) == 6
    assert len(greedy(G, one, best_n=3)) == 3
    assert len(greedy(G, one, best_n=3, alpha=0)) == 3
    assert len(greedy(G, one, cutoff=2, alpha=1000)) == 2


def test_best_n_joins_the_cheapest_components():
    G = nx.disjoint_union_all(map(nx.complete_graph, [4, 3, 2]))
    assert as_sets(greedy(G, [0] * 9, best_n=2)) == [[4, 5, 6, 7, 8], [0, 1, 2, 3]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cutoff": 0}, "cutoff must be a finite number from 1 to 34"),
        ({"cutoff": 35}, "cutoff must"),
        ({"cutoff": 0.5}, "cutoff must"),
        ({"best_n": 0}, "best_n must"),
        ({"cutoff": 5, "best_n": 4}, "best_n=4 must be at least cutoff=5"),
        ({"best_n": 3, "strict": True}, "17 communities are left. Pass strict=False"),
        ({"alpha": -1}, "alpha must"),
        ({"alpha": "best"}, "alpha must be 'auto' or a number"),
    ],
)
def test_impossible_options(options, message):
    with pytest.raises(ValueError, match=message):
        greedy(nx.karate_club_graph(), "club", **options)


def test_edgeless_graph_stops_at_the_first_fairest_level():
    assert as_sets(greedy(nx.empty_graph(3), [0, 0, 0])) == [[0], [1], [2]]
    G, groups = nx.empty_graph(4), list("aabb")
    assert fm.fairness_ratio(G, greedy(G, groups), groups) == 1


@pytest.mark.parametrize("count", [3, 5, 10])
@pytest.mark.parametrize("G", [nx.grid_2d_graph(10, 6), nx.path_graph(50)])
def test_equals_algorithm_1_where_many_communities_have_one_mix(G, count):
    G = nx.convert_node_labels_to_integers(G)
    stripes = [v * count // len(G) for v in G]
    assert merges(G, stripes) == dense_fairfn(G, stripes)
