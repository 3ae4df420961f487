import importlib
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import nx_fairmod as fm
from nx_fairmod.estimator import FairClustering

X = np.random.default_rng(0).normal(size=(120, 3))
GENDER = np.where(X[:, 0] > 0, "f", "m")


def ratio(labels, groups=GENDER):
    return fm.fairness_ratio(nx.empty_graph(len(labels)), labels, groups)


@pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")
@pytest.mark.parametrize("method", ["leiden", "greedy"])
def test_scikit_learns_checks(method):
    results = check_estimator(FairClustering(method=method), on_skip=None)
    assert "check_clustering" in {result["check_name"] for result in results}


@pytest.mark.parametrize("method", ["leiden", "greedy"])
@pytest.mark.parametrize("n_clusters", [None, 3])
@pytest.mark.filterwarnings("error")
def test_clusters_are_fair(method, n_clusters):
    model = FairClustering(n_clusters, method=method, random_state=0)
    labels = model.fit_predict(X, sensitive_features=GENDER)
    assert model.report_.fairness_ratio == ratio(labels) >= 0.8
    assert (
        len(set(labels)) == model.n_clusters_ == (n_clusters or model.n_clusters_) > 1
    )


def test_the_graph_is_knn_graphs_and_can_be_given():
    model = FairClustering(min_ratio=0.9, random_state=0).fit(
        X, sensitive_features=GENDER
    )
    graph = nx.to_scipy_sparse_array(fm.knn_graph(X, GENDER, standardize=False))
    assert (model.affinity_matrix_ != graph).nnz == 0
    expected = fm.fair_leiden_communities(graph, GENDER, min_ratio=0.9, seed=0)
    assert np.array_equal(model.labels_, expected)
    model.set_params(affinity="precomputed")
    for given in graph, graph.toarray():
        assert np.array_equal(
            model.fit_predict(given, sensitive_features=GENDER), expected
        )


def test_warns_that_it_is_plain_without_groups():
    with pytest.warns(fm.FairnessWarning, match="plain clustering"):
        labels = FairClustering(random_state=0).fit_predict(X)
    assert ratio(labels) < 0.5


def test_fairfn_warns_when_it_falls_short():
    with pytest.warns(fm.FairnessWarning, match="below min_ratio=0.8"):
        FairClustering(100, method="greedy").fit(X, sensitive_features=GENDER)


@pytest.mark.parametrize("routing", [False, True])
def test_in_a_pipeline(routing):
    name = "sensitive_features" if routing else "fairclustering__sensitive_features"
    with sklearn.config_context(enable_metadata_routing=routing):
        pipeline = make_pipeline(StandardScaler(), FairClustering(random_state=0))
        assert ratio(pipeline.fit_predict(X, **{name: GENDER})) >= 0.8
        assert (
            ratio(sklearn.clone(pipeline).fit(X, **{name: GENDER})[-1].labels_) >= 0.8
        )


@pytest.mark.filterwarnings("error")
def test_several_columns_and_missing_groups():
    people = pd.DataFrame({"gender": GENDER, "old": X[:, 1] > 0}, range(120, 0, -1))
    both = list(people.itertuples(index=False, name=None))
    for given in people, people.to_numpy():
        labels = FairClustering(random_state=0).fit_predict(X, sensitive_features=given)
        assert ratio(labels, both) >= 0.8
    people.iloc[0, 0] = None
    model = FairClustering(missing="ignore", random_state=0).fit(
        X, sensitive_features=people
    )
    assert model.report_.to_dict()["ignored_nodes"] == 1


def test_warns_of_an_index_in_another_order():
    table = pd.DataFrame(X).sort_values(0)
    with pytest.warns(fm.FairnessWarning, match="matched by position"):
        FairClustering(random_state=0).fit(table, sensitive_features=pd.Series(GENDER))


@pytest.mark.parametrize(
    ("options", "groups", "error", "message"),
    [
        ({"method": "louvain"}, GENDER, ValueError, "method must be"),
        ({"affinity": "rbf"}, GENDER, ValueError, "affinity must be"),
        ({"n_neighbors": 0}, GENDER, ValueError, "n_neighbors"),
        ({"n_clusters": 0}, GENDER, ValueError, "n_clusters must"),
        ({"n_clusters": 0, "method": "greedy"}, GENDER, ValueError, "n_clusters must"),
        ({"n_clusters": 100}, GENDER, nx.NetworkXUnfeasible, "n_clusters=100"),
        ({"min_ratio": 2, "method": "greedy"}, GENDER, ValueError, "min_ratio"),
        ({"random_state": "x"}, GENDER, ValueError, "random_state"),
        ({"affinity": "precomputed"}, GENDER, ValueError, "Negative"),
        ({}, GENDER[1:], ValueError, "119 rows, but X has 120"),
        ({}, "gender", TypeError, "each row's group"),
        ({}, [None, *GENDER[1:]], ValueError, "sensitive_features is missing for 1"),
    ],
)
def test_names_the_fault(options, groups, error, message):
    with pytest.raises(error, match=message):
        FairClustering(**options).fit(X, sensitive_features=groups)


def test_without_scikit_learn(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.utils.validation", None)
    monkeypatch.delitem(sys.modules, "nx_fairmod.estimator")
    with pytest.raises(ImportError, match="pip install -U scikit-learn"):
        importlib.import_module("nx_fairmod.estimator")


def test_parameters_stay():
    assert FairClustering().get_params() == {
        "n_clusters": None,
        "method": "leiden",
        "min_ratio": "auto",
        "max_awd": None,
        "max_fairness_modularity": None,
        "slack": 0,
        **dict.fromkeys(["min_tie_ratio", "shares", "min_size", "max_size", "pinned"]),
        **dict.fromkeys(["together", "apart", "never_alone", "means"], ()),
        "connected": False,
        "min_neighbors": 0,
        "effort": 1,
        "resolution": 1,
        "affinity": "nearest_neighbors",
        "n_neighbors": 10,
        "metric": "euclidean",
        "missing": "raise",
        "random_state": None,
    }


def test_takes_every_promise():
    policy = {"shares": {GENDER[0]: (0.3, 0.7)}, "max_size": 50, "together": [(0, 99)]}
    policy |= {"pinned": {5: "x", 6: "y"}, "means": {"first": (X[:, 0], 0.5)}}
    labels = FairClustering(**policy).fit(X, sensitive_features=GENDER).labels_
    assert (labels[5], labels[6], labels[0]) == (0, 1, labels[99])
    for members in (labels == label for label in set(labels)):
        assert members.sum() <= 50
        assert 0.3 <= np.mean(np.array(GENDER)[members] == GENDER[0]) <= 0.7
        assert abs(X[members, 0].mean() - X[:, 0].mean()) <= 0.5
    with pytest.warns(fm.FairnessWarning, match="FairFN did not keep .*max_size=2"):
        FairClustering(method="greedy", max_size=2).fit(X, sensitive_features=GENDER)


def test_advises_only_its_own_parameters():
    model = FairClustering(2, apart=[(0, 1), (1, 2), (0, 2)], effort=0)
    with pytest.raises(nx.NetworkXUnfeasible) as error:
        model.fit(X, sensitive_features=GENDER)
    named = set(error.value.args[0].arguments)
    assert {"n_clusters", "apart", "effort"} <= named <= set(model.get_params())


def test_separate_attributes_and_counts():
    people = pd.DataFrame({"gender": GENDER, "old": X[:, 1] > 0}, range(120, 0, -1))
    given = fm.Separately(people["gender"], people["old"])
    model = FairClustering(effort=0, random_state=0).fit(X, sensitive_features=given)
    assert min(ratio(model.labels_), ratio(model.labels_, X[:, 1] > 0)) >= 0.8
    names = [part["name"] for part in model.report_.to_dict()["attributes"]]
    assert (names, model.n_clusters_ > 1) == (["gender", "old"], True)
    given = fm.Counts(1 + 5 * (GENDER == "f"), np.full(120, 2))
    assert ratio(model.fit_predict(X, sensitive_features=given), given) >= 0.8


def test_polars_gives_what_pandas_does():
    polars = pytest.importorskip("polars")
    model, people = (
        FairClustering(effort=0, random_state=0),
        {"g": GENDER, "o": X[:, 1] > 0},
    )
    for pick in lambda t: t, lambda t: t["g"], lambda t: fm.Separately(t["g"], t["o"]):
        ours, theirs = (
            model.fit_predict(table(X), sensitive_features=pick(table(people)))
            for table in (polars.DataFrame, pd.DataFrame)
        )
        assert np.array_equal(ours, theirs)


@pytest.mark.filterwarnings("error")
def test_means_alone_are_not_called_plain():
    labels = FairClustering(means={"x": (X[:, 0], 0.3)}, effort=0).fit_predict(X)
    assert abs(X[labels == 0, 0].mean() - X[:, 0].mean()) <= 0.3


def test_precomputed_distances_are_pairwise():
    model = FairClustering(metric="precomputed", effort=0, random_state=0)
    assert sklearn.utils.get_tags(model).input_tags.pairwise
    distances = np.linalg.norm(X[:, None] - X, axis=2)
    assert ratio(model.fit_predict(distances, sensitive_features=GENDER)) >= 0.8
