"""Requests on which a search can collapse. Each bound holds for any seed."""

from functools import partial
from itertools import chain, combinations

import networkx as nx
import numpy as np
import pytest

import nx_fairmod as fm
from nx_fairmod._constraints.placement import CannotLinkConstraint
from nx_fairmod._constraints.sizes import SizeConstraint
from nx_fairmod._search.parameters import ANNEALING
from nx_fairmod._search.population import Population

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


def inherited_groups(tree, seed, count=2):
    rng = np.random.default_rng(seed)
    groups = dict(enumerate(rng.integers(count, size=len(tree))))
    for parent, child in nx.bfs_edges(tree, 0):
        groups[child] = groups[parent if rng.random() < 0.8 else child]
    return groups


def test_limits_that_a_looser_answer_meets_are_met(seed):
    G = nx.barabasi_albert_graph(100, 1, seed=4 + seed)
    search = partial(
        leiden, G, inherited_groups(G, 4 + seed), connected=True, seed=seed
    )
    free = search()
    assert len(free) > 2
    for limit in {"n_communities": len(free)}, {"max_size": max(map(len, free))}:
        assert search(**limit) == free
    for count in range(2, len(free)):  # neighbours can merge
        assert len(search(n_communities=count)) == count


def test_neighbours_merge_where_single_moves_find_nothing_fair(seed):
    ring = nx.connected_watts_strogatz_graph(600, 3, 0.3, seed=1)
    G, groups = nx.to_scipy_sparse_array(ring), inherited_groups(ring, 0, count=3)
    search = partial(leiden, G, groups, connected=True, seed=seed)
    found = search().max() + 1
    assert found > 2
    for count in found - 1, found - 2:
        assert search(n_communities=count).max() + 1 == count


@pytest.mark.parametrize("metric", [{}, {"metric": "cpm", "resolution": 0.01}])
def test_more_connected_communities_are_merged_from_finer_ones(
    seed, metric, monkeypatch
):
    G, guides = nx.ring_of_cliques(40, 4), []
    monkeypatch.setattr(
        "nx_fairmod._search.loop.fall_back", lambda s, _: guides.append(s.guide)
    )
    search = partial(
        leiden, G, [0, 1] * 80, connected=True, effort=0, seed=seed, **metric
    )
    assert len(search()) < 30
    assert len(search(n_communities=30)) == 30
    assert any(len(set(guide)) >= 30 for guide in guides if guide is not None)


def test_a_tiny_graph_comes_within_a_hundredth_of_its_proved_optimum(seed):
    G = nx.karate_club_graph()
    for own in range(20 * seed, 20 * seed + 20):
        found = leiden(G, "club", seed=own)
        assert nx.community.modularity(G, found) >= 0.99 * 0.298411


def test_a_tiny_graph_regains_the_communities_that_annealing_merged(seed):
    # Repeats that go on from where the last one ended agree on 0.562, time after time.
    G = nx.random_geometric_graph(80, 0.22, seed=2)
    groups = inherited_groups(G, 0)
    for own in range(4 * seed, 4 * seed + 4):
        assert nx.community.modularity(G, leiden(G, groups, seed=own)) > 0.57


def test_a_tiny_graph_is_annealed_only_until_the_repeats_agree(seed, monkeypatch):
    G, work = nx.ring_of_cliques(14, 6), []
    monkeypatch.setattr(
        "nx_fairmod._search.loop.fall_back", lambda s, _: work.append(s.context.work)
    )
    assert len(leiden(G, [0, 1] * 42, seed=seed)) == 14
    monkeypatch.setitem(vars(ANNEALING), "agreement", (np.inf, 0))
    leiden(G, [0, 1] * 42, seed=seed)
    assert work[0] < 0.8 * work[1]


def test_agreement_on_a_single_community_does_not_end_the_search(seed, monkeypatch):
    # Only the whole is both connected and fair, which every child finds.
    G, groups = nx.path_graph(200), [0] * 100 + [1] * 100
    fresh_starts, keep = [], Population.keep_only_best
    monkeypatch.setattr(
        Population, "keep_only_best", lambda self: fresh_starts.append(keep(self))
    )
    assert len(leiden(G, groups, connected=True, seed=seed)) == 1
    assert len(fresh_starts) > 2


def best_cuts(tree, groups):
    """Return the Q of each fair partition of a tree in two or three, best last."""
    found = []
    for cuts in chain(combinations(tree.edges, 1), combinations(tree.edges, 2)):
        parts = list(nx.connected_components(nx.restricted_view(tree, [], cuts)))
        shares = [np.mean([groups[v] for v in part]) for part in [tree, *parts]]
        ratios = np.array([shares, np.subtract(1, shares)])
        ratios = ratios[:, 1:] / ratios[:, :1]
        if ratios.min() >= 0.8 and ratios.max() <= 1.25:
            found.append((nx.community.modularity(tree, parts), parts))
    return sorted(found, key=lambda entry: entry[0])


def test_the_rare_fair_cuts_of_a_tree_are_found(seed):
    G = nx.barabasi_albert_graph(100, 1, seed=3)
    groups = inherited_groups(G, 0)
    best, parts = best_cuts(G, groups)[-1]
    sizes = sorted(map(len, parts))
    for i, limits in enumerate([{}, {"min_size": sizes[0], "max_size": sizes[-1]}] * 4):
        found = leiden(G, groups, connected=True, seed=8 * seed + i, **limits)
        assert nx.community.modularity(G, found) >= best - 1e-9


def test_a_quick_search_of_a_sparse_graph_does_not_merge_most_of_it(seed):
    G = nx.powerlaw_cluster_graph(600, 1, 0, seed=1)
    G.add_edges_from(nx.power(G, 2).subgraph(range(40, 600, 2)).edges)
    groups, shares = inherited_groups(G, 1), []
    best = nx.community.modularity(G, leiden(G, groups, connected=True, seed=seed))
    for own in range(8 * seed, 8 * seed + 8):
        found = leiden(G, groups, connected=True, effort=0, seed=own)
        shares.append(nx.community.modularity(G, found) / best)
    assert np.mean(shares) > 0.9


def test_no_community_dissolves_that_the_nodes_need(seed):
    for sizes, needed in ([5, 1], True), ([4, 1, 1], False):
        labels = np.random.default_rng(seed).permutation(
            np.repeat(range(len(sizes)), sizes)
        )
        state = SizeConstraint(1, 5).open(labels, 4, 1.0, None)
        assert state.forbids_move(labels, labels.argmax(), 0) == needed


def test_a_large_set_to_keep_apart_is_not_listed_as_pairs(seed):
    labels = np.random.default_rng(seed).integers(50_000, size=100_000)
    state = CannotLinkConstraint([np.arange(100_000)]).open(labels, 50_000, 1.0, None)
    assert sum(x.nbytes for x in state if isinstance(x, np.ndarray)) < 10**7


@pytest.mark.parametrize("promises", [{}, {"max_size": 13}, {"connected": True}])
def test_nobody_moves_if_placing_the_newcomers_is_enough(seed, promises):
    # Each class lacks a group, and the newcomers of that group have friends elsewhere.
    rng = np.random.default_rng(seed)
    G, classes = nx.ring_of_cliques(6, 8), np.arange(48) // 8
    groups = [int(v % 8 < 2) ^ (v // 8 % 2) for v in range(48)]
    for c in np.repeat(range(6), 4):
        v, other = len(G), (c + rng.choice([1, 3, 5])) % 6
        G.add_edges_from((v, u) for u in [8 * c, *range(8 * other, 8 * other + 8)])
        groups.append(1 - c % 2)
    found = fm.rebalance_communities(
        G, dict(enumerate(classes)), groups, min_ratio=1, seed=seed, **promises
    )
    assert [min(c) // 8 for c in found] == list(range(6))
    assert all(len({v // 8 for v in c if v < 48}) == 1 for c in found)
