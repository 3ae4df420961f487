"""`fair_partition`."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm

from .brute_force import holds_together, keeps
from .strategies import graphs, groups_of

KARATE = nx.karate_club_graph()


def cut(G, parts):
    return sum(nx.cut_size(G, part, weight="weight") for part in parts) / 2


@pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")
@settings(max_examples=150)
@given(
    graphs(40, 2),
    st.lists(st.integers(1, 4), min_size=1, max_size=4),
    st.sampled_from([0, 0.03, 0.3]),
    st.sampled_from([0, 0.5, 0.8]),
    st.booleans(),
)
def test_every_promise_holds(G, shares, tolerance, min_ratio, connected):
    limits = {"min_ratio": min_ratio, "slack": 1}
    options = {"tolerance": tolerance, "connected": connected, "effort": 0.1, "seed": 0}
    try:
        parts = fm.fair_partition(G, "group", shares, **limits, **options)
    except nx.NetworkXUnfeasible:
        # With slack, only connectedness or a lack of nodes can stand in the way.
        assert connected or len(G) * min(shares) < sum(shares)
        return
    assert nx.community.is_partition(G, parts)
    assert keeps(parts, groups_of(G), **limits)
    assert holds_together(G, parts, connected=connected, min_neighbors=0)
    for part, share in zip(parts, shares, strict=True):
        ideal = Fraction(share * len(G), sum(shares))
        miss = abs(len(part) - ideal)
        assert miss < 1 or miss / ideal <= Fraction(str(tolerance))


def test_parts_come_in_the_order_of_their_shares():
    G = nx.cycle_graph(100)
    groups = [v % 2 for v in G]
    parts = fm.fair_partition(G, groups, [1, 7, 2], tolerance=0, seed=0)
    assert ([*map(len, parts)], cut(G, parts)) == ([10, 70, 20], 3)
    labels = fm.fair_partition(nx.adjacency_matrix(G), groups, [1, 7, 2], tolerance=0)
    assert np.bincount(labels).tolist() == [10, 70, 20]


def test_weights_decide_where_to_cut():
    G = nx.cycle_graph(12)
    G.add_weighted_edges_from([(2, 3, 0.1), (8, 9, 0.1)])
    assert set(range(3, 9)) in fm.fair_partition(G, [0, 1] * 6, 2, seed=0)


@pytest.mark.parametrize("seed", range(3))
def test_a_mesh_is_cut_nearly_straight(seed):
    G = nx.grid_2d_graph(60, 60)
    groups = {(x, y): (x + y) % 2 for x, y in G}
    assert cut(G, fm.fair_partition(G, groups, 4, seed=seed)) <= 1.15 * 120


def test_sizes_count_people():
    parts = fm.fair_partition(nx.path_graph(5), fm.Counts([8, 2, 2, 2, 2]), 2, seed=0)
    assert sorted(parts, key=len) == [{0}, {1, 2, 3, 4}]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"parts": 0}, ValueError, "parts"),
        ({"parts": 2.5}, (TypeError, ValueError), "parts"),
        ({"parts": []}, ValueError, "positive shares"),
        ({"parts": [1, 0]}, ValueError, "positive shares"),
        ({"parts": [1, -1]}, ValueError, "parts"),
        ({"parts": [1, float("nan")]}, ValueError, "parts"),
        ({"parts": {"train": 8, "test": 2}}, (TypeError, ValueError), "parts"),
        ({"parts": {8, 2}}, (TypeError, ValueError), "parts"),
        ({"parts": 2, "tolerance": -1}, ValueError, "tolerance"),
        ({"parts": 35}, nx.NetworkXUnfeasible, "proved impossible.* 34 nodes"),
        ({"parts": 2, "min_ratio": 1}, nx.NetworkXUnfeasible, "proved impossible"),
    ],
)
def test_bad_requests_are_named(options, error, message):
    with pytest.raises(error, match=message):
        fm.fair_partition(KARATE, "club", **options)


def test_a_node_larger_than_any_part_is_named():
    with pytest.raises(nx.NetworkXUnfeasible, match="node 'b' holds 90 people"):
        fm.fair_partition(nx.path_graph("abc"), fm.Counts([5, 90, 5]), 2)
