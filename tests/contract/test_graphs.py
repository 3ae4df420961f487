"""Every kind of graph and weight gives the answer of the plain NetworkX graph."""

import pickle
from copy import deepcopy
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import nx_fairmod as fm
from nx_fairmod._convert import edges
from tests.strategies import GRAPH_CLASSES, as_igraph, as_sparse, groups_of

from .calls import (
    CAVEATS,
    COMPUTATIONS,
    DETECTORS,
    FUNCTIONS,
    WEIGHTED,
    answers,
    call,
    each,
    sample,
)

pytestmark = CAVEATS

KINDS = [deepcopy, as_igraph, as_sparse]
FORMATS = ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"]


def frozen(G):
    return nx.freeze(G.copy())


def subgraph_view(G):
    larger = G.copy()
    larger.add_edges_from([("x", 0), (1, "x")], weight=-1)
    return larger.subgraph(G)


def filtered_view(G):
    larger = G.copy()
    larger.add_edge(23, 0, weight=-1)
    return nx.subgraph_view(larger, filter_edge=lambda *edge: 23 not in edge[:2])


def turned_view(G):
    if G.is_directed():
        return G.reverse().reverse(copy=False)
    return G.to_directed(as_view=True).to_undirected(as_view=True)


def odd_labels(G):
    makers = [str, lambda v: (v, "t"), lambda v: frozenset([v]), lambda v: -v - 0.5]
    return nx.relabel_nodes(G, {v: makers[v % 4](v) for v in G})


def edges_backwards(G):
    H = nx.create_empty_copy(G)
    H.add_edges_from(list(G.edges(data=True))[::-1])
    return H


def reweighted(G, convert):
    H = G.copy()
    for *_, data in H.edges(data=True):
        data["weight"] = convert(data["weight"])
    return H


def messy(matrix, form, index):
    """Return `matrix` unsorted, with each entry in halves and with explicit zeros."""
    entries, n = matrix.tocoo(), matrix.shape[0]
    rows = np.r_[entries.row, entries.row, np.arange(n)]
    columns = np.r_[entries.col, entries.col, np.full(n, n - 1)]
    data = np.r_[entries.data / 2, entries.data / 2, np.zeros(n)]
    if form == "coo":
        result = scipy.sparse.coo_array((data, (rows, columns)), matrix.shape)
        result.coords = tuple(axis.astype(index) for axis in result.coords)
        return result
    major, minor = (rows, columns) if form == "csr" else (columns, rows)
    order = major.argsort()
    starts = np.r_[0, np.bincount(major).cumsum()]
    kind = getattr(scipy.sparse, f"{form}_array")
    result = kind((data[order], minor[order], starts), matrix.shape)
    result.indices, result.indptr = result.indices.astype(index), starts.astype(index)
    return result


@pytest.mark.parametrize("kind", GRAPH_CLASSES)
class TestKindsOfGraph:
    @pytest.mark.parametrize(
        "convert",
        [
            frozen,
            subgraph_view,
            filtered_view,
            turned_view,
            odd_labels,
            edges_backwards,
        ],
    )
    def test_views_and_variants(self, kind, convert):
        assert answers(convert(sample(kind))) == answers(sample(kind))

    def test_libraries_agree_and_leave_their_input_alone(self, kind):
        G, found = sample(kind), []
        for convert in KINDS:
            graph, attr, labels = convert(G), groups_of(G), np.arange(24) // 7
            before = contents(graph), list(attr), labels.tolist()
            found.append(answers(graph, attr, FUNCTIONS, communities=labels))
            assert (contents(graph), attr, labels.tolist()) == before
        assert found[0] == found[1] == found[2]

    @pytest.mark.parametrize("weight", ["weight", None])
    def test_results_carry_the_weights_and_resolution(self, kind, weight):
        G, options = sample(kind), {"weight": weight, "resolution": 1.5}
        g = as_igraph(G)
        dendrogram = call(fm.fair_greedy_dendrogram, g, **options)
        results = [
            *(call(f, g, **options) for f in [*DETECTORS, fm.rebalance_communities]),
            *(point.communities for point in call(fm.fairness_frontier, g, **options)),
            dendrogram.cut(n_communities=3),
            dendrogram.to_igraph().as_clustering(3),
        ]
        for result in results:
            expected = pytest.approx(nx.community.modularity(G, result, **options))
            assert result.modularity == expected
            report = fm.fairness_report(G, result, "group", **options)
            assert report.modularity == expected


def contents(G):
    if isinstance(G, nx.Graph):
        return pickle.dumps([G.graph, [*G.nodes(data=True)], [*G.edges(data=True)]])
    if isinstance(G, igraph.Graph):
        return G.get_edgelist(), [item.attributes() for item in [*G.vs, *G.es]]
    index = G.coords if G.format == "coo" else (G.indices, G.indptr)
    return [(array.dtype, array.tolist()) for array in (G.data, *index)]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
class TestSparse:
    @pytest.mark.parametrize("family", ["array", "matrix"])
    @pytest.mark.parametrize("form", FORMATS)
    def test_formats(self, kind, form, family):
        G = sample(kind)
        matrix = getattr(scipy.sparse, f"{form}_{family}")(as_sparse(G))
        assert answers(matrix, groups_of(G)) == answers(G)

    @pytest.mark.parametrize("index", [np.int32, np.int64])
    @pytest.mark.parametrize("form", FORMATS[:3])
    def test_duplicates_and_explicit_zeros(self, kind, form, index):
        G = sample(kind)
        matrix = messy(as_sparse(G), form, index)
        before = contents(matrix)
        assert answers(matrix, groups_of(G)) == answers(G)
        assert contents(matrix) == before

    @pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.float32, np.longdouble])
    def test_read_only_entries_of_any_type(self, kind, dtype):
        G = sample(kind)
        matrix = as_sparse(G).astype(dtype)
        for array in matrix.data, matrix.indices, matrix.indptr:
            array.flags.writeable = False
        assert answers(matrix, groups_of(G)) == answers(G)

    def test_narrow_duplicates_do_not_overflow(self, kind):
        G = sample(kind, weights=(2, 200))
        matrix = messy(as_sparse(G), "coo", np.int32)
        matrix.data = matrix.data.astype(np.int8)
        assert answers(matrix, groups_of(G)) == answers(G)

    def test_true_twice_is_still_true(self, kind):
        G = sample(kind, weights=(1,))
        entries = as_sparse(G).tocoo()
        where = [np.r_[axis, axis[:9]] for axis in entries.coords]
        matrix = scipy.sparse.coo_array((np.ones(len(where[0]), bool), where), (24, 24))
        assert answers(matrix, groups_of(G)) == answers(G)


class TestWeights:
    @pytest.mark.parametrize("convert", KINDS)
    @pytest.mark.parametrize("power", [-700, -60, 1, 700])
    def test_a_power_of_two_changes_nothing(self, convert, power):
        G = sample(weights=(0.1, 0.7, 3.3))
        scaled = convert(reweighted(G, lambda weight: weight * 2.0**power))
        assert answers(scaled, groups_of(G)) == answers(G)

    @pytest.mark.parametrize("convert", KINDS[:2])
    @pytest.mark.parametrize(
        "number",
        [
            np.int8,
            np.uint8,
            np.float16,
            lambda weight: weight << 700,
            lambda weight: Fraction(weight, 8),
            lambda weight: Decimal(weight) / 8,
            lambda weight: {1: True, 2: Decimal(2), 3: Fraction(3)}.get(weight, 100.0),
        ],
    )
    def test_types_of_number(self, convert, number):
        G = sample(nx.MultiGraph)
        assert answers(convert(reweighted(G, number))) == answers(G)

    @pytest.mark.parametrize("convert", KINDS[:2])
    def test_an_edge_without_a_weight_counts_one(self, convert):
        G = sample()
        for *_, data in G.edges(data=True):
            if data["weight"] == 1:
                data.clear()
        assert answers(convert(G)) == answers(sample())

    @pytest.mark.parametrize("convert", KINDS[:2])
    def test_an_unknown_name_warns_at_the_caller(self, convert):
        G = convert(sample())
        with pytest.warns(UserWarning, match="no edge has .*'wieght'") as caught:
            found = answers(G, functions=WEIGHTED, weight="wieght")
        assert sum("wieght" in str(w.message) for w in caught) == len(WEIGHTED)
        assert all(warning.filename.endswith("calls.py") for warning in caught)
        assert found == answers(G, functions=WEIGHTED, weight=None)

    @pytest.mark.parametrize("sequence", [list, np.array])
    def test_igraph_takes_a_sequence(self, sequence):
        g = as_igraph(sample())
        assert answers(g, weight=sequence(g.es["weight"])) == answers(g)
        with pytest.raises(ValueError, match="weight has 2 values, but G has"):
            call(fm.fair_leiden_communities, g, weight=sequence([1, 2]))

    @each(WEIGHTED)
    @pytest.mark.parametrize("convert", KINDS)
    def test_bad_numbers_name_their_edge(self, function, convert):
        G = sample()
        for bad in -1, np.nan, np.inf:
            G.add_edge(4, 23, weight=bad)
            with pytest.raises(ValueError, match=r"edge \(4, 23\) has the unusable"):
                call(function, convert(G), groups_of(G))

    @pytest.mark.parametrize(
        "bad",
        ["2", None, 1j, [1], 10**400, Decimal("NaN"), Fraction(1, 10**400)],
        ids=lambda bad: type(bad).__name__,
    )
    def test_what_no_float_can_hold_is_refused(self, bad):
        G = sample()
        G.add_edge(4, 23, weight=bad)
        for function in WEIGHTED:
            with pytest.raises(ValueError, match=r"edge \(4, 23\) has the unusable"):
                call(function, G)

    @pytest.mark.parametrize("convert", KINDS)
    def test_weights_that_would_be_misread_are_refused(self, convert):
        G = sample()
        by_edge = dict.fromkeys(range(G.size()), 1)
        for weight in len, by_edge, set(by_edge), iter(by_edge):
            for function in WEIGHTED:
                with pytest.raises(TypeError, match="weight must be"):
                    call(function, convert(G), groups_of(G), weight=weight)


class TestDegenerateGraphs:
    @pytest.mark.parametrize(
        "G",
        [
            *(kind() for kind in GRAPH_CLASSES),
            igraph.Graph(),
            scipy.sparse.csr_array((0, 0)),
        ],
    )
    def test_no_nodes(self, G):
        functions = [f for f in COMPUTATIONS if f is not fm.fair_partition]
        found = answers(G, functions=functions)
        assert [found[function.__name__] for function in DETECTORS] == [[]] * 3
        assert found["fairness_report"] == (0, 1, 0, [], (0, []))
        assert found == answers(nx.Graph(), functions=functions)
        with pytest.raises(nx.NetworkXUnfeasible, match="the 0 nodes"):
            fm.fair_partition(G, "group", 2)

    @pytest.mark.parametrize("n", [1, 8])
    def test_no_edges(self, n):
        G, attr = nx.empty_graph(n), list("abababab")[:n]
        weightless = nx.path_graph(n)
        nx.set_edge_attributes(weightless, 0, "weight")
        expected = answers(G, attr, FUNCTIONS, parts=min(n, 2))
        assert expected["fairness_report"][0] == 0
        for same in as_igraph(G), scipy.sparse.csr_array((n, n)), as_sparse(weightless):
            assert answers(same, attr, FUNCTIONS, parts=min(n, 2)) == expected
        for function in DETECTORS:
            assert fm.fairness_ratio(G, call(function, weightless, attr), attr) >= 0.8


@each(FUNCTIONS)
@pytest.mark.parametrize(
    ("G", "error", "message"),
    [
        (np.eye(2), TypeError, "not ndarray; wrap a dense matrix"),
        ([(0, 1)], TypeError, "G must be a NetworkX graph"),
        (scipy.sparse.csr_array((2, 3)), ValueError, r"square .* \(2, 3\)"),
        (scipy.sparse.coo_array((2**31, 2**31)), ValueError, "nodes, but 32-bit"),
    ],
    ids=["dense", "edge list", "not square", "too many nodes"],
)
def test_unusable_graphs(function, G, error, message):
    with pytest.raises(error, match=message):
        call(function, G, [0, 1], communities=[0, 1])


@each(WEIGHTED)
@pytest.mark.parametrize("convert", KINDS)
def test_too_many_edges_for_the_index_type(function, convert, monkeypatch):
    monkeypatch.setattr(edges, "MAX_EDGES", 10)
    with pytest.raises(ValueError, match="edges, but 32-bit indices hold at most 10"):
        call(function, convert(sample()), groups_of(sample()))
