"""Small teams that are proved best, against every way to form them."""

import random
import warnings
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod._exact.teams import set_partitioning
from nx_fairmod.teams import _form

from ..brute_force import partitions
from . import reference

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")

PRIORITY = "min_friends", "never_alone", "balance", "means"
RULES = {"never_alone": [("help", 1)], "balance": ["sex"], "means": {"mark": 1}}


def rank(G, teams):
    """Return the breaches by priority and then the wishes lost; lower is better."""
    breaches = Counter(rule for rule, *_ in reference.breaches(G, teams, **RULES))
    kept = sum(G.subgraph(team).size() for team in teams)
    return *(breaches[rule] for rule in PRIORITY), -kept


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.sampled_from([(6, 2), (7, 2), (7, 3), (8, 3)]))
def test_teams_called_optimal_are_so(seed, shape):
    rng, (n, n_teams) = random.Random(seed), shape
    G = nx.gnp_random_graph(n, 0.5, seed, directed=True)
    for v, data in G.nodes(data=True):
        data.update(sex=rng.randrange(2), help=int(v < 2), mark=rng.randrange(5))
    teams = fm.form_teams(G, n_teams, apart=[(2, 3)], seed=0, **RULES)
    best = min(
        rank(G, list(map(set, parts)))
        for parts in partitions(list(G))
        if sorted(map(len, parts)) == sorted(map(len, teams))
        and not any({2, 3} <= set(part) for part in parts)
    )
    assert teams.optimal == (best[0] == 0)
    assert rank(G, teams) == best or not teams.optimal


def test_a_large_roster_is_not_called_optimal():
    assert not fm.form_teams(nx.gnm_random_graph(90, 400, 0), 3, seed=0).optimal


@pytest.mark.parametrize(("light", "heavy"), [(1e-300, 1e10), (1, 1e25), (1, 1e9)])
def test_weights_too_far_apart_for_the_solver_are_left_to_the_search(light, heavy):
    G = nx.cycle_graph(8)
    G.add_weighted_edges_from((v, (v + 1) % 8, (light, heavy)[v % 2]) for v in G)
    teams = fm.form_teams(G, size=2, seed=0)
    assert sorted(map(sorted, teams)) == [[0, 7], [1, 2], [3, 4], [5, 6]]
    assert not teams.optimal


def test_a_proof_about_weights_is_not_one_about_the_number_of_wishes():
    G = nx.DiGraph([(0, 1), (1, 0), (2, 3), (3, 2), (1, 2, {"weight": 9})])
    teams = fm.form_teams(G, 2, min_friends=0, seed=0)
    assert (teams.wishes_kept, teams.optimal) == (1, True)
    assert "no teams keep a greater weight of wishes" in str(teams)


def test_a_mean_that_the_check_accepts_is_valid_for_the_exact_method():
    G, means = nx.Graph([(0, 1), (2, 3), (1, 2)]), ([0, 0, 1, 1], 0.5 - 1e-10)
    teams = fm.form_teams(G, 2, means={"mark": means}, min_friends=0, seed=0)
    assert (teams.unmet, teams.wishes_kept, teams.optimal) == ([], 4, True)


def test_effort_bounds_the_exact_method(monkeypatch):
    programs = []
    monkeypatch.setattr(
        set_partitioning,
        "solve_integer_program",
        lambda cost, *_, max_nodes, **__: programs.append((len(cost), max_nodes)),
    )
    monkeypatch.setattr(
        _form, "solve", lambda _, method, *a, **k: method.keywords["start"]
    )
    for effort in 0.01, 0.5, 1:
        fm.form_teams(nx.complete_graph(16), size=4, effort=effort, seed=0)
    assert programs == [(1820, 1500), (1820, 3000)]


def test_a_tiny_roster_is_proved_at_a_low_effort():
    assert fm.form_teams(nx.cycle_graph(12), size=4, effort=0.01, seed=0).optimal


def form(data, name):
    G, rules = fm.read_roster(data / "awkward" / "rosters" / name)
    rules |= {"balance": ["Gender", "Major"], "means": ["Score"]}
    return fm.form_teams(G, size=4, seed=0, **rules)


def test_a_tight_roster_gets_its_optimum(data):
    teams = form(data, "tight_60.csv")
    assert (teams.unmet, teams.wishes_kept, teams.optimal) == ([], 63, True)
    assert "proved" in str(teams)


def test_lower_rules_give_way_where_not_all_can_hold(data):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        teams = form(data, "priority.csv")
    assert teams.unmet
    assert not any("asked for" in sentence for sentence in teams.unmet)
    assert any("cannot all hold" in str(warning.message) for warning in caught)
