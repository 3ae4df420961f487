"""Nested levels: each lies within the next, and each keeps every promise."""

import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import nx_fairmod as fm

from . import switches
from .brute_force import holds_together, keeps
from .strategies import GRAPH_CLASSES, as_igraph, as_sets, as_sparse, random_graph

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")

leiden, louvain = fm.fair_leiden_partitions, fm.fair_louvain_partitions
KARATE = nx.karate_club_graph()


def are_nested(G, levels):
    return all(nx.community.is_partition(G, level) for level in levels) and all(
        any(part <= whole for whole in coarser)
        for finer, coarser in pairwise(levels)
        for part in finer
    )


def hierarchy(seed, mixed=True):
    """Return 4 rings of 4 cliques of 6, and groups that are even in each or random."""
    G = nx.disjoint_union_all([nx.ring_of_cliques(4, 6)] * 4)
    rng = random.Random(seed)
    for start in range(0, 96, 24):
        ring = range(start, start + 24)
        G.add_edges_from(rng.sample(ring, 2) for _ in range(30))
        G.add_edge(start, (start + 30) % 96)
    return G, [v % 2 if mixed else int(rng.random() < 0.4) for v in G]


def draw_request(seed):
    rng = random.Random(seed)
    n, kind = rng.randint(20, 70), rng.choice(GRAPH_CLASSES)
    G = random_graph(rng, n, 4 * n, 2, kind, rng.choice([(1,), (0, 1, 2, 7)]))
    groups = [None if rng.random() < 0.05 else int(rng.random() < 0.45) for _ in G]
    counts = {
        "min_ratio": rng.choice([0, 0.6, 0.8]),
        "slack": rng.choice([0, 0.5, 1]),
        "min_size": rng.choice([None, None, 3]),
    }
    ties = {"connected": rng.random() < 0.3, "min_neighbors": int(rng.random() < 0.3)}
    return G, groups, counts, ties, rng.choice([[], [], [16], [12, 30]])


def test_every_level_is_nested_and_keeps_every_promise():
    solved = 0
    for seed in range(40):
        G, groups, counts, ties, sizes = draw_request(seed)
        options = {"missing": "ignore", "seed": seed, "effort": 0.1, **counts, **ties}
        try:
            levels = list(leiden(G, groups, max_sizes=sizes, **options))
        except nx.NetworkXUnfeasible:
            assert sizes, seed
            continue
        solved += 1
        assert are_nested(G, levels), seed
        limits = [*sizes, None] if sizes else [None] * len(levels)
        for level, size in zip(levels, limits, strict=True):
            assert keeps(level, groups, max_size=size, **counts), seed
            assert holds_together(G, level, **ties), seed
    assert solved >= 36


@pytest.mark.parametrize("max_sizes", [None, [12]])
@pytest.mark.parametrize(
    ("promise", "bound"),
    [
        ("max_awd", 0.1),
        ("max_fairness_modularity", 0.002),
        ("min_tie_ratio", 0.9),
        ("shares", {1: (0.25, 0.5)}),
    ],
)
def test_other_bounds_on_fairness_hold_on_every_level(promise, bound, max_sizes):
    G, groups = hierarchy(0, mixed=False)
    options = {promise: bound, "effort": 0.1, "seed": 0}
    levels = list(leiden(G, groups, max_sizes=max_sizes, **options))
    assert len(levels) > 1
    assert are_nested(G, levels)
    for level in levels:
        assert not fm.fairness_report(G, level, groups).violations(**{promise: bound})


@pytest.mark.parametrize("max_sizes", [None, [40]])
def test_several_attributes_and_counts(max_sizes):
    G, groups = hierarchy(1)
    people = np.random.default_rng(0).integers(3, size=(96, 2))
    for attr in fm.Separately(groups, [v % 3 for v in G]), fm.Counts(people):
        levels = list(leiden(G, attr, max_sizes=max_sizes, effort=0.1, seed=0))
        assert len(levels) > 1
        assert are_nested(G, levels)
        assert min(fm.fairness_ratio(G, level, attr) for level in levels) >= 0.8


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_hierarchy_is_found(seed):
    G, groups = hierarchy(seed)
    cliques, rings = (np.arange(96).reshape(-1, size).tolist() for size in (6, 24))
    levels = leiden(G, groups, resolution=0.5, max_sizes=[6], effort=0.3, seed=seed)
    assert [sorted(as_sets(level)) for level in levels] == [cliques, rings]
    *_, finer, top = leiden(G, groups, resolution=0.5, effort=0.3, seed=seed)
    assert (len(finer) > 8, sorted(as_sets(top))) == (True, rings)


def test_the_top_leaves_room_for_the_levels_below():
    # The cliques, with 4 and 6 of 10 in one group, are just fair. Pairs must be even.
    G, groups = nx.barbell_graph(10, 0), list("aaaabbbbbb" + "aaaaaabbbb")
    pairs, top = leiden(G, groups, max_sizes=[2], seed=0)
    assert are_nested(G, [pairs, top])
    assert fm.fairness_ratio(G, pairs, groups) == 1
    assert len(top) == 2


def test_room_spares_the_repairs_that_would_spoil_the_top():
    groups = [int(v % 60 < (14, 30)[v // 60 % 2]) for v in range(240)]
    tops = []
    for seed in range(4):
        G = nx.planted_partition_graph(4, 60, 0.3, 0.02, seed=seed)
        _, top = leiden(G, groups, max_sizes=[8], effort=0.1, seed=seed)
        tops.append(nx.community.modularity(G, top))
    assert np.mean(tops) > 0.465  # 0.44 without room


@pytest.mark.parametrize(
    ("levels", "communities"),
    [(leiden, fm.fair_leiden_communities), (louvain, fm.fair_louvain_communities)],
)
@pytest.mark.parametrize("reorder_above", [0, 1000])
def test_the_last_level_is_the_usual_result(levels, communities, reorder_above):
    G, groups = hierarchy(2, mixed=False)
    with switches.settings(reorder_above=reorder_above):
        found = list(levels(G, groups, seed=5, effort=0.1))
        assert found[-1] == communities(G, groups, seed=5, effort=0.1)
    assert are_nested(G, found)
    assert min(fm.fairness_ratio(G, level, groups) for level in found) >= 0.8


def test_louvain_without_a_ratio_means_the_same_in_both_functions():
    usual = fm.fair_louvain_communities(KARATE, "club", min_ratio=None, seed=0)
    assert list(louvain(KARATE, "club", min_ratio=None, seed=0))[-1] == usual
    with pytest.raises(ValueError, match="slack requires a ratio"):
        louvain(KARATE, "club", min_ratio=None, slack=1)


def test_threads_and_kinds_of_graph_give_the_same_levels():
    G, groups = hierarchy(3, mixed=False)
    options = {"max_sizes": [8, 20], "effort": 0.1, "seed": 0}
    expected = list(map(as_sets, leiden(G, groups, **options)))
    for graph, n_jobs in (G, 2), (as_igraph(G), None), (as_sparse(G), None):
        found = leiden(graph, groups, n_jobs=n_jobs, **options)
        assert list(map(as_sets, found)) == expected


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"max_sizes": [1, 8]}, nx.NetworkXUnfeasible, r"level 1 \(1 in max_.* proved"),
        ({"max_sizes": [8, 8]}, ValueError, "must rise"),
        ({"max_sizes": [0]}, ValueError, "each of max_sizes"),
        ({"min_size": 35}, nx.NetworkXUnfeasible, "proved impossible"),
    ],
)
def test_errors_come_at_the_call(options, error, words):
    with pytest.raises(error, match=words):
        leiden(KARATE, "club", effort=0, **options)


@pytest.mark.parametrize("name", ["leiden_partitions", "louvain_partitions"])
def test_through_the_backend(name):
    options = {"attr": "club", "max_sizes": [6], "effort": 0.1, "seed": 0}
    found = getattr(nx.community, name)(KARATE, backend="fairmod", **options)
    own = getattr(fm, f"fair_{name}")
    assert list(found) == list(own(KARATE, **options))
