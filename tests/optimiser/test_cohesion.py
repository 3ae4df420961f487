"""`connected`, `min_neighbors` and `effort`, alone and with every other promise."""

import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit

from ..brute_force import holds_together, keeps, partitions
from ..strategies import as_igraph, as_sets, as_sparse, graphs, groups_of, modularity

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")

leiden, KARATE = fm.fair_leiden_communities, nx.karate_club_graph()
cohesions = st.fixed_dictionaries(
    {"connected": st.booleans(), "min_neighbors": st.sampled_from([0, 1, 1, 2, 50])}
)


def rebalance(G, attr, **options):
    return fm.rebalance_communities(G, [v % 3 for v in G], attr, **options)


def draw_request(G, seed, sized):
    """Return groups with gaps, and limits on the counts."""
    rng = random.Random(seed)
    groups = [None if v and rng.random() < 0.15 else g for v, g in G.nodes("group")]
    limits = {
        "min_ratio": rng.choice([0, 0.5, 0.8, 1]),
        "slack": rng.choice([0, 0.5, 1]),
    }
    if sized:
        limits["n_communities"] = rng.choice([None, 2, 3])
        limits["min_size"] = rng.choice([None, 2, 3])
        limits["max_size"] = rng.choice([None, len(G) // 2 + 1, len(G) // 3 + 2])
    return groups, limits


@pytest.mark.usefixtures("without_enumeration")
@pytest.mark.parametrize("search", [leiden, rebalance])
@settings(max_examples=60)
@given(G=graphs(24, 3), cohesion=cohesions, seed=st.integers(0, 2**32))
def test_without_size_limits_there_is_always_an_answer(search, G, cohesion, seed):
    groups, limits = draw_request(G, seed, sized=False)
    options = {"missing": "ignore", "seed": seed, "effort": seed % 2 / 20}
    found = search(G, groups, **options, **limits, **cohesion)
    assert nx.community.is_partition(G, found)
    assert keeps(found, groups, **limits)
    assert holds_together(G, found, **cohesion)


@pytest.mark.parametrize("without", ["without_search", "without_enumeration"])
@pytest.mark.parametrize("search", [leiden, rebalance])
def test_a_request_is_called_impossible_only_when_it_is(search, without, request):
    request.getfixturevalue(without)
    solved = []

    @settings(max_examples=40)
    @given(G=graphs(8, 2), cohesion=cohesions, seed=st.integers(0, 2**32))
    def check(G, cohesion, seed):
        groups, limits = draw_request(G, seed, sized=True)

        def is_answer(found):
            return keeps(found, groups, **limits) and holds_together(
                G, found, **cohesion
            )

        options = {"missing": "ignore", "seed": seed, "effort": 0.2} | limits | cohesion
        try:
            found = search(G, groups, **options)
        except nx.NetworkXUnfeasible as error:
            found = str(error)
        if not isinstance(found, str):
            assert is_answer(found)
            solved.append(True)
        elif any(map(is_answer, partitions(list(G)))):
            assert "proved" not in found
            solved.append(False)
        elif without == "without_search":
            assert "proved impossible" in found

    check()
    assert sum(solved) >= (1 if without == "without_search" else 0.9) * len(solved) > 5


@pytest.mark.parametrize("seed", range(3))
def test_all_rules_at_once_compiled_or_not(seed, monkeypatch):
    G = nx.connected_watts_strogatz_graph(40, 6, 0.3, seed=seed)
    groups = [v % 5 < 2 for v in G]
    limits = {"min_ratio": 0.8, "n_communities": 4, "min_size": 9, "max_size": 11}
    cohesion = {"connected": True, "min_neighbors": 2}
    found = leiden(G, groups, seed=seed, effort=0.02, **limits, **cohesion)
    assert keeps(found, groups, **limits)
    assert holds_together(G, found, **cohesion)
    monkeypatch.setattr(jit, "SMALL_GRAPH", np.inf)
    monkeypatch.setattr(jit, "PATIENCE", np.inf)
    assert leiden(G, groups, seed=seed, effort=0.02, **limits, **cohesion) == found


@pytest.mark.parametrize("convert", [as_igraph, as_sparse])
def test_every_kind_of_graph(convert):
    options = {"connected": True, "seed": 0}
    expected = as_sets(leiden(KARATE, "club", **options))
    clubs = [club for _, club in KARATE.nodes("club")]
    assert as_sets(leiden(convert(KARATE), clubs, **options)) == expected


def test_one_sided_components_share_communities():
    G = nx.disjoint_union_all([nx.ring_of_cliques(20, 5)] * 2)
    groups = [v < 100 for v in G]
    found = leiden(G, groups, min_ratio=0.9, connected=True, seed=0)
    assert holds_together(G, found, connected=True)
    assert fm.fairness_ratio(G, found, groups) >= 0.9
    assert modularity(G, found) > 0.75


def test_an_edge_of_weight_zero_connects_nothing():
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, {(0, 1): 0, (2, 3): 0}, "weight")
    assert as_sets(leiden(G, list("aabb"), min_neighbors=1, seed=0)) == [[0, 3], [1, 2]]


@pytest.mark.usefixtures("uncompiled")
@settings(max_examples=15)
@given(graphs(16, 2), cohesions)
def test_every_point_of_the_frontier_holds_together(G, cohesion):
    options = {"ratios": [0, 0.8], "effort": 0, "seed": 0}
    for point in fm.fairness_frontier(G, "group", **options, **cohesion):
        assert keeps(point.communities, groups_of(G), point.min_ratio)
        assert holds_together(G, point.communities, **cohesion)


def test_through_the_backend():
    options = {"connected": True, "effort": 0.5, "seed": 0}
    found = nx.community.leiden_communities(
        KARATE, attr="club", backend="fairmod", **options
    )
    assert found == leiden(KARATE, "club", **options)


@pytest.mark.parametrize("seed", range(5))
def test_effort_reaches_the_proved_optimum_of_karate(seed):
    found = leiden(KARATE, "club", min_ratio=1, weight=None, effort=20, seed=seed)
    assert modularity(KARATE, found, weight=None) == pytest.approx(0.22378, abs=1e-5)


@pytest.mark.usefixtures("uncompiled")
@pytest.mark.parametrize(
    ("G", "options", "message"),
    [
        (nx.star_graph(20), {"min_neighbors": 1, "max_size": 10}, "keeps 21 nodes"),
        (nx.cycle_graph(20), {"min_neighbors": 1, "n_communities": 11}, "at most 10"),
        (
            nx.star_graph(5),
            {"connected": True, "min_size": 3, "n_communities": 2},
            "no partition meets connected=True with n_communities=2, min_size=3",
        ),
    ],
)
def test_limits_that_clash_are_named(G, options, message):
    with pytest.raises(nx.NetworkXUnfeasible, match=f"proved impossible: .*{message}"):
        leiden(G, [0] * len(G), effort=0, seed=0, **options)


@pytest.mark.usefixtures("uncompiled")
def test_giving_up_is_not_called_a_proof():
    options = {"connected": True, "min_size": 7, "n_communities": 2, "effort": 0}
    with pytest.raises(nx.NetworkXUnfeasible, match=r"failed .*connected.* may exist"):
        leiden(nx.star_graph(13), [0] * 14, seed=0, **options)


@pytest.mark.parametrize("search", [leiden, rebalance, fm.fairness_frontier])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("connected", value) for value in ("no", None, 2, [True])),
        *(("min_neighbors", value) for value in (-1, 1.5, "1", None, True, np.inf)),
        *(("effort", value) for value in (-1, np.nan, np.inf, "high", None, True)),
    ],
)
def test_a_bad_value_is_named(search, name, value):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        search(KARATE, "club", **{name: value})


@pytest.mark.parametrize("seed", range(3))
def test_loose_nodes_do_not_keep_stuck_communities_from_merging(seed):
    G = nx.random_labeled_tree(150, seed=seed)
    G.add_nodes_from(range(150, 220))
    order = [*nx.dfs_preorder_nodes(G, 0), *range(150, 220)]
    rng = random.Random(seed)
    groups = {
        v: rng.choice("aabc" if i // 25 % 2 else "abb") for i, v in enumerate(order)
    }
    found = leiden(G, groups, min_ratio=0.95, connected=True, seed=seed)
    assert fm.fairness_ratio(G, found, groups) >= 0.95
    assert all(nx.is_connected(G.subgraph(c & set(range(150)) or {0})) for c in found)
    assert modularity(G, found) > 0.5


def sparse_blocks(seed):
    """Return eight leaning blocks of 150, in which many nodes have few neighbours."""
    rng, seeds = random.Random(seed), range(seed, seed + 8)
    blocks = (nx.dual_barabasi_albert_graph(150, 1, 4, 0.3, seed=s) for s in seeds)
    G = nx.disjoint_union_all(blocks)
    G.add_edges_from(rng.sample(range(len(G)), 2) for _ in range(300))
    return G, [rng.random() < (0.3, 0.7)[v // 150 % 2] for v in G]


@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_two_neighbours_each_do_not_merge_a_sparse_graph_into_one(seed, connected):
    G, groups = sparse_blocks(seed)
    cohesion = {"connected": connected, "min_neighbors": 2}
    blocks = [v // 150 for v in G]
    for found in (
        leiden(G, groups, seed=seed, **cohesion),
        fm.rebalance_communities(G, blocks, groups, seed=seed, **cohesion),
    ):
        assert keeps(found, groups, 0.8)
        assert holds_together(G, found, **cohesion)
        assert modularity(G, found) > 0.5
