import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from networkx.algorithms.community.quality import NotAPartition

from nx_fairmod import community_cores
from tests.strategies import as_igraph, as_sets, as_sparse, graphs

PATH = nx.path_graph(4)


@given(graphs(), st.integers(1, 3))
def test_cores_are_the_components_of_the_edges_that_all_keep(G, count):
    partitions = np.random.default_rng(count).integers(2, size=(count, len(G)))
    kept = nx.empty_graph(len(G))
    kept.add_edges_from(
        (u, v)
        for u, v, weight in G.edges(data="weight")
        if weight and (partitions[:, u] == partitions[:, v]).all()
    )
    expected = as_sets(sorted(nx.connected_components(kept), key=len, reverse=True))
    for graph in G, as_igraph(G), as_sparse(G):
        assert as_sets(community_cores(graph, partitions)) == expected


def test_partitions_may_come_in_any_form():
    G = nx.path_graph("abcde")
    nx.set_node_attributes(G, dict(zip(G, "xxxxy", strict=True)), "club")
    forms = ["club", [{"a"}, set("bcde")], dict.fromkeys(G, 0)]
    assert community_cores(G, iter(forms)) == [set("bcd"), {"a"}, {"e"}]
    assert community_cores(nx.Graph(), [[]]) == []


@pytest.mark.parametrize(
    ("partitions", "error", "message"),
    [
        ([], ValueError, "at least one"),
        ("club", TypeError, "list of partitions"),
        (dict.fromkeys(PATH, 0), TypeError, "list of partitions"),
        (igraph.Clustering([0] * 4), TypeError, "list of partitions"),
        ([{0, 1}, {2, 3}], NotAPartition, r"partitions\[0\].*one set of nodes"),
        ([[0] * 4, [0] * 3], NotAPartition, r"partitions\[1\].*3 labels"),
    ],
)
def test_names_the_fault(partitions, error, message):
    with pytest.raises(error, match=message):
        community_cores(PATH, partitions)
