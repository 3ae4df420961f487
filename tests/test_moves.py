"""Every gain that the kernels predict equals the change recomputed from scratch."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod._convert import read_groups, read_network, wrap
from nx_fairmod._kernels.leiden.levels import aggregate, renumber
from nx_fairmod._kernels.leiden.moves import Terms, move_nodes, new_work
from nx_fairmod._kernels.leiden.refine import refine
from nx_fairmod._kernels.leiden.rules import (
    Limits,
    is_satisfied,
    most_mended,
    new_rules,
    violation,
)
from nx_fairmod._kernels.leiden.search import Search, new_problem

from .strategies import as_sets, graphs, modularity


def prepare(G, resolution=1.0, slack=0.0, max_size=99):
    source = wrap(G)
    groups = read_groups(source, "group", "raise").codes
    limits = Limits(0.8, slack, 1, max_size, 0)
    problem = new_problem(
        read_network(source, "weight").network, groups, resolution, limits
    )
    return problem, Search(problem, True, 0, lambda: None).optimiser


def random_labels(optimiser, n, count):
    return renumber(optimiser.rng.integers(count, size=n))[0]


def single_moves(optimiser, terms, coarse):
    """Yield the original nodes' labels before and after each move, and its gain."""
    level, n = optimiser.level, len(optimiser.level.size)
    parts = random_labels(optimiser, n, n) if coarse else np.arange(n, dtype=np.int32)
    count = int(parts.max()) + 1
    labels = random_labels(optimiser, count, 4)
    totals = optimiser.totals(labels[parts])
    level = aggregate(level, parts, count, len(totals.moving), optimiser.run)
    work = new_work(
        totals, optimiser.shuffled(count), count, labels.copy(), optimiser.rng
    )
    for _ in range(2 * count):
        before = labels[parts]
        arguments = level, labels, totals, optimiser.rules, terms, work, 1
        gain, _ = optimiser.run(move_nodes, *arguments)
        yield before, labels[parts], gain


@given(
    graphs(max_nodes=16),
    st.sampled_from([Terms(), Terms(0.3), Terms(0.1, 0.2)]),
    st.sampled_from([1.0, 0.6]),
    st.booleans(),
)
def test_predicted_gain_equals_recomputed_change(G, terms, resolution, coarse):
    problem, optimiser = prepare(G, resolution, max_size=6)

    def objective(labels):
        q = modularity(G, as_sets(labels), resolution=resolution)
        return q * problem.network.total - terms.price * optimiser.violation(labels)

    for before, after, gain in single_moves(optimiser, terms, coarse):
        assert gain == pytest.approx(objective(after) - objective(before), abs=1e-9)
        assert gain >= 0 or terms.temperature


@given(graphs(max_nodes=16), st.booleans())
def test_monotone_moves_never_raise_fairness_modularity(G, coarse):
    _, optimiser = prepare(G)
    for before, after, _ in single_moves(optimiser, Terms(monotone=True), coarse):
        assert fm.fairness_modularity(G, after, "group") <= fm.fairness_modularity(
            G, before, "group"
        )


@given(graphs(max_groups=3), st.sampled_from([0.0, 1.0]), st.integers(1, 4))
def test_violation_is_zero_exactly_when_the_limits_are_met(G, slack, count):
    problem, optimiser = prepare(G, slack=slack, max_size=15)
    labels = random_labels(optimiser, len(G), count)
    satisfied = is_satisfied(labels, problem.groups, problem.limits)
    assert (optimiser.violation(labels) == 0) == satisfied


@given(graphs(kinds=[nx.Graph]))
def test_refined_parts_are_connected_and_within_communities(G):
    _, optimiser = prepare(G)
    labels = random_labels(optimiser, len(G), 3)
    parts = refine(optimiser.level, labels, optimiser.shuffled(len(G)), optimiser.run)
    for part in as_sets(renumber(parts)[0]):
        assert nx.is_connected(G.subgraph(part))
        assert len(set(labels[part])) == 1


@pytest.mark.parametrize("seed", range(40))
def test_no_arrival_mends_more_than_its_bound(seed):
    rng = np.random.default_rng(seed)
    groups, fixed = rng.integers(rng.integers(1, 5), size=60), rng.choice([0, 0, 3])
    sizes = [(1, 60), (8, 20)][seed % 2]
    limits = Limits(rng.choice([0.3, 0.8, 1]), rng.choice([0, 0.5]), *sizes, fixed)
    rules = new_rules(groups, limits)._replace(soft=seed % 3 == 0)
    for _ in range(100):
        counts = rng.integers(rng.integers(1, 12), size=(1, groups.max() + 2))
        arrival = np.bincount(
            rng.integers(counts.size, size=rng.integers(1, 4)), minlength=counts.size
        )
        before = violation(rules, 0, counts, counts.sum(), arrival, 0)
        after = violation(rules, 0, counts, counts.sum() + arrival.sum(), arrival, 1)
        assert before - after <= most_mended(rules, arrival.sum())
