"""The paper's baselines, on a case where the clearest split is the unfair one."""

from functools import partial

import numpy as np
import pytest
from scipy import linalg, sparse

pytest.importorskip("sklearn")

from sklearn.metrics import adjusted_rand_score

from benchmarks.paper import baselines
from benchmarks.paper.baselines import bfkm, fscn, vfc
from benchmarks.paper.baselines.arrays import group_counts, one_hot
from nx_fairmod import fairness_ratio

# Four blocks of 30: two sides, each of which holds both groups.
GROUPS = np.repeat([0, 0, 1, 1], 30)
SIDES = np.repeat([0, 1, 0, 1], 30)
N = len(GROUPS)


@pytest.fixture(scope="module")
def features():
    """Points whose groups lie further apart than their sides."""
    noise = np.random.default_rng(0).normal(scale=0.05, size=(N, 2))
    return np.column_stack([GROUPS, 0.6 * SIDES]) + noise


@pytest.fixture(scope="module")
def adjacency():
    """A graph with more edges inside a group than inside a side."""
    same_group, same_side = GROUPS[:, None] == GROUPS, SIDES[:, None] == SIDES
    chance = 0.02 + 0.5 * same_group + 0.3 * same_side
    upper = np.triu(np.random.default_rng(0).random((N, N)) < chance, 1)
    return sparse.csr_array(upper + upper.T, dtype=float)


def same(labels, planted):
    return adjusted_rand_score(labels, planted) == 1


def test_fscn_finds_the_sides_only_when_it_knows_the_groups(adjacency):
    one_group = np.zeros(N, dtype=int)
    assert same(baselines.fair_spectral_clustering(adjacency, one_group, 2), GROUPS)
    assert same(baselines.fair_spectral_clustering(adjacency, GROUPS, 2), SIDES)


def test_sparse_fscn_spans_the_dense_solution(adjacency):
    groups = np.arange(N) // 40
    degrees = np.diag(adjacency.sum(axis=1))
    members = one_hot(groups, 3)
    fair = linalg.null_space((members - members.mean(axis=0))[:, :-1].T)
    pencil = fair.T @ (degrees - adjacency) @ fair, fair.T @ degrees @ fair
    dense = fair @ linalg.eigh(*pencil, subset_by_index=(0, 3))[1]
    found = fscn.fair_embedding(adjacency, groups, 4)
    np.testing.assert_allclose(found @ found.T, dense @ dense.T, atol=1e-10)


def test_fscn_refuses_isolated_nodes():
    with pytest.raises(ValueError, match="isolated"):
        baselines.fair_spectral_clustering(sparse.csr_array((N, N)), GROUPS, 2)


def test_vfc_penalty_mixes_the_groups(adjacency, features):
    plain, fair = (
        baselines.variational_fair_ncut(adjacency, features, GROUPS, 2, weight=weight)
        for weight in (0, 10)
    )
    assert same(plain, GROUPS)
    assert same(fair, SIDES)


def test_vfc_steps_follow_the_published_update():
    slope = np.random.default_rng(0).normal(scale=0.1, size=(N, 3))
    groups, weight, lipschitz = (np.arange(N) < 40).astype(int), 20, 2
    members = one_hot(groups, 2)
    soft = np.exp(-slope)
    soft /= soft.sum(axis=1, keepdims=True)
    for _ in range(5):
        own_group = (members.mean(axis=0)[:, None] / (members.T @ soft))[groups]
        soft *= np.exp(-(slope + weight * (1 / soft.sum(0) - own_group)) / lipschitz)
        soft /= soft.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(vfc._descend(slope, groups, weight, lipschitz, 5), soft)


def test_vfc_keeps_k_clusters_when_its_steps_overshoot(adjacency, features):
    labels = baselines.variational_fair_ncut(adjacency, features, GROUPS, 5, weight=5e5)
    assert set(labels) == set(range(5))


def test_bfkm_penalty_mixes_the_groups(adjacency, features):
    def ratios(weight):
        search = partial(baselines.balanced_fair_kmeans, features, GROUPS, 2)
        found = (search(weight=weight, seed=seed) for seed in range(20))
        return [fairness_ratio(adjacency, labels, GROUPS) for labels in found]

    # Either split is a local optimum of plain k-means, so try many starts.
    assert np.median(ratios(weight=0)) == 0
    assert min(ratios(weight=500)) >= 0.9


def test_bfkm_sweep_follows_the_published_cost():
    rng = np.random.default_rng(0)
    distances, labels = rng.random((N, 3)), np.arange(N) % 3
    groups, weight, size_weight = rng.choice(2, N, p=(0.3, 0.7)), 900, 400
    expected = labels.copy()

    def cost(i, cluster):
        expected[i] = cluster
        counts = group_counts(expected, groups, 3)
        own, sizes = counts[groups[i]], counts.sum(axis=0)
        unfairness = ((own / own.sum() - sizes / N) ** 2).sum()
        return (
            distances[i, cluster] + weight * unfairness + size_weight * sum(1 / sizes)
        )

    for i in range(N):
        expected[i] = np.argmin([cost(i, cluster) for cluster in range(3)])
    counts = group_counts(labels, groups, 3)
    bfkm._sweep(distances, labels, groups, counts, float(weight), float(size_weight))
    np.testing.assert_array_equal(labels, expected)


def test_fce_is_fair_only_with_its_fairness_term(adjacency, features):
    ensemble = baselines.kmeans_ensemble(features, 2)
    plain, fair = (
        baselines.fair_clustering_ensemble(ensemble, GROUPS, 2, weight=weight)
        for weight in (0.0, 1.0)
    )
    assert same(plain, GROUPS)
    assert fairness_ratio(adjacency, fair, GROUPS) == 1
