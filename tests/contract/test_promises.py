"""Each promise has one meaning, error and warning at every entry point that takes it.

A new promise needs one row in `ROWS`. Entry points are matched to it by signature.
"""

import json
import re
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_fairmod as fm
from nx_fairmod import backend
from nx_fairmod._promises.registry import KEYWORDS
from nx_fairmod.cli import main
from nx_fairmod.cli._messages import flag, in_terms_of_flags

from .calls import labels_of, parameters

G = nx.ring_of_cliques(4, 4)
PEOPLE = pd.DataFrame(
    {
        "sex": list("fffmmmmf" * 2),
        "age": range(16),
        "role": list("xyyyxyyyyyyyyyyz"),
        "pair": ["p", *[None] * 7, "p", *[None] * 7],
        "feud": [None, None, "q", "q", *[None] * 12],
    }
)
#: This breaks every promise below.
BAD = [0, 0, 0, 0, 1, 1, 1, 2, 3, 0, 0, 4, 1, 1, 1, 0]
#: What holds besides the promise of a row.
BASE = {"min_ratio": 0.4}


def each_community(check):
    return lambda parts: all(check(PEOPLE.loc[list(part)]) for part in parts)


def women(part):
    return (part.sex == "f").sum()


def places(parts, *nodes):
    return [i for v in nodes for i, part in enumerate(parts) if v in part]


def measure(function, most):
    return lambda parts: function(G, parts, PEOPLE.sex) <= most


class Row(NamedTuple):
    """Arguments and their flags, which can be left out if they are plain numbers."""

    asked: dict
    #: Says whether a list of node sets keeps them, with nothing of the promises' code.
    holds: Callable
    #: Arguments that are wrong, or that no partition keeps.
    refused: dict
    flags: str = ""
    refused_flags: str = ""


ROWS = {
    "min_ratio": Row(
        {"min_ratio": 0.9},
        each_community(lambda part: 0.45 <= women(part) / len(part) <= 0.55),
        {"min_ratio": 1.5},
    ),
    "slack": Row(
        {"min_ratio": 1, "slack": 0.5},
        each_community(lambda part: abs(women(part) - len(part) / 2) <= 0.5),
        {"slack": -0.5},
    ),
    "max_awd": Row(
        {"max_awd": 0.1},
        measure(fm.average_wasserstein_distance, 0.1),
        {"max_awd": 1.5},
    ),
    "max_fairness_modularity": Row(
        {"max_fairness_modularity": 0.01},
        measure(fm.fairness_modularity, 0.01),
        {"max_fairness_modularity": -0.5},
    ),
    "min_tie_ratio": Row(
        {"min_tie_ratio": 0.98},
        lambda parts: fm.tie_ratio(G, parts, PEOPLE.sex) >= 0.98,
        {"min_tie_ratio": 1.5},
    ),
    "shares": Row(
        {"shares": {"f": (0.4, None)}},
        each_community(lambda part: women(part) >= 0.4 * len(part)),
        {"shares": {"f": (0.6, 0.3)}},
        "--shares f=0.4,",
        "--shares f=0.6,0.3",
    ),
    "n_communities": Row(
        {"n_communities": 3}, lambda parts: len(parts) == 3, {"n_communities": 17}
    ),
    "min_size": Row(
        {"min_size": 5}, each_community(lambda part: len(part) >= 5), {"min_size": 0}
    ),
    "max_size": Row(
        {"max_size": 3}, each_community(lambda part: len(part) <= 3), {"max_size": 0}
    ),
    "part_sizes": None,  # no argument, but what `fair_partition` makes of `parts`
    "connected": Row(
        {"connected": True},
        lambda parts: all(nx.is_connected(G.subgraph(part)) for part in parts),
        {"connected": True, "together": [(2, 3)], "apart": [(2, 3)]},
        "--connected",
        "--connected --together feud --apart feud",
    ),
    "min_neighbors": Row(
        {"min_neighbors": 2},
        lambda parts: all(d >= 2 for p in parts for _, d in G.subgraph(p).degree),
        {"min_neighbors": -1},
    ),
    "pinned": Row(
        {"pinned": {0: 0, 1: 1, 15: 0}},
        lambda parts: places(parts, 0) == places(parts, 15) != places(parts, 1),
        {"pinned": {0: 0, 1: 1, 15: 0}, "together": [(0, 1)]},
        "--pinned pins.csv",
        "--pinned pins.csv --together heads.csv",
    ),
    "together": Row(
        {"together": [(0, 8)]},
        lambda parts: places(parts, 0) == places(parts, 8),
        {"together": [(0, 8)], "apart": [(0, 8)]},
        "--together pair",
        "--together pair --apart pair",
    ),
    "apart": Row(
        {"apart": [(2, 3)]},
        lambda parts: places(parts, 2) != places(parts, 3),
        {"together": [(2, 3)], "apart": [(2, 3)]},
        "--apart feud",
        "--together feud --apart feud",
    ),
    "never_alone": Row(
        {"never_alone": [(PEOPLE.role, "x")]},
        each_community(lambda part: (part.role == "x").sum() != 1),
        {"never_alone": [(PEOPLE.role, "z")]},
        "--never-alone role=x",
        "--never-alone role=z",
    ),
    "means": Row(
        {"means": [(PEOPLE.age, 1)]},
        each_community(lambda part: abs(part.age.mean() - 7.5) <= 1),
        {"means": [(PEOPLE.age, -1.0)]},
        "--mean age=1",
        "--mean age=-1",
    ),
}
PROMISES = [keyword for keyword, row in ROWS.items() if row]


def as_frontier(promises):
    """Return the arguments of a frontier of one point, which asks for the same."""
    if "min_ratio" in promises:
        other = "fairness_modularity" if "max_awd" in promises else "awd"
        return {"measure": other, "bounds": [1]}
    return {"measure": "fairness_ratio", "bounds": [0]}


def frontier(G, attr, **options):
    [point] = fm.fairness_frontier(G, attr, **as_frontier(options), **options)
    return point.communities


def clustering(G, attr, seed, n_communities=None, **options):
    model = fm.estimator.FairClustering(
        n_communities, affinity="precomputed", random_state=seed, **options
    )
    model.fit(nx.to_scipy_sparse_array(G), sensitive_features=attr)
    return as_sets(model.labels_)


def rebalance(G, attr, **options):
    return fm.rebalance_communities(G, dict(enumerate(BAD)), attr, **options)


LEIDEN = fm.fair_leiden_communities
#: How to call each, the function whose promises it takes, and its command.
ENTRIES = {
    "leiden": (LEIDEN, LEIDEN, "detect"),
    "louvain": (*[fm.fair_louvain_communities] * 2, "detect --method louvain"),
    "rebalance": (rebalance, LEIDEN, "rebalance --communities bad.csv"),
    "partition": (
        partial(fm.fair_partition, parts=2),
        fm.fair_partition,
        "split --parts 2",
    ),
    "frontier": (frontier, LEIDEN, "frontier"),
    "clustering": (clustering, LEIDEN, None),
    "backend": (backend.leiden_communities, LEIDEN, None),
}


def entries_for(promises):
    for name, (call, function, command) in ENTRIES.items():
        if set(promises) <= set(parameters(function)):
            yield name, partial(call, seed=0, effort=0), command


def as_sets(labels):
    return [set(np.flatnonzero(labels == c)) for c in np.unique(labels)]


def as_flags(promises, flags=""):
    numbers = {k: x for k, x in promises.items() if type(x) in (int, float)}
    return " ".join([*(f"{flag(k)}={x}" for k, x in numbers.items()), flags])


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Return what runs a command on `G`, and gives its status, stdout and messages."""
    monkeypatch.chdir(tmp_path)
    Path("pins.csv").write_text("node,community\n0,0\n1,1\n15,0\n")
    Path("heads.csv").write_text("node,team\n0,a\n1,a\n")
    pd.Series(BAD, name="community").rename_axis("node").to_csv("bad.csv")

    def run(command, promises, flags="", G=G, people=PEOPLE):
        nx.to_pandas_edgelist(G).to_csv("ties.csv", index=False)
        people.rename_axis("id").to_csv("people.csv")
        name, *words = f"{command} {as_flags(promises, flags)}".split()
        if name == "frontier":
            measure, [bound] = as_frontier(promises).values()
            words += [f"--measure={measure}", f"--bounds={bound}"]
        words += {"score": [], "frontier": ["--effort=0"]}.get(
            name, ["--effort=0", "--output=out.csv"]
        )
        network = "ties.csv", "--nodes=people.csv", "--attr=sex", "--json"
        status = main([name, *network, *words])
        out, err = capsys.readouterr()
        return status, out, re.findall(r"nx-fairmod: (?:error|warning): (.*)", err)

    return run


def test_every_keyword_has_a_row():
    assert set(ROWS) == set(KEYWORDS)
    assert set(PROMISES) == set(KEYWORDS) & set(parameters(LEIDEN))


@pytest.mark.parametrize("keyword", PROMISES)
def test_searches_keep_it(keyword, run):
    row = ROWS[keyword]
    promises = BASE | row.asked
    for name, call, command in entries_for(promises):
        found = call(G, attr=PEOPLE.sex, **promises)
        assert row.holds(found), name
        assert not fm.fairness_report(G, found, PEOPLE.sex).violations(**promises)
        if command is None:
            continue
        status, out, messages = run(command, promises, row.flags)
        assert (status, messages) == (0, []), command
        if name == "frontier":
            [point] = json.loads(out)["frontier"]
            assert point["communities"] == len(found)
            continue
        written = pd.read_csv("out.csv", index_col="node").community.sort_index()
        assert row.holds(as_sets(written)), command
        assert json.loads(out)["violations"] == []


@pytest.mark.parametrize("keyword", PROMISES)
def test_audits_name_the_same_breaches(keyword, run):
    row = ROWS[keyword]
    promises = {"min_ratio": 0} | row.asked
    assert not row.holds(as_sets(np.array(BAD)))
    report = fm.fairness_report(G, BAD, PEOPLE.sex)
    violations = report.violations(**promises)
    assert violations
    assert {violation.rule for violation in violations} <= set(row.asked)
    command = "score --communities bad.csv --strict --html page.html"
    status, out, _ = run(command, promises, row.flags)
    assert status == 1
    assert [
        (x["rule"], x["communities"], x["text"], x["nodes"])
        for x in json.loads(out)["violations"]
    ] == [
        (x.rule, list(x.communities), x.text, list(map(str, x.nodes)))
        for x in violations
    ]
    boxes = [
        re.search(r'(?s)"verdict">.*?</ul>', page)[0]
        for page in (report.to_html(**promises), Path("page.html").read_text("utf-8"))
    ]
    assert boxes[0] == boxes[1]
    assert boxes[0].count("<li>") == len(violations)
    assert not re.search(r"[_={]", boxes[0]), "a verdict is in words, not keywords"
    assert not re.search(
        r"#\d",
        report.to_html(anonymous=True, **promises)
        .split("</style>")[1]
        .replace("&#", ""),
    )


@pytest.mark.parametrize("keyword", PROMISES)
def test_all_refuse_it_alike(keyword, run):
    row = ROWS[keyword]
    promises = BASE | row.refused
    with pytest.raises((ValueError, nx.NetworkXUnfeasible)) as first:
        LEIDEN(G, PEOPLE.sex, **promises)
    text, said = str(first.value), in_terms_of_flags(first.value)
    for name, call, command in entries_for(promises):
        with pytest.raises(first.type) as caught:
            call(G, attr=PEOPLE.sex, **promises)
        own = str(caught.value).replace("n_clusters", "n_communities")
        assert own.removesuffix(" of X") in (text, text.removesuffix(" of G")), name
        if command:
            status, _, [error] = run(command, promises, row.refused_flags)
            assert (status, error[: len(said)]) == (1, said), command
    # An audit refuses what is wrong, and finds a breach of what is impossible.
    audit = partial(fm.fairness_report(G, BAD, PEOPLE.sex).violations, **promises)
    status, _, errors = run("score --communities bad.csv", promises, row.refused_flags)
    if first.type is nx.NetworkXUnfeasible:
        assert audit()
        assert status == 0
    else:
        with pytest.raises(first.type, match=re.escape(text)):
            audit()
        assert (status, errors) == (1, [said])


@pytest.mark.parametrize(
    ("sexes", "promises", "flags"),
    [
        ("ffffmmmm" * 2 + "fm" * 8, {"min_ratio": 0.8}, ""),
        ("ffffmmmm" * 2 + "fm" * 8, {"max_awd": 0.05}, ""),
        ("ffffmmmm" * 2 + "fm" * 8, {"shares": {"f": (0.4, 0.6)}}, "--shares f=.4,.6"),
        ("x" + "fm" * 7 + "f", {"min_ratio": 0.8}, ""),
    ],
    ids=["isolates and the ratio", "and an average", "and shares", "a small group"],
)
def test_all_warn_alike(sexes, promises, flags, run):
    people, H = pd.DataFrame({"sex": list(sexes)}), G.copy()
    H.add_nodes_from(people.index)
    with pytest.warns(fm.FairnessWarning) as first:
        LEIDEN(H, people.sex, seed=0, **promises)
    [warning] = (caught.message for caught in first)
    for name, call, command in entries_for(promises):
        if name == "partition":  # parts share out isolates, and their number is fixed
            continue
        with warnings.catch_warnings(record=True, action="always") as caught:
            labels_of(call(H, attr=people.sex, **promises), H)
        texts = [str(each.message).replace("from X", "from G") for each in caught]
        assert texts == [str(warning)], name
        if command:
            messages = run(command, promises, flags, H, people)[2]
            assert messages == [in_terms_of_flags(warning)], command


def test_none_means_no_ratio():
    for name, call, _ in entries_for(["min_ratio"]):
        if name != "louvain":  # which has a method of its own for it
            found = (call(G, attr=PEOPLE.sex, min_ratio=x) for x in (None, 0))
            assert next(found) == next(found), name
