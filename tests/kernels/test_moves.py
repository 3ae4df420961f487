"""Every change that the kernels predict equals the one recomputed from scratch."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairmod as fm
from nx_fairmod._constraints import proportions
from nx_fairmod._constraints.averages import AverageConstraint
from nx_fairmod._constraints.connected import ConnectedConstraint
from nx_fairmod._constraints.forms import compiled_form
from nx_fairmod._constraints.means import balanced, even, mean_constraint
from nx_fairmod._constraints.neighbours import NeighbourConstraint
from nx_fairmod._constraints.never_alone import NeverAloneConstraint
from nx_fairmod._constraints.placement import (
    CannotLinkConstraint,
    MigrationConstraint,
    MonotoneConstraint,
)
from nx_fairmod._constraints.proportions import quota_constraint, ratio_constraint
from nx_fairmod._constraints.sizes import SizeConstraint
from nx_fairmod._convert import read_groups, read_network, wrap
from nx_fairmod._kernels.constraints import protocol
from nx_fairmod._kernels.constraints.penalties import HARD, PenaltySchedule
from nx_fairmod._kernels.multilevel.levels import first_level, renumber
from nx_fairmod._kernels.multilevel.local_moving import LocalMoving
from nx_fairmod._kernels.multilevel.refinement import refine
from nx_fairmod._kernels.runtime.executor import Executor
from nx_fairmod._kernels.runtime.jit import Runner
from nx_fairmod._kernels.structures.arrays import NONE
from nx_fairmod._kernels.structures.csr import to_csr
from nx_fairmod._kernels.structures.membership import size_scale
from nx_fairmod._promises.registry import read_promises
from nx_fairmod._search.partition import Partition
from nx_fairmod._search.problem import new_context
from nx_fairmod._search.subtrees import anneal_subtrees
from nx_fairmod.measures import _scores as scores

from ..brute_force import holds_together
from ..strategies import as_sets, graphs, modularity

pytestmark = pytest.mark.usefixtures("uncompiled")

ROOM = 4


class Case:
    """A graph, with what a search of it needs."""

    def __init__(self, G, resolution=1.0):
        source, self.n = wrap(G), len(G)
        self.groups = read_groups(source, "group", "raise").codes
        self.network = read_network(source, "weight").network
        self.level = first_level(self.network, resolution)
        self.executor = Executor(Runner(0), lambda: None)
        self.context = new_context(self.level, G.number_of_edges(), self.executor)
        self.rng = self.context.rng

    def open(self, *constraints, coarse=False):
        """Return a random partition, and for each node its node in that partition."""
        labels = self.rng.integers(ROOM, size=self.n)
        for constraint in constraints:
            labels = constraint.project(labels, self.executor)
        partition = Partition.open(
            self.context, self.level, labels, ROOM, constraints, 1.0
        )
        partition.compute_margins()
        parts = np.arange(self.n)
        if coarse:
            level = self.level._replace(scaled_resolution=0.0)
            parts = refine(
                level, partition.labels, partition.nodes.order, self.executor
            )
            parts = renumber(parts)[0]
            partition = partition.aggregate(parts)
        partition.move_nodes(LocalMoving(0))
        return partition, parts


def states_of(partition):
    return compiled_form(partition.states, None)[0].interpreted()


def with_offset(gaps, flat=0.1, width=np.inf):
    return sum(gap + gap**2 / width + flat for gap in gaps if gap > 1e-9)


def of_ratio(case, gaps):
    share, nodes = proportions._WIDTH
    return with_offset(gaps, width=share * case.n + nodes)


# Each returns a constraint, and its violation by one community, computed slowly.


def ratio(case):
    groups = np.where(case.rng.random(case.n) < 0.2, NONE, case.groups)
    groups[0] = 0
    counted = groups != NONE
    groups[counted] = renumber(groups[counted])[0]
    shares = np.bincount(groups[counted]) / counted.sum()

    def violation(c, inside):
        counts = np.bincount(groups[inside & counted], minlength=len(shares))
        fair = shares * counts.sum()
        return of_ratio(
            case, np.maximum(0.8 * fair - counts, counts - fair / 0.8) - 0.25
        )

    return ratio_constraint([groups], 0.8, 0.25), violation


def attributes(case):
    second = renumber(case.rng.integers(3, size=case.n))[0]
    table = np.hstack([np.eye(g.max() + 1)[g] for g in (case.groups, second)])

    def violation(c, inside):
        counts, fair = table[inside].sum(axis=0), table.mean(axis=0) * inside.sum()
        return of_ratio(case, np.maximum(0.8 * fair - counts, counts - fair / 0.8))

    return ratio_constraint([case.groups, second], 0.8, 0), violation


def people(case):
    table = case.rng.integers(1, 40, size=(case.n, 3))

    def violation(c, inside):
        counts = table[inside].sum(axis=0)
        fair = table.sum(axis=0) / table.sum() * counts.sum()
        gaps = np.maximum(0.9 * fair - counts, counts - fair / 0.9) - 1
        return of_ratio(case, size_scale(table) * gaps)

    return ratio_constraint([table], 0.9, 1), violation


def quotas(case):
    wanted = case.rng.integers(3, size=(ROOM, case.groups.max() + 1))
    return quota_constraint(case.groups, wanted), lambda c, inside: with_offset(
        abs(np.bincount(case.groups[inside], minlength=wanted.shape[1]) - wanted[c])
    )


def means(case):
    scores = case.rng.normal(size=case.n)
    columns = [balanced(case.groups, HARD), even(scores, 0.1, HARD)]

    def violation(c, inside):
        counts = np.bincount(case.groups[inside], minlength=case.groups.max() + 1)
        misses = abs(counts - np.bincount(case.groups) * inside.mean())
        off = abs((scores[inside] - scores.mean()).sum()) - 0.1 * inside.sum()
        return with_offset(
            [*(misses - 1 + 0.5 / case.n), off / (scores.std() or 1)], 0.5
        )

    return mean_constraint(columns), violation


def sizes(case):
    def violation(c, inside):
        size = inside.sum()
        return max(min(3 - size, (1.5 * size) ** 0.5), 0) + with_offset(
            [size - 5], 0, 1
        )

    limits = SizeConstraint(3, 5)
    limits.min_communities = lambda n: 0  # so that any community may dissolve
    return limits, violation


def number(case):
    def violation(c, inside):
        size = inside.sum()
        return with_offset([2 - size, size - 6], 0, 1) if c < 3 else size

    return SizeConstraint(np.full(3, 2), np.full(3, 6)), violation


def neighbours(case):
    wishes = (case.rng.random((case.n, case.n)) < 0.3) & ~np.eye(case.n, dtype=bool)
    needs = np.minimum(wishes.sum(axis=1), 2)
    rows = (to_csr(scipy.sparse.csr_array(m)) for m in (wishes, wishes.T))
    return NeighbourConstraint(
        *rows, needs
    ), lambda c, inside: (needs - wishes[:, inside].sum(axis=1)).clip(0)[inside].sum()


def apart(case):
    held = case.rng.random((5, case.n)) < case.rng.random((5, 1))
    sets = [np.flatnonzero(row) for row in held]
    return CannotLinkConstraint(
        sets
    ), lambda c, inside: (held[:, inside].sum(axis=1) - 1).clip(0).sum()


def never_alone(case):
    kinds = case.rng.random((case.n, 2)) < 0.3
    return NeverAloneConstraint(kinds, HARD), lambda c, inside: (
        kinds[inside].sum(0) == 1
    ).sum()


def migration(case):
    homes = case.rng.integers(ROOM, size=case.n)
    return MigrationConstraint(
        homes, 2.0
    ), lambda c, inside: 2 * (homes[inside] != c).sum()


PENALISED = [
    ratio,
    attributes,
    people,
    quotas,
    means,
    sizes,
    number,
    neighbours,
    apart,
    never_alone,
    migration,
]


@pytest.mark.parametrize("make", PENALISED)
@settings(max_examples=25)
@given(G=graphs(max_nodes=14, max_groups=3), coarse=st.booleans())
def test_a_constraints_predicted_change_equals_the_recomputed_one(make, G, coarse):
    case = Case(G)
    constraint, violation = make(case)
    partition, parts = case.open(constraint, coarse=coarse)
    states, labels = states_of(partition), partition.labels

    def cost():
        return sum(violation(c, labels[parts] == c) for c in range(ROOM))

    for v in case.rng.integers(len(labels), size=20):
        c, before = (labels[v] + case.rng.integers(1, ROOM)) % ROOM, cost()
        removal = protocol.removal_gain(states, labels, v)
        saved = protocol.insertion_gain(states, labels, v, c)
        assert saved <= protocol.insertion_gain_bound(states, c) + 1e-9
        protocol.apply_move(states, labels, v, c)
        labels[v] = c
        assert removal + saved == pytest.approx(before - cost(), abs=1e-7)


@given(graphs(max_nodes=14, max_groups=3), st.booleans())
def test_the_predicted_cost_of_averages_follows_from_the_public_measures(G, coarse):
    case = Case(G)
    second = np.append(0, case.rng.integers(NONE, 1, size=case.n - 1))
    people = case.rng.integers(1, 40, size=(case.n, 3))
    attributes = [[case.groups], [case.groups, second], [people]][case.n % 3]
    constraint = AverageConstraint(attributes, case.rng.random(2) * [0.4, 0.05])
    partition, parts = case.open(constraint, coarse=coarse)
    states, labels = states_of(partition), partition.labels
    _, full, width, factor = partition.states[0].ledger[:4]

    def cost():
        tables = [scores.count_table(labels[parts], codes) for codes in attributes]
        _, qp, awd = scores.combined(tables)
        over = factor * [awd, qp**0.5] - full
        return (over.clip(0) + (over + width).clip(0, width) ** 2 / width / 2).sum()

    for v in case.rng.integers(len(labels), size=20):
        c, before = (labels[v] + case.rng.integers(1, ROOM)) % ROOM, cost()
        removal = protocol.removal_gain(states, labels, v)
        saved = protocol.insertion_gain(states, labels, v, c)
        assert saved <= protocol.insertion_gain_bound(states, c) + 1e-6
        protocol.apply_move(states, labels, v, c)
        labels[v] = c
        assert removal + saved == pytest.approx(before - cost(), abs=1e-6)


@given(graphs(max_nodes=14), st.booleans())
def test_connectedness_forbids_just_the_moves_that_break_it(G, coarse):
    case = Case(G)
    constraint = ConnectedConstraint(case.level.edges, case.executor)
    partition, parts = case.open(constraint, coarse=coarse)
    states, labels = states_of(partition), partition.labels
    assert holds_together(G, as_sets(labels[parts]), connected=True)
    for v in case.rng.integers(len(labels), size=30):
        moved = labels.copy()
        moved[v] = c = (labels[v] + case.rng.integers(1, ROOM)) % ROOM
        protocol.removal_gain(states, labels, v)
        allowed = not protocol.forbids_move(states, labels, v, c)
        assert allowed == holds_together(G, as_sets(moved[parts]), connected=True)
        if allowed:
            protocol.apply_move(states, labels, v, c)
            labels[v] = c


@settings(max_examples=40)
@given(graphs(max_nodes=12), st.sampled_from([ratio, people, sizes]), st.booleans())
def test_subtrees_leave_communities_connected_and_their_totals_right(G, make, coarse):
    case = Case(G, 0.6)
    constraint, violation = make(case)
    connected = ConnectedConstraint(case.level.edges, case.executor)
    partition, parts = case.open(constraint, connected, coarse=coarse)
    anneal_subtrees(partition, 1.0, 0)
    labels = partition.labels[parts]
    assert holds_together(G, as_sets(labels), connected=True)
    q = modularity(G, as_sets(labels), resolution=0.6)
    assert partition.score + case.network.loops == pytest.approx(
        q * case.network.total, abs=1e-9
    )
    violated = [violation(c, labels == c) > 0 for c in range(ROOM)]
    assert list(partition.communities.max_penalty > 0) == violated


@settings(max_examples=60)
@given(
    graphs(max_nodes=16),
    st.sampled_from([ratio, sizes, neighbours]),
    st.sampled_from([1.0, 0.6]),
    st.sampled_from([0.0, 0.5]),
    st.booleans(),
)
def test_sweeps_keep_count_of_modularity(G, make, resolution, heat, coarse):
    case = Case(G, resolution)
    constraint, violation = make(case)
    partition, parts = case.open(constraint, coarse=coarse)

    def objective():
        labels = partition.labels[parts]
        q = modularity(G, as_sets(labels), resolution=resolution)
        assert partition.score + case.network.loops == pytest.approx(
            q * case.network.total, abs=1e-9
        )
        cost = sum(violation(c, labels == c) for c in range(ROOM))
        return partition.score - case.context.unit * cost

    for _ in range(3):
        before = objective()
        partition.move_nodes(LocalMoving(1, PenaltySchedule(), heat))
        assert objective() >= before - 1e-9 or heat


@given(graphs(max_nodes=16), st.booleans())
def test_monotone_forbids_just_the_moves_that_raise_fairness_modularity(G, coarse):
    case = Case(G)
    partition, parts = case.open(MonotoneConstraint(case.groups), coarse=coarse)
    states, labels = states_of(partition), partition.labels
    for v in range(len(labels)):
        before = fm.fairness_modularity(G, labels[parts], "group")
        c = (labels[v] + 1) % ROOM
        protocol.removal_gain(states, labels, v)
        forbidden = protocol.forbids_move(states, labels, v, c)
        protocol.apply_move(states, labels, v, c)
        labels[v] = c
        assert forbidden == (fm.fairness_modularity(G, labels[parts], "group") > before)


@given(graphs(max_groups=3), st.sampled_from([0.0, 0.2, 1.0]), st.floats(0, 1))
def test_infeasibility_is_positive_exactly_when_a_promise_is_broken(
    G, slack, min_ratio
):
    case, min_ratio, source = Case(G), round(min_ratio, 1), wrap(G)
    constraints = (
        ratio_constraint([case.groups], min_ratio, slack),
        SizeConstraint(1, 15),
    )
    partition, _ = case.open(*constraints)
    groups = [read_groups(source, "group", "ignore")]
    promises = read_promises(source, groups, min_ratio=min_ratio, slack=slack)
    kept = promises.are_kept(case.network, partition.labels)
    assert (partition.infeasibility == 0) == kept


@given(graphs(kinds=[nx.Graph]))
def test_refined_parts_are_connected_and_within_communities(G):
    case = Case(G)
    partition, _ = case.open()
    parts = refine(case.level, partition.labels, partition.nodes.order, case.executor)
    for part in as_sets(renumber(parts)[0]):
        assert nx.is_connected(G.subgraph(part))
        assert len(set(partition.labels[part])) == 1
