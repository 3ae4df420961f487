"""Nested levels from the command line."""

from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

NET = "detect ring.gml --attr side --effort 0.1"


@pytest.fixture(autouse=True)
def _ring(run):
    G = nx.ring_of_cliques(4, 8)
    nx.set_node_attributes(G, {v: "ab"[v % 2] for v in G}, "side")
    nx.write_gml(G, "ring.gml")


def test_a_column_and_a_verdict_for_each_level(run):
    result = run(f"{NET} --max-sizes 2,4 -o out.csv --html page.html")
    table = pd.read_csv("out.csv")
    assert list(table) == ["node", "community", "level_1", "level_2"]
    assert table.nunique().tolist() == [32, 4, 16, 8]
    assert (table.groupby("level_1").level_2.nunique() == 1).all()
    for text in result.out, Path("page.html").read_text():
        assert text.count("Level 1 (16 communities). Met") == 2
        assert text.count("Level 3 (4 communities). Met") == 1


def test_levels_without_limits_end_with_the_usual_communities(run):
    facts = run(f"{NET} --levels --json").json
    assert facts["levels"][-1]["modularity"] == run(f"{NET} --json").json["modularity"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--max-sizes 4 --n-communities 2", "--n-communities does not apply"),
        ("--max-sizes 1,4", "at level 1 (1 in --max-sizes)"),
        ("--max-sizes 4,2", "--max-sizes must rise"),
    ],
)
def test_errors_name_the_flags(run, flags, words):
    assert words in run(f"{NET} {flags}").error
