"""Call sites written for NetworkX keep their meaning after the swap."""

import inspect
import subprocess
import sys

import networkx as nx
import pytest

import nx_fairmod as fm

pytestmark = pytest.mark.filterwarnings("error")

G = nx.karate_club_graph()
#: NetworkX's arguments that the fair functions do not take, and why.
NOT_TAKEN = {
    "backend": "NetworkX's dispatcher adds it; pass backend='fairmod' there",
    "backend_kwargs": "likewise",
    "metric": "NetworkX 3.7's choice of CPM; the objective here is always modularity",
    "theta": "NetworkX 3.7's randomness of refinement; annealing takes its place",
}


@pytest.mark.parametrize("method", ["greedy_modularity", "louvain", "leiden"])
def test_arguments_follow_networkx(method):
    theirs = inspect.signature(getattr(nx.community, f"{method}_communities"))
    ours = inspect.signature(getattr(fm, f"fair_{method}_communities"))
    wanted = [p for p in theirs.parameters.values() if p.name not in NOT_TAKEN]
    found = [p for p in ours.parameters.values() if p.name != "attr"][: len(wanted)]
    assert list(ours.parameters)[1] == "attr"
    assert [(p.name, p.default) for p in found] == [(p.name, p.default) for p in wanted]
    assert {p.kind for p in found} == {inspect.Parameter.POSITIONAL_OR_KEYWORD}


@pytest.mark.parametrize("argument", ["attr", "communities"])
def test_an_array_that_may_be_indexed_by_node_is_reported(argument):
    H, values = nx.from_edgelist([(0, 2), (1, 3)]), [0, 0, 1, 1]
    other = {"attr": "communities", "communities": "attr"}[argument]

    def ratio(given):
        return fm.fairness_ratio(H, **{argument: given, other: dict(enumerate(values))})

    with pytest.warns(fm.FairnessWarning, match=rf"{argument} is read in the order"):
        assert ratio(values) == 1
    assert ratio(dict(zip(H, values, strict=True))) == 1
    assert ratio(dict(enumerate(values))) == 0
    assert ratio([0, 1, 1, 0]) == 1  # both readings agree


@pytest.mark.parametrize("options", [{"cutoff": 6, "best_n": 6}, {"resolution": 3}])
def test_greedy_says_when_a_community_lacks_a_group(options):
    with pytest.warns(fm.FairnessWarning, match="fair_leiden_communities does"):
        found = fm.fair_greedy_modularity_communities(G, "club", **options)
    assert fm.fairness_ratio(G, found, "club") == 0


@pytest.mark.parametrize("options", [{"cutoff": 4.6}, {"best_n": 2.5}])
def test_fractions_count_as_in_networkx(options):
    theirs = nx.community.greedy_modularity_communities(G, **options)
    ours = fm.fair_greedy_modularity_communities(G, [0] * 34, **options)
    assert len(ours) == len(theirs)


def test_one_level_leaves_smaller_communities():
    ring, groups = nx.ring_of_cliques(60, 4), [0, 1] * 120
    fine = fm.fair_leiden_communities(ring, groups, None, 1, 1, 0)
    assert len(fine) > len(fm.fair_leiden_communities(ring, groups, seed=0))
    assert fine == nx.community.leiden_communities(
        ring, max_level=1, seed=0, backend="fairmod", attr=groups, metric="modularity"
    )


def test_labels_of_member_lists_name_the_communities():
    teams = {"red": range(17), "blue": range(17, 34)}
    assert list(fm.fairness_report(G, teams, "club").to_pandas().index) == list(teams)


@pytest.mark.parametrize("error", [TypeError, ValueError])
def test_every_function_refuses_a_bad_effort_alike(error):
    for call in fm.fair_leiden_communities, fm.fair_louvain_communities:
        with pytest.raises(error, match="effort must be a finite number"):
            call(G, "club", effort="x")
    with pytest.raises(error, match="effort must be a finite number"):
        fm.form_teams(G, 2, effort="x")


def test_advice_names_only_what_can_help():
    with pytest.raises(nx.NetworkXUnfeasible) as caught:
        fm.fair_leiden_communities(
            G, [0] * 33 + [1], min_ratio=1, slack=0.01, n_communities=2, seed=0
        )
    assert str(caught.value).endswith(
        "You can change n_communities, or lower min_ratio, or raise slack"
    )


def test_the_estimator_needs_no_import_of_its_own():
    code = "import nx_fairmod as fm; fm.estimator.FairClustering"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
