import json
import pickle
from collections import Counter, defaultdict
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


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_ties_agree_with_a_count_by_hand(kind):
    rng = np.random.default_rng(1)
    G = nx.empty_graph(40, kind)
    G.add_weighted_edges_from(rng.integers(0, [38, 38, 4], (60, 3)).tolist())
    G.add_edges_from([(3, 3), (38, 38)], weight=2.5)
    groups, labels = [*rng.choice(["a", "b", None], 39), "c"], rng.integers(4, size=40)
    held, kept, homes = Counter(), Counter(), defaultdict(set)
    for u, v, weight in G.edges(data="weight"):
        for node, other in (u, v), (v, u):
            held[groups[node]] += weight
            kept[groups[node]] += weight * (labels[u] == labels[v])
            if weight and u != v:
                homes[node].add(labels[other])
    alone = Counter(groups[v] for v in homes if labels[v] not in homes[v])

    report = fairness_report(G, labels, groups, missing="ignore")
    shares = {"a": kept["a"] / held["a"], "b": kept["b"] / held["b"], "c": None}
    assert report.ties_kept == pytest.approx(shares)
    facts = report.to_dict()
    assert facts["alone"] == report.alone == alone.total() > alone[None] > 0
    for group in facts["groups"]:
        assert group["alone"] == alone[group["name"]]
        assert group["ties_kept"] == report.ties_kept[group["name"]]


def test_text_points_to_the_cure_only_if_someone_is_alone():
    assert "min_neighbors" not in str(fairness_report(PATH, HALVES, GENDER))
    text = " ".join(str(fairness_report(PATH, [0] * 7 + [1], GENDER)).split())
    assert "1 node has neighbours, but none" in text
    assert "A search with min_neighbors prevents" in text


def test_who_pays():
    # The two cliques keep all their ties until two of the small one move over.
    G = nx.disjoint_union(nx.complete_graph(6), nx.complete_graph(4))
    groups = ["many"] * 6 + ["few"] * 4
    plain = fairness_report(G, groups, groups)
    fair = fairness_report(G, [0] * 8 + [1] * 2, groups)
    text = " ".join(fair.to_string(plain=plain).split())
    assert "many 6 0 100.0% 100.0% +0.0 few 4 0 33.3% 100.0% -66.7" in text
    assert "Group few pays most: it keeps 33.3% of its ties, against 100.0%" in text
    assert "No group keeps fewer" in plain.to_string(plain=fair)


def test_plain_may_list_the_nodes_in_another_order():
    nx.set_node_attributes(G := nx.path_graph(4), dict(enumerate("ffmm")), "group")
    backwards = nx.Graph()
    backwards.add_nodes_from(reversed(list(G.nodes(data=True))))
    backwards.add_edges_from(G.edges)
    plain = fairness_report(backwards, [{0}, {1, 2, 3}], "group")
    text = fairness_report(G, [set(G)], "group").to_string(plain=plain)
    assert "f 2 0 100.0% 33.3% +66.7" in " ".join(text.split())


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"plain": HALVES}, TypeError, "plain must be"),
        (
            {"plain": fairness_report(PATH, HALVES, list("ab" * 4))},
            ValueError,
            "groups",
        ),
        (
            {"plain": fairness_report(nx.star_graph(7), HALVES, GENDER)},
            ValueError,
            "other edges",
        ),
        ({"settings": "seed=0"}, TypeError, "settings"),
        ({"min_ratio": 80}, ValueError, "min_ratio"),
    ],
)
def test_page_names_the_fault(options, error, message):
    with pytest.raises(error, match=message):
        fairness_report(PATH, HALVES, GENDER).to_html(**options)


def test_chance_is_repeatable_and_said_in_words():
    G, halves = nx.path_graph(40), np.arange(40) // 20
    report = fairness_report(G, halves, halves)
    assert "more than chance (p = 0.0001, from 9,999 shuffles)" in str(report)
    report = fairness_report(PATH, HALVES, GENDER)
    assert "without the attribute, chance could explain" in str(report)
    assert report.chance.pvalue == pytest.approx(34 / 70, abs=0.02)
    assert report.to_dict() == fairness_report(PATH, HALVES, GENDER).to_dict()
