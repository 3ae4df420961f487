import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_fairmod as fm

from .brute_force import keeps
from .strategies import as_sets, graphs, groups_of, modularity

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")


@given(graphs(), st.sampled_from([0.5, 0.8, 1]), st.integers(0, 1), st.integers(1, 9))
def test_reaches_the_ratio_and_then_changes_nothing(G, min_ratio, slack, count):
    start = [v % count for v in G]
    options = {"min_ratio": min_ratio, "slack": slack, "seed": 0}
    found = fm.rebalance_communities(G, start, "group", **options)
    assert keeps(found, groups_of(G), min_ratio, slack)
    assert len(found) <= len(set(start))
    assert fm.rebalance_communities(G, found[::-1], "group", **options) == found[::-1]


@pytest.mark.parametrize("seed", range(4))
def test_moves_few_nodes_and_keeps_the_order(seed):
    G = nx.planted_partition_graph(4, 100, 0.15, 0.01, seed=seed)
    start = G.graph["partition"]
    # 70, 30, 50 and 50 of one group. Each of the first two must lose 20 and gain
    # none, or trade 10 with the other: 20 moves are the fewest that will do.
    groups = np.concatenate([np.arange(100) < k for k in (70, 30, 50, 50)])
    found = fm.rebalance_communities(G, start, groups, seed=seed)
    assert fm.fairness_ratio(G, found, groups) >= 0.8
    assert sum(len(old - new) for old, new in zip(start, found, strict=True)) <= 24
    assert modularity(G, found) > 0.88 * modularity(G, start)


def test_a_community_too_small_to_be_fair_dissolves():
    G, groups = nx.path_graph(9), list("ababababa")
    found = fm.rebalance_communities(G, [range(4), range(4, 8), [8]], groups, seed=0)
    assert as_sets(found) == [[0, 1, 2, 3], [4, 5, 6, 7, 8]]


def test_newcomers_join_their_friends_and_leavers_are_forgotten():
    G = nx.ring_of_cliques(3, 6)
    G.add_edges_from([("x", "y"), ("y", "z"), ("x", "z"), ("z", 8)])
    before = [range(12, 17), ["left"], [*range(6, 11), "gone"], range(5)]
    found = fm.rebalance_communities(G, before, None, effort=0, seed=0)
    assert found == [{*range(12, 18)}, {*range(6, 12), *"xyz"}, {*range(6)}]


@pytest.mark.parametrize("seed", range(4))
def test_with_the_members_pinned_only_newcomers_are_placed(seed):
    G = nx.planted_partition_graph(3, 20, 0.5, 0.05, seed=seed)
    for v, data in G.nodes(data=True):
        data["class"] = None if v % 20 >= 14 else v // 20
        data["group"] = v % 2 if v % 20 < 14 else v < 30
    pinned = G.nodes(data="class")
    limits = {"min_size": 20, "max_size": 20, "min_ratio": 1, "seed": seed}
    found = fm.rebalance_communities(G, "class", "group", pinned=pinned, **limits)
    assert all(label is None or v in found[label] for v, label in pinned)
    assert fm.fairness_ratio(G, found, "group") == 1


def test_refusals():
    G = nx.path_graph(4)
    with pytest.raises(ValueError, match="communities has none of the nodes"):
        fm.rebalance_communities(G, [["0", "1"], ["2", "3"]], None)
    with pytest.raises(nx.NetworkXError, match="node 1 appears more than once"):
        fm.rebalance_communities(G, [[0, 1], [1, 2]], None)
