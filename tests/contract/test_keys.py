"""Every node gets its own group and community, however the keys name it."""

import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_fairmod as fm
from nx_fairmod._convert import read_groups, read_partition, wrap

pytestmark = pytest.mark.filterwarnings("error")

ORDER = [0, 3, 1, 4, 2, 5]
SEX = pd.Series(list("fffmmm"))
MATRIX = nx.to_scipy_sparse_array(nx.path_graph(6))


def tuple_list(names):
    return igraph.Graph.TupleList(nx.path_graph(names).edges)


def converted(names):
    return igraph.Graph.from_networkx(nx.path_graph(names))


def groups(G, attr, missing="raise"):
    codes, names, _ = read_groups(wrap(G), attr, missing)
    return "".join(names[code] if code >= 0 else "-" for code in codes)


@pytest.mark.parametrize("form", [pd.Series, dict])
@pytest.mark.parametrize("build", [tuple_list, converted])
class TestNamedVertices:
    def test_keys_that_fit_both_are_indices_with_a_warning(self, build, form):
        with pytest.warns(fm.FairnessWarning, match=r"range\(6\).*G\.vs\['.*name'\]"):
            assert groups(build(ORDER), form(SEX)) == "fffmmm"

    @pytest.mark.parametrize("rename", [lambda v: v + 1, str, lambda v: v + 0.5])
    def test_keys_that_fit_only_the_names(self, build, form, rename):
        G = build(list(map(rename, ORDER)))
        assert groups(G, form(SEX.rename(rename))) == "fmfmfm"

    def test_readings_that_agree_draw_no_warning(self, build, form):
        assert groups(build([1, 0, 2, 3, 5, 4]), form(SEX)) == "fffmmm"

    def test_some_of_the_names(self, build, form):
        G, some = build([v + 3 for v in ORDER]), SEX.rename(lambda v: v + 3)[1:]
        assert groups(G, form(some), "ignore") == "-mfmfm"


def test_communities_follow_the_same_rule():
    source = wrap(tuple_list([v + 1 for v in ORDER]))
    for given in [{1, 2, 3}, {4, 5, 6}], SEX.rename(lambda v: v + 1):
        assert read_partition(source, given).tolist() == [0, 1, 0, 1, 0, 1]
    with pytest.warns(fm.FairnessWarning, match="keys of communities"):
        labels = read_partition(wrap(tuple_list(ORDER)), [{0, 1, 2}, {3, 4, 5}])
    assert labels.tolist() == [0, 0, 0, 1, 1, 1]


@pytest.mark.parametrize("G", [MATRIX, igraph.Graph.Ring(6)], ids=["sparse", "igraph"])
class TestNumberedNodes:
    def test_a_sorted_series_goes_by_index_with_a_warning(self, G):
        with pytest.warns(fm.FairnessWarning, match=r"\.to_numpy\(\)"):
            assert groups(G, SEX[ORDER]) == "fffmmm"

    @pytest.mark.parametrize(
        "index", [list("abcdef"), [0, 2, 4, 6, 8, 9], [0, 1, 2, 0, 1, 2]]
    )
    def test_an_index_that_cannot_be_the_nodes_goes_by_position(self, G, index):
        assert groups(G, SEX.set_axis(index)) == "fffmmm"
        labels = pd.Series(list("xxyyzz"), index)
        report = fm.fairness_report(G, labels, SEX).to_pandas()
        assert sorted(report.index) == ["x", "y", "z"]


def test_integer_keys_match_names_that_are_numerals():
    from_one = tuple_list([str(v + 1) for v in ORDER])
    assert groups(from_one, SEX.rename(lambda v: v + 1)) == "fmfmfm"
    with pytest.warns(fm.FairnessWarning, match=r"d\[int\(v\)\] for v in G\.vs"):
        assert groups(tuple_list(list(map(str, ORDER))), SEX) == "fffmmm"


def test_two_series_by_position_must_agree_on_the_order():
    sex = SEX[ORDER].set_axis(list("abcdef"))
    labels = pd.Series(list("xxyyzz"), sex.index)
    assert fm.fairness_ratio(MATRIX, labels, sex) == 1
    with pytest.warns(fm.FairnessWarning, match="same labels in different orders"):
        fm.fairness_ratio(MATRIX, labels, sex.sort_values())


def test_misspelt_names_do_not_go_by_position():
    with pytest.raises(ValueError, match="no node of G a group"):
        groups(tuple_list(list("abcdef")), SEX.set_axis(list("FEDCBA")))


def test_networkx_nodes_come_before_their_names():
    assert groups(nx.path_graph(ORDER), SEX) == "fmfmfm"
    G = tuple_list(list("adbecf")).to_networkx(vertex_attr_hashable="absent")
    assert groups(G, SEX.set_axis(list("abcdef"))) == "fmfmfm"


def test_a_clustering_of_the_same_names_in_another_order():
    other = igraph.VertexClustering(tuple_list(list("adbecf")), [0, 1, 0, 1, 0, 1])
    with pytest.warns(fm.FairnessWarning, match="another order"):
        labels = read_partition(wrap(tuple_list(list("abcdef"))), other)
    assert np.array_equal(labels, other.membership)


def test_a_report_warns_once():
    with warnings.catch_warnings(record=True, action="always") as caught:
        fm.fairness_report(converted(ORDER), dict(SEX), list(SEX))
    assert len(caught) == 1
