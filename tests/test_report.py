import json
import pickle
from datetime import date

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_fairmod as fm
from nx_fairmod import fairness_report

PATH, GENDER = nx.path_graph(8), list("fffmfmmm")
HALVES = [range(4), range(4, 8)]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_agrees_with_networkx_and_the_measures(kind):
    rng = np.random.default_rng(0)
    G = nx.empty_graph(40, kind)
    G.add_weighted_edges_from(rng.integers(1, 40, (70, 3)).tolist())
    groups = rng.integers(3, size=40)
    parts = [set(range(start, 40, 3)) for start in range(3)]
    report = fairness_report(G, parts, groups, resolution=0.7)
    expected = nx.community.modularity(G, parts, resolution=0.7)
    assert report.modularity == pytest.approx(expected)
    assert report.fairness_ratio == fm.fairness_ratio(G, parts, groups)
    assert report.fairness_modularity == fm.fairness_modularity(G, parts, groups)
    assert report.awd == fm.average_wasserstein_distance(G, parts, groups)
    assert report.to_dict()["edges"] == G.number_of_edges()
    for part, row in zip(parts, report.to_pandas().itertuples(), strict=True):
        assert row.size == len(part)
        assert row.pieces == nx.number_connected_components(nx.Graph(G.subgraph(part)))
        assert row.share_2 == pytest.approx(np.mean(groups[list(part)] == 2))


def test_every_kind_of_graph_gives_one_report():
    expected = fairness_report(PATH, HALVES, GENDER).to_dict()
    graph, labels = igraph.Graph.from_networkx(PATH), [0] * 4 + [1] * 4
    clustering = igraph.VertexClustering(graph, labels)
    assert fairness_report(graph, clustering, GENDER).to_dict() == expected
    matrix = nx.to_scipy_sparse_array(PATH)
    assert fairness_report(matrix, np.array(labels), GENDER).to_dict() == expected


@pytest.mark.parametrize(
    ("communities", "sizes"),
    [
        ([20] * 3 + [10] * 5, {20: 3, 10: 5}),
        (dict(enumerate("bbbaaaaa")), {"b": 3, "a": 5}),
        (pd.Series(list("aaaaabbb"), range(7, -1, -1)), {"b": 3, "a": 5}),
        ([range(3), [], range(3, 8)], {0: 3, 2: 5}),
        (map(iter, [range(3), range(3, 8)]), {0: 3, 1: 5}),
    ],
)
def test_communities_keep_their_names(communities, sizes):
    table = fairness_report(PATH, communities, GENDER).to_pandas()
    assert table["size"].to_dict() == sizes


def test_summary_names_the_worst_cell():
    # Community y has too many of the small group, which is worse than any lack.
    groups = ["big"] * 18 + ["small"] * 2 + ["big", "small"]
    report = fairness_report(nx.path_graph(22), ["x"] * 20 + ["y"] * 2, groups)
    assert report.summary == (
        "Least fair is community y: group small has 1 of its 2 nodes (50.0%), "
        "against 13.6% of the whole network."
    )


def test_summary_when_fair():
    assert "exactly" in fairness_report(PATH, HALVES, list("fm" * 4)).summary
    assert "fewer than two" in fairness_report(PATH, HALVES, [0] * 8).summary


def test_stays_readable_with_many_communities_and_groups():
    rng = np.random.default_rng(0)
    groups = [f"department {i}" for i in rng.integers(40, size=5000)]
    report = fairness_report(nx.path_graph(5000), np.arange(5000) // 10, groups)
    lines = str(report).splitlines()
    assert len(lines) < 40
    assert max(map(len, lines)) <= 80
    assert "20 of 500 communities" in str(report)
    worst = report.summary.split("group ")[1].split(" has")[0]
    assert worst in next(line for line in lines if line.startswith("community "))
    assert report.to_pandas().shape == (500, 43)


def test_a_small_unfair_community_is_shown():
    labels = [*np.arange(400) // 4, 777]
    report = fairness_report(nx.path_graph(401), labels, np.arange(401) % 2)
    assert "\n777 " in str(report)


def test_ratio_is_not_rounded_up_to_a_bound():
    groups = [0] * 399 + [1] * 601 + [0] * 601 + [1] * 399
    report = fairness_report(nx.empty_graph(2000), np.arange(2000) // 1000, groups)
    assert report.fairness_ratio == 0.798
    assert " 0.79 " in str(report)


def test_users_text_stays_text():
    groups = ["<b>&", "a\x1b[2J\n"] * 4
    report = fairness_report(PATH, ["<i>"] * 3 + ["x"] * 5, groups)
    html = report._repr_html_()
    assert "<b>" not in html
    assert "<i>" not in html
    assert "&lt;b&gt;&amp;" in html
    assert "\x1b" not in str(report)


def test_similar_names_stay_apart():
    table = fairness_report(PATH, HALVES, [1, "1"] * 4).to_pandas()
    assert list(table)[3:] == ["share_1", "share_'1'"]


def test_dict_is_strict_json():
    groups = [np.int64(1), ("f", np.int8(2)), date(2020, 1, 2), np.inf, None, *"aaa"]
    result = fairness_report(PATH, HALVES, groups, missing="group").to_dict()
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    names = [group["name"] for group in result["groups"]]
    assert names == ["a", 1, ["f", 2], "2020-01-02", "inf", None]
    assert result["by_community"][1]["counts"] == [3, 0, 0, 0, 0, 1]


def test_ignored_nodes_count_only_in_sizes():
    groups = [None] * 4 + list("fffm")
    with pytest.raises(ValueError, match="missing for 4"):
        fairness_report(PATH, HALVES, groups)
    report = fairness_report(PATH, HALVES, groups, missing="ignore")
    table = report.to_pandas()
    assert table["size"].tolist() == [4, 4]
    assert table["share_f"].tolist() == pytest.approx([np.nan, 0.75], nan_ok=True)
    assert "4 nodes have no group" in str(report)


def test_empty_graph():
    report = fairness_report(nx.Graph(), [], "gender")
    assert (report.modularity, report.fairness_ratio) == (0, 1)
    assert repr(report).startswith("0 nodes")
    assert report.to_pandas().empty
    assert report.to_dict()["by_community"] == []


def test_pickles():
    report = fairness_report(PATH, HALVES, GENDER)
    assert str(pickle.loads(pickle.dumps(report))) == str(report)
