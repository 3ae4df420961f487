import pickle
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given, settings

import nx_fairmod as fm

from .strategies import graphs, modularity


@pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")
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


@pytest.mark.parametrize("measure", ["awd", "fairness_modularity"])
def test_the_frontier_of_an_average(measure):
    G = nx.karate_club_graph()
    points = fm.fairness_frontier(G, "club", measure=measure, weight=None, seed=0)
    assert points[0].modularity == pytest.approx(0.41979, abs=1e-5)
    assert len(points) > 5
    assert getattr(points[-1], measure) < 0.01 * getattr(points[0], measure)
    for looser, fairer in pairwise(points):
        assert getattr(looser, measure) > getattr(fairer, measure)
        assert looser.modularity > fairer.modularity
        assert fairer.awd == fm.average_wasserstein_distance(G, fairer[-1], "club")
    [point] = fm.fairness_frontier(G, "club", measure=measure, bounds=[0], seed=0)
    assert (point.min_ratio, point.fairness_ratio) == (0, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measure": "AWD"}, "measure must be 'fairness_ratio', 'awd', "),
        ({"measure": "awd", "ratios": [0.5]}, "ratios goes with neither"),
        ({"bounds": [0.5], "ratios": [0.5]}, "ratios goes with neither"),
        ({"min_ratio": 0.5}, "this frontier varies min_ratio"),
        ({"measure": "awd", "bounds": [-1]}, "each of bounds"),
    ],
)
def test_bad_measures_and_bounds(options, message):
    with pytest.raises(ValueError, match=message):
        fm.fairness_frontier(nx.path_graph(2), list("ab"), **options)


def test_a_fixed_number_of_communities_and_bounds_out_of_reach():
    G, fives = nx.ring_of_cliques(4, 5), {"min_size": 5, "max_size": 5, "seed": 0}
    groups = list("f" * 10 + "m" * 10)
    message = "no point from min_ratio=0.9 on: the limits are proved impossible"
    with pytest.warns(fm.FairnessWarning, match=message):
        points = fm.fairness_frontier(G, groups, bounds=[0, 0.7, 0.8, 0.9, 1], **fives)
    assert [(p.bound, len(p.communities), len(p)) for p in points] == [
        (0, 4, 6),
        (0.8, 4, 6),
    ]
    assert [p.bound for p in pickle.loads(pickle.dumps(points))] == [0, 0.8]
    with pytest.raises(nx.NetworkXUnfeasible, match="proved impossible"):
        fm.fairness_frontier(G, groups, bounds=[0.9, 1], **fives)


def test_slack_lets_a_point_keep_a_bound_above_its_ratio():
    G, groups = nx.ring_of_cliques(4, 5), list("fm" * 10)
    [point] = fm.fairness_frontier(G, groups, bounds=[0, 1], slack=0.5, seed=0)
    assert (point.bound, point.fairness_ratio, len(point.communities)) == (1, 0.8, 4)


def test_the_constant_potts_model_chooses_and_modularity_is_reported():
    G, options = nx.karate_club_graph(), {"metric": "cpm", "resolution": 0.5, "seed": 0}
    [point] = fm.fairness_frontier(G, "club", bounds=[0.8], n_starts=2, **options)
    single = fm.fair_leiden_communities(G, "club", n_starts=2, **options)
    assert point.communities == single
    assert point.modularity == pytest.approx(modularity(G, single))
