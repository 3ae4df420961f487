"""`fair_partition` and `FairKFold`."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import (
    GridSearchCV,
    StratifiedGroupKFold,
    StratifiedKFold,
    cross_val_score,
)

import nx_fairmod as fm
from nx_fairmod.estimator import FairKFold

from .brute_force import holds_together, keeps
from .strategies import graphs, groups_of

KARATE = nx.karate_club_graph()


def cut(G, parts):
    return sum(nx.cut_size(G, part, weight="weight") for part in parts) / 2


@pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")
@settings(max_examples=150)
@given(
    graphs(40, 2),
    st.lists(st.integers(1, 4), min_size=1, max_size=4),
    st.sampled_from([0, 0.03, 0.3]),
    st.sampled_from([0, 0.5, 0.8]),
    st.booleans(),
)
def test_every_promise_holds(G, shares, tolerance, min_ratio, connected):
    limits = {"min_ratio": min_ratio, "slack": 1}
    options = {"tolerance": tolerance, "connected": connected, "effort": 0.1, "seed": 0}
    try:
        parts = fm.fair_partition(G, "group", shares, **limits, **options)
    except nx.NetworkXUnfeasible:
        # With slack, only connectedness or a lack of nodes can stand in the way.
        assert connected or len(G) * min(shares) < sum(shares)
        return
    assert nx.community.is_partition(G, parts)
    assert keeps(parts, groups_of(G), **limits)
    assert holds_together(G, parts, connected=connected, min_neighbors=0)
    for part, share in zip(parts, shares, strict=True):
        ideal = Fraction(share * len(G), sum(shares))
        miss = abs(len(part) - ideal)
        assert miss < 1 or miss / ideal <= Fraction(str(tolerance))


def test_parts_come_in_the_order_of_their_shares():
    G = nx.cycle_graph(100)
    groups = [v % 2 for v in G]
    parts = fm.fair_partition(G, groups, [1, 7, 2], tolerance=0, seed=0)
    assert ([*map(len, parts)], cut(G, parts)) == ([10, 70, 20], 3)
    labels = fm.fair_partition(nx.adjacency_matrix(G), groups, [1, 7, 2], tolerance=0)
    assert np.bincount(labels).tolist() == [10, 70, 20]


def test_weights_decide_where_to_cut():
    G = nx.cycle_graph(12)
    G.add_weighted_edges_from([(2, 3, 0.1), (8, 9, 0.1)])
    assert set(range(3, 9)) in fm.fair_partition(G, [0, 1] * 6, 2, seed=0)


@pytest.mark.parametrize("seed", range(3))
def test_a_mesh_is_cut_nearly_straight(seed):
    G = nx.grid_2d_graph(60, 60)
    groups = {(x, y): (x + y) % 2 for x, y in G}
    assert cut(G, fm.fair_partition(G, groups, 4, seed=seed)) <= 1.15 * 120


def test_sizes_count_people():
    parts = fm.fair_partition(nx.path_graph(5), fm.Counts([8, 2, 2, 2, 2]), 2, seed=0)
    assert sorted(parts, key=len) == [{0}, {1, 2, 3, 4}]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"parts": 0}, ValueError, "parts"),
        ({"parts": 2.5}, (TypeError, ValueError), "parts"),
        ({"parts": []}, ValueError, "positive shares"),
        ({"parts": [1, 0]}, ValueError, "positive shares"),
        ({"parts": [1, -1]}, ValueError, "parts"),
        ({"parts": [1, float("nan")]}, ValueError, "parts"),
        ({"parts": {"train": 8, "test": 2}}, (TypeError, ValueError), "parts"),
        ({"parts": {8, 2}}, (TypeError, ValueError), "parts"),
        ({"parts": 2, "tolerance": -1}, ValueError, "tolerance"),
        ({"parts": 35}, nx.NetworkXUnfeasible, "proved impossible.* 34 nodes"),
        ({"parts": 2, "min_ratio": 1}, nx.NetworkXUnfeasible, "proved impossible"),
    ],
)
def test_bad_requests_are_named(options, error, message):
    with pytest.raises(error, match=message):
        fm.fair_partition(KARATE, "club", **options)


def test_a_node_larger_than_any_part_is_named():
    with pytest.raises(nx.NetworkXUnfeasible, match="node 'b' holds 90 people"):
        fm.fair_partition(nx.path_graph("abc"), fm.Counts([5, 90, 5]), 2)


@pytest.fixture(scope="module")
def samples():
    G = nx.empty_graph(160)
    G.update(nx.planted_partition_graph(8, 20, 0.4, 0.005, seed=0).edges)
    y = np.arange(len(G)) % 2
    return G, np.random.default_rng(0).normal(4 * y[:, None], size=(len(G), 3)), y


def test_folds_are_stratified_and_keep_neighbours_together(samples):
    G, X, y = samples
    splits = list(FairKFold(G, 4, random_state=0).split(X, y))
    assert all(sorted([*train, *test]) == sorted(G) for train, test in splits)
    folds = [set(test.tolist()) for _, test in splits]
    assert fm.fairness_ratio(G, folds, y) >= 0.95
    assert cut(G, folds) < 0.1 * G.size()


def test_folds_serve_scikit_learn(samples):
    G, X, y = samples
    folds = FairKFold(nx.adjacency_matrix(G), 4, random_state=0)
    scores = cross_val_score(LogisticRegression(), X, y, cv=folds)
    assert (len(scores), scores.min() > 0.9) == (4, True)
    grid = GridSearchCV(LogisticRegression(), {"C": [1, 10]}, cv=folds).fit(X, y)
    assert grid.cv_results_["mean_test_score"][0] == scores.mean()


def test_folds_name_their_own_arguments(samples):
    G, X, y = samples
    with pytest.raises(ValueError, match="needs y"):
        next(FairKFold(G).split(X))
    with pytest.raises(ValueError, match="y has 10 samples"):
        next(FairKFold(G).split(X[:10], y[:10]))
    with pytest.raises(ValueError, match="n_splits"):
        FairKFold(G, 1)


@pytest.mark.parametrize(
    "counts", [(59, 71, 48), (88, 12), (5, 95), (3, 4, 20), (5, 6, 7, 8, 9, 11)]
)
def test_counts_of_classes_may_round(counts):
    y = np.repeat(np.arange(len(counts)), counts)
    G = nx.random_regular_graph(4, len(y), seed=0)
    folds = FairKFold(nx.adjacency_matrix(G), random_state=0).split(y, y)
    found = np.array([np.bincount(y[t], minlength=len(counts)) for _, t in folds])
    assert found.sum(axis=0).tolist() == list(counts)
    assert (abs(found - np.divide(counts, 5)) < 1 + 0.1 * found).all()
    assert (found >= np.greater_equal(counts, 5)).all()


@pytest.mark.parametrize("sizes", [[2] * 60, [50, 9, 9, *[4] * 13]])
def test_folds_keep_groups_whole(sizes):
    G, y = nx.cycle_graph(120), np.arange(120) // 3 % 2
    groups = np.repeat([f"family {i}" for i in range(len(sizes))], sizes)
    folds = [t for _, t in FairKFold(G, 4, random_state=0).split(y, y, groups)]
    assert sum(len(set(groups[test])) for test in folds) == len(sizes)
    plain = [test for _, test in StratifiedGroupKFold(4).split(y, y, groups)]
    assert cut(G, folds) < cut(G, plain)
    with pytest.raises(ValueError, match=r"n_splits=4 .* number of groups"):
        next(FairKFold(G, 4).split(y, y, y))
    with pytest.raises(ValueError, match="groups must have a value for each"):
        next(FairKFold(G, 4).split(y, y, [None, *groups[1:]]))


@pytest.mark.filterwarnings("ignore:The least populated class")
@pytest.mark.parametrize("grouped", [False, True])
def test_folds_of_more_classes_than_a_search_has_groups(grouped):
    G, rng = nx.grid_2d_graph(60, 60), np.random.default_rng(0)
    y = np.append(np.arange(1100), rng.integers(1100, size=2500))
    groups = np.arange(3600) // 2 if grouped else None
    folds = [test for _, test in FairKFold(G, 3, random_state=0).split(y, y, groups)]
    usual = StratifiedGroupKFold(3) if grouped else StratifiedKFold(3)
    plain = usual.split(y, y, groups)
    ours, theirs = (
        np.ptp([np.bincount(y[test], minlength=1100) for test in tests], axis=0)
        for tests in (folds, [test for _, test in plain])
    )
    assert (ours <= theirs).all()
    nodes = list(G)
    # Folds that ignored the graph would cut at least half of the edges.
    assert cut(G, [{nodes[i] for i in test} for test in folds]) < G.size() / 2
