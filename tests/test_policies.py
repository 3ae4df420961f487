"""`shares`, `pinned`, `together`, `apart`, `never_alone`, `means` and no groups."""

import math
import random
from functools import partial
from statistics import mean

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod import backend

from . import switches
from .brute_force import holds_together, keeps_policy
from .strategies import (
    as_igraph,
    as_sets,
    as_sparse,
    modularity,
)
from .tiny_requests import is_kept, people, some

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")

KARATE = nx.karate_club_graph()
nx.set_node_attributes(KARATE, {v: v % 7 for v in KARATE}, "age")
SEEDS = st.integers(0, 2**32)


def planted_policy(rng, G, planted):
    """Return promises that the communities `planted` keep, as narrowly as may be."""
    label = {v: i for i, members in enumerate(planted) for v in members}
    pairs = [rng.sample(list(G), 2) for _ in range(12)]
    group = G.nodes[0]["group"]

    def values(name, nodes):
        return [G.nodes[v][name] for v in nodes if G.nodes[v][name] is not None]

    shares = [g.count(group) / len(g) for c in planted if (g := values("group", c))]
    gaps = [mean(values("mark", c) or [5]) - mean(values("mark", G)) for c in planted]
    ends = math.floor(min(shares) * 20) / 20, math.ceil(max(shares) * 20) / 20
    policy = {
        "shares": {group: ends},
        "pinned": {v: label[v] for v in G if rng.random() < 0.15},
        "together": [(u, v) for u, v in pairs if label[u] == label[v]],
        "apart": [(u, v) for u, v in pairs if label[u] != label[v]],
        "means": [("mark", math.ceil(max(map(abs, gaps)) * 4) / 4)],
        "min_ratio": math.floor(
            20 * fm.fairness_ratio(G, planted, "group", missing="ignore")
        )
        / 20,
    }
    if all(values("kind", c).count(True) != 1 for c in planted):
        policy["never_alone"] = [("kind", True)]
    return {"min_ratio": 0} | some(rng, policy) | some(rng, policy)


@settings(max_examples=60)
@given(SEEDS, st.sampled_from(["free", "number", "sizes", "parts", "rebalance"]))
def test_a_planted_answer_is_found(seed, kind):
    rng = random.Random(seed)
    G = people(rng, n := rng.randint(30, 60), rng.choice([1, 3]) * n)
    planted = np.array_split(rng.sample(list(G), n), k := rng.randint(2, 4))
    policy = planted_policy(rng, G, [members.tolist() for members in planted])
    policy |= {"number": {"n_communities": k}, "sizes": {"max_size": n // k + 1}}.get(
        kind, {}
    )
    options = {"attr": "group", "missing": "ignore", "seed": seed, **policy}
    if kind == "parts":
        found = fm.fair_partition(
            G, parts=list(map(len, planted)), effort=0.2, **options
        )
        assert all(v in found[i] for v, i in policy.get("pinned", {}).items())
    elif kind == "rebalance":
        found = fm.rebalance_communities(G, [range(9), range(9, 25)], **options)
    else:
        found = fm.fair_leiden_communities(G, effort=0.2, **options)
    assert is_kept(G, found, **policy)


@pytest.mark.parametrize("convert", [nx.Graph, as_igraph, as_sparse])
def test_pinned_communities_come_first(convert):
    pinned = {16: "small", 33: "large", 0: None, 32: "large"}
    found = as_sets(fm.fair_leiden_communities(convert(KARATE), None, pinned=pinned))
    assert 16 in found[0]
    assert {32, 33} <= set(found[1])
    assert sorted(found[2:], key=len, reverse=True) == found[2:]


@pytest.mark.parametrize("stray", [[], [7]])
def test_rebalancing_puts_pinned_communities_first(stray):
    a, b, c, d = {0}, {1, 2, 3}, {4, 5}, {6, 7, 8}
    given = [a.union(stray), set(), b, c, d.difference(stray)]
    pinned = {6: "z", 1: "a", 7: "z", 8: "z"}
    G = nx.union_all(map(nx.complete_graph, [a, b, c, d]))
    found = fm.rebalance_communities(G, given, None, pinned=pinned, seed=0)
    assert found == [d, b, a, c]


@pytest.mark.parametrize("as_sets", [False, True])
@pytest.mark.parametrize("rebalancing", [False, True])
def test_last_terms_rules_may_name_its_leavers(as_sets, rebalancing):
    G = nx.barbell_graph(4, 0)
    last = {"gone": "c", 0: "a", 1: "a", 2: "b", "left": "b", 4: "b", 5: "b"}
    earlier = nx.utils.groups(last) if as_sets else last
    search = partial(fm.fair_leiden_communities, G, None, initial=earlier)
    if rebalancing:
        search = partial(fm.rebalance_communities, G, earlier, None)
    rules = {"together": [("gone", 3, 0)], "apart": [("left", 6), (7, "gone", 0)]}
    assert search(pinned=last, seed=0, **rules) == [{0, 1, 3}, {2, 4, 5, 6, 7}]
    with pytest.raises(ValueError, match="pinned names 'goen', which is not a node"):
        search(pinned={"goen": "a"})


@pytest.mark.parametrize("parts", [3, [2, 1, 1]])
def test_connected_zones_around_pinned_nodes(parts):
    G = nx.grid_2d_graph(12, 12)
    pinned = {(0, 0): 2, (11, 11): 0, (0, 11): 1, (4, 1): 2}
    found = fm.fair_partition(G, None, parts, pinned=pinned, connected=True, seed=0)
    assert all(v in found[part] for v, part in pinned.items())
    assert holds_together(G, found, connected=True)


@settings(max_examples=5)
@given(SEEDS, st.sampled_from([2, [2, 1, 1]]))
def test_neighbours_are_parted_deep_inside_connected_zones(seed, parts):
    G = nx.grid_2d_graph(20, 20)
    apart = [((x, y), (x, y + 1)) for x in (4, 15) for y in (4, 14)]
    options = {"apart": apart, "connected": True, "effort": 0.3, "seed": seed}
    found = fm.fair_partition(G, None, parts, **options)
    assert holds_together(G, found, connected=True)
    assert not any(part.issuperset(pair) for part in found for pair in apart)


@settings(max_examples=5)
@given(SEEDS)
def test_the_path_of_a_set_moves_off_the_start(seed):
    G = nx.ring_of_cliques(2, 6)
    G.add_edges_from([("v", 0), ("v", "w"), ("w", "x"), ("x", 9), ("x", 10)])
    pinned = dict.fromkeys(["v", *range(6, 12)], "b") | {1: "a"}
    policy = {"pinned": pinned, "connected": True, "seed": seed}
    # The shortest path to v is through 0, which belongs with the other clique.
    start = [range(1, 6), {0, *"vwx", *range(6, 12)}]
    found = fm.fair_leiden_communities(G, None, initial=start, **policy)
    assert found == [{*"vwx", *range(6, 12)}, set(range(6))]


@pytest.mark.parametrize(("seed", "min_neighbors"), [(0, 0), (1, 0), (2, 2)])
def test_many_sets_that_connected_blocks_keep(seed, min_neighbors):
    G, rng = nx.grid_2d_graph(24, 24), random.Random(seed)
    nx.set_node_attributes(G, None, "group")
    blocks = nx.utils.groups({(x, y): (x // 8, y // 8) for x, y in G})
    cut = [(u, v) for u, v in G.edges if not any({u, v} <= b for b in blocks.values())]
    policy = {
        "together": [rng.sample(sorted(b), 2) for b in 2 * list(blocks.values())],
        "apart": rng.sample(cut, 30),
        "pinned": {rng.choice(sorted(b)): label for label, b in blocks.items()},
    }
    cohesion = {"connected": True, "min_neighbors": min_neighbors}
    found = fm.fair_leiden_communities(G, None, seed=seed, **policy, **cohesion)
    assert keeps_policy(G, found, **policy)
    assert holds_together(G, found, **cohesion)
    assert modularity(G, found) > 0.97 * modularity(G, blocks.values())


def test_the_path_of_a_set_avoids_a_node_that_is_apart_from_it():
    G = nx.cycle_graph(24)
    policy = {"together": [(0, 4)], "apart": [(0, 2)], "connected": True}
    found = fm.rebalance_communities(G, [G], None, seed=0, **policy)
    assert any({0, *range(4, 24)} <= members and 2 not in members for members in found)


@pytest.mark.parametrize("max_level", [None, 1])
def test_a_set_is_connected_through_other_nodes_and_may_span_components(max_level):
    G = nx.disjoint_union_all([nx.ring_of_cliques(6, 5), nx.ring_of_cliques(3, 4)])
    policy = {"together": [(2, 12, 31)], "apart": [(2, 17)], "connected": True}
    found = fm.fair_leiden_communities(G, None, max_level=max_level, seed=0, **policy)
    assert holds_together(G, found, policy.pop("connected"))
    assert len(found) > 2
    assert any({2, 12, 31} <= members and 17 not in members for members in found)


@pytest.mark.parametrize("first", ["a", "b"])
def test_paths_give_way_to_one_that_has_no_other(first):
    G = nx.path_graph(["a1", "hub", "a2", "x", "y", "z"])
    G.add_edges_from([("z", "a1"), ("b1", "hub"), ("b2", "hub")])
    pinned = {v: v[0] for v in sorted(G, reverse=first == "b") if v[0] in "ab"}
    G.add_nodes_from(range(9))  # too many to try every partition
    found = fm.rebalance_communities(
        G, [G], None, pinned=pinned, connected=True, seed=0
    )
    assert any({"b1", "hub", "b2"} <= members for members in found)
    assert holds_together(G, found, connected=True)


def test_a_start_that_keeps_the_promises_is_not_lost():
    G = nx.cycle_graph(24)
    start = [range(18), range(18, 24)]  # the shorter way from 0 to 17 is barred
    policy = {"pinned": {0: 0, 17: 0, 20: 1}, "connected": True, "effort": 0}
    found = fm.fair_leiden_communities(G, None, initial=start, seed=0, **policy)
    assert modularity(G, found) >= modularity(G, start)


def test_promises_follow_nodes_that_are_renumbered():
    G = people(random.Random(0), 60, 150)
    policy = {
        "pinned": {7: "a", 30: "b", 31: "a"},
        "together": [(3, 50)],
        "apart": [(8, 9)],
        "never_alone": [("kind", True)],
        "means": [("mark", 0.5)],
    }
    with switches.settings(reorder_above=0):
        found = fm.fair_leiden_communities(G, None, seed=0, **policy)
    assert keeps_policy(G, found, **policy)
    assert (7 in found[0], 30 in found[1]) == (True, True)


def test_shares_replace_the_ratio_and_leave_other_groups_free():
    G = nx.ring_of_cliques(6, 6)
    groups = [*"aaaaaa", *"aaaaab", *"cccccb", *"cccccc", *"aaaaab", *"cccccb"]
    found = fm.fair_leiden_communities(G, groups, shares={"b": (None, 0.2)}, seed=0)
    assert sorted(as_sets(found)) == np.arange(36).reshape(6, 6).tolist()


def test_shares_of_several_attributes_and_of_people():
    odd = [v % 2 for v in KARATE]
    both, shares = fm.Separately("club", odd), [{}, {1: (0.5, 0.5)}]
    found = fm.fair_leiden_communities(KARATE, both, shares=shares, seed=0)
    assert {mean(odd[v] for v in members) for members in found} == {0.5}
    assert len(found) > 2
    rows = np.column_stack([np.arange(34) * 10, np.full(34, 200)])
    shares = {"group 1": (0.4, 0.5)}
    for part in fm.fair_partition(KARATE, fm.Counts(rows), 3, shares=shares, seed=0):
        assert 0.4 <= rows[list(part), 0].sum() / rows[list(part)].sum() <= 0.5


def test_the_default_tolerance_of_a_mean():
    ages = np.arange(34) % 7
    for count, tolerance in (None, 0.1), (4, 0.5 / math.sqrt(34 / 4)):
        found = fm.fair_leiden_communities(
            KARATE, None, means="age", n_communities=count, seed=0
        )
        gaps = [abs(ages[list(members)].mean() - ages.mean()) for members in found]
        assert len(found) > 1
        assert max(gaps) <= tolerance * ages.std()


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        ({"shares": {"Officer": (0.6, None)}}, "'Officer' is 50% of G.* shares="),
        (
            {"shares": {"Officer": (0.5, 0.5)}, "min_size": 11, "n_communities": 3},
            "shares=.* with n_comm",
        ),
        (
            {"together": [(1, 2), (2, 3)], "apart": [(3, 1)], "pinned": {9: 0}},
            r"under apart \(1 set\), together \(2 sets\), .*apart \(3, 1\)",
        ),
        ({"together": [(1, 2)], "pinned": {1: "a", 2: "b"}}, "pinned .*, together"),
        ({"apart": [(1, 2)], "pinned": {1: "a", 2: "a"}}, "apart .*, pinned"),
        ({"apart": [range(4)], "n_communities": 3}, "n_communities=3, 4 nodes need"),
        ({"pinned": {v: v for v in range(18)}}, "min_ratio=0.8, 18 nodes need"),
        ({"together": [range(9)], "max_size": 8}, "max_size=8, 9 must share"),
        ({"together": [range(33)], "n_communities": 3}, "at most 2 communities"),
        ({"never_alone": [(np.arange(34), 5)]}, r"only one node .* \(5\)"),
    ],
)
def test_a_clash_is_proved_and_named(policy, message):
    with pytest.raises(nx.NetworkXUnfeasible, match=f"proved impossible.*{message}"):
        fm.fair_leiden_communities(KARATE, "club", seed=0, **policy)


def test_a_clash_that_is_not_proved_says_so():
    policy = {"apart": [(0, 1), (1, 2), (0, 2)], "n_communities": 2, "effort": 0}
    with pytest.raises(
        nx.NetworkXUnfeasible, match=r"failed to meet apart .* may exist"
    ):
        fm.fair_leiden_communities(KARATE, None, seed=0, **policy)


@pytest.mark.parametrize(
    ("policy", "error", "message"),
    [
        (
            {"shares": {"Oficer": (0, 1)}},
            ValueError,
            "not a group; the nearest: 'Officer'",
        ),
        ({"shares": {"Officer": (0.6, 0.4)}}, ValueError, "0.6, above its greatest"),
        ({"shares": {"Officer": (30, 60)}}, ValueError, "from 0 to 1, not 30"),
        ({"shares": {"Officer": 0.5}}, TypeError, "a pair"),
        ({"shares": (0.3, 0.6)}, TypeError, "must map groups"),
        ({"shares": {}}, ValueError, "must name a group"),
        ({"shares": [{"Officer": (0, 1)}] * 2}, ValueError, "which has 1"),
        ({"pinned": {34: 0}}, ValueError, "34, which is not a node"),
        ({"pinned": {0: []}}, TypeError, "hashable label"),
        ({"pinned": [0, 1]}, TypeError, "must map nodes to labels"),
        ({"together": [0, 1]}, TypeError, "collections of nodes"),
        ({"apart": [(0, 0)]}, ValueError, "apart from themselves"),
        ({"never_alone": [("club", "x")]}, ValueError, "which nobody has"),
        ({"means": ["club"]}, ValueError, "needs numbers"),
        ({"attr": None, "min_ratio": 0.8}, ValueError, "min_ratio needs groups"),
        ({"attr": None, "shares": {0: (0, 1)}}, ValueError, "shares needs groups"),
    ],
)
def test_bad_arguments(policy, error, message):
    with pytest.raises(error, match=message):
        fm.fair_leiden_communities(KARATE, **{"attr": "club"} | policy)


def test_a_part_is_pinned_by_its_position():
    with pytest.raises(ValueError, match="part 2, but the parts are numbered 0 to 1"):
        fm.fair_partition(KARATE, "club", 2, pinned={0: 2})
    with pytest.raises(
        nx.NetworkXUnfeasible, match="9 must share a community that may hold only 7"
    ):
        fm.fair_partition(KARATE, None, [4, 1], pinned=dict.fromkeys(range(9), 1))


def test_the_verdict_and_the_backend_take_a_policy():
    policy = {
        "shares": {"Officer": (0.3, None)},
        "apart": [(0, 1)],
        "means": {"age": 1},
    }
    found = backend.leiden_communities(KARATE, seed=0, attr="club", **policy)
    page = fm.fairness_report(KARATE, found, "club").to_html(**policy)
    assert page.count("<strong>Met") == 3
    page = fm.fairness_report(KARATE, "club", "club").to_html(**policy)
    assert "Community Mr. Hi has 0 of 17 members with club Officer (0%), below" in page
    assert "#0 and #1 should be apart, but share community Mr. Hi." in page
    assert "Met:</strong> Each community&#39;s mean age is within 1.0 of" in page


@pytest.mark.parametrize(
    "function", [fm.fair_leiden_communities, fm.rebalance_communities]
)
def test_an_empty_graph(function):
    policy = {"communities": []} if function is fm.rebalance_communities else {}
    assert function(nx.Graph(), attr=None, means=["age"], **policy) == []
