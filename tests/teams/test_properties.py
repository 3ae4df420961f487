"""What `form_teams` promises, on problems that Hypothesis makes up."""

import itertools
import random
import re
import warnings
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod.teams import _start as start

from . import reference

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")
seeds = st.integers(0, 2**32)


@st.composite
def hard_problems(draw):
    """Few enough people to try every assignment, under rules that often clash."""
    sizes = draw(st.lists(st.integers(1, 3), min_size=2, max_size=3))
    people = [f"p{i}" for i in range(sum(sizes))]
    groups = st.lists(st.sampled_from(people), min_size=2, max_size=3, unique=True)
    teams = st.integers(0, len(sizes) - 1)
    rules = {
        "together": draw(st.lists(groups, max_size=2)),
        "apart": draw(st.lists(groups, max_size=3)),
        "pinned": draw(st.dictionaries(st.sampled_from(people), teams, max_size=3)),
    }
    return people, draw(st.sampled_from([sizes, len(sizes)])), rules


def possible(people, sizes, rules):
    teams = range(sizes if isinstance(sizes, int) else len(sizes))
    return any(
        reference.hard_rules_hold(
            dict(zip(people, labels, strict=True)), sizes, **rules
        )
        for labels in itertools.product(teams, repeat=len(people))
    )


@pytest.mark.parametrize("skipped", [None, "pack", "min_conflicts"])
@settings(max_examples=60)
@given(hard_problems(), seeds)
def test_hard_rules_hold_whenever_they_can(skipped, problem, seed):
    people, sizes, rules = problem
    G = nx.cycle_graph(people)
    count = {"n_teams" if isinstance(sizes, int) else "size": sizes}
    with pytest.MonkeyPatch.context() as patch:
        if skipped:  # so that the integer program does that step's work
            patch.setattr(start, skipped, lambda *_: None)
        try:
            teams = fm.form_teams(G, **count, **rules, effort=0, seed=seed)
        except nx.NetworkXUnfeasible as error:
            named = set(re.findall(r"p\d", str(error)))
        else:
            assert reference.hard_rules_hold(teams.membership, sizes, **rules)
            return
    theirs = {
        "together": [group for group in rules["together"] if named >= set(group)],
        "apart": [group for group in rules["apart"] if named >= set(group)],
        "pinned": {v: team for v, team in rules["pinned"].items() if v in named},
    }
    assert not possible(people, sizes, theirs)


def random_people(rng, n):
    """Return wishes among people with two attributes and a score, some unknown."""
    G = nx.gnm_random_graph(n, rng.randrange(3 * n), rng, directed=rng.random() < 0.7)
    for v in G:
        values = {
            "sex": rng.choice("fm"),
            "home": rng.choice("aaabc"),
            "mark": rng.randrange(9),
        }
        G.nodes[v].update(
            {k: x for k, x in values.items() if v == 0 or rng.random() < 0.9}
        )
    return G


@settings(max_examples=60)
@given(seeds, st.integers(4, 30), st.integers(1, 4), st.integers(0, 3))
def test_unmet_lists_exactly_the_breaches(seed, n, n_teams, min_friends):
    rng = random.Random(seed)
    G = random_people(rng, n)
    rules = {
        "min_friends": min_friends,
        "never_alone": [("home", G.nodes[0]["home"])],
        "balance": ["sex", "home"],
        "means": {"mark": rng.choice([0, 0.25, 1])},
    }
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        teams = fm.form_teams(G, n_teams, **rules, effort=0, seed=seed)
    assert reference.parse(teams.unmet) == reference.breaches(G, teams, **rules)
    assert [w.category for w in caught] == [fm.FairnessWarning] * bool(teams.unmet)
    wishes = G.to_directed().edges
    kept = sum(teams.membership[u] == teams.membership[v] for u, v in wishes)
    assert (teams.wishes_kept, teams.wishes_made) == (kept, len(wishes))


def planted(rng, n_teams, size):
    """Return wishes, and hard and firm rules that some hidden teams all keep."""
    people = rng.sample(range(n_teams * size), n_teams * size)
    hidden = [people[team::n_teams] for team in range(n_teams)]
    G = nx.empty_graph(len(people), nx.DiGraph)
    for number, team in enumerate(hidden):
        for name, values in ("sex", "fm"), ("home", "aabc"):
            nx.set_node_attributes(
                G, dict(zip(rng.sample(team, size), itertools.cycle(values))), name
            )
        for rank, v in enumerate(rng.sample(team, size)):
            G.nodes[v].update(mark=rng.randrange(100), new=number % 2 == 0 and rank < 2)
            wished = [rng.choice([u for u in team if u != v]), *rng.sample(people, 3)]
            G.add_edges_from((v, u) for u in wished)
    overall = reference.mean(reference.known(G, G, "mark"))
    spread = max(
        abs(reference.mean(reference.known(G, t, "mark")) - overall) for t in hidden
    )
    hard = {
        "together": [rng.sample(team, 2) for team in hidden[::2]],
        "apart": [[rng.choice(t) for t in rng.sample(hidden, 2)] for _ in hidden],
        "pinned": {rng.choice(hidden[team]): team for team in range(0, n_teams, 3)},
    }
    firm = {
        "never_alone": [("new", True)],
        "balance": ["sex", "home"],
        "means": {"mark": float(spread + Fraction(1, 100))},
    }
    return G, hard, firm


@settings(max_examples=20)
@given(seeds, st.integers(2, 5), st.integers(4, 12))
def test_rules_with_a_planted_solution_are_all_met(seed, n_teams, size):
    G, hard, firm = planted(random.Random(seed), n_teams, size)
    teams = fm.form_teams(G, n_teams, **hard, **firm, seed=seed)
    assert reference.hard_rules_hold(teams.membership, n_teams, **hard)
    assert teams.unmet == reference.breaches(G, teams, **firm) == []
