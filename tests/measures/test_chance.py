from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import nx_fairmod as fm
from nx_fairmod.measures import _chance


@pytest.fixture(params=["counts", "nodes"])
def _either_shuffle(request, monkeypatch):
    cost = {"counts": np.inf, "nodes": 0}[request.param]
    monkeypatch.setattr(_chance, "shuffle_cost", lambda table: cost)


@pytest.mark.usefixtures("_either_shuffle")
@pytest.mark.parametrize(
    ("labels", "groups"),
    [
        ("00001111", "aaababbb"),
        ("0011122", "aabbbcc"),
        ("012344", "abcabb"),
        ("0000012", "aaaaaab"),
        ("01234", "aabbc"),
    ],
)
def test_against_every_shuffle(labels, groups):
    G, labels = nx.empty_graph(len(labels)), list(labels)
    shuffles = set(permutations(groups))
    values = np.array([fm.fairness_modularity(G, labels, list(x)) for x in shuffles])
    result = fm.fairness_test(G, labels, list(groups), n_resamples=1999, seed=0)
    assert result.statistic == fm.fairness_modularity(G, labels, list(groups))
    assert result.expected == pytest.approx(values.mean(), rel=1e-12)
    exact = (values >= result.statistic).mean()
    error = np.sqrt(exact * (1 - exact) / 1999)
    assert result.pvalue == pytest.approx(exact, abs=4 * error + 1e-9)


def test_pvalues_hold_their_level_under_the_null():
    rng = np.random.default_rng(0)
    G, labels = nx.empty_graph(200), np.repeat(range(5), [100, 50, 30, 15, 5])
    groups = np.repeat(range(3), [120, 60, 20])
    pvalues = np.array(
        [
            fm.fairness_test(
                G, labels, rng.permutation(groups), n_resamples=99, seed=i
            ).pvalue
            for i in range(600)
        ]
    )
    for level in 0.01, 0.05, 0.5:
        rejected = int((pvalues <= level).sum())
        assert stats.binomtest(rejected, len(pvalues), level).pvalue > 0.01


def test_a_shuffle_needs_no_nodes():
    sizes, groups = np.array([1, 2, 3, 4, 5]) * 10**7, np.array([1, 14]) * 10**7
    values = _chance._shuffle_counts(sizes, groups, 5000, np.random.default_rng(0))
    assert values.mean() == pytest.approx(_chance._expected(sizes, groups), rel=0.04)


def test_the_observed_partition_counts():
    halves = np.arange(60) // 30
    assert (
        fm.fairness_test(nx.path_graph(60), halves, halves, n_resamples=19).pvalue
        == 0.05
    )


def test_ignored_nodes_take_no_part():
    labels, groups = [0, 0, 0, 1, 1, 1], list("aababb")
    expected = fm.fairness_test(nx.path_graph(6), labels, groups, seed=0)
    more = nx.path_graph(8), [2, 0, *labels], [None, None, *groups]
    assert fm.fairness_test(*more, seed=0, missing="ignore") == expected


@pytest.mark.parametrize(
    ("labels", "groups"),
    [([], []), ([0], ["a"]), ([0, 1], ["a"] * 2), ([0, 0], [0, 1])],
)
def test_nothing_to_shuffle(labels, groups):
    assert fm.fairness_test(nx.empty_graph(len(labels)), labels, groups) == (0, 0, 1)


@pytest.mark.parametrize("count", [0, 2.5, -1])
def test_names_a_bad_count(count):
    with pytest.raises(ValueError, match="n_resamples"):
        fm.fairness_test(nx.path_graph(2), [0, 1], [0, 1], n_resamples=count)
