"""Graph files that can be misread: each is read rightly, or reported."""

import json

import pandas as pd
import pytest

from nx_fairmod import read_graph

from .test_read_graph import read, ties

__all__ = ["read"]
pytestmark = pytest.mark.filterwarnings("error")

PATH_GEXF = (
    '<gexf xmlns="http://www.gephi.org/gexf" version="1.0"><graph><nodes><node id="a"/>'
    '<node id="b"/><node id="c"/></nodes><edges><edge id="0" source="a" target="b"/>'
    '<edge id="1" source="b" target="c"/></edges></graph></gexf>'
)
ADJACENCY = {
    "directed": False,
    "nodes": [{"id": v} for v in "abc"],
    "adjacency": [[{"id": "b"}], [{"id": "a"}, {"id": "c"}], [{"id": "b"}]],
}
GRAPHOLOGY = {
    "options": {"type": "undirected"},
    "nodes": [{"key": v, "attributes": {}} for v in "abc"],
    "edges": [{"source": u, "target": v} for u, v in ("ab", "bc")],
}
NAMED_BY_NUMBER = {
    "nodes": [{"name": v} for v in (1, 2, 0)],
    "links": [{"source": 0, "target": 1}],
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,1\n21,22\n22,23\n23,21\n", "21-22 21-23 22-23"),
        ("0,1\na,b\nb,c\n", "a-b b-c"),
        (",0,1\n0,a,b\n1,b,c\n2,c,d\n", "a-b b-c c-d"),
        ("id,one,other\n1,a,b\n2,b,c\n3,c,a\n", "a-b a-c b-c"),
        ("year,by,for\n2025,a,b\n2025,b,c\n2026,c,a\n", "a-b a-c b-c"),
        ("sep=,\nfrom,to\na;1,b;2\n", "a;1-b;2"),
        ("*Vertices 3 1\n1 a\n2 b\n3 c\n*Edges\n1 2\n1 3\n", "a-b a-c"),
        (PATH_GEXF, "a-b b-c"),
        (json.dumps(ADJACENCY), "a-b b-c"),
        (json.dumps(GRAPHOLOGY), "a-b b-c"),
    ],
    ids=lambda text: text[:12],
)
def test_the_file_shows_what_it_means(read, text, expected):
    assert ties(read(text, weight=None)) == expected


def test_links_between_nodes_named_by_number(read):
    with pytest.warns(UserWarning, match="could also be their places"):
        assert ties(read(json.dumps(NAMED_BY_NUMBER))) == "0-1"


def test_a_row_that_may_be_pandas_header_is_reported_and_can_be_settled(read):
    text = "0,1\n1,2\n2,3\n3,4\n"
    with pytest.warns(UserWarning, match="header that pandas gives"):
        assert ties(read(text)) == "0-1 1-2 2-3 3-4"
    assert ties(read(text, source="0", target="1")) == "1-2 2-3 3-4"
    assert ties(read(text, source="1", target="2")) == "0-1 1-2 2-3 3-4"


def test_pandas_header_in_a_workbook_and_a_node_table(tmp_path):
    edges = pd.DataFrame([(21, 22), (22, 23), (23, 21)])
    edges.to_excel(tmp_path / "e.xlsx", index=False)
    nodes = pd.DataFrame([(21, "f"), (22, "m"), (23, "f")])
    nodes.to_csv(tmp_path / "n.csv", index=False)
    G = read_graph(tmp_path / "e.xlsx", tmp_path / "n.csv")
    assert (list(G), ties(G)) == (["21", "22", "23"], "21-22 21-23 22-23")


def test_three_indexed_edges_are_not_taken_for_a_matrix(read):
    text = pd.DataFrame([(4, 5, 2), (5, 6, 1), (6, 7, 3)]).to_csv()
    with pytest.raises(ValueError, match="format='edges' or format='matrix'"):
        read(text)


def test_pajek_weights_and_colours(read):
    with pytest.raises(ValueError, match="'nan' is not a number"):
        read("*Vertices 2\n*Edges\n1 2 nan\n")
    G = read('*Vertices 1\n1 "a" ic green 0.5 0.25\n*Edges\n')
    assert G.nodes["a"] == {"ic": "green", "x": 0.5, "y": 0.25}


def test_rows_without_an_id_are_left_out(read):
    nodes = "key,g\nNA,f\n,m\na,f\nb,m\n"
    with pytest.warns(UserWarning, match="left out 2 rows without an id"):
        G = read("from,to\na,b\n", nodes, id="key", missing_value="NA")
    assert list(G) == ["a", "b"]


def test_ids_that_became_floats(read):
    G = read("from,to\n4.0,5.0\n", "id,g\n4,f\n5,m\n")
    assert (list(G), ties(G)) == (["4", "5"], "4-5")


def test_groups_that_differ_in_case(read):
    files = "from,to\na,b\n", "id,g\na,F\nb,f\nc,F\nd,M\ne,M\nf,M\n"
    with pytest.warns(UserWarning, match="both 'F' and 'f'"):
        assert read(*files).nodes["b"] == {"g": "F"}
    assert read(*files, keep_case=True).nodes["b"] == {"g": "f"}
