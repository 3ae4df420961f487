"""What earlier releases wrote, from the invented tables beside it, still opens."""

import json
import shutil
from pathlib import Path

import networkx as nx
import pytest

from nx_fairmod import read_graph, read_roster

STORED = Path(__file__).parents[1] / "io" / "stored"
TABLES = "edges.csv --nodes nodes.csv"


@pytest.fixture(autouse=True)
def _samples(run):
    shutil.copytree(STORED, ".", dirs_exist_ok=True)


def assert_holds(found, stored):
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert_holds(found[key], value)
    elif isinstance(stored, list):
        for pair in zip(found, stored, strict=True):
            assert_holds(*pair)
    else:
        assert found == pytest.approx(stored)


@pytest.mark.parametrize(
    "source",
    [f"{TABLES} --communities 0.1.0.{suffix}" for suffix in ("csv", "tsv")]
    + [f"0.1.0.{s} --communities community" for s in ("graphml", "gexf", "gml")],
)
def test_stored_communities_give_the_stored_json(run, source):
    stored = json.loads(Path("0.1.0.json").read_text("utf-8"))
    found = run(f"score {source} --attr sex --json").json
    assert found["plain"].keys() == stored.pop("plain").keys()
    assert_holds(found, stored)


@pytest.mark.parametrize(
    "source",
    [f"{TABLES} --communities split-0.3.0.{suffix}" for suffix in ("csv", "tsv")]
    + [f"split-0.3.0.{s} --communities community" for s in ("graphml", "gexf", "gml")],
)
def test_stored_parts_give_the_stored_json(run, source):
    stored = json.loads(Path("split-0.3.0.json").read_text("utf-8"))
    found = run(f"score {source} --attr sex --json").json
    assert found["plain"].keys() >= stored.pop("plain").keys()
    kept = [group["fair"] for group in stored.pop("ties_kept")]  # only after a search
    assert [group["ties_kept"] for group in found["groups"]] == pytest.approx(kept)
    assert_holds(found, stored)


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "gml"])
@pytest.mark.filterwarnings("ignore:.* 1 repeated edge")
def test_a_stored_graph_keeps_every_edge_and_attribute(suffix):
    G, tables = read_graph(f"0.1.0.{suffix}"), read_graph("edges.csv", "nodes.csv")
    label = "input_label" if suffix == "gml" else "label"
    assert dict(G.nodes(label)) == dict(tables.nodes("label"))
    assert dict(G.nodes("sex")) == dict(tables.nodes("sex"))
    assert nx.utils.edges_equal(G.edges(data="weight"), tables.edges(data="weight"))


def test_a_table_of_igraphs_made_up_ids_still_matches(run):
    assert list(read_graph("igraph.graphml"))[:2] == ["Al", "Bo"]
    result = run(
        "score igraph.graphml --attr sex --communities igraph-0.1.0.csv --json"
    )
    assert (result.json["fairness_ratio"], result.err) == (1, "")
    assert result.json["communities"] > 1


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
def test_stored_teams_keep_every_person_wish_and_rule(run, suffix):
    G, rules = read_roster(f"teams-0.2.0.{suffix}")
    source, source_rules = read_roster("roster.csv")
    assert [G.nodes[person].pop("team") for person in G] == [1, 2, 2, 2, 1, 1]
    assert (G.nodes, G.edges, rules) == (source.nodes, source.edges, source_rules)
    found = run(f"teams teams-0.2.0.{suffix} --pinned team --n-teams 2 --json").json
    assert found["teams"][0]["members"] == ["007", "011", "012"]
