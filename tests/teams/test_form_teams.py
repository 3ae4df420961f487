"""`form_teams` on every kind of graph and argument, and what it refuses."""

import itertools
import json
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_fairmod as fm
from nx_fairmod._exact.teams import feasibility
from nx_fairmod.teams import _form
from nx_fairmod.teams import _start as start

from . import reference

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SEX, MARK = list("ffffffmmmmmm"), [1, 2, 3, 4, 5, 6, 6, 5, 4, 3, 2, 1]
PEOPLE = list("abcdefghijkl")


def pupils():
    G = nx.DiGraph(
        (u, PEOPLE[(i + step) % 12]) for step in (1, 2, 6) for i, u in enumerate(PEOPLE)
    )
    for name, values in ("sex", SEX), ("mark", MARK):
        nx.set_node_attributes(G, dict(zip(PEOPLE, values, strict=True)), name)
    return G


def labels(G, **rules):
    return list(fm.form_teams(G, 3, **rules, seed=0).membership.values())


def test_every_kind_of_graph_and_attribute_gives_the_same_teams():
    G = pupils()
    firm = {"balance": ["sex"], "means": {"mark": 1}, "never_alone": [("sex", "f")]}
    by_name = {"apart": [("a", "b")], "pinned": {"c": 2}}
    expected = labels(G, **firm, **by_name)
    g = igraph.Graph.from_networkx(G, vertex_attr_hashable="name")
    by_number = {"apart": np.array([[0, 1]]), "pinned": pd.Series({2: 2.0, 3: None})}
    assert labels(g, **firm, **by_name) == labels(g, **firm, **by_number) == expected
    matrix, frame = nx.to_scipy_sparse_array(G), pd.DataFrame({"sex": SEX})
    for balance, means, never_alone in [
        ({"sex": SEX}, {"mark": (MARK, 1)}, ("sex", "f")),
        (frame, [(np.array(MARK), 1)], {"sex": "f"}),
        (SEX, [(dict(enumerate(MARK)), 1)], [(SEX, "f")]),
        (dict(enumerate(SEX)), [(pd.Series(MARK), 1)], [(frame["sex"], "f")]),
    ]:
        firm = {"balance": balance, "means": means, "never_alone": never_alone}
        assert labels(matrix, **firm, **by_number) == expected


@pytest.mark.parametrize(
    ("n", "size", "expected"),
    [(9, 4, [3, 3, 3]), (10, 4, [3, 3, 4]), (3, 9, [3]), (2, 1, [1, 1]), (0, 4, [])],
)
def test_size_makes_the_fewest_teams_of_about_one_size(n, size, expected):
    teams = fm.form_teams(nx.empty_graph(n), size=size)
    assert sorted(map(len, teams)) == expected
    assert f"{n} people in {len(expected)} team" in str(teams)


def test_weights_rank_wishes_but_rules_go_first():
    G = nx.MultiDiGraph([(0, 1), (1, 0), (2, 3), (3, 3), (0, 2), (0, 2)])
    G.add_weighted_edges_from([(1, 3, 1.5), (1, 2, 0)])
    options = {"size": 2, "pinned": {0: 0}, "min_friends": 0}
    teams = fm.form_teams(G, **options)
    assert (teams, teams.wishes_kept, teams.wishes_made) == ([{0, 2}, {1, 3}], 2, 5)
    assert fm.form_teams(G, **options | {"min_friends": 1}) == [{0, 1}, {2, 3}]


def test_firm_rules_give_way_from_the_last():
    G = nx.empty_graph(6)
    rules = {"balance": {"sex": list("ffmmmm")}, "never_alone": [("sex", "f")]}
    with pytest.warns(fm.FairnessWarning, match="a fair share is 1"):
        teams = fm.form_teams(G, 2, pinned={0: 0}, **rules)
    assert teams.unmet[1] == (
        "Team 2 has 0 with sex f (a fair share is 1) and 3 with sex m (a fair share "
        "is 2)."
    )
    G.add_edges_from([(0, 2), (2, 3), (1, 4), (4, 5)])
    with pytest.raises(nx.NetworkXUnfeasible, match="0 is the only one in team 1 with"):
        fm.form_teams(G, 2, pinned={0: 0}, strict=True, **rules)


def test_the_default_tolerance_is_half_a_standard_error():
    G, marks = nx.empty_graph(8), [0, 0, 0, 4, 4, 4, 4, 0]
    with pytest.warns(fm.FairnessWarning):
        teams = fm.form_teams(
            G, 2, means={"mark": marks}, pinned=dict.fromkeys(range(4), 0)
        )
    assert teams.unmet[0] == (
        "Team 1 has a mean mark of 1.00, which is more than 0.5 below the overall 2.00."
    )


def test_teams_serve_as_communities():
    G = pupils()
    teams = fm.form_teams(G, size=[2, 4, 6], balance="sex", means={"mark": 3}, seed=0)
    assert list(map(len, teams)) == [2, 4, 6]
    assert fm.fairness_ratio(G, teams, "sex") == 1
    assert nx.community.modularity(G, teams) == nx.community.modularity(G, teams[:])
    assert pickle.loads(pickle.dumps(teams)) == teams
    table = teams.to_pandas()
    assert table["team"].to_dict() == teams.membership
    assert table["wishes_kept"].sum() == teams.wishes_kept
    last = json.loads(json.dumps(teams.to_dict()))["teams"][2]
    assert (last["team"], set(last["members"])) == (3, teams[2])
    assert last["balance"] == {"sex": {"f": 3, "m": 3}}
    assert last["means"]["mark"] == np.mean([G.nodes[v]["mark"] for v in teams[2]])


def test_two_columns_of_one_name_are_both_balanced():
    columns = [pd.Series(list(values), name="x") for values in ("aabb", "abab")]
    teams = fm.form_teams(nx.empty_graph(4), 2, balance=columns, pinned={0: 0}, seed=0)
    assert teams == [{0, 3}, {1, 2}]
    assert list(teams.to_dict()["teams"][0]["balance"]) == ["x", "x (2)"]


def test_only_printing_shows_a_long_list_in_full():
    teams = fm.form_teams(nx.empty_graph(70), size=2, effort=0)
    assert "Team 35:" in str(teams)
    assert "Team 31" not in repr(teams) + teams._repr_html_()


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (
            {"together": ["ab", "de", "bc"], "apart": ["ak", "ac"]},
            "a is with b; b is with c; a is apart from c. Two people would be both",
        ),
        (
            {"together": ["ab"], "pinned": {"a": 0, "b": 1, "c": 1}},
            "a is with b; a is pinned to one team; b is pinned to another. ",
        ),
        (
            {"together": ["abc", "cde"]},
            "a is with b and c; c is with d and e. That is 5",
        ),
        ({"pinned": dict.fromkeys("abcde", 1)}, "a, b, c, d and e are pinned to one"),
        (
            {"apart": ["kl", "abcd"]},
            "a, b, c and d are all apart. That takes more teams",
        ),
        (
            {"apart": ["ae", *itertools.combinations("abcd", 2)]},
            "a is apart from b; a is apart from c; a is apart from d; b is apart",
        ),
        (
            {"together": ["abc", "def", "ghi", "jk"]},
            "a is .* not fit into 3 teams of 4",
        ),
    ],
)
def test_a_clash_names_just_the_rules_at_fault(rules, words):
    rules = {k: v if k == "pinned" else list(map(tuple, v)) for k, v in rules.items()}
    with pytest.raises(nx.NetworkXUnfeasible, match=f"cannot all hold: {words}"):
        fm.form_teams(pupils(), 3, **rules)


def test_hard_rules_that_leave_no_slack_hold_without_the_integer_program(monkeypatch):
    monkeypatch.delattr(start, "solve")
    blocks = [range(i, i + 2) for i in range(0, 200, 5)]
    blocks += [range(i + 2, i + 5) for i in range(0, 200, 5)]
    apart = [(i, (i + step) % 200) for i in range(200) for step in (7, 11, 23)]
    teams = fm.form_teams(nx.empty_graph(200), 40, together=blocks, apart=apart, seed=0)
    assert reference.hard_rules_hold(teams.membership, 40, blocks, apart)


@pytest.mark.parametrize("private", [False, True])
def test_the_rule_on_friends_is_true_of_those_who_named_fewer(private):
    teams = fm.form_teams(nx.Graph([(0, 1), (2, 3)]), 2, min_friends=2, seed=0)
    page = teams.to_html(private=private)
    assert "Every rule is met." in page
    assert "with at least 2 of them, or with all if they named fewer." in page


def test_nothing_is_called_impossible_without_proof(monkeypatch):
    monkeypatch.setattr(feasibility, "_MOST_ENTRIES", 0)
    with pytest.raises(nx.NetworkXUnfeasible, match="though one may exist"):
        fm.form_teams(nx.empty_graph(6), 2, apart=nx.cycle_graph(5).edges)


def test_teams_that_break_a_hard_rule_are_never_returned(monkeypatch):
    monkeypatch.setattr(_form, "solve", lambda *_, **__: np.array([1, 1, 0, 0]))
    with pytest.raises(RuntimeError, match="broke a hard rule"):
        fm.form_teams(nx.empty_graph(4), 2, pinned={0: 0}, effort=0)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"n_teams": None}, ValueError, "either n_teams or size"),
        ({"size": 4}, ValueError, "either n_teams or size"),
        ({"n_teams": 13}, ValueError, "too many for 12 people"),
        ({"n_teams": None, "size": [5, 5]}, ValueError, "12 people, but 5, 5 makes 10"),
        ({"n_teams": None, "size": [12, 0]}, ValueError, "size must be a whole number"),
        ({"balance": ["Sex"]}, ValueError, "not a node attribute; the nearest: 'sex'"),
        (
            {"balance": {"age": [1, 2]}},
            ValueError,
            "balance cannot use age: .* 2 values",
        ),
        ({"means": ["sex"]}, ValueError, "needs numbers, but 'a' has the sex 'f'"),
        ({"means": [[np.inf] * 12]}, ValueError, "needs numbers"),
        ({"means": {"mark": -1}}, ValueError, "tolerance of means mark must be"),
        ({"never_alone": ["sex"]}, TypeError, r"\(attribute, value\) pairs"),
        ({"never_alone": [("sex", "F")]}, ValueError, "nobody has .* nearest: 'f'"),
        ({"together": ["a", "b"]}, TypeError, "list of collections of nodes"),
        (
            {"apart": [("a", "B")]},
            ValueError,
            "'B', which is not a node .* nearest: 'b'",
        ),
        ({"apart": [("a", "a")]}, ValueError, "'a' apart from themselves"),
        ({"pinned": {"a": 3}}, ValueError, "numbered 0 to 2"),
        ({"pinned": [0, 1]}, TypeError, "must map nodes to team numbers"),
        ({"min_friends": 1.5}, ValueError, "min_friends must be a whole number"),
        ({"effort": -1}, ValueError, "effort must be"),
    ],
)
def test_bad_arguments(options, error, words):
    with pytest.raises(error, match=words):
        fm.form_teams(pupils(), **{"n_teams": 3} | options)


@pytest.mark.parametrize(
    "rules",
    [{"apart": [(0, 1)]}, {"pinned": {0: 0, 1: 1}}, {"together": [(1, 2), (2, 3)]}],
)
def test_an_only_friend_gives_way_to_a_hard_rule(rules):
    G = nx.empty_graph(9, nx.DiGraph)
    G.add_edges_from([(0, 1), (4, 5), (6, 7)])
    with pytest.warns(fm.FairnessWarning):
        teams = fm.form_teams(G, 3, **rules, seed=0)
    assert (teams.wishes_kept, len(teams.unmet)) == (2, 1)
    assert teams.membership[0] != teams.membership[1]


def test_chains_of_only_friends_stay_whole():
    G = nx.disjoint_union_all([nx.path_graph(5, nx.DiGraph)] * 24)
    sex = [v // 5 % 2 for v in G]
    teams = fm.form_teams(G, 12, balance=[sex], seed=0)
    assert teams.wishes_kept == teams.wishes_made == 96
    assert all(sum(sex[v] for v in team) == 5 for team in teams)
