"""Small teams that are proved best, against every way to form them."""

import random
import warnings
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm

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
