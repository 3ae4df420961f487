"""`FairKFold`."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import (
    GridSearchCV,
    StratifiedGroupKFold,
    StratifiedKFold,
    cross_val_score,
)

import nx_fairmod as fm
from nx_fairmod.estimator import FairKFold, _folds

from .strategies import as_igraph
from .test_partition import cut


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
    with pytest.raises(ValueError, match="y must have a value"):
        next(FairKFold(G).split(X, [None, *y[1:]]))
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
    assert ours.max() <= theirs.max()
    assert ours.sum() <= theirs.sum()
    nodes = list(G)
    # Folds that ignored the graph would cut at least half of the edges.
    assert cut(G, [{nodes[i] for i in test} for test in folds]) < G.size() / 2


def test_folds_that_ignore_the_graph_come_with_a_warning(monkeypatch):
    def fail(*args, **kwargs):
        raise nx.NetworkXUnfeasible

    folds = FairKFold(nx.path_graph(12), 3, random_state=0)
    samples = range(12), [0, 1] * 6, np.arange(12) // 2
    assert len(list(folds.split(*samples))) == 3
    monkeypatch.setattr(_folds, "fair_partition", fail)
    with pytest.warns(fm.FairnessWarning, match="ignore the graph"):
        tests = [test for _, test in folds.split(*samples)]
    assert [len(set(test // 2)) for test in tests] == [2, 2, 2]


def folds_of(G, count, X, y=None, groups=None, **options):
    """Return each sample's fold."""
    labels = np.full(len(X), -1)
    splits = FairKFold(G, count, random_state=0, **options).split(X, y, groups)
    for fold, (_, test) in enumerate(splits):
        labels[test] = fold
    assert set(labels) == set(range(count))
    return labels


def ratio(labels, values):
    return fm.fairness_ratio(nx.empty_graph(len(labels)), labels, values)


def test_the_attribute_is_balanced_beside_any_kind_of_y(samples):
    G, X, y = samples
    gender = dict(enumerate("f" * 40 + "m" * 120))
    assert ratio(folds_of(G, 4, X, y), gender) < 0.5
    for target in None, X[:, 0], y:
        labels = folds_of(G, 4, X, target, attr=gender)
        assert ratio(labels, gender) >= 0.95
    assert ratio(labels, y) >= 0.95
    with pytest.raises(ValueError, match="needs y with classes, or else attr"):
        folds_of(G, 4, X, X[:, 0])
    with pytest.raises(TypeError, match="not be Counts"):
        folds_of(G, 4, X, attr=fm.Counts(y))


@pytest.mark.parametrize("kind", [np.array, scipy.sparse.csr_array])
def test_several_labels_are_each_balanced(samples, kind):
    G, X, y = samples
    y = np.column_stack([y, np.arange(160) < 80, np.arange(160) // 20 % 4 == 0])
    labels = folds_of(G, 4, X, kind(y))
    assert ratio(labels, fm.Separately(*y.T)) >= 0.95


def test_an_index_that_names_the_nodes_is_followed():
    ids = np.random.default_rng(0).permutation(24)
    G = nx.relabel_nodes(nx.ring_of_cliques(3, 8), lambda v: f"p{v}")
    named = as_igraph(nx.ring_of_cliques(3, 8))
    named.vs["name"] = list(G)
    y = pd.Series(ids % 2, [f"p{v}" for v in ids])
    for graph, X, target in (G, ids, y), (named, y.to_frame(), ids % 2):
        labels = folds_of(graph, 3, X, target, groups=ids // 2)
        assert len(set(zip(labels, ids // 8, strict=True))) == 3
    with pytest.raises(ValueError, match="order of the samples or of the nodes"):
        folds_of(G, 3, y, attr=ids % 2)
    with pytest.warns(fm.FairnessWarning, match="no index names every node"):
        folds_of(G, 3, ids, y.rename({"p0": "typo"}))


def test_uneven_groups_still_reach_the_ratio():
    counts = [(4, 3), (0, 8), (7, 1), (6, 0), (4, 4), (4, 4), (6, 2), (3, 0)]
    y = np.repeat([0, 1] * 8, np.ravel(counts))
    groups = np.repeat(range(8), np.sum(counts, axis=1))
    assert ratio(folds_of(nx.path_graph(56), 3, y, y, groups), y) >= 0.95


def test_groups_that_cannot_be_stratified_stay_whole_with_a_warning():
    y, sites = [0, 0, 1, 0, 0, 1, 1, 0, 0, 2], [(site, 1) for site in "AAABBCCDDD"]
    with pytest.warns(fm.FairnessWarning, match="reach min_ratio=0.95"):
        labels = folds_of(nx.path_graph(10), 4, y, y, sites)
    assert len(set(zip(labels, sites, strict=True))) == 4


@pytest.mark.parametrize("counts", [(6, 6), (15, 5), (4, 4, 4), (2, 94, 3)])
def test_counts_round_in_folds_that_one_class_fills(counts):
    y = np.repeat(range(len(counts)), counts)
    found = pd.crosstab(folds_of(nx.path_graph(len(y)), 8, y, y), y)
    assert (abs(found - np.divide(counts, 8)) < 1).all(axis=None)
