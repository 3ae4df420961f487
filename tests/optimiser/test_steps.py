"""Each step of the search, on a case that comes out worse without it."""

import random
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest

import nx_fairmod as fm
from nx_fairmod._constraints.proportions import ratio_constraint
from nx_fairmod._search import population
from nx_fairmod._search.annealing import Schedule
from nx_fairmod._search.iteration import Parents
from nx_fairmod._search.search import Search

from ..rosters import school
from ..switches import OPERATORS, without
from ..teams.test_properties import planted
from .test_cliffs import inherited_groups

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")


def modularity(G, groups, seed, **options):
    found = fm.fair_leiden_communities(G, groups, seed=seed, **options)
    return nx.community.modularity(G, found)


def stripes(n, degree, n_groups, **options):
    """Score a geometric graph, most of whose nodes take their group from a stripe."""

    def score(seed):
        G = nx.random_geometric_graph(n, (degree / n / 3.14) ** 0.5, seed=seed)
        rng = np.random.default_rng(seed)
        groups = {
            v: int(n_groups * x if rng.random() < 0.6 else rng.integers(n_groups))
            for v, (x, _) in G.nodes("pos")
        }
        return modularity(G, groups, seed, **options)

    return score


def hubs(seed):
    """Score two camps with hubs, whose other nodes have few neighbours to spare."""
    rng, camps = np.random.default_rng(seed), np.arange(1500) % 2
    pull = rng.pareto(1.5, 1500) + 1
    ends = rng.choice(1500, (12_000, 2), p=pull / pull.sum())
    kept = (camps[ends[:, 0]] == camps[ends[:, 1]]) | (rng.random(12_000) < 0.1)
    G = nx.empty_graph(1500)
    G.add_edges_from(ends[kept].tolist())
    return modularity(G, camps, seed, min_neighbors=2, effort=0)


def ratio_near_one(seed):
    G = nx.planted_partition_graph(8, 99, 0.12, 0.003, seed=seed)
    groups = dict(enumerate(np.random.default_rng(seed).permutation(792) % 11 < 4))
    return modularity(G, groups, seed, min_ratio=0.999, effort=0)


def in_fragments(seed):
    with without("fixed number"):  # which would make up for the missing step
        return stripes(1000, 3.5, 5, min_ratio=0.95, connected=True, effort=0)(seed)


def large_least_size(seed):
    return modularity(
        nx.caveman_graph(100, 4), [0, 1] * 200, seed, min_size=100, effort=0
    )


def tight_teams(seed):
    G, hard, firm = planted(random.Random(seed), 15, 6)
    return -len(fm.form_teams(G, 15, **hard, **firm, effort=0, seed=seed).unmet)


def conflicting_rules(seed):
    G, rules = school(200)
    rules["never_alone"] = [("support", True)]
    return fm.form_teams(G, size=10, **rules, effort=0, seed=seed).wishes_kept


def mesh(seed):
    G = nx.grid_2d_graph(70, 70)
    return -nx.cut_size(
        G, fm.fair_partition(G, [0] * len(G), 2, effort=0.3, seed=seed)[0]
    )


def inner_pairs(seed):
    """Score connected halves of a mesh that must part neighbours deep within them."""
    G, options = nx.grid_2d_graph(30, 30), {"connected": True, "effort": 0}
    apart = [((x, y), (x, y + 1)) for x in (4, 14, 25) for y in (4, 14, 24)]
    with suppress(nx.NetworkXUnfeasible):
        parts = fm.fair_partition(G, None, 2, apart=apart, seed=seed, **options)
        return nx.community.modularity(G, parts)
    return 0


def few_fair_counts(seed):
    G = nx.connected_watts_strogatz_graph(54, 4, 0.2, seed=14)
    return modularity(G, inherited_groups(G, 14, 3), seed, min_ratio=0.9)


#: For each step: a score, and the number of seeds to add it up over.
CASES = {
    "route": (inner_pairs, 4),
    "gradual": (hubs, 4),
    "penalty": (stripes(400, 7, 3, min_ratio=0.95, effort=0), 3),
    "merge": (in_fragments, 3),
    "breakout": (tight_teams, 3),
    "soft": (conflicting_rules, 3),
    "quotas": (ratio_near_one, 4),
    "fixed number": (large_least_size, 1),
    "population": (stripes(300, 5, 3, connected=True, effort=0.5), 3),
    "v_cycle": (mesh, 2),
    "tabu": (few_fair_counts, 8),
}


@pytest.mark.parametrize("step", CASES)
def test_the_score_falls_without_the_step(step):
    score, seeds = CASES[step]
    full = sum(map(score, range(seeds)))
    with without(step):
        reduced = sum(map(score, range(seeds)))
    assert reduced < full - 0.02 * abs(full)


def test_the_penalties_of_a_rare_group_may_rise_higher():
    groups = np.repeat([0, 1, 2], [690, 300, 10])
    ceilings = ratio_constraint([groups], 0.9, 0).bounds.weight
    assert ceilings == pytest.approx([1, 1, 10])


CLIQUES = np.arange(48) // 6
#: For each operator: two parents, from which it reaches the eight cliques of a ring.
PARENTS = {
    "restart": (CLIQUES // 8, CLIQUES // 8),
    "split": (CLIQUES // 2, CLIQUES // 2),
    "recombine": (CLIQUES.clip(max=6), CLIQUES.clip(min=1) - 1),
}


@pytest.mark.parametrize("name", PARENTS)
def test_an_operator_leaves_a_local_optimum_of_single_moves(name, monkeypatch):
    children = []

    def two_children(search, preset, *_):
        for operator in OPERATORS[name], OPERATORS["reheat"]:
            child = Search(search.problem, 0, 0, search.context.executor)
            operator(
                child, Parents(*PARENTS[name], preset, Schedule(0.01, 0.1, 0.5), 1e6)
            )
            children.append(child.best.labels)

    monkeypatch.setattr("nx_fairmod._search.loop.evolve", two_children)
    modularity(nx.ring_of_cliques(8, 6), [0, 1] * 24, 0, effort=2)
    assert [len(set(labels)) == 8 for labels in children] == [True, False]


def test_children_vary_their_schedules(monkeypatch):
    schedules, make = [], population._make_child

    def spy(search, operator, parents, *more):
        schedules.append(parents.schedule)
        return make(search, operator, parents, *more)

    monkeypatch.setattr(population, "_make_child", spy)
    modularity(nx.karate_club_graph(), "club", 0, effort=3)
    assert len(set(schedules)) == len(schedules) > 1
