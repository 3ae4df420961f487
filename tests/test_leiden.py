"""The guarantee and the quality of fair Leiden and fair Louvain."""

import random
import warnings

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit
from nx_fairmod._search.parameters import MULTILEVEL

from .brute_force import keeps, partitions
from .strategies import as_igraph, as_sets, graphs, groups_of, modularity, random_graph

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")

leiden, louvain = fm.fair_leiden_communities, fm.fair_louvain_communities
ratios = st.sampled_from([0.8, 0.5, 0.95, 1, 0])


@pytest.mark.parametrize("search", [leiden, louvain])
@given(G=graphs(), min_ratio=ratios, slack=st.sampled_from([0, 1]), gaps=st.booleans())
def test_the_promise_holds(search, G, min_ratio, slack, gaps):
    groups = [None if gaps and v % 3 else g for v, g in enumerate(groups_of(G))]
    found = search(
        G, groups, min_ratio=min_ratio, slack=slack, missing="ignore", seed=0
    )
    assert nx.community.is_partition(G, found)
    assert keeps(found, groups, min_ratio, slack)
    assert modularity(G, found) >= -1e-12  # no worse than one community


def test_a_ratio_is_met_exactly_or_not_at_all():
    # Two cliques of five, with 3 + 2 and 2 + 3: a ratio of exactly 4/5.
    G, groups = nx.barbell_graph(5, 0), list("aaabbaabbb")
    cliques = [list(range(5)), list(range(5, 10))]
    assert as_sets(leiden(G, groups, min_ratio=0.8, seed=0)) == cliques
    found = leiden(G, groups, min_ratio=np.nextafter(0.8, 1), seed=0)
    assert fm.fairness_ratio(G, found, groups) > 0.8
    assert len(found) == 2


@pytest.mark.usefixtures("without_enumeration")
@settings(max_examples=150)
@given(graphs(max_nodes=8, max_groups=3), ratios, st.integers(0, 2**32))
def test_size_limits_are_met_whenever_they_can_be(G, min_ratio, seed):
    rng = random.Random(seed)
    groups = [None if v and rng.random() < 0.15 else g for v, g in G.nodes("group")]
    limits = {
        "min_ratio": min_ratio,
        "slack": rng.choice([0, 0, 1]),
        "n_communities": rng.choice([None, 1, 2, 3]),
        "min_size": rng.choice([None, 2, 3]),
        "max_size": rng.choice([None, 3, 4, 5]),
    }
    if any(keeps(p, groups, **limits) for p in partitions(list(G))):
        found = leiden(G, groups, missing="ignore", seed=0, **limits)
        assert keeps(found, groups, **limits)
    else:
        with pytest.raises(nx.NetworkXUnfeasible, match="proved impossible"):
            leiden(G, groups, missing="ignore", seed=0, **limits)


@settings(max_examples=40)
@given(graphs(max_nodes=120, max_groups=3), st.integers(2, 9), st.booleans())
def test_equal_teams_with_slack_are_always_found(G, count, fix_count):
    # Dealing each group out in turn meets these limits, so the search must too.
    n, count = len(G), min(count, len(G))
    limits = {"min_size": n // count, "max_size": -(-n // count), "slack": 2}
    limits["n_communities"] = count if fix_count else None
    assert keeps(leiden(G, "group", seed=0, **limits), groups_of(G), **limits)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"n_communities": 35}, "n_communities=35 is above the 34 nodes"),
        ({"min_size": 5, "max_size": 4}, "min_size=5 is above max_size=4"),
        ({"min_size": 35}, "34 nodes cannot be split with min_size=35"),
        ({"n_communities": 3, "max_size": 11}, "n_communities=3, max_size=11"),
        ({"n_communities": 18}, "group 'Mr. Hi', which has only 17. Pass slack=1"),
        ({"min_size": 17, "max_size": 17, "min_ratio": 1}, "no group counts meet"),
    ],
)
def test_impossible_limits_are_named(limits, message):
    with pytest.raises(nx.NetworkXUnfeasible, match=f"proved impossible: .*{message}"):
        leiden(nx.karate_club_graph(), "club", seed=0, **limits)


@pytest.mark.parametrize(
    ("n", "group_of", "limits"),
    [
        (1000, lambda v: v % 20, {"n_communities": 50, "min_ratio": 0.5}),
        (12000, lambda v: v % 100 == 0, {"n_communities": 120, "min_ratio": 0.5}),
        (900, lambda v: v % 9, {"max_size": 9, "min_ratio": 0.3}),
    ],
)
def test_no_failure_where_dealing_the_groups_round_works(n, group_of, limits):
    G, groups = nx.barabasi_albert_graph(n, 2, seed=0), list(map(group_of, range(n)))
    assert keeps(leiden(G, groups, seed=0, effort=0, **limits), groups, **limits)


@pytest.mark.parametrize("scale", [1, 3])
def test_a_slack_of_a_fifth_is_exactly_that(scale):
    G, groups = nx.path_graph(18 * scale), list("f" * 12 * scale + "m" * 6 * scale)
    limits = {"min_ratio": 0.9, "min_size": 4, "max_size": 11, "slack": 0.2}
    limits["n_communities"] = 4 * scale
    assert keeps(leiden(G, groups, seed=0, **limits), groups, **limits)


def test_a_failed_search_is_not_called_a_proof(monkeypatch):
    monkeypatch.setattr(
        "nx_fairmod._exact.quotas.planner.solve_quotas", lambda *_: None
    )
    with pytest.raises(nx.NetworkXUnfeasible, match=r"search failed .* may exist"):
        leiden(nx.karate_club_graph(), "club", min_size=17, max_size=17, min_ratio=1)


def test_close_to_the_optimum_on_small_graphs():
    gaps = []
    for seed in range(40):
        rng = random.Random(seed)
        G = random_graph(rng, 7 + seed % 3, 14, 2, rng.choice([nx.Graph, nx.DiGraph]))
        groups, ratio = groups_of(G), rng.choice([0.5, 0.7, 0.8])
        fair = (p for p in partitions(list(G)) if keeps(p, groups, ratio))
        best = max(modularity(G, partition) for partition in fair)
        gaps.append(best - modularity(G, leiden(G, groups, min_ratio=ratio, seed=0)))
    assert min(gaps) > -1e-12
    assert np.mean(gaps) < 0.003
    assert np.mean(np.array(gaps) < 1e-12) >= 0.9


@pytest.mark.parametrize("seed", range(3))
def test_one_group_is_as_good_as_igraph(seed):
    G = nx.powerlaw_cluster_graph(1500, 3, 0.5, seed=seed)
    random.seed(seed)
    theirs = as_igraph(G).community_leiden("modularity").modularity
    assert modularity(G, leiden(G, [0] * len(G), seed=seed)) >= theirs


def test_a_ratio_near_one_keeps_the_communities():
    G = nx.planted_partition_graph(8, 300, 0.05, 0.001, seed=0)
    groups = np.random.default_rng(0).random(len(G)) < 0.33
    found = leiden(G, groups, min_ratio=0.999, seed=0)
    assert fm.fairness_ratio(G, found, groups) >= 0.999
    assert modularity(G, found) > 0.85 * modularity(G, G.graph["partition"])


@pytest.mark.parametrize("search", [leiden, louvain])
@settings(max_examples=12)
@given(G=graphs(max_nodes=16), min_ratio=ratios)
def test_uncompiled_kernels_agree(search, G, min_ratio):
    compiled = search(G, "group", min_ratio=min_ratio, seed=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jit, "SMALL_GRAPH", np.inf)
        patch.setattr(jit, "PATIENCE", np.inf)
        assert search(G, "group", min_ratio=min_ratio, seed=1) == compiled


@given(graphs())
def test_the_papers_framework_never_ends_less_fair_than_it_began(G):
    found = louvain(G, "group", min_ratio=None, seed=0)
    start = fm.fairness_modularity(G, range(len(G)), "group")
    assert fm.fairness_modularity(G, found, "group") <= start
    assert modularity(G, found) >= modularity(G, [{v} for v in G]) - 1e-12


def test_louvain_stops_at_max_level_or_threshold():
    G, one = nx.path_graph(200), [0] * 200
    first, second = (len(louvain(G, one, max_level=k, seed=0)) for k in (1, 2))
    assert first > second > len(louvain(G, one, seed=0))
    assert len(louvain(G, one, threshold=1, seed=0)) == first


@pytest.mark.parametrize("search", [leiden, louvain])
class TestSmallGroups:
    G = nx.ring_of_cliques(8, 6)
    groups = ("rare", "rare", *["common"] * 46)

    def test_warning_names_the_group_and_the_ways_out(self, search):
        message = r"'rare' has only 2 members.*max_awd"
        with pytest.warns(fm.FairnessWarning, match=message) as caught:
            assert len(search(self.G, self.groups, seed=0)) <= 2
        assert caught[0].filename == __file__

    def test_slack_is_a_way_out(self, search):
        with warnings.catch_warnings(action="error"):
            assert len(search(self.G, self.groups, slack=1, seed=0)) >= 7

    def test_no_warning_when_groups_are_large(self, search):
        with warnings.catch_warnings(action="error"):
            assert len(search(self.G, [0, 1] * 24, seed=0)) == 8


@pytest.mark.parametrize(
    "options",
    [
        {"min_ratio": 1.1},
        {"min_ratio": float("nan")},
        {"slack": -1},
        {"resolution": -1},
        {"n_starts": 0},
        {"n_jobs": 0},
        {"min_size": 2.5},
        {"seed": 0.5},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must be"):
        leiden(nx.karate_club_graph(), "club", **options)


def test_large_graphs_are_answered_in_the_callers_order(monkeypatch):
    monkeypatch.setitem(vars(MULTILEVEL), "reorder_above", 0)
    monkeypatch.setattr("nx_fairmod._kernels.structures.reordering._WORTHWHILE", 0)
    G = nx.empty_graph(24)
    cliques = [list(range(first, 24, 3)) for first in range(3)]
    for clique in cliques:
        G.add_edges_from(nx.complete_graph(clique).edges)
    G.add_edges_from([(21, 22), (22, 23)])
    groups = [node < 12 for node in G]
    swapped = [[1, *cliques[0]], cliques[1][1:], cliques[2]]
    [point] = fm.fairness_frontier(G, groups, ratios=[1], seed=0)
    assert point.fairness_ratio == 1
    for found in [
        point.communities,
        leiden(G, groups, min_ratio=1, seed=0),
        fm.fair_louvain_communities(G, groups, min_ratio=1, seed=0),
        fm.rebalance_communities(G, swapped, groups, min_ratio=1, seed=0),
    ]:
        assert sorted(map(sorted, found)) == cliques


def test_a_large_least_size_does_not_end_in_one_community():
    G = nx.caveman_graph(100, 4)
    groups = [v % 2 for v in G]
    found = fm.fair_leiden_communities(G, groups, min_size=100, seed=0)
    assert [len(members) for members in found] == [100] * 4


def test_nor_does_a_ratio_that_only_halves_can_meet():
    G = nx.path_graph(202)
    groups = np.random.default_rng(0).permutation([0] * 80 + [1] * 122)
    found = fm.fair_leiden_communities(G, groups, min_ratio=1, seed=0)
    assert [len(members) for members in found] == [101, 101]
    assert nx.community.modularity(G, found) > 0.4


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"resolution": 0, "n_communities": 2, "max_size": 70},
        {"min_neighbors": 2},
        {"min_size": 30, "connected": True},
    ],
)
def test_one_level_never_aggregates(options, monkeypatch):
    G = nx.powerlaw_cluster_graph(120, 2, 0.5, seed=0)
    monkeypatch.setattr("nx_fairmod._kernels.multilevel.levels.merge_rows", None)
    found = fm.fair_leiden_communities(G, [0, 1] * 60, max_level=1, seed=0, **options)
    assert fm.fairness_ratio(G, found, [0, 1] * 60) >= 0.8
