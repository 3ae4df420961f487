"""The command `split`, and the flags `--separately`, `--count` and `--initial`."""

import networkx as nx
import pandas as pd
import pytest

import nx_fairmod as fm

G = nx.karate_club_graph()
NODES = pd.DataFrame(
    {"node": v, "club": club, "year": v % 2, "old": 1 + v % 3, "young": 3 * (v > 16)}
    for v, club in G.nodes("club")
)
FILES = {
    "e.csv": nx.to_pandas_edgelist(G).to_csv(index=False),
    "n.csv": NODES.to_csv(index=False),
}
KINDS = {
    "--attr club --attr year --separately": fm.Separately(NODES.club, NODES.year),
    "--count old --count young": fm.Counts(NODES.old, NODES.young),
}


def written(path="out.csv"):
    return pd.read_csv(path, index_col="node")["community"]


def test_split_writes_the_parts_in_order(run):
    line = "split e.csv --nodes n.csv --attr club --parts 30,70 -o out.csv --json"
    assert run(line, FILES).json["fairness_ratio"] >= 0.8
    assert written().value_counts().sort_index().tolist() == [10, 24]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--parts 50,0", "--parts must be positive shares"),
        ("--parts 40", "proved impossible"),
        ("--parts 2 --tolerance -1", "--tolerance"),
        ("--parts 2 --min-ratio 1", "--parts"),
    ],
)
def test_split_names_the_flag_at_fault(run, flags, message):
    assert message in run(f"split e.csv --nodes n.csv --attr club {flags}", FILES).error


@pytest.mark.parametrize("command", ["detect", "split --parts 2"])
@pytest.mark.parametrize("flags", KINDS)
def test_a_search_is_fair_in_either_kind(run, command, flags):
    data = f"e.csv --nodes n.csv {flags} --json"
    found = run(f"{command} {data} -o out.csv --html p.html --plot p.png", FILES).json
    assert found["communities"] > 1
    assert (
        found["fairness_ratio"] == fm.fairness_ratio(G, written(), KINDS[flags]) >= 0.8
    )
    scored = run(f"score {data} --communities out.csv").json
    assert scored["fairness_modularity"] == found["fairness_modularity"]


@pytest.mark.parametrize("flags", KINDS)
def test_text_and_the_frontier_take_either_kind(run, flags):
    assert "ties kept" in run(f"detect e.csv --nodes n.csv {flags}", FILES).out
    found = run(f"frontier e.csv --nodes n.csv {flags} --ratios 0.9 --json").json
    assert found["frontier"][0]["fairness_ratio"] >= 0.9


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--count club", "a count must be a whole number"),
        ("--count old --attr club", "--count"),
        ("--count old --count young --separately", "--separately"),
        ("--count nope", "nope"),
        ("--attr club --attr year --separately --method greedy", "leiden"),
    ],
)
def test_kinds_that_do_not_fit_are_refused(run, flags, message):
    assert message in run(f"detect e.csv --nodes n.csv {flags}", FILES).error


def test_initial_is_never_made_worse(run):
    line = "detect e.csv --nodes n.csv --attr club --json"
    best = run(f"{line} --effort 5 -o out.csv", FILES).json["modularity"]
    assert run(f"{line} --effort 0 --initial out.csv").json["modularity"] >= best


def test_initial_may_lack_nodes(run):
    files = FILES | {"some.csv": "node,community\n0,a\n1,a\n33,b\n"}
    line = "detect e.csv --nodes n.csv --attr club --initial some.csv --json"
    assert run(line, files).json["fairness_ratio"] >= 0.8


ZONES = {"z": "from,to\na,b\n"}
COUNT = "score z --nodes n --count x --count y --communities k --json"


def zones(*counts):
    return ZONES | {"n": "id;k;x;y\na;p;{};{}\nb;q;{};{}\n".format(*counts)}


@pytest.mark.parametrize(
    ("counts", "sizes"),
    [
        (["1 200", "2.100", "1.800E+03", "4.000"], [3000, 6100]),
        (["1,200", "7", "3,000", "5"], [4200, 12]),
        (["1'200", "1\u202f000", "7", "1,5E+3"], [1207, 2500]),
        (["4.000", "5", "950", "1"], [4950, 6]),
        (["4.000", "5.0", "950.0", "1.0"], [954, 6]),
        (["1.234.567", "2.000", "1", "1"], [1234568, 2001]),
    ],
)
def test_counts_are_whole_and_so_have_one_reading(run, counts, sizes):
    result = run(COUNT, zones(*counts))
    found = {group["name"]: group["size"] for group in result.json["groups"]}
    assert ([found["x"], found["y"]], result.err) == (sizes, "")


@pytest.mark.parametrize(
    ("counts", "flags", "message"),
    [
        ([1, 1, 1, 1], "--count nope", "--count 'nope' is not a column"),
        ([1, 1, "3,000,000,000", 1], "", "node 'b' has '3,000,000,000' in 'x'"),
        (["2.100", 1, "12.5", 1], "", "node 'a' has '2.100'"),
        (["4.000", "1.000", "2.000", "3.000"], "", "--decimal"),
        ([1, "", 1, 1], "", "node 'a' has '' in 'y'"),
    ],
)
def test_a_bad_count_names_its_flag_or_its_node(run, counts, flags, message):
    assert message in run(f"{COUNT} {flags}", zones(*counts)).error


def test_a_fraction_that_a_workbook_stores_is_not_a_thousand(run):
    table = pd.DataFrame({"id": ["a", "b"], "k": "p", "x": [2.125, 7], "y": 1})
    table.to_excel("n.xlsx", index=False)
    assert "node 'a' has '2.125'" in run(f"{COUNT} --nodes n.xlsx", ZONES).error


def test_a_count_that_sums_the_others_is_reported(run):
    files = ZONES | {"n": "id,k,x,y,all\na,p,3,4,7\nb,q,1,5,6\n"}
    assert "--count 'all' is the sum" in run(f"{COUNT} --count all", files).err
