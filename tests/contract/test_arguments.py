"""Every form of `attr`, `missing` and `communities`, and what is refused."""

from collections import defaultdict
from decimal import Decimal
from functools import partial

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from networkx.algorithms.community.quality import NotAPartition

import nx_fairmod as fm
from tests.strategies import as_igraph, as_sparse, groups_of

from .calls import (
    CAVEATS,
    COMPUTATIONS,
    FUNCTIONS,
    PARTITIONED,
    SEARCHES,
    WEIGHTED,
    answers,
    call,
    each,
    parameters,
    sample,
)

pytestmark = [CAVEATS, pytest.mark.filterwarnings("ignore:.* is read in the order of")]

# Labels that are not positions, so that a confusion of the two shows.
G = nx.relabel_nodes(sample(), {v: (7 * v + 3) % 24 for v in range(24)})
NODES, GROUPS, LABELS = list(G), groups_of(G), [i // 7 for i in range(24)]
GROUP_OF = dict(zip(NODES, GROUPS, strict=True))
LABEL_OF = dict(zip(NODES, LABELS, strict=True))
PARTS = [NODES[i : i + 7] for i in range(0, 24, 7)]
IS_A = np.array(GROUPS) == "a"
SCORES = [f for f in PARTITIONED if f in COMPUTATIONS]

ATTRS = {
    "list of one name": ["group"],
    "mapping": dict(sorted(GROUP_OF.items())),
    "mapping with more nodes": {"stranger": "c", **GROUP_OF},
    "series": pd.Series(GROUP_OF).sort_index(),
    "node data": G.nodes(data="group"),
    "items": dict(sorted(GROUP_OF.items())).items(),
    "pairs": sorted(GROUP_OF.items()),
    "categorical series": pd.Series(GROUP_OF, dtype="category"),
    "string series": pd.Series(GROUP_OF, dtype="string"),
    "unused category": pd.Categorical(GROUPS, ["c", "b", "a"]),
    "list": GROUPS,
    "tuple": tuple(GROUPS),
    "dict values": GROUP_OF.values(),
    "index": pd.Index(GROUPS),
    "text array": np.array(GROUPS),
    "bool array": IS_A,
    "int8 array": -IS_A.astype(np.int8),
    "float array": IS_A / 3,
    "dates": IS_A.astype("datetime64[D]"),
    "numpy scalars": list(IS_A.astype(np.uint8)),
    "nullable integers": pd.array(IS_A, "Int64"),
    "unordered labels": [frozenset() if a else (1, "x") for a in IS_A],
    "false labels": ["" if a else 0 for a in IS_A],
}
PARTITIONS = {
    "sets": list(map(set, PARTS)),
    "tuple of frozensets": tuple(map(frozenset, PARTS)),
    "arrays": list(map(np.array, PARTS)),
    "with an empty set": [set(), *PARTS],
    "mapping": dict(sorted(LABEL_OF.items())),
    "series": pd.Series(LABEL_OF).sort_index(),
    "items": dict(sorted(LABEL_OF.items())).items(),
    "label to members": dict(zip("wxyz", PARTS, strict=True)),
    "number to frozenset": dict(enumerate(map(frozenset, PARTS))),
    "node to frozenset": {v: frozenset(PARTS[i]) for v, i in LABEL_OF.items()},
    "list of labels": LABELS,
    "negative labels": np.array(LABELS, np.int8) - 2,
    "huge labels": [label << 80 for label in LABELS],
    "float labels": np.array(LABELS) / 2,
    "text labels": ["zyxw"[label] for label in LABELS],
    "categorical": pd.Categorical(LABELS),
    "clustering": igraph.VertexClustering(as_igraph(G), LABELS),
    "clustering in another order": igraph.VertexClustering(
        igraph.Graph(24, vertex_attrs={"name": NODES[::-1]}), LABELS[::-1]
    ),
}


@pytest.fixture(scope="module")
def expected():
    return answers(G)


class TestGroups:
    @pytest.mark.parametrize("form", ATTRS)
    def test_forms(self, form, expected):
        assert answers(G, ATTRS[form]) == expected

    def test_an_iterator_is_read_once(self, expected):
        for function in COMPUTATIONS:
            found = answers(G, iter(GROUPS), [function])
            assert found.items() <= expected.items()

    @pytest.mark.parametrize("convert", [nx.Graph.copy, as_igraph])
    def test_names_intersect(self, convert):
        H = G.copy()
        nx.set_node_attributes(H, {v: v % 2 for v in H}, "odd")
        pairs = [(GROUP_OF[v], v % 2) for v in H]
        assert answers(convert(H), ["group", "odd"]) == answers(H, pairs)

    def test_igraph_takes_vertex_names(self, expected):
        g = as_igraph(G)
        g.vs["name"] = [f"v{node}" for node in NODES]
        attr = {f"v{node}": GROUP_OF[node] for node in sorted(G)}
        parts = [[f"v{node}" for node in part] for part in PARTS]
        before = np.arange(len(G)) // 5
        assert answers(g, attr, communities=parts, before=before) == expected

    @each(FUNCTIONS)
    def test_refusals(self, function):
        for attr, error, message in [
            ("gruop", ValueError, "'gruop' is not a node attribute; G has 'group'"),
            (["group", "age"], ValueError, "'age'.* G has 'group'"),
            (GROUPS[1:], ValueError, "23 values .* 24 nodes"),
            ({"stranger": "a"}, ValueError, "gives no node of G a group"),
            (pd.Series(GROUPS, [3] * 24), ValueError, "node 3 more than once"),
            ([[g] for g in GROUPS], TypeError, "node 3 .* not hashable"),
            (set(GROUPS), TypeError, "not this set"),
            (pd.DataFrame({"group": GROUPS}), TypeError, "not this DataFrame"),
        ]:
            with pytest.raises(error, match=message):
                call(function, G, attr)

    def test_a_matrix_has_no_attributes(self):
        with pytest.raises(ValueError, match="G has none, so pass the groups as"):
            call(fm.fairness_ratio, as_sparse(G))

    @each(SEARCHES)
    def test_a_search_refuses_more_than_a_thousand_groups(self, function):
        with pytest.raises(ValueError, match=r"1,001 distinct values.*Bin it"):
            call(function, nx.path_graph(1001), range(1001))

    def test_a_thousand_groups_can_be_searched_and_more_can_be_scored(self):
        rebalanced = fm.rebalance_communities(
            nx.path_graph(1000), [range(1000)], range(1000)
        )
        assert rebalanced == [set(range(1000))]
        assert fm.fairness_ratio(nx.path_graph(1001), [0] * 1001, range(1001)) == 1

    def test_a_huge_protected_group_network_is_refused(self):
        with pytest.raises(ValueError, match="25,010,001 arcs"):
            fm.protected_group_network(nx.empty_graph(5001), [0] * 5001)


@pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")
class TestMissing:
    @staticmethod
    def holed(make):
        return [make() if i % 6 == 5 else group for i, group in enumerate(GROUPS)]

    @each(FUNCTIONS)
    def test_the_default_counts_names_and_advises(self, function):
        message = r"4 of 24 nodes \(14, 8, 2, 20\).*'ignore'.*'group'"
        with pytest.raises(ValueError, match=message):
            call(function, G, self.holed(lambda: None))
        with pytest.raises(ValueError, match=r"missing must be .* not 'drop'"):
            call(function, G, missing="drop")

    @pytest.mark.parametrize("missing", ["ignore", "group"])
    def test_every_spelling_is_the_same(self, missing):
        values = self.holed(lambda: None)
        known = {v: g for v, g in zip(NODES, values, strict=True) if g}
        H, lazy = G.copy(), defaultdict(str, known)
        nx.set_node_attributes(H, known, "known")
        spellings = [
            "known",
            ["group", "known"],
            lazy,
            pd.Categorical(values),
            np.ma.array(GROUPS, mask=[value is None for value in values]),
            self.holed(lambda: float("nan")),
            self.holed(lambda: np.float32("nan")),
            self.holed(lambda: Decimal("nan")),
            self.holed(lambda: pd.NA),
            self.holed(lambda: pd.NaT),
            self.holed(lambda: ("a", float("nan"))),  # as zipping two columns gives
        ]
        expected = answers(H, values, missing=missing)
        for attr in spellings:
            assert answers(H, attr, missing=missing) == expected
        assert lazy == known

    def test_group_makes_one_more_group(self):
        found = answers(G, self.holed(lambda: None), missing="group")
        assert found == answers(G, self.holed(lambda: "c"))

    @each([f for f in SCORES if f not in WEIGHTED])
    def test_ignore_scores_the_other_nodes(self, function):
        values = self.holed(lambda: None)
        rest = G.subgraph(v for v, group in zip(G, values, strict=True) if group)
        expected = call(function, rest, communities={v: LABEL_OF[v] for v in rest})
        found = call(function, G, values, communities=LABELS, missing="ignore")
        assert found == expected


class TestPartitions:
    @pytest.mark.parametrize("form", PARTITIONS)
    def test_forms(self, form, expected):
        found = answers(G, functions=SCORES, communities=PARTITIONS[form])
        assert found.items() <= expected.items()

    def test_iterators_are_read_once(self, expected):
        for function in SCORES:
            found = answers(G, functions=[function], communities=map(iter, PARTS))
            assert found.items() <= expected.items()

    @pytest.mark.parametrize("convert", [nx.Graph.copy, as_igraph])
    def test_the_name_of_an_attribute(self, convert, expected):
        H = G.copy()
        nx.set_node_attributes(H, LABEL_OF, "class")
        found = answers(convert(H), functions=SCORES, communities="class")
        assert found.items() <= expected.items()

    @pytest.mark.parametrize("argument", ["initial", "before", "after"])
    def test_a_warning_names_its_argument(self, argument):
        H, labels = nx.path_graph([1, 0, 2]), [0, 1, 1]
        function = partial(fm.compare_communities, before=[H], after=[H])
        if argument == "initial":
            function = partial(fm.fair_leiden_communities, attr=dict.fromkeys(H, 0))
        with pytest.warns(fm.FairnessWarning, match=f"^{argument} is read in the"):
            function(H, **{argument: labels})

    def test_node_sets_are_not_modified(self):
        parts = list(map(set, PARTS))
        answers(G, functions=SCORES, communities=parts)
        assert parts == list(map(set, PARTS))

    # Rebalancing takes a partition of a graph that has changed since.
    @each([f for f in PARTITIONED if f is not fm.rebalance_communities])
    def test_refusals(self, function):
        for communities, message in [
            ([NODES[1:]], "node 3 is in no community"),
            ([], "node 3 is in no community"),
            ([NODES, [10]], "node 10 appears more than once"),
            ([NODES, ["x"]], "'x' is not a node"),
            ([NODES, [[1]]], r"\[1\] is not a node"),
            ([NODES, 5], "5 is not a collection"),
            ({**LABEL_OF, "x": 0}, "'x' is not a node"),
            ({**LABEL_OF, 10: None}, "node 10 has no label"),
            ({**LABEL_OF, 10: {1}}, "node 10 is not hashable"),
            (defaultdict(int, {3: 0}), "node 10 is in no community"),
            (LABELS[1:], "23 labels for 24 nodes"),
            (set(NODES), "one set of nodes"),
            ("gruop", "is not a node attribute; the nearest: 'group'"),
            (None, "neither node sets nor labels"),
            (np.array(3), "neither node sets nor labels"),
        ]:
            with pytest.raises(NotAPartition, match=message):
                call(function, G, communities=communities)


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("resolution", -1, ValueError),
        ("resolution", np.nan, ValueError),
        ("resolution", "1", TypeError),
        pytest.param("resolution", 10**400, ValueError, id="huge"),
        ("min_ratio", 80, ValueError),
        ("min_ratio", True, TypeError),
        ("slack", -1, ValueError),
        ("alpha", "best", ValueError),
        ("cutoff", 0, ValueError),
        ("best_n", 25, ValueError),
        ("n_communities", 2.5, ValueError),
        pytest.param("n_starts", -(10**400), ValueError, id="huge count"),
        ("max_size", "3", TypeError),
        ("seed", "zero", ValueError),
    ],
)
def test_a_bad_option_is_named(name, value, error):
    functions = [f for f in FUNCTIONS if name in parameters(f)]
    assert functions
    for function in functions:
        with pytest.raises(error, match=f"{name} must be"):
            call(function, G, **{name: value})
