"""Modularity under the guarantee on real networks, and the advice on small groups."""

import pytest

import nx_fairmod as fm
from benchmarks.datasets import load_network
from benchmarks.quality import REFERENCE

pytestmark = pytest.mark.filterwarnings("ignore::nx_fairmod.FairnessWarning")


@pytest.mark.parametrize(("name", "attr"), list(REFERENCE)[:9])
def test_reaches_the_reference_modularity(data, name, attr):
    graph = load_network(name, attr, data)
    for ratio, reference in REFERENCE[name, attr].items():
        found = fm.fair_leiden_communities(graph, attr, min_ratio=ratio, seed=0)
        assert fm.fairness_ratio(graph, found, attr) >= ratio
        assert found.modularity >= 0.99 * reference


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
    with pytest.warns(fm.FairnessWarning, match=r"only 1 member .*slack=1"):
        assert len(fm.fair_leiden_communities(graph, attr, seed=0)) == 1
    assert fm.fair_leiden_communities(graph, attr, slack=1, seed=0).modularity > 0.1
