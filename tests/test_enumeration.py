"""Enumeration by itself, and the search by itself, against brute force."""

import random

import networkx as nx
import pytest

import nx_fairmod as fm
from nx_fairmod._promises.registry import KEYWORDS

from . import tiny_requests
from .strategies import modularity
from .tiny_requests import OVERALL, Communities, Parts, Rebalanced

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")


def test_the_requests_use_every_promise():
    rng = random.Random(0)
    used = tiny_requests.every_promise(rng, tiny_requests.people(rng, 5, 5))
    assert {*used, *tiny_requests.every_limit(rng), "part_sizes"} == set(KEYWORDS)


@pytest.mark.usefixtures("without_search")
@pytest.mark.parametrize(("kind", "resolution"), [(Communities, 1), (Parts, 0)])
def test_enumeration_finds_the_best_answer_or_proves_that_there_is_none(
    kind, resolution
):
    outcomes = set()
    for seed in range(150):
        request = kind(random.Random(seed))
        found = request.ask()
        answers = list(filter(request.is_answer, request.candidates()))
        outcomes.add(bool(answers))
        if not answers:
            assert "proved impossible" in found, seed
            continue
        assert not isinstance(found, str), seed
        assert request.is_answer(found), seed
        if not OVERALL.keys() & request.policy:
            own, *others = (
                modularity(request.G, p, resolution=resolution)
                for p in [found, *answers]
            )
            assert own == pytest.approx(max(others)), seed
    assert outcomes == {False, True}


@pytest.mark.usefixtures("without_search")
def test_pins_in_unequal_connected_parts():
    G = nx.empty_graph(8)
    G.add_edges_from([(0, 1), (0, 6), (1, 5), (2, 7), (2, 6), (3, 6), (4, 6), (5, 7)])
    options = {"pinned": {7: 0, 0: 1}, "connected": True, "tolerance": 0}
    assert fm.fair_partition(G, None, [5, 3], **options) == [{2, 3, 4, 6, 7}, {0, 1, 5}]


@pytest.mark.usefixtures("without_enumeration")
@pytest.mark.parametrize("kind", [Communities, Rebalanced, Parts])
def test_the_search_finds_nearly_every_answer_and_proves_nothing_false(kind):
    solved = []
    for seed in range(60):
        request = kind(random.Random(seed))
        found = request.ask(seed=seed, effort=0.3)
        if not isinstance(found, str):
            assert request.is_answer(found), seed
            solved.append(True)
        elif any(map(request.is_answer, request.candidates())):
            assert "proved" not in found, seed
            solved.append(False)
    assert sum(solved) >= 0.9 * len(solved) > 10
