"""No request is proved impossible if an answer was planted in it.

Each case draws an answer, and then asks for the tightest limits that it keeps. Set
PLANTED_CASES to try more. `.ci/run` runs this file on the oldest SciPy too.
"""

import itertools
import math
import os
import warnings

import networkx as nx
import numpy as np
import pytest

import nx_fairmod as fm
from nx_fairmod._constraints.proportions import share_range
from nx_fairmod._exact.quotas.programs import solve_part_quotas, solve_quotas
from nx_fairmod._promises.bounds import Limits, ShareBounds

pytestmark = [
    pytest.mark.usefixtures("uncompiled"),
    pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning"),
]

SEEDS = range(int(os.environ.get("PLANTED_CASES", 20)))


def ratio_of(counts, slack=0):
    """Return the ratio of a table of counts, if each count may miss by `slack`."""
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    n, fair = counts.sum(), np.outer(counts.sum(axis=1), counts.sum(axis=0))
    most, least = (counts + slack) * n, (counts - slack) * n
    return float(min(1, (most / fair).min(), (fair / np.maximum(least, 1)).min()))


def planted_counts(rng):
    """Return nearly proportional counts, with a last column of ignored nodes."""
    k, width = rng.integers(2, 9), rng.integers(2, 5)
    if rng.random() < 0.5:  # few people, and alike everywhere
        return np.tile([*rng.integers(1, [3, 4, 9, 5][:width]), 0], (k, 1))
    shares = rng.dirichlet(np.full(width, 3))
    sizes = rng.integers(5, 30) + rng.integers(rng.choice([1, 3, 15]), size=k)
    counts = np.outer(sizes, shares).round().clip(1).astype(int)
    counts += rng.random(counts.shape) < rng.choice([0, 0.1, 0.4])
    return np.column_stack([counts, rng.integers(rng.choice([1, 1, 3]), size=k)])


def check_quotas(counts, solve, min_ratio, slack, **limits):
    """Ask `solve` for counts within limits that the planted `counts` keep."""
    totals, sizes = counts.sum(axis=0), counts.sum(axis=1)
    limits = Limits(total=int(totals.sum()), **limits)
    assert ratio_of(counts[:, :-1], slack) >= min_ratio
    assert limits.min_size <= sizes.min() <= sizes.max() <= limits.max_size
    shares = share_range(totals[:-1], min_ratio, slack)
    found = solve(ShareBounds(limits, totals[:-1], *shares), int(totals[-1]))
    assert found.sum(axis=0).tolist() == totals.tolist()
    assert ratio_of(found[:, :-1], slack) >= min_ratio
    assert limits.min_size <= min(sizes := found.sum(axis=1))
    assert max(sizes) <= limits.max_size
    assert limits.n_communities in (0, len(found))
    return found


def draw_limits(rng, counts):
    slack, leeway = int(rng.random() < 0.2), rng.choice([0, 0.1, 0.2])
    ratio, sizes = ratio_of(counts[:, :-1], slack), counts.sum(axis=1)
    ranges = [(math.ceil(s * (1 - leeway)), int(s * (1 + leeway))) for s in sizes]
    return ranges, {
        "min_ratio": rng.choice([ratio, min(math.floor(ratio * 10) / 10, 0.8)]),
        "slack": slack,
        "min_size": min(ranges)[0],
        "max_size": max(ranges)[1],
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_quotas_of_parts(seed):
    counts = planted_counts(rng := np.random.default_rng(seed))
    ranges, limits = draw_limits(rng, counts)
    limits |= {"n_communities": len(counts), "part_sizes": tuple(ranges)}
    check_quotas(counts, solve_part_quotas, **limits)


@pytest.mark.parametrize("seed", SEEDS)
def test_quotas_within_size_limits(seed):
    counts = planted_counts(rng := np.random.default_rng(seed))
    limits = draw_limits(rng, counts)[1]
    limits["n_communities"] = rng.choice([0, len(counts)])
    check_quotas(counts, lambda *both: solve_quotas(*both, len(counts)), **limits)


def test_quotas_that_the_presolve_of_scipy_1_15_calls_impossible():
    limits = {"min_ratio": 0.8, "slack": 0, "min_size": 8, "max_size": 12}
    limits |= {"n_communities": 7, "part_sizes": ((8, 12),) * 7}
    found = check_quotas(np.tile([1, 2, 7, 0], (7, 1)), solve_part_quotas, **limits)
    assert set(found.sum(axis=1)) <= set(range(8, 13))


def tiny_case(rng):
    """Return a graph, an attribute, planted labels, their ratio and their sizes."""
    n, k = rng.integers(4, 8), rng.integers(2, 4)
    G = nx.gnp_random_graph(n, 0.4, int(rng.integers(2**30)), rng.random() < 0.2)
    labels = rng.permutation(np.append(np.arange(k), rng.integers(k, size=n - k)))
    members = np.eye(k, dtype=int)[labels].T
    if rng.random() < 0.6:
        rows = rng.integers(3, size=(n, 2)) * (rng.random((n, 1)) < 0.6)
        rows[members.argmax(axis=1)] += 1  # somebody lives in each community
        attr, tables = fm.Counts(rows), [rows]
    else:
        columns = rng.integers(2, size=(2, n))
        attr, tables = fm.Separately(*columns.tolist()), np.eye(2, dtype=int)[columns]
    ratio = min(ratio_of(members @ table) for table in tables)
    return G, attr, labels, ratio, members @ tables[0].sum(axis=1)


def cohesion_of(G, labels):
    """Return the promises of cohesion that the labels keep."""
    U = G.to_undirected()
    inner = U.edge_subgraph((u, v) for u, v in U.edges if labels[u] == labels[v])
    parts = (U.subgraph(np.flatnonzero(labels == c)) for c in set(labels))
    return {
        "connected": all(map(nx.is_connected, parts)),
        "min_neighbors": int(all(v in inner for v in U if U[v])),
    }


@pytest.mark.usefixtures("without_search")
@pytest.mark.parametrize("seed", SEEDS)
def test_communities_of_a_tiny_graph(seed):
    G, attr, labels, ratio, sizes = tiny_case(rng := np.random.default_rng(seed))
    limits = {"min_size": sizes.min(), "max_size": sizes.max()}
    limits |= {"n_communities": len(sizes)} if rng.random() < 0.7 else {}
    found = fm.fair_leiden_communities(
        G, attr, min_ratio=ratio, seed=0, **limits, **cohesion_of(G, labels)
    )
    assert fm.fairness_ratio(G, found, attr) >= ratio


@pytest.mark.usefixtures("without_search")
@pytest.mark.parametrize("seed", SEEDS)
def test_parts_of_a_tiny_graph(seed):
    G, attr, labels, ratio, sizes = tiny_case(rng := np.random.default_rng(seed))
    parts, tolerance = sizes.tolist(), rng.choice([0, 0.5, 1])
    if (spread := abs(sizes / sizes.mean() - 1).max()) < 0.99 and rng.random() < 0.6:
        parts, tolerance = len(sizes), rng.choice([spread + 0.01, 1])
    options = {"min_ratio": ratio, "connected": cohesion_of(G, labels)["connected"]}
    found = fm.fair_partition(G, attr, parts, tolerance=tolerance, seed=0, **options)
    assert len(found) == len(sizes)
    assert fm.fairness_ratio(G, found, attr) >= ratio


@pytest.mark.usefixtures("without_search")
def test_nodes_without_people_make_no_part_of_their_own():
    people = fm.Counts([[1, 1], [0, 0], [0, 0], [1, 1]])
    parts = fm.fair_partition(nx.empty_graph(4), people, 2, tolerance=1)
    assert [len(part & {0, 3}) for part in parts] == [1, 1]


def keep_start(request, method, seeds, **how):
    return method.keywords["start"]


def planted_teams(rng):
    """Return wishes, the planted team of each person, and hard rules that it keeps."""
    k, size = rng.integers(2, 6), rng.integers(2, 5)
    teams = rng.permutation(np.arange(k * size + rng.integers(k)) % k)
    pairs = list(itertools.permutations(range(len(teams)), 2))
    inside = [(u, v) for u, v in pairs if teams[u] == teams[v]]
    across = [(u, v) for u, v in pairs if teams[u] != teams[v]]

    def some(pairs, share):
        return [pair for pair in pairs if rng.random() < share]

    G = nx.empty_graph(len(teams), nx.DiGraph)
    G.add_edges_from(some(inside, 0.6))
    G.add_edges_from((u, v) for u, v in some(across, 0.15) if G.out_degree(u))
    rules = {
        "together": some(inside, rng.choice([0, 0.15])),
        "apart": some(across, rng.choice([0.02, 0.3])),
        "pinned": {v: teams[v] for v in G if rng.random() < 0.1},
    }
    return G, teams, rules


@pytest.mark.parametrize("seed", SEEDS)
def test_hard_rules_of_teams(seed, monkeypatch):
    for quick_method in "pack", "min_conflicts":
        name = f"nx_fairmod.teams._start.{quick_method}"
        monkeypatch.setattr(name, lambda *_: None)
    monkeypatch.setattr("nx_fairmod.teams._form.solve", keep_start)
    G, planted, rules = planted_teams(np.random.default_rng(seed))
    team = fm.form_teams(G, planted.max() + 1, effort=0, seed=0, **rules).membership
    assert all(team[u] != team[v] for u, v in rules["apart"])


@pytest.mark.parametrize("seed", SEEDS)
def test_firm_rules_and_wishes_of_teams(seed, monkeypatch):
    monkeypatch.setattr("nx_fairmod.teams._form.solve", keep_start)
    G, planted, rules = planted_teams(rng := np.random.default_rng(seed))
    k, marks = planted.max() + 1, rng.integers(100, size=len(G)) / 10
    means = np.bincount(planted, marks) / np.bincount(planted)
    rules["means"] = {"mark": (marks, abs(means - marks.mean()).max())}
    places = [np.count_nonzero(planted[:v] == planted[v]) for v in G]
    rules["balance"] = {"first": [place == 0 for place in places]}
    weights = rng.integers(1, rng.choice([2, 4, 1000]), size=G.size())
    nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "weight")

    def kept(team):
        return sum(w for u, v, w in G.edges(data="weight") if team[u] == team[v])

    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*proved")
        found = fm.form_teams(G, k, seed=0, **rules)
    if found.optimal:
        assert not found.unmet
        assert kept(found.membership) >= kept(planted)


@pytest.mark.parametrize("ratio", [0.1 + 0.7, math.nextafter(0.8, 0), 0.79999])
def test_a_ratio_just_below_one_that_can_be_met(ratio):
    limits = {"min_size": 5, "max_size": 5, "min_ratio": ratio}
    assert (
        len(fm.fair_leiden_communities(nx.path_graph(20), [0, 1] * 10, **limits)) == 4
    )
