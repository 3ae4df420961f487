"""Every way of reading a graph gives the same arrays; the quick ways copy little."""

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from nx_fairmod._convert import read_network, wrap
from nx_fairmod._kernels.structures import network as kernels
from nx_fairmod._kernels.structures import reordering
from nx_fairmod._kernels.structures.symmetry import is_symmetric

pairs = st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), max_size=20)


def read(G, weight="weight"):
    return read_network(wrap(G), weight)


def dense(network):
    rows = network.weights, network.neighbors, network.indptr
    return scipy.sparse.csr_array(rows, shape=(len(network.indptr) - 1,) * 2).toarray()


@given(pairs, st.booleans(), st.booleans(), st.sampled_from([None, [0.5], [1, 3, 0]]))
def test_all_kinds_give_the_same_arrays(edges, directed, simple, weights):
    if simple:
        edges = list({(min(edge), max(edge)) for edge in edges if edge[0] != edge[1]})
    H, G = igraph.Graph(8, edges, directed), nx.empty_graph(8, nx.MultiDiGraph)
    values = np.resize(weights or 1, len(edges)).tolist()
    if weights:
        H.es["weight"] = values
    G = G if directed else nx.MultiGraph(G)
    G.add_weighted_edges_from((*e, w) for e, w in zip(edges, values, strict=True))
    matrix = nx.to_scipy_sparse_array(G)
    links = matrix.toarray() + (matrix.T.toarray() if directed else 0)
    np.fill_diagonal(links, 0)

    expected = read(G)
    assert np.array_equal(dense(expected.network), links)
    uniform = len(np.unique(links[links > 0])) == 1
    assert kernels.is_uniform(expected.network) == uniform or not links.any()
    same_direction = directed == bool((matrix != matrix.T).nnz)
    for graph in [H, matrix, matrix.tocsc(), matrix.tocoo()][: 1 + 3 * same_direction]:
        found = read(graph)
        assert found[1:] == expected[1:]
        for ours, theirs in zip(found.network, expected.network, strict=True):
            np.testing.assert_array_equal(ours, theirs, strict=True)


@pytest.mark.parametrize(
    ("node", "end"),
    [
        (int, int),
        (np.int64, int),
        (int, np.int64),
        (int, float),
        (int, complex),
        (str, str),
        *((f, f) for f in [lambda v: 3 * v + 1, lambda v: v - 5, lambda v: v << 33]),
        (lambda v: (v, v),) * 2,
    ],
)
@pytest.mark.parametrize("edges", [0, 1, 1024, 1025])  # around the size of a batch
def test_the_nodes_names_do_not_change_the_arrays(node, end, edges):
    arcs = nx.gnm_random_graph(60, edges, seed=0, directed=True).edges
    order = np.random.default_rng(0).permutation(60).tolist()
    G = nx.empty_graph(map(node, order), nx.DiGraph)
    G.add_edges_from((end(order[u]), end(order[v])) for u, v in arcs)
    found = wrap(G).edges(None)
    assert list(zip(found.tails, found.heads, strict=True)) == list(arcs)


class SharedData(nx.Graph):
    """A graph that saves memory as NetworkX's manual suggests."""

    edge_attr_dict_factory = staticmethod(lambda data={}: data)


@given(pairs)
@pytest.mark.parametrize(
    "make",
    [
        nx.Graph,
        nx.MultiGraph,
        SharedData,
        lambda edges: nx.DiGraph(edges).to_undirected(as_view=True),
        lambda edges: nx.MultiDiGraph(edges).to_undirected(as_view=True),
        lambda edges: nx.restricted_view(nx.MultiGraph(edges), ["0"], []),
    ],
)
def test_edges_between_named_nodes_are_paired_off_rightly(make, edges):
    G = make([(str(u), str(v)) for u, v in edges])
    nodes, found = list(G), wrap(G).edges(None)
    ends = [sorted(map(nodes.index, edge)) for edge in G.edges()]
    assert sorted(np.transpose(found[:2]).tolist()) == sorted(ends)


@given(arrays(float, (5, 5), elements=st.sampled_from([0, 1, 2])), pairs)
def test_symmetry_is_decided_exactly(table, changes):
    table = np.triu(table, 1) + np.triu(table, 1).T
    for row, column in changes[:2]:
        table[row % 5, column % 5] = (table[row % 5, column % 5] + 1) % 3
    matrix = scipy.sparse.csr_array(table)
    found = is_symmetric(matrix.indptr.astype(np.int64), matrix.indices, matrix.data)
    assert found == (np.array_equal(table, table.T) and not table.diagonal().any())


@pytest.mark.parametrize("way", ["compiled", "uncompiled"])
@pytest.mark.parametrize("steps", [(1,), (1, -2), (1, 2, -3), (1, -1), (2, 3, -2, -3)])
def test_equal_degrees_and_sums_do_not_pass_for_symmetry(steps, way, request):
    if way == "uncompiled":
        request.getfixturevalue(way)
    columns = np.sort(np.add.outer(np.arange(50), steps) % 50).ravel().astype(np.int32)
    found = is_symmetric(len(steps) * np.arange(51), columns, np.ones(1))
    assert found == (sorted(steps) == sorted(-step for step in steps))


@pytest.mark.parametrize("writeable", [True, False])
def test_a_symmetric_matrix_is_shared_unless_it_is_read_only(writeable):
    matrix = nx.to_scipy_sparse_array(nx.karate_club_graph(), dtype=float)
    matrix.indices = matrix.indices.astype(np.int32)
    matrix.indptr = matrix.indptr.astype(np.int32)
    for array in matrix.data, matrix.indices, matrix.indptr:
        array.flags.writeable = writeable
    indptr, neighbors, weights, *_ = read(matrix).network
    assert np.shares_memory(neighbors, matrix.indices) == writeable
    assert np.shares_memory(weights, matrix.data) == writeable
    assert all(array.flags.writeable for array in (indptr, neighbors, weights))


@pytest.mark.parametrize("weight", ["weight", None])
@pytest.mark.parametrize("block", [1, 7, 1000])
def test_renumbering_and_modularity_in_blocks_of_any_size(weight, block, monkeypatch):
    monkeypatch.setattr(kernels, "_BLOCK", block)
    monkeypatch.setattr(reordering, "VISITS", block)
    monkeypatch.setattr(reordering, "_WORTHWHILE", 0)
    G = nx.disjoint_union_all([nx.empty_graph(2), nx.karate_club_graph()] * 2)
    network, labels = read(G, weight).network, np.arange(len(G)) // 25
    local, order = reordering.reorder_bfs(network)
    assert np.array_equal(dense(local), dense(network)[order][:, order])
    assert kernels.is_uniform(local) == (weight is None)
    parts = [np.flatnonzero(labels == c) for c in range(3)]
    expected = nx.community.modularity(G, parts, weight)
    assert kernels.modularity(local, labels[order], 1) == pytest.approx(expected)


def test_nodes_are_renumbered_only_if_that_brings_neighbours_closer():
    path = read(nx.path_graph(200), None).network
    assert reordering.reorder_bfs(path)[0] is path
    G = nx.empty_graph(200)
    for component in np.random.default_rng(0).permutation(200).reshape(2, 100):
        nx.add_path(G, component.tolist())
    local, _ = reordering.reorder_bfs(read(G, None).network)
    assert np.ptp(dense(local).nonzero(), axis=0).max() <= 2


def test_a_small_world_is_not_searched_to_the_end(monkeypatch):
    monkeypatch.setattr(reordering, "CACHED", 0)
    monkeypatch.delattr(reordering, "_copy_breadth_first")
    network = read(nx.random_regular_graph(10, 2000, seed=0), None).network
    assert reordering.reorder_bfs(network)[0] is network
    assert not reordering._is_small_world(
        read(nx.grid_2d_graph(40, 40), None).network, 0
    )
