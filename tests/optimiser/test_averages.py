"""The bounds on AWD and on fairness-modularity, wherever they are taken."""

import json
import math
import pickle
import random
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod._convert import read_attributes, wrap
from nx_fairmod._exact.enumeration import enumerate_partitions
from nx_fairmod._promises.registry import read_promises
from nx_fairmod._search.objective import Modularity
from nx_fairmod._solve.request import read_request
from nx_fairmod.cli import main
from nx_fairmod.estimator import FairClustering

from ..brute_force import holds_together, keeps, partitions
from ..strategies import as_sets, graphs, groups_of, modularity

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")

MEASURES = {
    "max_awd": fm.average_wasserstein_distance,
    "max_fairness_modularity": fm.fairness_modularity,
}
KARATE = nx.karate_club_graph()
RANDOM = st.integers(0, 2**32).map(random.Random)


def some_attr(G, rng):
    """Return one of the kinds of `attr`, for ``missing="ignore"``."""
    some = {v: rng.choice(["a", "b", None]) if v else "a" for v in G}
    people = [[rng.choice([0, 1, 30]) + (not v) for _ in range(3)] for v in G]
    return rng.choice(["group", some, fm.Separately("group", some), fm.Counts(people)])


def measured(G, communities, attr, names=MEASURES):
    return {k: MEASURES[k](G, communities, attr, missing="ignore") for k in names}


def some_bounds(G, attr, rng):
    """Return bounds that a random partition meets exactly, or misses by one bit."""
    names = rng.sample(sorted(MEASURES), rng.randint(1, 2))
    values = measured(G, {v: rng.randrange(3) for v in G}, attr, names)
    return {k: rng.choice([x, math.nextafter(x, 0)]) for k, x in values.items()}


def within(G, communities, attr, bounds):
    values = measured(G, communities, attr, bounds)
    return all(values[name] <= bound for name, bound in bounds.items())


@settings(max_examples=40)
@given(graphs(max_nodes=30), RANDOM)
def test_each_bound_holds_beside_the_other_promises(G, rng):
    attr = some_attr(G, rng)
    bounds = some_bounds(G, attr, rng)
    cohesion = rng.choice([{}, {"connected": True}, {"min_neighbors": 1}])
    search = rng.choice(
        [
            partial(fm.fair_leiden_communities, G, **cohesion),
            partial(fm.rebalance_communities, G, {v: v % 4 for v in G}, **cohesion),
            partial(fm.fair_louvain_communities, G),
        ]
    )
    ratio = rng.choice([0, 0, 0.5])
    found = search(
        attr, min_ratio=ratio, missing="ignore", effort=0.1, seed=0, **bounds
    )
    assert within(G, found, attr, bounds)
    assert fm.fairness_ratio(G, found, attr, missing="ignore") >= ratio
    assert holds_together(G, found, **search.keywords)


@settings(max_examples=20)
@given(graphs(max_nodes=24, max_groups=3), st.sampled_from(sorted(MEASURES)))
def test_a_bound_of_zero_gives_proportional_communities(G, name):
    found = fm.fair_leiden_communities(G, "group", effort=0.1, seed=0, **{name: 0})
    assert keeps(found, groups_of(G), min_ratio=1)


@settings(max_examples=25)
@given(graphs(max_nodes=6, max_groups=3), RANDOM)
def test_tiny_graphs_match_brute_force(G, rng):
    attr = some_attr(G, rng)
    bounds = some_bounds(G, attr, rng)
    allowed = [p for p in partitions(list(G)) if within(G, p, attr, bounds)]
    found = fm.fair_leiden_communities(
        G, attr, missing="ignore", n_starts=2, seed=0, **bounds
    )
    assert within(G, found, attr, bounds)
    assert modularity(G, found) == pytest.approx(max(modularity(G, p) for p in allowed))


@settings(max_examples=40)
@given(graphs(max_nodes=6, max_groups=3), RANDOM)
def test_trying_every_community_proves_only_what_is_true(G, rng):
    attr, k = some_attr(G, rng), rng.randint(1, len(G))
    bounds, source = some_bounds(G, attr, rng), wrap(G)
    attributes = read_attributes(source, attr, "ignore")
    promises = read_promises(source, attributes, n_communities=k, **bounds)
    request = read_request(source, "weight", Modularity(1), promises, 1)
    every = partitions(list(G))
    labels = enumerate_partitions(promises, request.network, request.value)
    if any(len(p) == k and within(G, p, attr, bounds) for p in every):
        assert len(found := as_sets(labels)) == k
        assert within(G, found, attr, bounds)
    else:
        assert labels is None


@settings(max_examples=40)
@given(graphs(max_nodes=30, max_groups=3), RANDOM)
def test_refining_fairfn_loses_on_no_measure(G, rng):
    attr = some_attr(G, rng)
    attr = "group" if isinstance(attr, fm.Separately) else attr
    cutoff, best_n = sorted(
        rng.choice([1, len(G), rng.randint(1, len(G))]) for _ in "ab"
    )
    arguments = G, attr, "weight", 1, cutoff, best_n
    search = partial(
        fm.fair_greedy_modularity_communities, *arguments, missing="ignore"
    )
    before, after = search(), search(refine=True)
    assert cutoff <= len(after) <= best_n
    assert modularity(G, after) >= modularity(G, before) - 1e-12
    assert within(G, after, attr, measured(G, before, attr))
    ratio = partial(fm.fairness_ratio, G, attr=attr, missing="ignore")
    assert ratio(after) >= ratio(before)


def test_refining_gains_and_needs_no_seed():
    G = fm.fair_lfr_graph(300, min_degree=4, max_degree=20, skew=0.6, seed=0)
    search = partial(fm.fair_greedy_modularity_communities, G, "group")
    refined = search(refine=True)
    assert refined == search(refine=True)
    assert isinstance(refined[0], frozenset)
    assert modularity(G, refined) > modularity(G, search())


def test_a_clash_names_the_bound():
    with pytest.raises(nx.NetworkXUnfeasible, match=r"proved.*max_awd=0.1 .*raise max"):
        fm.fair_partition(nx.path_graph(6), list("aaaaab"), 2, max_awd=0.1)


@pytest.mark.parametrize("name", MEASURES)
def test_parts_and_clusters_keep_a_bound(name):
    parts = fm.fair_partition(KARATE, "club", 4, effort=0.1, seed=0, **{name: 0.03})
    assert len(parts) == 4
    assert within(KARATE, parts, "club", {name: 0.03})
    X = np.random.default_rng(0).normal(size=(60, 2))
    model = FairClustering(random_state=0, **{name: 0.02})
    model.fit(X, sensitive_features=X[:, 0] > 0)
    assert within(model.affinity_matrix_, model.labels_, X[:, 0] > 0, {name: 0.02})
    with pytest.warns(fm.FairnessWarning, match=f"did not keep {name}=0;"):
        FairClustering(5, method="greedy", **{name: 0}).fit(
            X, sensitive_features=np.arange(60) < 7
        )


def test_a_bound_replaces_the_default_ratio_and_ignores_a_tiny_group():
    G = nx.ring_of_cliques(4, 6)
    groups = ["rare", *"ab" * 11, "a"]
    assert len(fm.fair_leiden_communities(G, groups, seed=0)) == 1
    assert len(fm.fair_leiden_communities(G, groups, max_awd=0.1, seed=0)) == 4
    both = fm.fair_leiden_communities(G, groups, max_awd=0.1, min_ratio=0.8, seed=0)
    assert len(both) == 1


@pytest.mark.parametrize("name", MEASURES)
@pytest.mark.parametrize("bound", [-0.1, 20, math.nan, math.inf, "0.1", True, [0.1]])
def test_a_bound_must_be_a_number_from_0_to_1(name, bound):
    with pytest.raises(ValueError, match=f"{name} must be a finite number from 0 to 1"):
        fm.fair_leiden_communities(KARATE, "club", **{name: bound})


def test_slack_is_not_taken_for_slack_on_a_bound():
    with pytest.raises(ValueError, match="slack loosens the ratio, not max_awd"):
        fm.fair_leiden_communities(KARATE, "club", max_awd=0.1, slack=1)


def test_the_verdict_judges_every_promise():
    report = fm.fairness_report(nx.path_graph(8), [0] * 4 + [1] * 4, list("fffmfmmm"))
    page = report.to_html(max_awd=0.25, min_size=4, min_neighbors=2)
    assert "Met:</strong> The share of members who are out of proportion" in page
    assert "Met:</strong> Each community has at least 4 members." in page
    assert "#3 in community 0 has 2 neighbours and is with only 1, not 2." in page
    assert "(a fairness ratio of" not in page
    stored = pickle.loads(pickle.dumps(report))
    page = stored.to_html(max_awd=0.24, min_ratio=0.5)
    assert "(AWD) is 0.25, above the 0.24 asked." in page
    assert "Met:</strong> Members in group f are 25% to 75%" in page
    with pytest.raises(ValueError, match="no graph to judge connected"):
        stored.to_html(connected=True)
    with pytest.raises(TypeError, match="no promise called max_adw"):
        report.to_html(max_adw=0.1)


def test_the_commands_pass_their_promises_to_the_verdict(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    nx.write_gml(KARATE, "k.gml")
    common = "k.gml --attr club --json --max-awd"
    assert main(f"detect {common} 0.2 --connected -o c.csv --html p.html".split()) == 0
    assert 0 < json.loads(capsys.readouterr().out)["awd"] <= 0.2
    page = (tmp_path / "p.html").read_text("utf-8")
    assert "out of proportion by club (AWD) is at most 0.2" in page
    assert "Met:</strong> Every community is connected" in page
    assert main(f"score {common} 0 --connected --communities c.csv".split()) == 0
    verdict = json.loads(capsys.readouterr().out)["promises"]
    assert verdict == {"max_awd=0": False, "connected=True": True}


def test_the_command_draws_the_frontier_of_an_average(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    nx.write_gml(KARATE, "k.gml")
    line = "frontier k.gml --attr club --measure awd --bounds 0.1 0.3 --effort 0"
    assert main([*line.split(), "--plot", "f.svg", "--json"]) == 0
    looser, fairer = json.loads(capsys.readouterr().out)["frontier"]
    assert fairer["awd"] <= 0.1 < looser["awd"] <= 0.3
    assert "FairFN" in (tmp_path / "f.svg").read_text("utf-8")
