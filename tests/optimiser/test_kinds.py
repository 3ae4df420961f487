"""`Separately` and `Counts`, through the measures, the searches and the report."""

import json
import pickle
import random

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot

import nx_fairmod as fm

from ..brute_force import holds_together, keeps
from ..dense_fairfn import dense_merges
from ..strategies import as_igraph, as_sets, as_sparse, graphs, groups_of

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")

seeds = st.integers(0, 2**32)
MEASURES = [
    fm.fairness_modularity,
    fm.fairness_ratio,
    fm.average_wasserstein_distance,
    fm.balance,
    fm.proportional_balance,
]
SEARCHES = [
    lambda G, attr: fm.fair_leiden_communities(G, attr, seed=0),
    lambda G, attr: fm.fair_louvain_communities(G, attr, seed=0),
    lambda G, attr: fm.rebalance_communities(
        G, [v % 3 for v in range(34)], attr, seed=0
    ),
    lambda G, attr: fm.fair_partition(G, attr, 2, tolerance=0.1, seed=0),
    lambda G, attr: fm.fairness_frontier(G, attr, ratios=[0.8], seed=0)[0].communities,
]

KARATE = nx.karate_club_graph()
for v, data in KARATE.nodes(data=True):
    data.update(year=v % 2, adults=1 + v % 3, children=3 * (data["club"] == "Officer"))
SEPARATE, PEOPLE = fm.Separately("club", "year"), fm.Counts("adults", "children")
HALVES = [set(range(17)), set(range(17, 34))]


def draw_attributes(rng, n):
    return [[rng.randrange(2) for _ in range(n)] for _ in range(rng.randint(2, 3))]


def draw_counts(rng, n):
    """Return a row for each node. Some hold nobody, but not the first."""
    width = rng.randint(1, 3)
    table = np.array([rng.choices([0, 0, 1, 2, 5], k=width) for _ in range(n)])
    table[0, 0] += 2
    return table


def as_people(table, labels):
    """Return each person's community and group."""
    nodes, groups = np.repeat(np.nonzero(table), table[table > 0], axis=1)
    return np.asarray(labels)[nodes], groups.tolist()


def is_proportional(labels, groups):
    table = pd.crosstab(np.asarray(labels), np.asarray(groups)).to_numpy()
    return (table * table.sum() == np.outer(table.sum(1), table.sum(0))).all()


@given(seeds, st.integers(1, 8))
def test_theorem_3_2_holds_for_separate_attributes(seed, n):
    rng = random.Random(seed)
    attributes, labels = draw_attributes(rng, n), rng.choices([0, 1], k=n)
    score = fm.fairness_modularity(nx.path_graph(n), labels, fm.Separately(*attributes))
    assert score >= 0
    assert (score == 0) == all(is_proportional(labels, a) for a in attributes)


@given(seeds, st.integers(1, 6), st.booleans())
def test_theorem_3_2_holds_for_counts(seed, n, proportional):
    rng = random.Random(seed)
    table, labels = draw_counts(rng, n), rng.choices([0, 1, 2], k=n)
    if proportional:
        table = np.outer(table[:, 0], [2, 3])
    score = fm.fairness_modularity(nx.path_graph(n), labels, fm.Counts(table))
    assert score >= 0
    assert (score == 0) == is_proportional(*as_people(table, labels))


@given(seeds, st.integers(1, 20))
def test_separate_measures_are_the_least_ratio_and_the_mean_of_the_rest(seed, n):
    rng, G = random.Random(seed), nx.path_graph(n)
    attributes, labels = draw_attributes(rng, n), rng.choices([0, 1, 2], k=n)
    for measure, combine in zip(MEASURES, [np.mean, min, np.mean], strict=False):
        expected = combine([measure(G, labels, a) for a in attributes])
        assert measure(G, labels, fm.Separately(*attributes)) == pytest.approx(expected)


@pytest.mark.parametrize("measure", MEASURES)
@settings(max_examples=40)
@given(seeds, st.integers(1, 12))
def test_counts_measure_the_same_as_their_people(measure, seed, n):
    rng = random.Random(seed)
    table, labels = draw_counts(rng, n), rng.choices([0, 1, 2], k=n)
    places, groups = as_people(table, labels)
    expected = measure(nx.empty_graph(len(groups)), places, groups)
    assert measure(nx.path_graph(n), labels, fm.Counts(table)) == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    "search", [fm.fair_greedy_modularity_communities, fm.fair_leiden_communities]
)
@settings(max_examples=25)
@given(G=graphs(20, 3))
def test_one_hot_counts_and_a_single_attribute_equal_the_plain_call(search, G):
    options = {"seed": 0} if search is fm.fair_leiden_communities else {}
    plain = search(G, "group", **options)
    assert search(G, fm.Counts(np.eye(3, dtype=int)[groups_of(G)]), **options) == plain
    assert search(G, fm.Separately("group"), **options) == plain


@settings(max_examples=60)
@given(graphs(20), seeds, st.booleans())
def test_fairfn_with_counts_is_algorithm_1(G, seed, strict):
    table = draw_counts(random.Random(seed), len(G))
    found = fm.fair_greedy_dendrogram(G, fm.Counts(table), "weight", strict=strict)
    assert found.merges.tolist() == dense_merges(G, table @ table.T, strict=strict)


def draw_limits(rng, total):
    limits = {"min_ratio": rng.choice([0, 0.5, 0.8]), "slack": rng.choice([0, 1])}
    if rng.random() < 0.5:
        limits["n_communities"] = rng.choice([None, 2, 3])
        limits["min_size"] = rng.choice([None, 2, total // 4 + 1])
        limits["max_size"] = rng.choice([None, 2 * total // 3 + 1])
    return limits


@pytest.mark.parametrize("counted", [False, True])
@settings(max_examples=120)
@given(graphs(24), seeds, st.booleans(), st.integers(0, 2), st.booleans())
def test_every_promise_holds(counted, G, seed, connected, min_neighbors, rebalance):
    rng = random.Random(seed)
    table, attributes = draw_counts(rng, len(G)), draw_attributes(rng, len(G))
    attr = fm.Counts(table) if counted else fm.Separately(*attributes)
    limits = draw_limits(rng, int(table.sum()) if counted else len(G))
    cohesion = {"connected": connected, "min_neighbors": min_neighbors}
    options = limits | cohesion | {"seed": seed}
    try:
        if rebalance:
            found = fm.rebalance_communities(G, [v % 3 for v in G], attr, **options)
        else:
            found = fm.fair_leiden_communities(G, attr, effort=0.05, **options)
    except (nx.NetworkXUnfeasible, ValueError):
        assert any(map(limits.get, ["n_communities", "min_size", "max_size"]))
        return
    assert nx.community.is_partition(G, found)
    assert holds_together(G, found, **cohesion)
    assert limits.pop("n_communities", None) in (None, len(found))
    if counted:
        label = {v: i for i, members in enumerate(found) for v in members}
        places, groups = as_people(table, [label[v] for v in G])
        found = [np.flatnonzero(places == i).tolist() for i in range(len(found))]
        found = [people for people in found if people or limits.get("min_size")]
        attributes = [groups]
    assert all(keeps(found, groups, **limits) for groups in attributes)


@pytest.mark.parametrize("attr", [SEPARATE, PEOPLE], ids=repr)
@pytest.mark.parametrize("search", SEARCHES)
def test_every_kind_of_graph_gets_the_same_fair_answer(search, attr):
    found = search(KARATE, attr)
    assert len(found) > 1
    assert fm.fairness_ratio(KARATE, found, attr) >= 0.8
    assert as_sets(search(as_igraph(KARATE), attr)) == as_sets(found)
    columns = type(attr)(*(dict(KARATE.nodes(name)) for name in attr.parts))
    assert as_sets(search(as_sparse(KARATE), columns)) == as_sets(found)


def test_the_backend_takes_both_kinds():
    for attr in SEPARATE, PEOPLE:
        found = nx.community.louvain_communities(
            KARATE, seed=0, backend="fairmod", attr=attr
        )
        assert found == fm.fair_louvain_communities(KARATE, attr, seed=0)


def test_a_table_of_counts_may_take_any_form():
    frame = pd.DataFrame.from_dict(dict(KARATE.nodes), orient="index")[
        list(PEOPLE.parts)
    ]
    array, expected = frame.to_numpy(), fm.fairness_modularity(KARATE, HALVES, PEOPLE)
    for table in (
        frame[::-1],
        array * 1.0,
        array.tolist(),
        scipy.sparse.csr_array(array),
    ):
        assert fm.fairness_modularity(KARATE, HALVES, fm.Counts(table)) == expected


def test_billions_of_people_stay_exact():
    G, big = nx.path_graph(2), 2**29 - 1
    assert fm.fairness_modularity(G, [0, 1], fm.Counts([[big, big], [big, big]])) == 0
    uneven = fm.Counts([[big, big], [big, big + 1]])
    assert fm.fairness_modularity(G, [0, 1], uneven) > 0
    assert len(fm.fair_leiden_communities(G, uneven, min_ratio=1, resolution=9)) == 1


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([[1, -1], [1, 1]], "node 0 has the count -1 for 'group 2'"),
        ([[1, 1], [1.5, 1]], "node 1 has the count 1.5"),
        ([[1, 1], [None, 1]], "node 1 has no count"),
        ([[1, 1], [np.nan, 1]], "node 1 has no count"),
        ([[1, 1], ["2", 1]], "node 1 has the count '2'"),
        ([[2**30, 2**30], [1, 1]], "add up to 2,147,483,650 people"),
        ([[0, 0], [0, 0]], "add up to 0 people"),
        ([[1, 1]], "needs 2 rows"),
        ([[1, 1], [1]], "rows of equal length"),
    ],
)
def test_bad_counts_are_named(table, message):
    with pytest.raises(ValueError, match=message):
        fm.fair_leiden_communities(nx.path_graph(2), fm.Counts(table))


def test_missing_is_checked_although_counts_may_have_no_gaps():
    with pytest.raises(ValueError, match="missing must be"):
        fm.fairness_ratio(KARATE, HALVES, PEOPLE, missing="skip")


def test_an_error_names_its_attribute():
    gaps = pd.Series([None, *[1] * 33], name="age")
    with pytest.raises(ValueError, match=r"in 'age' of Separately.* missing for 1 of"):
        fm.fairness_ratio(KARATE, HALVES, fm.Separately("club", gaps))


def test_a_function_says_when_a_kind_has_no_meaning_for_it():
    with pytest.raises((TypeError, ValueError), match="fair_leiden_communities"):
        fm.fair_greedy_modularity_communities(KARATE, SEPARATE)
    with pytest.raises((TypeError, ValueError), match="Counts"):
        fm.fairness_test(KARATE, HALVES, PEOPLE)
    for attr in SEPARATE, PEOPLE:
        with pytest.raises((TypeError, ValueError), match=type(attr).__name__):
            fm.protected_group_network(KARATE, attr)


def test_a_report_has_a_section_for_each_attribute():
    report = fm.fairness_report(KARATE, HALVES, SEPARATE)
    assert report.fairness_ratio == fm.fairness_ratio(KARATE, HALVES, "club")
    for shown in str(report), report.to_html():
        assert "By club" in shown
        assert "By year" in shown
    for section in report.to_dict()["attributes"]:
        alone = fm.fairness_report(KARATE, HALVES, section["name"]).to_dict()
        assert section["by_community"] == alone["by_community"]
    assert report.to_pandas()["share_year_1"].tolist() == [8 / 17, 9 / 17]
    assert report.chance.pvalue < 0.01


def test_a_report_of_counts_is_in_people():
    report = fm.fairness_report(KARATE, HALVES, PEOPLE)
    assert report.to_pandas()["size"].tolist() == [42, 76]
    assert "34 nodes of 118 people" in str(report)
    assert report.chance is None


@pytest.mark.parametrize("attr", [SEPARATE, PEOPLE], ids=repr)
def test_a_report_can_be_stored_and_shown(attr, open_page):
    report = fm.fairness_report(KARATE, HALVES, attr)
    assert pickle.loads(pickle.dumps(report)).to_dict() == report.to_dict()
    assert json.loads(json.dumps(report.to_dict(), allow_nan=False))["nodes"] == 34
    assert report.summary in open_page(report.to_html(), 360).inner_text("body")


@pytest.mark.parametrize("draw", ["composition", "network"])
def test_plots_have_a_panel_for_each_attribute(draw):
    matplotlib.use("agg")
    panels = getattr(fm.plot, draw)(KARATE, HALVES, SEPARATE).child_axes
    assert [panel.get_title("left") for panel in panels] == ["club", "year"]
    legend = getattr(fm.plot, draw)(KARATE, HALVES, PEOPLE).get_legend()
    names = {text.get_text().removeprefix("mostly ") for text in legend.get_texts()}
    assert {"adults", "children"} <= names
    pyplot.close("all")


@pytest.mark.parametrize("copies", [1, 20])
@pytest.mark.parametrize("least", [1, 3])
@pytest.mark.parametrize("seed", range(3))
def test_a_least_size_rules_out_communities_of_nobody(copies, least, seed):
    G = nx.Graph((v, v + 1) for v in range(0, 4 * copies, 2))
    people = [2, 2, 0, 0] * copies
    found = fm.fair_leiden_communities(G, fm.Counts(people), min_size=least, seed=seed)
    assert [sum(people[v] for v in members) for members in found] == [4] * copies


def test_without_a_least_size_a_community_may_hold_nobody():
    G, people = nx.Graph([(0, 1), (2, 3)]), fm.Counts([1, 1, 0, 0])
    assert len(fm.fair_leiden_communities(G, people, seed=0)) == 2
    assert len(fm.fair_leiden_communities(G, people, n_communities=3, seed=0)) == 3
    with pytest.raises(nx.NetworkXUnfeasible, match="proved"):
        fm.fair_leiden_communities(G, people, n_communities=3, min_size=1)
