from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given, settings

import nx_fairmod as fm

from .strategies import graphs, modularity


@settings(max_examples=25)
@given(graphs(max_groups=3))
def test_points_are_scored_and_none_is_dominated(G):
    points = fm.fairness_frontier(G, "group", ratios=[1, 0, 0.5, 0.8], seed=0)
    assert points[-1].fairness_ratio == 1
    for looser, fairer in pairwise(points):
        assert looser.fairness_ratio < fairer.fairness_ratio
        assert looser.modularity > fairer.modularity
    for point in points:
        arguments = G, point.communities, "group"
        assert point.modularity == pytest.approx(modularity(G, point.communities))
        assert point.min_ratio <= point.fairness_ratio == fm.fairness_ratio(*arguments)
        assert point.fairness_modularity == fm.fairness_modularity(*arguments)
        assert point.awd == fm.average_wasserstein_distance(*arguments)


def test_default_runs_from_plain_leiden_to_nearly_one():
    G = nx.karate_club_graph()
    points = fm.fairness_frontier(G, "club", weight=None, seed=0)
    assert points[0].modularity == pytest.approx(0.41979, abs=1e-5)  # the optimum
    assert points[-1].fairness_ratio >= 0.99


@pytest.mark.parametrize("ratios", [[], [0.5, 2], 0.8, "0.8"])
def test_bad_ratios(ratios):
    with pytest.raises((TypeError, ValueError), match="ratios"):
        fm.fairness_frontier(nx.path_graph(2), list("ab"), ratios=ratios)
