"""Multilevel passes, in one kernel call and level by level."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from nx_fairmod._constraints.proportions import ratio_constraint
from nx_fairmod._constraints.sums import column_sums
from nx_fairmod._kernels.multilevel.levels import sum_nodes
from nx_fairmod._kernels.structures.network import modularity
from nx_fairmod._search.annealing import Schedule, cool
from nx_fairmod._search.louvain import quick_louvain
from nx_fairmod._search.partition import Partition
from tests.strategies import graphs

from .test_moves import Case

BOTH_WAYS = pytest.mark.parametrize("small", [True, False])


def ring_of_cliques(small):
    G = nx.ring_of_cliques(6, 8)
    nx.set_node_attributes(G, 0, "group")
    case = Case(G)
    case.context.small = small
    return case, np.arange(len(G)) // 8


@BOTH_WAYS
@settings(max_examples=30)
@given(G=graphs())
def test_annealing_keeps_every_total_right(small, G):
    case = Case(G)
    case.context.small = small
    constraint = ratio_constraint([case.groups], 0.5, 1)
    partition, _ = case.open(constraint)
    assert partition.runs_in_one_call == small
    cool(partition, Schedule(0.5, 0.2, 0.5), 3, refined=True)
    labels, [state], network = partition.labels, partition.states, case.network
    expected = sum_nodes(case.level, labels, len(state.sums))
    np.testing.assert_allclose(partition.communities[:3], expected, atol=1e-9)
    sums = column_sums(constraint.columns, labels, *state.sums.shape)
    np.testing.assert_allclose(state.sums, sums)
    score = (partition.score + network.loops) / network.total
    assert score == pytest.approx(modularity(network, labels, 1.0), abs=1e-9)


@BOTH_WAYS
@pytest.mark.parametrize("refined", [True, False])
def test_only_refined_parts_leave_a_community(small, refined):
    case, cliques = ring_of_cliques(small)
    partition = Partition.open(case.context, case.level, cliques // 2, 6)
    partition.move_aggregates(refined)
    assert len(set(partition.labels)) == (6 if refined else 3)
    assert len(set(zip(cliques, partition.labels, strict=True))) == 6


@BOTH_WAYS
def test_a_rough_partition_comes_with_the_graph_of_its_communities(small):
    case, cliques = ring_of_cliques(small)
    labels, coarse = quick_louvain(case.context, case.level)
    assert len(set(zip(cliques, labels, strict=True))) == len(set(labels)) == 6
    assert coarse.sizes.tolist() == [8] * 6
    assert coarse.edges.values.tolist() == [1] * 12
