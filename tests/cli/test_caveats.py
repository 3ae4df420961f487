"""The commands say what a guarantee hides."""

from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from nx_fairmod.cli import _detect
from tests.report.test_caveats import padded

G, GROUPS = padded()
FILES = {
    "e.csv": "source,target,weight\n12,12,1\n13,14,0\n"
    + "".join(f"{u},{v},1\n" for u, v in G.edges),
    "n.csv": "id,sex,side\n" + "".join(f"{v},{GROUPS[v]},{'ab'[v % 2]}\n" for v in G),
}
NETWORK = "e.csv --nodes n.csv --attr"


def test_isolates_are_warned_of_and_can_be_dropped(run):
    result = run(f"detect {NETWORK} sex -o all.csv --html a.html", FILES)
    assert result.err.count("pass --drop-isolates") == 1
    assert "Without the 12 nodes that have no neighbour" in result.out
    assert "but only by counting 12 nodes" in Path("a.html").read_text("utf-8")

    blank = {"n.csv": FILES["n.csv"].replace("23,f", "23,")}
    result = run(f"detect {NETWORK} sex --drop-isolates -o few.graphml", blank)
    assert "after dropping 12 isolated nodes\n12 nodes, 30 edges" in result.out
    assert "isolates" not in result.err
    assert set(nx.read_graphml("few.graphml")) == set(map(str, range(12)))
    facts = run(
        f"score {NETWORK} sex --drop-isolates --communities all.csv --json"
    ).json
    assert (facts["fairness_ratio"], facts["dropped_isolates"]) == (0, 12)


def test_dropping_every_node_is_refused(run):
    files = FILES | {"e.csv": "source,target\n1,1\n2,2\n"}
    assert "leaves none" in run(f"detect {NETWORK} sex --drop-isolates", files).error


@pytest.mark.parametrize("attr", ["side", "side --attr sex --separately"])
def test_only_given_communities_are_tested_against_chance(run, attr):
    line = f"detect {NETWORK} {attr} --min-ratio 0 --n-communities 5"
    assert "chance" not in run(f"{line} -o out.csv --html a.html", FILES).out
    assert "chance" not in Path("a.html").read_text("utf-8")
    assert run(f"{line} --json").json["chance"] is None
    assert run(f"score {NETWORK} {attr} --communities out.csv --json").json["chance"]


def test_slack_is_counted(run):
    labels = "node,community\n" + "".join(f"{v},{max(v, 11)}\n" for v in G)
    line = f"score {NETWORK} side --communities c.csv --slack 1"
    out = run(line, FILES | {"c.csv": labels}).out
    assert "only through the slack in 12 of 13 communities" in out
    assert "\n(12 single nodes)" in out
    assert run(f"{line} --json").json["only_through_slack"] == 12
    assert (
        "only through the slack:"
        in run(f"detect {NETWORK} side --slack 1 --max-size 1").out
    )


def test_the_page_has_who_moved_and_a_second_seed(run):
    line = f"detect {NETWORK} side --drop-isolates --seed 4 --html a.html"
    assert run(line, FILES).status == 0
    page = Path("a.html").read_text("utf-8")
    assert "None of 12 nodes moved" in page
    assert "A second seed gives the same communities" in page
    assert "5, with a modularity of 0.5000" in page
    assert run(f"{line} --method greedy").status == 0
    assert "econd seed" not in Path("a.html").read_text("utf-8")


def test_a_second_search_that_fails_loses_nothing(run, monkeypatch):
    def search(graph, attr, seed, **options):
        if seed:
            raise nx.NetworkXUnfeasible("the search failed")
        return graph.connected_components()

    monkeypatch.setitem(_detect._METHODS, "leiden", search)
    assert run(f"detect {NETWORK} side --html a.html", FILES).status == 0
    assert "1, from which the search failed" in Path("a.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("first", "second", "written"),
    [("7", "3", "3"), ("Oak", "Elm; B", "Elm; B"), ("Oak", "=1+1", "'=1+1")],
)
def test_initial_keeps_its_labels(run, first, second, written):
    rows = [f'{v},"{first if v < 7 else second}"\n' for v in range(1, 12)]
    files = FILES | {"last.csv": "node,community\n" + "".join(rows)}
    line = f"detect {NETWORK} side --drop-isolates --initial last.csv -o out.csv --json"
    names = {str(row["name"]) for row in run(line, files).json["by_community"]}
    assert names == {first, second}
    found = pd.read_csv("out.csv", dtype=str).set_index("node")["community"]
    assert found.to_dict() == {str(v): first if v < 6 else written for v in range(12)}
    assert (
        run(f"score {NETWORK} side --drop-isolates --communities out.csv").status == 0
    )


def test_fair_unions_are_named_once(run):
    edges = "".join(f"{u},{v}\n" for u, v in nx.ring_of_cliques(8, 10).edges)
    nodes = "".join(f"{v},{'fm'[v // 10 % 2]},{'ab'[v % 2]}\n" for v in range(80))
    files = {"e.csv": "source,target\n" + edges, "n.csv": "id,sex,side\n" + nodes}
    for flags, count in ("sex", 1), ("sex --slack 1", 1), ("side", 0):
        said = run(f"detect {NETWORK} {flags} --effort 0", files).out
        assert said.count("get their mix by joining segregated") == count
