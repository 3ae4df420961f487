"""Modularity under the guarantee on real networks, and the advice on small groups."""

from functools import partial
from statistics import median

import pytest

import nx_fairmod as fm
from benchmarks.datasets import load_network
from benchmarks.quality import ATTRIBUTES, PROMISES, RATIOS, TARGETS, load

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")

#: Floors that every seed we have tried reaches, to within 1%.
REFERENCE = {
    ("highschool_facebook", "gender"): {0.8: 0.506, 0.95: 0.473},
    ("drugnet", "ethnicity"): {0.8: 0.726, 0.95: 0.697},
    ("nba", "country"): {0.8: 0.164, 0.95: 0.162},
    ("polblogs", "leaning"): {0.8: 0.400, 0.95: 0.385},
    ("fb100_amherst", "gender"): {0.8: 0.447, 0.95: 0.446},
    ("ego_facebook", "gender"): {0.8: 0.832, 0.95: 0.826},
    ("lastfm_asia", "country"): {0.8: 0.551, 0.95: 0.507},
    ("twitch_de", "mature"): {0.8: 0.296, 0.95: 0.294},
    ("twitch_de", "partner"): {0.8: 0.296, 0.95: 0.294},
}


@pytest.mark.parametrize(("name", "attr"), REFERENCE)
def test_reaches_the_reference_modularity(data, name, attr):
    graph = load_network(name, attr, data)
    for ratio, reference in REFERENCE[name, attr].items():
        found = fm.fair_leiden_communities(graph, attr, min_ratio=ratio, seed=0)
        assert fm.fairness_ratio(graph, found, attr) >= ratio
        assert found.modularity >= 0.99 * reference


@pytest.mark.parametrize(
    ("promise", "name"),
    [
        (promise, name)
        for promise in PROMISES
        for name in list(ATTRIBUTES)[:6]  # the others are for the benchmarks
        if name in TARGETS[promise]
    ],
)
def test_comes_near_the_best_known_modularity(data, promise, name):
    graph, rule = load(name, data), PROMISES[promise]
    for ratio, target in zip(RATIOS, TARGETS[promise][name], strict=True):
        search = partial(fm.fair_leiden_communities, graph, ATTRIBUTES[name], **rule)
        # On the smallest networks one node can cost 1%, so one seed proves little.
        seeds = range(3 if graph.vcount() < 500 else 1)
        found = median(search(min_ratio=ratio, seed=s).modularity for s in seeds)
        assert found >= (0.97 if rule else 0.98) * target


def test_five_classes(data):
    graph = load_network("highschool_facebook", "gender", data)
    limits = {"n_communities": 5, "min_size": 30, "max_size": 32, "min_ratio": 0.9}
    found = fm.fair_leiden_communities(graph, "gender", seed=0, **limits)
    assert len(found) == 5
    assert set(found.sizes()) <= {30, 31, 32}
    assert found.modularity >= 0.435


@pytest.mark.parametrize(
    ("name", "attr"), [("email_eu_core", "department"), ("fb100_amherst", "year")]
)
def test_a_group_of_one_is_explained_and_the_advice_works(data, name, attr):
    graph = load_network(name, attr, data)
    with pytest.warns(fm.FairnessWarning, match=r"only 1 member .*max_awd"):
        assert len(fm.fair_leiden_communities(graph, attr, seed=0)) == 1
    assert fm.fair_leiden_communities(graph, attr, max_awd=0.1, seed=0).modularity > 0.1
