"""What communities are made of, and what the verdict says about it."""

import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import nx_fairmod as fm
from benchmarks.datasets import load_network
from nx_fairmod.report import _audit
from tests.strategies import as_igraph, as_sets, as_sparse, graphs, modularity

CLIQUES = nx.ring_of_cliques(8, 10)
NODES = np.arange(80)
PAIRS, SEGREGATED, MIXED = NODES // 20, NODES // 10 % 2, NODES % 2
CAVEAT = "by joining segregated subcommunities"


def page(G, communities, attr, **options):
    return fm.fairness_report(G, communities, attr, **options).to_html()


@settings(max_examples=40)
@given(graphs())
def test_subcommunities_are_connected_and_nested_and_audited(G):
    labels = np.random.default_rng(0).integers(3, size=len(G))
    report = fm.fairness_report(G, labels, "group", resolution=1.5)
    finer = report.subcommunities
    names = finer.to_pandas().index
    for (name, _), members in zip(names, finer.communities, strict=True):
        assert set(labels[list(members)]) == {name}
    assert finer.to_pandas()["pieces"].eq(1).all()
    expected = modularity(G, finer.communities, resolution=1.5)
    assert finer.modularity == pytest.approx(expected)
    assert finer.awd == fm.average_wasserstein_distance(G, finer.communities, "group")
    assert finer.awd >= report.awd


def test_they_are_named_by_community_and_rank_in_every_kind_of_graph():
    G = nx.disjoint_union_all(map(nx.complete_graph, [3, 5, 4]))
    for graph in G, as_igraph(G), as_sparse(G):
        report = fm.fairness_report(graph, ["b"] * 8 + ["a"] * 4, [0, 1] * 6)
        sizes = report.subcommunities.to_pandas()["size"]
        assert list(sizes.items()) == [(("b", 0), 5), (("b", 1), 3), (("a", 0), 4)]
        assert as_sets(report.subcommunities.communities)[1] == [0, 1, 2]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_the_null_model_is_the_whole_graphs(kind):
    G, labels = kind(nx.barbell_graph(3, 0).edges), [0] * 6 + [1] * 2
    for weight, count in (1, 3), (100, 2):  # the heavier the rest, the less is expected
        G.add_edge(6, 7, weight=weight)
        report = fm.fairness_report(G, labels, [0, 1] * 4)
        assert len(report.subcommunities.communities) == count


def test_edges_that_leave_a_community_count_in_the_null_model():
    G = nx.Graph([(0, 1), (0, 2, {"weight": 9}), (1, 3, {"weight": 9})])
    report = fm.fairness_report(G, [0, 0, 1, 1], [0, 1] * 2)
    assert len(report.subcommunities.communities) == 4


def test_they_are_found_once_and_only_when_asked_for(monkeypatch):
    calls, find = [], _audit.find_subcommunities
    monkeypatch.setattr(
        _audit, "find_subcommunities", lambda *args: calls.append(1) or find(*args)
    )
    report = fm.fairness_report(CLIQUES, PAIRS, fm.Separately(SEGREGATED, MIXED))
    assert all([str(report), report.to_dict(), report._repr_html_()])
    stored = pickle.loads(pickle.dumps(report))
    assert (calls, stored.subcommunities, stored.communities) == ([], None, None)
    assert CAVEAT not in stored.to_html()
    html = report.to_html()
    assert report.subcommunities.awd == 0.25
    assert pickle.loads(pickle.dumps(report)).to_html() == html
    assert calls == [1]


def test_the_verdict_names_fair_unions_and_their_attribute():
    html = page(CLIQUES, PAIRS, SEGREGATED)
    assert CAVEAT in html
    assert "In the 8 subcommunities, 50% of the nodes are out of proportion" in html
    html = page(CLIQUES, PAIRS, fm.Separately(MIXED, SEGREGATED))
    assert html.count(CAVEAT) == html.count("By attribute 2, the communities get") == 1
    people = fm.Counts(1 + 9 * SEGREGATED, 10 - 9 * SEGREGATED)
    assert "41% of the people are out" in page(CLIQUES, PAIRS, people)


def test_a_small_segregated_group_counts():
    nodes = np.arange(400)
    assert CAVEAT in page(nx.ring_of_cliques(40, 10), nodes // 200, nodes % 200 < 10)


@pytest.mark.parametrize(
    ("communities", "groups"),
    [
        (PAIRS, MIXED),
        (NODES // 10, SEGREGATED),
        (NODES * 0, SEGREGATED),
        (PAIRS, PAIRS),
    ],
)
def test_the_verdict_is_silent_on_mixed_or_unfair_communities(communities, groups):
    assert CAVEAT not in page(CLIQUES, communities, groups)


@pytest.mark.parametrize("seed", range(5))
def test_tiny_subcommunities_are_not_segregated_by_chance(seed):
    G = nx.gnm_random_graph(300, 150, seed=seed)
    groups = np.random.default_rng(seed).integers(3, size=300)
    report = fm.fairness_report(G, np.arange(300) // 150, groups)
    assert report.subcommunities.awd > 5 * report.awd
    assert CAVEAT not in report.to_html()


@pytest.mark.filterwarnings("ignore:.*only by counting:nx_fairmod.FairnessWarning")
@pytest.mark.parametrize(
    ("name", "attr", "segregated"),
    [
        ("cora", "label", True),
        ("polblogs", "leaning", True),
        ("nba", "country", False),
        ("twitch_de", "mature", False),
        ("fb100_amherst", "gender", False),
    ],
)
def test_real_networks(data, name, attr, segregated):
    G = load_network(name, attr, data)
    communities = fm.fair_leiden_communities(G, attr, seed=0, effort=0)
    assert (CAVEAT in page(G, communities, attr)) == segregated
