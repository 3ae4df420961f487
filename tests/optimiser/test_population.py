"""The population: `effort`, `n_jobs` and `initial`."""

from unittest.mock import Mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod._search import population, presets
from nx_fairmod._search.problem import Solution

from .. import switches
from ..strategies import graphs, modularity

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")

leiden = fm.fair_leiden_communities
G = nx.random_geometric_graph(200, 0.11, seed=0)
SIDES = {v: int(x + v % 5 / 10 > 0.7) for v, (x, _) in G.nodes("pos")}


@pytest.mark.parametrize(
    "search",
    [
        lambda **more: leiden(G, SIDES, **more),
        lambda **more: leiden(G, SIDES, connected=True, max_size=80, **more),
        lambda **more: fm.fair_partition(G, SIDES, 3, **more),
        lambda **more: list(fm.form_teams(G, 8, balance={"side": SIDES}, **more)),
    ],
)
def test_the_result_is_the_same_for_any_number_of_threads(search):
    with switches.settings(parallel_steps=0):
        assert search(seed=0, n_jobs=2) == search(seed=0)


@pytest.mark.parametrize("effort", [0, 0.3])
def test_no_result_rests_on_the_constraints_alone(effort, monkeypatch):
    monkeypatch.setattr("nx_fairmod._promises.apart.Apart.constraint", lambda *_: None)
    with pytest.raises(nx.NetworkXUnfeasible, match="search failed"):
        leiden(nx.barbell_graph(8, 0), None, apart=[(0, 1)], effort=effort, seed=0)


def test_a_limit_that_the_unlimited_answer_meets_changes_nothing():
    free = leiden(G, SIDES, effort=0, seed=0)
    assert leiden(G, SIDES, max_size=len(free[0]), effort=0, seed=0) == free


def test_a_population_that_agrees_stops_early(monkeypatch):
    children, insert = [], population.Population.insert
    monkeypatch.setattr(
        population.Population, "insert", lambda *a: children.append(insert(*a))
    )
    leiden(nx.barbell_graph(4, 0), [0, 1] * 4, seed=0)
    assert 0 < len(children) < 10


def test_a_child_competes_only_with_the_member_most_like_it():
    rows, columns = np.arange(16) // 4, np.arange(16) % 4
    best = Solution(rows, 0.0, 9.0)
    search = Mock(best=best, context=Mock(work=1))
    members = population.Population(search, presets.FREE, None, 4)
    for labels, score in (columns, 1.0), (rows.clip(1), 8.0), (columns.clip(1), 2.0):
        members.insert(population.Child(Solution(labels, 0.0, score), 1))
    assert [member.score for member in members._members] == [9.0, 2.0]


@settings(max_examples=60)
@given(graphs(30, 3), st.booleans(), st.sampled_from([0, 0.1]), st.integers(0, 99))
def test_a_valid_initial_partition_is_never_made_worse(G, connected, effort, seed):
    first = leiden(G, "group", connected=connected, seed=0)
    options = {"connected": connected, "effort": effort, "seed": seed}
    second = leiden(G, "group", initial=first, **options)
    assert modularity(G, second) >= modularity(G, first) - 1e-12


def test_an_unfair_initial_partition_is_made_fair():
    assert fm.fairness_ratio(G, leiden(G, SIDES, initial=SIDES, seed=0), SIDES) >= 0.8


def test_initial_may_lack_the_nodes_that_a_graph_has_gained():
    before = leiden(G.subgraph(range(190)), SIDES, effort=5, seed=0)
    labels = {v: i for i, members in enumerate(before) for v in members}
    for initial in before, labels:
        after = leiden(G, SIDES, initial=initial, effort=0, seed=0)
        assert fm.fairness_ratio(G, after, SIDES) >= 0.8


def test_an_initial_partition_that_overlaps_is_refused():
    with pytest.raises(nx.NetworkXError, match="initial"):
        leiden(G, SIDES, initial=[{0, 1}, {1, 2}])
