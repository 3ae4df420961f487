"""Theorem 3.2 of the paper, and the measures against their definitions."""

from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import assume, given
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod._kernels.structures.wide_integers import compare_products

MEASURES = [fm.fairness_modularity, fm.fairness_ratio, fm.average_wasserstein_distance]

#: A community and a group for each node.
assignments = st.lists(
    st.tuples(st.integers(0, 4), st.integers(0, 3)), min_size=1, max_size=24
)


@st.composite
def proportional(draw):
    mix = draw(st.lists(st.integers(1, 3), min_size=2, max_size=4))
    scales = draw(st.lists(st.integers(1, 3), min_size=2, max_size=4))
    return [
        (community, group)
        for community, scale in enumerate(scales)
        for group, count in enumerate(mix)
        for _ in range(scale * count)
    ]


def score(measure, nodes, **options):
    labels, groups = map(list, zip(*nodes, strict=True))
    return measure(nx.empty_graph(len(nodes)), labels, groups, **options)


def shares(nodes):
    """Yield each community's size, and each group's share of it and of all."""
    cells, n = Counter(nodes), len(nodes)
    for community, size in Counter(c for c, _ in nodes).items():
        for group, total in Counter(g for _, g in nodes).items():
            yield size, Fraction(cells[community, group], size), Fraction(total, n)


@given(assignments)
def test_zero_if_and_only_if_proportional(nodes):
    value = score(fm.fairness_modularity, nodes)
    assert value >= 0
    assert (value == 0) == all(own == overall for _, own, overall in shares(nodes))


@given(proportional())
def test_proportional_partitions_stay_fair_when_communities_merge(nodes):
    merged = [(max(community, 1), group) for community, group in nodes]
    for partition in (nodes, merged):
        assert [score(measure, partition) for measure in MEASURES] == [0, 1, 0]


@given(proportional())
def test_one_node_out_of_place_is_seen(nodes):
    nodes[0] = (1, 0)
    assert score(fm.fairness_modularity, nodes) > 0
    assert score(fm.fairness_ratio, nodes) < 1
    assert score(fm.average_wasserstein_distance, nodes) > 0


@given(assignments)
def test_is_the_modularity_of_the_protected_group_network(nodes):
    network = fm.protected_group_network(
        nx.empty_graph(len(nodes)), [g for _, g in nodes]
    )
    communities = nx.utils.groups({v: c for v, (c, _) in enumerate(nodes)}).values()
    expected = nx.community.modularity(network, communities)
    assert score(fm.fairness_modularity, nodes) == pytest.approx(expected, abs=1e-12)


@given(assignments)
def test_the_groups_themselves_are_the_maximum(nodes):
    p = Counter(group for _, group in nodes).values()
    assume(len(p) > 1)
    highest = 1 - Fraction(sum(s**4 for s in p), sum(s**2 for s in p) ** 2)
    segregated = [(group, group) for _, group in nodes]
    assert score(fm.fairness_modularity, segregated) == float(highest)
    assert score(fm.fairness_modularity, segregated, normalized=True) == 1
    assert score(fm.fairness_modularity, nodes, normalized=True) <= 1


@given(assignments)
def test_formula_for_singletons(nodes):
    p = Counter(group for _, group in nodes).values()
    norm = sum(s**2 for s in p)
    expected = (len(nodes) - Fraction(sum(s**3 for s in p), norm)) / norm
    singletons = [(v, group) for v, (_, group) in enumerate(nodes)]
    assert score(fm.fairness_modularity, singletons) == float(expected)


@given(assignments)
def test_ratio_and_distance_equal_their_definitions(nodes):
    cells = list(shares(nodes))
    ratio = min(min(own, all_) / max(own, all_) for _, own, all_ in cells)
    distance = sum(size * abs(own - all_) / 2 for size, own, all_ in cells) / len(nodes)
    assert score(fm.fairness_ratio, nodes) == float(ratio)
    assert score(fm.average_wasserstein_distance, nodes) == float(distance)


@given(assignments, st.randoms(use_true_random=False))
def test_relabelling_changes_nothing(nodes, rng):
    renamed = [(f"c{-community}", ("g", -group)) for community, group in nodes]
    rng.shuffle(renamed)
    for measure in MEASURES:
        assert score(measure, renamed) == score(measure, nodes)


@given(assignments)
def test_ignored_nodes_count_for_nothing(nodes):
    padded = [(0, None), *nodes, (9, None)]
    for measure in MEASURES:
        assert score(measure, padded, missing="ignore") == score(measure, nodes)


def test_one_group_is_always_fair():
    assert score(fm.fairness_modularity, [(0, 0), (1, 0)], normalized=True) == 0


def test_exact_at_a_million_nodes():
    n = 1_000_000
    G, nodes = scipy.sparse.csr_array((n, n)), np.arange(n)
    groups, labels = nodes % 10 < 3, nodes // 250_000
    assert fm.fairness_modularity(G, labels, groups) == 0.0
    labels[0] = 1
    assert fm.fairness_modularity(G, labels, groups) > 0.0


@given(*[st.integers(0, 2**61)] * 2, st.integers(0, 1), st.integers(0, 1))
def test_wide_products_compare_exactly(a, b, up, down):
    c, d = a + up, max(b - down, 0)
    assert compare_products(a, b, c, d) == (a * b > c * d) - (a * b < c * d)
