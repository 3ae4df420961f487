"""Auditing a roster, rebalancing it and comparing two terms."""

import json
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest

#: Invented people in three cliques. Oak has no man, and 11 is new.
G = nx.ring_of_cliques(3, 4)
PEOPLE = pd.DataFrame(
    {
        "name": ["<b>Al", "=1+1", *"CDEFGHIJKL"],
        "sex": list("fffffmmmmmff"),
        "team": ["Oak"] * 4 + ["Elm"] * 4 + ["=Ash"] * 4,
    }
).rename_axis("id")
FILES = {
    "ties.csv": nx.to_pandas_edgelist(G).to_csv(index=False),
    "people.csv": PEOPLE.to_csv(),
    "last.csv": PEOPLE.team[:11].rename("community").to_csv() + "99,Oak\n",
    "pins.csv": "node,community\n0,North\n4,=South\n",
}
NETWORK = "ties.csv --nodes people.csv --attr sex"
REBALANCE = f"rebalance {NETWORK} --communities last.csv --shares m=0.2,"


def test_rebalance_says_who_moved_and_keeps_the_names(run, open_page):
    result = run(f"{REBALANCE} -o now.csv --html page.html --json", FILES)
    [move], joined = result.json["moved"], result.json["joined"]
    assert (move["after"], PEOPLE.sex[int(move["node"])]) == ("Oak", "m")
    assert joined == [{"node": "11", "before": None, "after": "=Ash"}]
    assert "1 node that the network lacks ('99')" in result.account + result.err
    written = pd.read_csv("now.csv").community
    assert written.value_counts().keys().sort_values().tolist() == [
        "'=Ash",
        "Elm",
        "Oak",
    ]
    who = f"{PEOPLE.name[int(move['node'])]} ({move['node']})"
    assert f"{who} {move['before']} Oak" in " ".join(run(REBALANCE).out.split())
    text = open_page(Path("page.html").read_text("utf-8"), 360).inner_text("body")
    assert "earlier communities: 1 of 11 nodes moved" in text
    assert who in text
    assert "under the other promises" in text
    run(f"{REBALANCE} --html page.html --anonymous")
    assert who not in Path("page.html").read_text("utf-8")


def test_a_pin_sends_a_node_to_the_community_of_that_name(run):
    files = FILES | {"pin.csv": "node,community\n3,Elm\n"}
    line = f"{NETWORK} --communities team --min-ratio 0 --pinned pin.csv --json"
    moved = run(f"rebalance {line}", files).json["moved"]
    assert moved == [{"node": "3", "before": "Oak", "after": "Elm"}]
    assert "pinned to 'Elm' is in community 'Oak'" in run(f"score {line}").err


def test_initial_is_what_the_page_compares_with(run):
    run(f"detect {NETWORK} --min-ratio 0 --initial last.csv --html page.html", FILES)
    page = Path("page.html").read_text("utf-8")
    assert "earlier communities: None of 11 nodes moved" in page


@pytest.mark.parametrize("network", [NETWORK, "people.csv"])
def test_compare(run, network, open_page):
    files = FILES | {"now.csv": PEOPLE.team.mask(PEOPLE.index == 0, "Elm").to_csv()}
    line = f"compare {network} --before team --after now.csv"
    text = " ".join(run(f"{line} -o moves.csv --html page.html", files).out.split())
    assert "1 of 12 nodes moved" in text
    assert "<b>Al (0) Oak Elm" in text
    assert ("degree" in text) == ("sex nodes moved" in text) == (network == NETWORK)
    table = pd.read_csv("moves.csv", index_col="node")
    assert table.loc[table.moved, "after"].to_dict() == {0: "Elm"}
    page = open_page(Path("page.html").read_text("utf-8"), 360)
    assert page.locator("b").count() == 0
    assert "<b>Al (0)" in page.inner_text("body")
    left = run(f"compare {network} --before team --after last.csv --json").json["left"]
    assert left == [{"node": "11", "before": "=Ash", "after": None}]
    assert "overwrite an input" in run(f"{line} -o now.csv").error


@pytest.mark.parametrize("table", ["people.csv", "--nodes people.csv", "no_ids.csv"])
def test_score_audits_a_table_of_people(run, table):
    files = FILES | {
        "no_ids.csv": PEOPLE.assign(site="x")[["site", "sex", "team"]].to_csv(
            index=False
        )
    }
    line = f"score {table} --attr sex --communities team --shares m=0.2,"
    result = run(line, files)
    assert (result.status, result.err) == (0, "")
    assert "as a table of people: 12 nodes" in result.account
    assert "- Community Oak has 0 of 4 members with sex m (0%), below" in result.out
    assert not any(word in result.out for word in ("Modularity", "pieces", "ties kept"))
    strict = run(f"{line} --strict")
    assert (strict.status, strict.out) == (1, result.out)
    assert run(f"{line}0.9 --max-size 4 --strict".replace("m=0.2", "m=0")).status == 0
    assert "--connected needs a GRAPH" in run(f"{line} --connected").error
    no_groups = f"score {table} --no-attr --communities team --max-awd 0"
    assert "--max-awd needs groups" in run(no_groups).error


def test_a_table_of_edges_is_not_taken_for_people(run):
    files = {"e.csv": "source,target,sex,team\na,b,f,x\nb,c,m,y\n"}
    assert "--nodes" in run("score e.csv --attr sex --communities team", files).error


def test_least_fair_is_not_said_of_a_community_that_complies(run):
    line = f"score {NETWORK} --communities team --shares m=,0.6 --html page.html"
    out = run(line, FILES).out
    assert "Community Elm has 3 of 4" in out
    assert "Least fair" not in out + Path("page.html").read_text("utf-8")


def test_a_workbook_has_the_names_of_pins_as_text(run):
    line = f"detect {NETWORK} --min-ratio 0 --pinned pins.csv --html page.html"
    assert "1 (=South)" in run(f"{line} --members -o out.xlsx", FILES).out
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames[:3] == ["Communities", "Summary", "Community 0"]
    rows = list(book["Communities"].values)
    assert rows[0] == ("node", "community", "pinned_name")
    assert {row[1:] for row in rows[1:]} == {(0, "North"), (1, "=South"), (2, None)}
    assert all(x.data_type != "f" for sheet in book for row in sheet for x in row)
    assert "<bdi>&lt;b&gt;Al (0)</bdi>" in Path("page.html").read_text("utf-8")
    assert run(f"score {NETWORK} --communities out.xlsx").err == ""
    assert run(f"{line} -o out.gml").status == 0
    assert nx.read_gml("out.gml").nodes["0"]["pinned_name"] == "North"
    assert "cannot list" in run(f"{line} --members --anonymous").error


def test_split_reports_its_cut(run):
    line = f"split {NETWORK} --parts 3 --min-ratio 0"
    assert "The parts cut 3 of 21 edges (14.3%)." in run(line, FILES).out
    cut = json.loads(run(f"{line} --json").out)["cut"]
    assert cut == {"edges": 3, "weight": 3, "share": 3 / 21}


def test_a_density_is_not_the_resolution_of_the_report(run):
    line = f"detect {NETWORK} --min-ratio 0 --metric cpm --json --resolution"
    cliques = [range(4), range(4, 8), range(8, 12)]
    found = run(f"{line} 0.5", FILES).json["modularity"]
    assert found == pytest.approx(nx.community.modularity(G, cliques))
    assert run(f"{line} 0.01").json["communities"] == 1
