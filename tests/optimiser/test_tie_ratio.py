"""`min_tie_ratio`. `test_enumeration` tries it beside every other promise."""

import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod._constraints.forms import compiled_form
from nx_fairmod._constraints.ties import TieConstraint
from nx_fairmod._kernels.constraints import protocol, ties
from nx_fairmod._kernels.constraints.ties import TieState

from ..brute_force import partitions
from ..kernels.test_moves import ROOM, Case, states_of
from ..strategies import GRAPH_CLASSES, graphs, groups_of, modularity, random_graph

pytestmark = [
    pytest.mark.usefixtures("uncompiled"),
    pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning"),
]


def bridged():
    """Return a ring of cliques whose minority holds the edges between them."""
    G = nx.ring_of_cliques(4, 5)
    nx.set_node_attributes(G, {v: "mf"[v % 5 < 2] for v in G}, "group")
    return G


def kinds_of_attr(G, rng):
    people = rng.integers(3, size=(len(G), 2))
    people[0] += 2
    other = np.append(0, rng.integers(-1, 1, size=len(G) - 1))
    separate = fm.Separately("group", [None if x else 0 for x in other])
    return ["group", separate, fm.Counts(people)], other, people


@settings(max_examples=60)
@given(graphs(max_nodes=14, max_groups=3), st.booleans(), st.integers(0, 2))
def test_the_predicted_change_equals_the_recomputed_one(monkeypatch, G, coarse, kind):
    monkeypatch.setattr(ties, "_LARGE_LEVEL", len(G) % 2 * 1000)
    case = Case(G)
    _, other, people = kinds_of_attr(G, case.rng)
    codes = [[case.groups], [case.groups, other], [people]][kind]
    partition, parts = case.open(TieConstraint(case.network, codes, 0.9), coarse=coarse)
    states, labels = states_of(partition), partition.labels
    one_hot = np.eye(case.groups.max() + 1)[case.groups]
    shares = people / people.sum(axis=1, keepdims=True).clip(1)
    shares = [one_hot, np.c_[one_hot, other == 0], shares][kind]
    weights = nx.to_numpy_array(G.to_directed() if G.is_directed() else G)
    weights = weights + (weights.T if G.is_directed() else np.diag(weights.diagonal()))
    weights /= np.median(case.level.edges.values) * (weights.sum() or 1)
    weights *= 2 * case.network.total
    held = weights.sum(axis=1) @ shares

    def cost():
        kept = (weights * (labels[parts] == labels[parts][:, None])).sum(axis=1)
        surplus = kept @ shares - 0.9 * held * kept.sum() / (weights.sum() or 1)
        width = 0.005 * held + 1
        near = (width - surplus).clip(0, width)
        return ((-surplus).clip(0) + near**2 / width / 2).sum()

    for v in case.rng.integers(len(labels), size=20):
        c, before = (labels[v] + case.rng.integers(1, ROOM)) % ROOM, cost()
        removal = protocol.removal_gain(states, labels, v)
        saved = protocol.insertion_gain(states, labels, v, c)
        assert saved <= protocol.insertion_gain_bound(states, c) + 1e-9
        protocol.apply_move(states, labels, v, c)
        labels[v] = c
        assert removal + saved == pytest.approx(before - cost(), abs=1e-7)


@pytest.mark.usefixtures("without_enumeration")
def test_the_search_nears_the_optimum_for_every_kind_of_graph_and_attr():
    found, best, free = [], [], []
    for seed in range(12):
        G = random_graph(random.Random(seed), 6, 10, 2, GRAPH_CLASSES[seed % 4], (1, 3))
        attr = kinds_of_attr(G, np.random.default_rng(seed))[0][seed % 3]
        result = fm.fair_leiden_communities(
            G, attr, min_ratio=0, min_tie_ratio=0.95, missing="ignore", seed=0
        )
        every = sorted(partitions(list(G)), key=lambda p: -modularity(G, p))
        kept = (p for p in every if fm.tie_ratio(G, p, attr, missing="ignore") >= 0.95)
        assert fm.tie_ratio(G, result, attr, missing="ignore") >= 0.95
        found.append(modularity(G, result))
        best.append(modularity(G, next(kept)))
        free.append(modularity(G, every[0]))
    assert 0.9 * sum(best) <= sum(found) <= sum(best) + 1e-9 < 0.95 * sum(free)


@pytest.mark.parametrize(
    "search",
    [
        fm.fair_leiden_communities,
        fm.fair_louvain_communities,
        lambda G, attr, **k: fm.fair_partition(G, attr, 2, **k),
        lambda G, attr, **k: fm.rebalance_communities(G, np.arange(20) // 5, attr, **k),
    ],
)
def test_each_search_keeps_it_beside_the_default_ratio(search):
    G = bridged()
    assert fm.tie_ratio(G, search(G, "group", effort=0, seed=0), "group") < 0.97
    found = search(G, "group", min_tie_ratio=0.97, effort=0.02, seed=0)
    assert fm.tie_ratio(G, found, "group") >= 0.97
    assert fm.fairness_ratio(G, found, "group") >= 0.8
    assert len(found) > 1


def test_it_is_a_measure_of_the_frontier():
    G = bridged()
    points = fm.fairness_frontier(
        G, "group", measure="tie_ratio", bounds=[0.97, 0], effort=0.02, seed=0
    )
    assert [point.bound for point in points] == [0, 0.97]
    for point in points:
        assert point.tie_ratio == fm.tie_ratio(G, point.communities, "group")
        assert point.tie_ratio >= point.bound
        assert point.fairness_ratio >= 0.8


def test_a_page_names_the_group_that_pays():
    G = bridged()
    report = fm.fairness_report(G, np.arange(20) // 5, groups_of(G))
    assert "in group f keep 0.88 times the share" in report.to_html(min_tie_ratio=0.9)


def test_bad_requests_are_refused():
    with pytest.raises(ValueError, match="min_tie_ratio"):
        fm.fair_leiden_communities(bridged(), "group", min_tie_ratio=90)
    with pytest.raises(ValueError, match="min_tie_ratio needs groups"):
        fm.fair_leiden_communities(bridged(), None, min_tie_ratio=0.9)
    with pytest.raises(ValueError, match="does not go with min_ratio=None"):
        fm.fair_louvain_communities(bridged(), "group", min_ratio=None, min_tie_ratio=1)


def test_other_requests_do_not_compile_it():
    case = Case(bridged())
    for members in None, object():
        states = compiled_form([], members)[0].states
        assert TieState not in map(type, states)
    partition, _ = case.open(TieConstraint(case.network, [case.groups], 0.9))
    assert len(compiled_form(partition.states, None)[0].states) == 2
