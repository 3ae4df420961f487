"""Requests on which a search can collapse. Each bound holds for any seed."""

import networkx as nx
import numpy as np
import pytest

import nx_fairmod as fm

pytestmark = [
    pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning"),
    pytest.mark.parametrize("seed", range(2)),
]

leiden = fm.fair_leiden_communities


def cut(G, parts, weight=None):
    return sum(nx.cut_size(G, part, weight=weight) for part in parts) / 2


def test_a_largest_size_alone_is_as_good_as_with_a_least_size(seed):
    G, groups = nx.powerlaw_cluster_graph(1500, 3, 0.3, seed=seed), [0] * 1500
    loose, strict = (
        nx.community.modularity(G, leiden(G, groups, max_size=80, seed=seed, **more))
        for more in ({}, {"min_size": 40})
    )
    assert loose == pytest.approx(strict, rel=0.05)


@pytest.mark.parametrize(
    "kind",
    [
        lambda groups: groups,
        lambda groups: fm.Separately(groups, groups % 2),
        lambda groups: fm.Counts(2 * np.eye(10, dtype=int)[groups]),
    ],
    ids=["plain", "Separately", "Counts"],
)
def test_what_dealing_the_nodes_round_meets_is_met(seed, kind):
    G, attr = nx.barabasi_albert_graph(200, 2, seed=seed), kind(np.arange(200) % 10)
    found = leiden(G, attr, n_communities=20, min_ratio=0.5, effort=0.2, seed=seed)
    assert nx.community.modularity(G, found) > 0.25  # dealing gives about 0


def test_a_number_of_communities_that_leaves_some_tiny(seed):
    G = nx.planted_partition_graph(3, 100, 0.2, 0.01, seed=seed)
    attr = fm.Separately(*(np.random.default_rng(seed).random((3, 300)) < 0.3))
    found = leiden(G, attr, n_communities=8, seed=seed)
    assert nx.community.modularity(G, found) > 0.4  # eight equal ones give under 0.3


@pytest.mark.parametrize("several", [False, True])
def test_a_high_resolution_does_not_end_in_one_community(seed, several):
    G, groups = nx.ring_of_cliques(20, 10), np.arange(200) % 2 * (np.arange(200) > 1)
    attr = fm.Separately(groups, 0 * groups) if several else groups
    found = leiden(G, attr, resolution=50, seed=seed)
    assert nx.community.modularity(G, found, resolution=50) > -1.5


@pytest.mark.parametrize("effort", [0, 1])
def test_small_communities_are_packed_evenly(seed, effort):
    G = nx.caveman_graph(100, 4)
    found = leiden(G, [0, 1] * 200, min_size=100, effort=effort, seed=seed)
    assert nx.community.modularity(G, found) > 0.73


@pytest.mark.parametrize("heavy", [1, 50, 600])
def test_heavy_edges_do_not_spoil_the_cut_of_the_others(seed, heavy):
    G, rng = nx.grid_2d_graph(40, 40), np.random.default_rng(seed)
    nx.set_edge_attributes(G, 1, "weight")
    # The quadrants cut 80 edges, none of them heavy.
    inside = [e for e in G.edges if len({(x // 20, y // 20) for x, y in e}) == 1]
    for i in rng.choice(len(inside), heavy, replace=False):
        G.edges[inside[i]]["weight"] = 10 ** rng.uniform(2, 9)
    assert cut(G, fm.fair_partition(G, [0] * 1600, 4, seed=seed), "weight") < 130


def test_exact_halves_of_a_mesh(seed):
    G = nx.grid_2d_graph(50, 50)
    assert cut(G, fm.fair_partition(G, [0] * 2500, 2, tolerance=0, seed=seed)) <= 60


@pytest.mark.parametrize("count", [2, 5])
def test_equal_trees_are_the_connected_parts(seed, count):
    trees = [nx.random_labeled_tree(100, seed=seed + i) for i in range(count)]
    G, rng = nx.disjoint_union_all(trees), np.random.default_rng(seed)
    G.add_edges_from((int(rng.integers(v)), v) for v in range(100, len(G), 100))
    parts = fm.fair_partition(
        G, [0] * len(G), count, tolerance=0, connected=True, effort=0, seed=seed
    )
    assert cut(G, parts) == count - 1


def test_a_star_is_not_divided_into_thousands_of_parts(seed, monkeypatch):
    monkeypatch.delattr("nx_fairmod._solve.number.tree_parts")
    G, groups = nx.star_graph(2999), [v % 5 < 2 for v in range(3000)]
    assert len(fm.fair_leiden_communities(G, groups, seed=seed)) == 1
