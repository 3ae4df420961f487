import random
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from nx_fairmod import fair_lfr_graph, generators, knn_graph

SMALL = {"n": 200, "min_degree": 5, "max_degree": 20}


@pytest.fixture
def people():
    return pd.DataFrame(
        {"age": [20, 22, 30, 45], "gender": list("fmfm"), "town": list("xxyy")},
        index=list("abcd"),
    )


def groups_of(G):
    return nx.get_node_attributes(G, "group")


def edges_of(G):
    return list(G.edges(data="weight"))


@pytest.mark.parametrize("standardize", [True, False])
def test_knn_matches_brute_force(standardize):
    X = np.random.default_rng(0).normal(size=(60, 3)) * [1, 10, 100]
    points = X / X.std(axis=0) if standardize else X
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    ranks = distances.argsort(axis=1).argsort(axis=1)
    chosen = (ranks >= 1) & (ranks <= 10)
    G = knn_graph(X, [0, 1] * 30, standardize=standardize)
    assert np.array_equal(nx.to_numpy_array(G), chosen / 2 + chosen.T / 2)


@pytest.mark.parametrize("copies", [2, 4, 30])
def test_knn_duplicates_get_k_other_neighbours(copies):
    X = np.repeat([[0.0, 1], [5, 2], [9, 7]], copies, axis=0)
    G = knn_graph(X, range(len(X)), k=3)
    assert nx.number_of_selfloops(G) == 0
    assert G.size("weight") == len(X) * 3 / 2
    assert min(degree for _, degree in G.degree) >= 3


def test_knn_ignores_constant_columns_and_units():
    X = np.random.default_rng(1).normal(size=(30, 2))
    other = np.column_stack([X * [1e200, 1e-200], np.full(30, 0.1), np.zeros(30)])
    assert edges_of(knn_graph(other, [0] * 30)) == edges_of(knn_graph(X, [0] * 30))


def test_knn_takes_groups_from_columns(people):
    before = people.copy()
    G = knn_graph(people, ["gender", "town"], k=1)
    assert edges_of(G) == [("a", "b", 1), ("b", "c", 0.5), ("c", "d", 0.5)]
    assert G.nodes["c"]["group"] == ("f", "y")
    assert people.equals(before)


def test_knn_group_column_is_no_feature():
    table = pd.DataFrame({"x": [0, 1, 1.9, 50], "g": [0, 1, 0, 0]})
    assert knn_graph(table, "g", k=1).has_edge(0, 1)


def test_knn_one_group_per_row_is_not_read_as_column_names():
    G = knn_graph(pd.DataFrame(np.eye(3, 5)), [0, 1, 2], k=1)
    assert groups_of(G) == {0: 0, 1: 1, 2: 2}


def test_knn_series_goes_by_index_or_by_position(people):
    backwards = people["gender"][::-1]
    for groups in (backwards, backwards.to_dict()):
        assert groups_of(knn_graph(people[["age"]], groups, k=1))["a"] == "f"
    assert groups_of(knn_graph(people[["age"]].to_numpy(), backwards, k=1))[0] == "m"


def test_knn_repeated_index_gives_row_numbers(people):
    twice = pd.concat([people, people])
    with pytest.warns(UserWarning, match="row numbers"):
        G = knn_graph(twice[["age"]], twice["gender"], k=1)
    assert groups_of(G) == dict(enumerate("fmfmfmfm"))


def test_knn_leaves_missing_groups_unset():
    G = knn_graph([1, 2, 3, 4], ["f", None, np.nan, pd.NA], k=1)
    assert (len(G), groups_of(G)) == (4, {0: "f"})


@pytest.mark.parametrize(
    ("X", "groups", "error", "message"),
    [
        ([[1, 2], [3, np.nan]], [0, 1], ValueError, "NaN.*row 1, column 1"),
        ([[1, np.inf], [3, 4]], [0, 1], ValueError, "infinite"),
        ([[1, None], [3, 4]], [0, 1], ValueError, "missing"),
        (np.ma.array([1, 2], mask=[0, 1]), [0, 1], ValueError, "missing"),
        (pd.Series([1, None], dtype="Int64"), list("fm"), ValueError, "missing"),
        ([[1, "7"], [3, "8"]], [0, 1], TypeError, "column 1 of X holds '7'"),
        (np.array([1j, 2j]), [0, 1], TypeError, "not a number"),
        (scipy.sparse.eye_array(2), [0, 1], TypeError, "toarray"),
        (np.zeros((2, 2, 2)), [0, 1], ValueError, "shape"),
        ([[1]], [0], ValueError, "at least 2 rows"),
        ([1, 2], [0], ValueError, "1 values"),
        ([1, 2], {0: "f"}, ValueError, "no entry for 1"),
        ([1, 2], {"f", "m"}, TypeError, "row order"),
        ([1, 2], [[0], [1]], TypeError, "not hashable"),
        (pd.DataFrame({"age": [1, 2]}), "sex", ValueError, "X has 'age'"),
        (pd.DataFrame({"sex": [1, 2]}), "sex", ValueError, "no feature"),
    ],
)
def test_knn_names_the_fault(X, groups, error, message):
    with pytest.raises(error, match=message):
        knn_graph(X, groups, k=1)


def test_lfr_defaults_are_the_papers():
    G = fair_lfr_graph(seed=0)
    planted = list(nx.utils.groups(dict(G.nodes(data="community"))).values())
    assert len(G) == 1000
    assert nx.number_of_selfloops(G) == 0
    assert all(20 <= len(community) <= 100 for community in planted)
    assert nx.community.modularity(G, planted) > 0.7
    assert 450 < sum(groups_of(G).values()) < 550


def test_lfr_is_seeded_and_leaves_global_state():
    state = random.getstate()
    G, same, other = (fair_lfr_graph(**SMALL, seed=seed) for seed in (1, 1, 2))
    assert nx.utils.graphs_equal(G, same)
    assert edges_of(G) != edges_of(other)
    assert edges_of(G) == edges_of(fair_lfr_graph(**SMALL, skew=1, seed=1))
    assert random.getstate() == state


def test_lfr_named_shares():
    G = fair_lfr_graph(**SMALL, shares={"many": 9, "few": 1}, seed=0)
    counts = Counter(groups_of(G).values())
    assert counts.keys() == {"many", "few"}
    assert 8 <= counts["few"] <= 35
    assert "few" in "".join(nx.generate_graphml(G))


@pytest.mark.parametrize(("skew", "low", "high"), [(0, 0.5, 0.5), (0.6, 0.2, 0.8)])
def test_skewed_shares_are_uniform(skew, low, high):
    labels = np.repeat(np.arange(200), 2000)
    rng = np.random.default_rng(0)
    codes = generators._draw_groups(labels, np.array([0.5, 0.5]), skew, rng)
    shares = np.sort(codes.reshape(200, -1).mean(axis=1))
    assert shares == pytest.approx(np.linspace(low, high, 200), abs=0.07)


def test_lfr_without_mixing_has_no_edge_between_communities():
    G = fair_lfr_graph(**SMALL, mu=0, seed=0)
    label = dict(G.nodes(data="community"))
    assert all(label[u] == label[v] for u, v in G.edges)


def test_lfr_ends_where_networkx_would_loop(monkeypatch):
    # Each node needs 15 neighbours among the 10 nodes outside its community.
    monkeypatch.setattr(generators, "LFR_ATTEMPTS", 2)
    sizes = {"min_community": 10, "max_community": 10}
    with pytest.raises(nx.ExceededMaxIterations, match="lower max_degree"):
        fair_lfr_graph(20, mu=1, min_degree=15, max_degree=15, **sizes, seed=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 50}, "max_degree < n"),
        ({"min_degree": 101}, "min_degree <= max_degree"),
        ({"tau2": 1}, "greater than 1"),
        ({"mu": 2}, "mu must"),
        ({"max_community": 30}, "max_community 90"),
        ({"min_community": 5}, "min_community must exceed 18"),
        ({"min_community": 200}, "cannot be split"),
        ({"min_community": 1000, "max_community": 1000}, "cannot be split"),
        ({"shares": [1, 0]}, "positive"),
        ({"shares": []}, "positive"),
        ({"skew": 1.5}, "skew must"),
    ],
)
def test_lfr_refuses_impossible_parameters(options, message):
    with pytest.raises(ValueError, match=message):
        fair_lfr_graph(**options)
