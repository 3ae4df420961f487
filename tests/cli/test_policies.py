"""The flags that state a policy."""

from pathlib import Path

import pytest

from .test_kinds import FILES as KARATE
from .test_kinds import NODES, written

PEOPLE = NODES.assign(
    home=["a", "a", *[None] * 30, "b", "b"],
    place=[None, None, 1, *[None] * 30, 0],
    mark=[None, *range(33)],
    odd=NODES.year,
)
FILES = KARATE | {
    "n.csv": PEOPLE.astype({"place": "Int64"}).to_csv(index=False),
    "rivals.csv": "node,feud\n4,x\n10,x\n",
    "strangers.csv": "node,feud\n4,x\n99,x\n",
}
POLICY = (
    "--shares Officer=0.3, --pinned place --together home --apart rivals.csv "
    "--never-alone old=3 --mean mark=4"
)


@pytest.mark.parametrize("command", ["detect", "split --parts 3"])
def test_a_search_keeps_what_score_checks(run, command):
    network = "e.csv --nodes n.csv --attr club"
    result = run(f"{command} {network} {POLICY} -o out.csv --html page.html", FILES)
    assert (result.status, result.err) == (0, "")
    found = written().sort_index()
    assert (found[0], found[32]) == (found[1], found[33])
    assert found[4] != found[10]
    assert {found[2], found[33]} == {0, 1}
    assert (PEOPLE.club == "Officer").groupby(found).mean().min() >= 0.3
    assert 1 not in set((PEOPLE.old == 3).groupby(found).sum())
    assert (PEOPLE.mark.groupby(found).mean() - 16).abs().max() <= 4
    score = f"score {network} {POLICY} --json --communities"
    assert list(run(f"{score} out.csv").json["promises"].values()) == [True] * 6
    assert sum(run(f"{score} club").json["promises"].values()) == 3


def test_a_decimal_comma_serves_the_means_of_a_graph_that_is_no_table(run):
    files = {
        "g.gml": "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]",
        "n.csv": 'id,mark\n0,"1,025"\n1,"2,025"\n',
    }
    line = "detect g.gml --nodes n.csv --no-attr --mean mark=1"
    assert "--decimal" in run(line, files).error
    assert run(line + " --decimal ,").status == 0


def test_last_terms_table_may_be_pinned_although_a_node_has_left(run):
    line = "detect e.csv --no-attr --pinned strangers.csv -o out.csv"
    assert "that the network lacks ('99')" in run(line, FILES).error
    assert run(line + " --initial strangers.csv").status == 0
    assert written()[4] == "x"


@pytest.mark.parametrize("command", ["detect --n-communities 2", "split --parts 2"])
def test_no_groups(run, command):
    line = f"{command} e.csv --no-attr -o out.csv --html page.html"
    result = run(line, FILES)
    assert (result.status, result.err, written().nunique()) == (0, "", 2)
    assert (
        "--min-ratio needs groups, but --no-attr" in run(line + " --min-ratio 1").error
    )


def test_shares_of_several_attributes(run):
    line = "detect e.csv --nodes n.csv --attr year --attr odd --separately -o out.csv"
    assert "write year=1=0.5,0.5" in run(f"{line} --shares 1=0.5,0.5", FILES).error
    assert run(f"{line} --shares odd=1=0.5,0.5").status == 0
    assert set(PEOPLE.odd.groupby(written()).mean()) == {0.5}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--shares Officer=0.3", "is not like f=0.3,0.6"),
        ("--shares Oficer=0.3,", "the nearest: 'Officer'"),
        ("--shares Officer=x,", "--shares needs a number, not 'x'"),
        ("--shares Officer=30,60", "each bound of --shares on 'Officer'"),
        ("--shares Officer=0.6,", "proved impossible"),
        ("--apart strangers.csv", "lists 1 node that the network lacks"),
        ("--pinned nowhere", "--pinned 'nowhere' is neither"),
        ("--apart home --together home", "--apart (2 sets), --together (2 sets)"),
        ("--never-alone old=9", "no node has '9' in 'old'"),
        ("--mean club", "--mean needs numbers, but 'club' of node '0' is 'Mr. Hi'"),
        ("--mean age", "--mean 'age' is not a node attribute"),
        ("--mean mark --method louvain", "--mean does not apply"),
    ],
)
def test_refusals(run, flags, message):
    assert (
        message in run(f"detect e.csv --nodes n.csv --attr club {flags}", FILES).error
    )


@pytest.mark.parametrize("command", ["detect", "split --parts 2"])
def test_a_clash_names_its_nodes(run, command):
    files = {
        "e.csv": "source,target\nAda,Bo\nBo,Cy\nCy,Di\n",
        "pair.csv": "node,set\nBo,x\nDi,x\n",
    }
    line = f"{command} e.csv --no-attr --together pair.csv --apart pair.csv"
    assert "both together and apart ('Bo', 'Di')" in run(line, files).error


@pytest.mark.parametrize("flag", ["--pinned", "--together", "--apart"])
def test_a_result_does_not_replace_the_table_of_a_policy(run, flag):
    result = run(f"detect e.csv --no-attr {flag} rivals.csv -o rivals.csv", FILES)
    assert result.status == 1
    assert Path("rivals.csv").read_text() == FILES["rivals.csv"]
