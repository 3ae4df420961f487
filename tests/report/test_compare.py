import pickle
from heapq import heappop

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from networkx.algorithms.community.quality import NotAPartition
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

import nx_fairmod as fm
from nx_fairmod import compare_communities
from nx_fairmod.report import _matching

PATH, GENDER = nx.path_graph(8), list("fffmfmmm")
BEFORE, AFTER = list("aaaabbbb"), [1, 1, 0, 0, 0, 0, 0, 2]

labels = st.none() | st.integers(0, 6)


def words(change):
    return " ".join(str(change).split())


@given(st.lists(st.tuples(labels, labels), max_size=40))
def test_the_most_nodes_stay(pairs):
    pairs = [(0, 0), *pairs]
    before, after = map(list, zip(*pairs, strict=True))
    change = compare_communities(nx.empty_graph(len(pairs)), before, after)
    old, new = np.transpose([pair for pair in pairs if None not in pair])
    shared = pd.crosstab(old, new).to_numpy()
    most = shared[linear_sum_assignment(shared, maximize=True)].sum()
    assert len(change.moved) == len(old) - most
    assert change.ari == pytest.approx(adjusted_rand_score(old, new), abs=1e-9)
    assert change.nmi == pytest.approx(normalized_mutual_info_score(old, new), abs=1e-9)

    table = change.to_pandas()
    assert table["before"].tolist() == before
    renaming = set(zip(after, table["after"], strict=True))
    assert len(renaming) == len(set(after)) == len(set(table["after"]))
    differs = table.dropna().query("before != after")
    assert set(differs.index) == set(table.index[table["moved"]]) == change.moved
    assert f"of {len(old)} node" in words(change)


@pytest.mark.parametrize("counts", [(5, 5), (40, 25), (25, 40), (300, 300), (600, 900)])
def test_the_most_nodes_stay_between_unrelated_partitions(counts):
    before, after = np.random.default_rng(0).integers(counts, size=(3000, 2)).T
    shared = pd.crosstab(before, after).to_numpy()
    most = shared[linear_sum_assignment(shared, maximize=True)].sum()
    assert len(compare_communities(nx.empty_graph(3000), before, after).moved) == (
        3000 - most
    )


def test_shifted_pairs_take_no_quadratic_work(monkeypatch):
    steps, nodes = [], np.arange(20_000)
    monkeypatch.setattr(_matching, "heappop", lambda q: steps.append(1) or heappop(q))
    names = np.random.default_rng(0).permutation(len(nodes))
    G = scipy.sparse.csr_array((len(nodes), len(nodes)))
    change = compare_communities(G, names[nodes // 2], names[(nodes + 1) // 2])
    assert len(change.moved) == len(nodes) // 2
    assert len(nodes) // 2 <= len(steps) < 10 * len(nodes)


def test_the_largest_overlap_is_not_always_matched():
    change = compare_communities(nx.empty_graph(7), list("aaaaabb"), list("xxxyyxx"))
    assert change.moved == {0, 1, 2}


def test_printed():
    assert words(compare_communities(PATH, BEFORE, AFTER, GENDER)) == (
        "3 of 8 nodes moved (37.5%). Their median degree is 2, and that of the others "
        "2. The adjusted Rand index is 0.04, and the normalised mutual information "
        "0.34. flow nodes a -> b 2 b -> new 1 1 "
        "group nodes moved share f 4 1 25.0% m 4 2 50.0% "
        "degree nodes moved share 1 2 1 50.0% 2-3 6 2 33.3%"
    )


def test_every_kind_of_graph_gives_one_table():
    G = nx.MultiDiGraph([*nx.DiGraph(PATH).edges, (0, 1), (3, 3)])
    expected = compare_communities(PATH, BEFORE, AFTER, GENDER).to_pandas()
    assert list(expected) == ["before", "after", "moved", "degree", "group"]
    assert expected["degree"].to_dict() == dict(PATH.degree)
    for graph in G, igraph.Graph.from_networkx(G), nx.to_scipy_sparse_array(G):
        change = compare_communities(graph, BEFORE, AFTER, GENDER)
        assert change.moved == {2, 3, 7}
        assert change.to_pandas().equals(expected)


def test_newcomers_and_leavers_have_not_moved():
    before = {3: ["gone", "ann", "bo"], 5: ["cy", "di"], 8: ["also gone"]}
    after = [{"cy"}, {"ann", "bo", "ed"}, {"stranger"}, {"flo"}]
    G = nx.path_graph(["ann", "bo", "cy", "di", "ed", "flo"])
    change = compare_communities(G, before, after)
    assert (change.moved, change.ari, change.nmi) == (set(), 1, 1)
    assert change.to_pandas()["after"].tolist() == [3, 3, 5, None, 3, 9]
    assert words(change) == (
        "None of 3 nodes moved. 3 more nodes are not in both partitions."
    )


def test_a_new_label_is_never_an_old_one():
    change = compare_communities(nx.path_graph(3), ["new 1"] * 3, [0, 0, 1])
    assert change.to_pandas()["after"].tolist() == ["new 1", "new 1", "new 2"]


def test_tuples_as_nodes_and_labels():
    G = nx.grid_2d_graph(2, 2)
    change = compare_communities(G, {v: (v[0], "x") for v in G}, [set(G)])
    assert change.to_pandas()["before"].to_dict() == {v: (v[0], "x") for v in G}


def test_several_attributes_and_counts():
    shift = pd.Series([1, 2] * 4, name="shift")
    change = compare_communities(PATH, BEFORE, AFTER, fm.Separately(GENDER, shift))
    assert change.to_pandas()["group"][3] == ("m", 2)
    assert "shift nodes moved share 1 4 1 25.0% 2 4 2 50.0%" in words(change)
    alone = compare_communities(PATH, BEFORE, AFTER, fm.Separately(shift))
    assert "shift nodes moved share" in words(alone)
    people = fm.Counts(pd.DataFrame({"young": range(8), "old": [1] * 8}))
    change = compare_communities(PATH, BEFORE, AFTER, people)
    assert change.to_pandas()["group"][3] == (3, 1)
    assert "people moved share young 28 12 42.9% old 8 3 37.5%" in words(change)


def test_ignored_nodes_are_in_no_groups_row():
    groups = [None] * 4 + GENDER[4:]
    change = compare_communities(PATH, BEFORE, AFTER, groups, missing="ignore")
    assert "share m 3 1 33.3% f 1 0 0.0% degree" in words(change)


def test_refusals():
    with pytest.raises(ValueError, match="no node of G has a community in both"):
        compare_communities(PATH, [set("01234567")], AFTER)
    with pytest.raises(NotAPartition, match=r"after is not .* 7 labels for 8 nodes"):
        compare_communities(PATH, BEFORE, AFTER[1:])
    with pytest.raises(TypeError, match="result of compare_communities"):
        fm.plot.flows(AFTER)


def test_empty_graph():
    change = compare_communities(nx.Graph(), [], [])
    assert (change.moved, change.ari) == (set(), 1)
    assert change.to_pandas().empty
    with pytest.raises(ValueError, match="nothing to draw"):
        fm.plot.flows(change)


def test_pickles_and_keeps_text_as_text():
    change = compare_communities(PATH, ["\x1b[2J"] * 8, AFTER, ["$a$\n", "b"] * 4)
    assert str(pickle.loads(pickle.dumps(change))) == str(change)
    assert "\x1b" not in str(change)


def test_stays_small_with_many_communities_and_groups():
    nodes = np.arange(60_000)
    G = scipy.sparse.csr_array((len(nodes), len(nodes)))
    after = np.where(nodes % 10, nodes // 10, 6000 - nodes // 10)
    change = compare_communities(G, nodes // 10, after, nodes % 50)
    assert change.moved == set(range(0, 60_000, 10)) - {30_000}
    assert len(str(change).splitlines()) < 35
    assert "flow (10 of 5,999)" in str(change)
    assert "group (10 of 50)" in str(change)
    assert len(fm.plot.flows(change, ax=Figure().subplots()).texts) == 2 * 13


@pytest.mark.parametrize(
    ("limit", "names"),
    [
        (3, ["b (4)", "a (4)", "b (5)", "a (2)", "new 1 (1)"]),
        (1, ["b (4)", "others (4)", "b (5)", "others (3)"]),
    ],
)
def test_the_bands_are_as_thick_as_the_flows(limit, names):
    change = compare_communities(PATH, BEFORE, AFTER)
    ax = fm.plot.flows(change, ax=Figure().subplots(), max_communities=limit)
    assert [text.get_text() for text in ax.texts] == names
    thickness = {True: [], False: []}
    for band in ax.collections:
        x, y = band.get_paths()[0].vertices.T
        thickness[band.get_alpha() > 0.5].append(round(np.ptp(y[x == 0])))
    assert (sorted(thickness[True]), sorted(thickness[False])) == ([1, 2], [2, 3])
