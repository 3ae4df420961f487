"""Results that were pickled under an earlier release open whole, and work."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import nx_fairmod as fm

from .make import GROUPS, LABELS, PEOPLE, TEAM_NAMES, graphs, kinds_of_attr

RELEASES = {
    path.stem: pickle.loads(path.read_bytes())
    for path in sorted(Path(__file__).parent.glob("*.pickle"))
}
STORED = RELEASES["0.1.0"]
GRAPHS = graphs()

every_kind = pytest.mark.parametrize("kind", GRAPHS)


def since(first):
    names = [name for name in RELEASES if name >= first]
    return pytest.mark.parametrize("release", [RELEASES[n] for n in names], ids=names)


def within(old, new):
    """Return True if `new` is `old`, but for further keys in its dictionaries."""
    if isinstance(old, dict):
        return all(within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(within, old, new))
    return old == new


@since("0.1.0")
@every_kind
def test_report(kind, release):
    report = pickle.loads(release[kind]["report"])
    fresh = fm.fairness_report(GRAPHS[kind], LABELS, GROUPS)
    assert within(release[kind]["dict"], report.to_dict())
    assert within(release[kind]["dict"], fresh.to_dict())
    assert report.to_pandas().equals(fresh.to_pandas())
    assert str(report).startswith("10 nodes, 12 edges, 2 groups, 3 communities")
    assert report.summary in report._repr_html_()
    assert pickle.loads(pickle.dumps(report)).to_dict() == report.to_dict()


@every_kind
def test_report_makes_up_nothing(kind):
    report = pickle.loads(STORED[kind]["report"])
    fresh = fm.fairness_report(GRAPHS[kind], LABELS, GROUPS)
    assert fresh.alone == 1
    assert report.alone is None
    assert report.ties_kept == {"f": None, "m": None}
    assert report.chance == fresh.chance  # the stored counts are all that it needs
    facts = report.to_dict()
    assert facts["alone"] is None
    assert [(g["alone"], g["ties_kept"]) for g in facts["groups"]] == [(None, None)] * 2
    for view in report.to_html, report.to_string:
        assert "ties kept" not in view() + view(plain=fresh)
    assert "Measured with" not in report.to_html(settings={"seed": 0})
    assert "under plain" not in fresh.to_html(plain=report)
    assert "under plain" not in fresh.to_string(plain=report)


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
def test_report_does_not_guess_who_is_isolated(release):
    report = pickle.loads(RELEASES[release]["sparse"]["report"])
    facts = report.to_dict()
    assert facts["without_isolates"] is facts["with_inner_tie"] is None
    assert "only by counting" not in report.to_html(min_ratio=0.1)
    assert "Among nodes" not in str(report)


@since("0.1.0")
@every_kind
def test_dendrogram(kind, release):
    stored = release[kind]
    tree = pickle.loads(stored["dendrogram"])
    for name, values in stored["levels"].items():
        assert getattr(tree, name).tolist() == values
    assert tree.level() == stored["level"]
    assert tree.to_linkage().tolist() == stored["linkage"]
    assert repr(tree) == "<FairDendrogram of 10 nodes, 9 merges>"
    expected = tree.modularity[tree.level()]
    report = fm.fairness_report(GRAPHS[kind], tree.cut(), GROUPS)
    assert report.modularity == pytest.approx(expected)
    assert tree.to_igraph().as_clustering().modularity == pytest.approx(expected)
    ax = fm.plot.merge_history(tree, ax=Figure().subplots())
    assert np.array_equal(ax.lines[0].get_ydata(), tree.modularity)


@since("0.1.0")
@every_kind
def test_frontier(kind, release):
    points = pickle.loads(release[kind]["frontier"])
    assert points[-1].min_ratio == 0.8
    for point in points:
        report = fm.fairness_report(GRAPHS[kind], point.communities, GROUPS)
        for name in "modularity", "fairness_ratio", "fairness_modularity", "awd":
            assert getattr(point, name) == pytest.approx(getattr(report, name))
    ax = fm.plot.frontier(points, ax=Figure().subplots())
    assert len(ax.lines[0].get_xdata()) == len(points)


@since("0.2.0")
@every_kind
def test_teams(kind, release):
    teams = pickle.loads(release[kind]["teams"])
    stored = release[kind]["teams dict"]
    assert within(stored, teams.to_dict())
    assert list(teams) == [set(team["members"]) for team in stored["teams"]]
    assert teams.to_pandas()["wishes_kept"].sum() == stored["wishes_kept"]
    assert "is the only one in team" in str(teams)
    assert teams.unmet[0] in teams._repr_html_()
    assert "10 people in 2 teams" in teams.to_html()


@since("0.2.0")
@every_kind
def test_fairness_test(kind, release):
    result = pickle.loads(release[kind]["test"])
    assert isinstance(result, fm.FairnessTestResult)
    assert result == release[kind]["test fields"]


@since("0.3.0")
@every_kind
@pytest.mark.parametrize("name", kinds_of_attr())
def test_kinds_of_attr_and_their_reports(kind, name, release):
    stored = release[kind]
    attr, report = pickle.loads(stored[name]), pickle.loads(stored[f"{name} report"])
    assert attr.parts == kinds_of_attr()[name].parts
    fresh = fm.fairness_report(GRAPHS[kind], LABELS, attr)
    assert within(stored[f"{name} dict"], report.to_dict())
    assert within(stored[f"{name} dict"], fresh.to_dict())
    assert report.to_pandas().equals(fresh.to_pandas())
    assert str(report).startswith("10 nodes")
    assert "Fairness ratio" in report.to_html()


@since("0.3.0")
@every_kind
def test_named_teams(kind, release):
    teams = pickle.loads(release[kind]["named teams"])
    assert within(release[kind]["named teams dict"], teams.to_dict())
    assert teams.names == TEAM_NAMES
    assert all(name in str(teams) and name in teams.to_html() for name in TEAM_NAMES)


@since("0.3.0")
@every_kind
def test_folds(kind, release):
    folds = pickle.loads(release[kind]["folds"])
    assert (folds.n_splits, folds.min_ratio, folds.random_state) == (2, 0.8, 0)
    assert repr(folds).startswith("FairKFold(")
    tests = [test for _, test in folds.split(PEOPLE, GROUPS)]
    assert sorted(np.concatenate(tests)) == list(range(10))


@since("0.3.0")
@pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")
@pytest.mark.parametrize("state", ["unfitted", "fitted"])
def test_clustering(state, release):
    stored = release["clustering"]
    model = pickle.loads(stored[state])
    assert within(stored["parameters"], model.get_params())
    if state == "fitted":
        assert model.labels_.tolist() == stored["labels"]
        assert within(stored["dict"], model.report_.to_dict())
    assert model.fit(PEOPLE, sensitive_features=GROUPS).report_.fairness_ratio >= 0.8


@since("0.4.0")
@every_kind
def test_comparison(kind, release):
    stored = release[kind]
    found = pickle.loads(stored["comparison"])
    assert (found.moved, found.nmi, found.ari) == stored["comparison fields"]
    assert found.to_pandas().to_csv() == stored["comparison table"]
    assert "moved" in str(found)


@since("0.4.0")
@every_kind
def test_teams_with_hard_rules(kind, release):
    teams = pickle.loads(release[kind]["teams apart"])
    assert within(release[kind]["teams apart dict"], teams.to_dict())
    assert "is apart from" in teams.to_html(private=True)


def test_they_open_without_an_import():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
    printed = subprocess.check_output(
        [sys.executable, "-c", code],
        input=STORED["sparse"]["report"],
        cwd=Path(fm.__file__).parents[1],
    )
    assert printed.startswith(b"10 nodes")
