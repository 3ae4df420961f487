"""The contraction of branches that cannot hold a connected community."""

import networkx as nx
import numpy as np
import pytest

import nx_fairmod as fm
from nx_fairmod._kernels.runtime.executor import Executor
from nx_fairmod._kernels.runtime.jit import interpret
from nx_fairmod._kernels.structures.csr import to_csr
from nx_fairmod._kernels.structures.cut_vertices import find_branches
from nx_fairmod._search.search import Search
from nx_fairmod._solve import methods

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")


@pytest.mark.parametrize("seed", range(10))
def test_branches_are_what_removing_a_vertex_cuts_off(seed):
    G = nx.gnm_random_graph(40, 35 + 3 * seed, seed=seed)
    edges = to_csr(nx.to_scipy_sparse_array(G, dtype=float))
    order, _, starts, stops = find_branches(edges, Executor(interpret, lambda: None))
    found = {frozenset(order[i:j]) for i, j in zip(starts, stops, strict=True)}
    expected = set()
    for component in nx.connected_components(G):
        hub = max(sorted(component), key=G.degree)
        for v in component:
            rest = nx.connected_components(G.subgraph(component - {v}))
            expected |= {frozenset(piece) for piece in rest if hub not in piece}
    assert found == expected


@pytest.fixture
def problem_of(monkeypatch):
    def last_problem(G, attr, **options):
        seen = []
        monkeypatch.setattr(
            methods, "Search", lambda p, *more: seen.append(p) or Search(p, *more)
        )
        fm.fair_leiden_communities(G, attr, connected=True, seed=0, **options)
        return seen[-1]

    return last_problem


def with_hub(units):
    return set(np.flatnonzero(units.of_node == units.of_node[0])) if units else {0}


#: A hub with three legs: 1-2, 3-4 and 5-6-7.
SPIDER = nx.Graph([(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6), (6, 7)])


@pytest.mark.parametrize(
    ("attr", "options", "joined"),
    [
        (list("aaaabbab"), {"min_ratio": 0.6}, {0, 1, 2}),
        (None, {"min_size": 3}, {0, 1, 2, 3, 4}),
        (list("aaaabbab"), {"min_ratio": 0.6, "slack": 1}, {0}),
        (["a", "a", None, *"abbab"], {"min_ratio": 0.6, "missing": "ignore"}, {0}),
        (
            fm.Separately(list("aabababb"), list("xxyxxyxy")),
            {"min_ratio": 0.5},
            {0, 3, 4},
        ),
        (
            fm.Counts([[1, 1], [2, 0], [3, 0], *[[1, 1]] * 5]),
            {"min_ratio": 0.5},
            {0, 1, 2},
        ),
        (None, {}, {0}),
    ],
)
def test_only_branches_that_can_hold_no_community_are_contracted(
    problem_of, attr, options, joined
):
    assert with_hub(problem_of(SPIDER, attr, **options).units) == joined


@pytest.mark.parametrize("seed", range(2))
def test_other_components_may_supply_what_a_branch_lacks(problem_of, seed):
    G = nx.disjoint_union(nx.path_graph(40), nx.path_graph(40))
    groups = [0] * 40 + [1] * 40
    problem = problem_of(G, groups)
    assert problem.units is None
    assert with_hub(problem.contracted.units) == set(range(40))
    found = fm.fair_leiden_communities(G, groups, connected=True, seed=seed)
    assert nx.community.modularity(G, found) > 0.7
