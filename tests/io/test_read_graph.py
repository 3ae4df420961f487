"""Files as people keep them. All the data is invented."""

import warnings
from pathlib import Path

import igraph
import networkx as nx
import pandas as pd
import pytest

from nx_fairmod import read_graph

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(text, nodes=None, name="g", **options):
        Path(name).write_text(text, "utf-8")
        Path("n").write_text(nodes or "", "utf-8")
        return read_graph(name, nodes and "n", **options)

    return read


def ties(G):
    """Return ``a-b`` or ``a>b`` for each edge, with any weight but 1."""
    edges = G.edges(data="weight", default=1)
    mark, order = (">", list) if G.is_directed() else ("-", sorted)
    words = (mark.join(order([u, v])) + f":{w:g}" * (w != 1) for u, v, w in edges)
    return " ".join(sorted(words))


def gexf(body, declarations="", graph=""):
    return (
        '<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz">'
        f'<graph {graph}><attributes class="node">{declarations}</attributes>{body}'
        "</graph></gexf>"
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Pupil,Friend 1,Friend 2\na,b,c\nb,A ,none\nc,-,\n", "a>b a>c b>a"),
        ('Name,Sex,Friends\na,f,"b; c"\nb,m,\nc,f,a\n', "a>b a>c c>a"),
        ("who,Q1,Q2\na,b,c\nb,c,\nc,,\n", "a>b a>c b>c"),
        ("Name,Friend 1,Friend 2,Not with\na,b,,c\nb,a,,\nc,,,\n", "a>b b>a"),
        ("a;b;c;d\nb;c\nc;d\nd\n", "a-b a-c a-d b-c c-d"),
        ("sep=;\na;b;c\nb;c\n", "a-b a-c b-c"),
        ("Friend 1,Friend 2,Name\nb,,a\na,,b\n", "a>b b>a"),
        (",1,1,0\n1,0,0,0\n1,0,0,1\n0,0,1,0\n", "1-2 1-3 3-4"),
        ("a: b c\nb: c\nc:\n", "a-b a-c b-c"),
        ("# pupils\nA a: B b, c\nc: B b\n", "A a-B b A a-c B b-c"),
        ("from,to,is_directed\na,b,True\n", "a>b"),
        ("a b c\nb a\nc a\n", "a-b a-c"),
        ("1 2 3 4\n2 3\n3\n", "1-2 1-3 1-4 2-3"),
        (",a,b,c\nc,0,2,-\na,-,1,0\nb,1,-,2\n", "a-b b-c:2"),
        ("Class 4\n,a,b,c\na,,x,x\nb,,,\nc,x,,\n", "a>b a>c c>a"),
        (",a,b,c\na\nb,1\nc,0,3\n", "a-b b-c:3"),
        ('"a" "b"\n"a" 0 1\n"b" 1 0\n', "a-b"),
        (";a;b\na;0;0,5\nb;0,5;0\n", "a-b:0.5"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a-b b-c"),
        ("a,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b b-c"),
        ("0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0\n", "1>2 2>3 3>4 4>1"),
        ("3 3 2\n2 1 4\n2 3 1\n", "1-2:4 2-3"),
        ("% by me\n3 3 2\n2 1\n3 2\n", "1-2 2-3"),
        ("%MatrixMarket matrix coordinate integer symmetric\n3 3 1\n1 2 2", "1-2:2"),
        (
            "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n3 2",
            "1>2 3>2",
        ),
        ("%%MatrixMarket matrix array real symmetric\n2 2\n0\n3\n0\n", "1-2:3"),
        ("a b {'weight': np.float64(2.0), 'x': 'p, q'}\nb c {}\n", "a-b:2 b-c"),
        ("a,b,{'weight': 2}\n", "a-b:2"),
        ("Source,Target,Type\na,b,Orienté\n", "a>b"),
        ("Source,Target,Type\na,b,Non orienté\n", "a-b"),
        ("from,to,Direction\na,b,directed\n", "a>b"),
        ("from,to,type\na,b,kin\nb,c,work\n", "a-b b-c"),
        ('from,to,note\na,b,"hi\n#tag"\nb,c,x\nc,d,"y"\n', "a-b b-c c-d"),
        ("*Vertices 3\n*Arcs\n1 2 2\n*Edges\n2 3\n", "1>2:2 2>3 3>2"),
        ('*Vertices 3\n1 "a b"\n2 c\n3 d\n*Edgeslist\n1 2 3\n', "a b-c a b-d"),
        ("*Vertices 2\n*Matrix\n0 2\n0 0\n", "1>2:2"),
        (
            '{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":0,"target":1}]}',
            "a-b",
        ),
        ('{"nodes":[{"id":"a"},{"id":"b"}],"edges":[{"from":"a","to":"b"}]}', "a-b"),
    ],
)
def test_a_shape_is_told_from_the_contents(read, text, expected):
    assert ties(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "warning", "format", "expected"),
    [
        (
            "0 1 1\n1 0 0\n1 0 0\n",
            "edge table or an adjacency matrix",
            "matrix",
            "1-2 1-3",
        ),
        ("1 2 3\n2 3 4\n3 4 1\n4 1 2\n5 1 2\n", "an adjacency list", "adjlist", 10),
        ("5 4\n1 2\n2 3\n3 4\n4 5\n", "numbers of nodes and edges", None, None),
        ("0,7,8\n1,8,9\n2,9,7\n3,7,6\n", "may only count the rows", None, None),
        ("from,to\n1,2.0\n2,3.0\n", "'2' and '2.0' are read as one", None, None),
        ("from,to\nAda,Bo\nBo,ADA\n", "'Ada' and 'ADA' are read as two", None, None),
        ("from,to,Type\na,b,Yönlü\n", "'Yönlü' in column 'Type'", None, None),
    ],
)
def test_a_doubt_is_told(read, text, warning, format, expected):
    with warnings.catch_warnings(record=True, action="always") as caught:
        read(text)
        assert any(warning in str(told.message) for told in caught)
        G = read(text, format=format)
    if format:
        assert expected in (ties(G), G.size())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b,c\na,c,b\nb,c,a\n", "format='edges' or format='adjlist'"),
        ("a knows b\nb knows c\n", "format='sif'"),
        ("who,first,second\na,b,c\nb,c,a\nc,a,b\n", "format='nominations'"),
        ("a,b,c,d\n0,1,0,0\n1,0,1,0\n0,1,0,1\n", "looks like a matrix"),
        (",a,b,c\na,0,1,0\nb,1,0,oops\nc,0,1,0\n", "row 3: the weight 'oops'"),
        (",a,b,C\na,0,1,0\nb,1,0,0\nc,0,0,0\n", "same nodes .'C', 'c'."),
        ("a b {'weight': open('x')}\n", "line 1 is not two nodes"),
        ("DL n=2\nformat=fullmatrix\ndata:\n0 1\n1 0\n", "UCINET DL"),
        ("/* Created by igraph */\ngraph {\n  0 -- 1;\n}", "Graphviz"),
        ("source,b,c,d\na,1,,2\nb,,1,\nc,,,3\n", "same nodes .'a', 'd'."),
        ("digraph g {\na -> b\n}", "Graphviz"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 1 1\n", "not square"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 999999999\n", "fewer"),
        ("*Vertices 99999999999\n", "are the limit"),
        ('{"a":' * 101 + "1" + "}" * 101, "100 levels"),
        ("graph [ " + "a [ " * 100, "100 levels"),
        ("<graphml>" + "<a>" * 100, "100 levels"),
        ('{"nodes":[{"id":1}],"links":[{"source":1,"target":2}]}', "ends at '2'"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_its_cause(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_sif(read):
    G = read("a b\tknows\tc\td\ne\n", name="g.sif")
    assert (ties(G), len(G), G["c"]["a b"]) == ("a b-c a b-d", 4, {"relation": "knows"})


def test_attributes_are_numbers_where_that_loses_nothing(read):
    nodes = "id,age,code,sex\na,9,007,f\nb,NA,7,\nc,31,8,m\n"
    G = read("from,to,n\na,b,2\n", nodes, weight="n", missing_value="NA")
    assert G.nodes["a"] == {"age": 9, "code": "007", "sex": "f"}
    assert (G.nodes["b"], ties(G)) == ({"code": "7"}, "a-b:2")
    G = read(
        "from,to,weight\na,b,2\n",
        nodes,
        weight=None,
        missing_value="NA",
        bands={"age": [10]},
    )
    assert (list(G.nodes("age")), ties(G)) == (
        [("a", "under 10"), ("b", None), ("c", "10 and over")],
        "a-b",
    )


def test_pajek_partitions(read):
    G = read(
        "*Network n\n*Vertices 2\n*Edges\n1 2\n*Partition sex.clu\n*Vertices 2\n4\n5"
    )
    assert dict(G.nodes("sex")) == {"1": 4, "2": 5}


@pytest.mark.parametrize(
    ("nodes", "sexes"),
    [
        ("id,sex\n3,f\n1,m\n2,m\n", {"1": "m", "2": "m", "3": "f"}),
        ("id,sex\n2,f\n0,m\n1,m\n", {"0": "m", "1": "m", "2": "f"}),
    ],
)
def test_numbered_nodes_go_by_number(read, nodes, sexes):
    pajek = "*Vertices 3\n*Arcs\n1 2\n"
    with pytest.warns(UserWarning, match="not to the order of its rows"):
        assert dict(read(pajek, nodes).nodes("sex")) == sexes
    assert dict(read(pajek, nodes, id="id").nodes("sex")) == sexes


@pytest.mark.parametrize(
    ("nodes", "ids"),
    [("name,sex\nc,f\na,m\nb,m\n", "cab"), ("year,sex\n2,f\n1,m\n2,m\n", "123")],
)
def test_numbered_nodes_go_by_row_with_a_warning(read, nodes, ids):
    with pytest.warns(UserWarning, match="in order"):
        G = read("*Vertices 3\n*Arcs\n1 2\n", nodes)
    assert list(G.nodes("sex")) == list(zip(ids, "fmm", strict=True))


def test_a_table_joins_igraphs_names_and_not_its_ids(read):
    igraph.Graph(3, [(0, 1)], vertex_attrs={"name": ["2", "0", "1"]}).write_gml("i")
    text, nodes = Path("i").read_text(), "id,sex\n0,f\n1,f\n2,m\n"
    with pytest.warns(UserWarning, match="key='name' or key='id'"):
        assert next(iter(read(text, nodes).nodes("sex"))) == ("2", "m")
    assert next(iter(read(text, nodes, key="name").nodes("sex"))) == ("2", "m")
    assert next(iter(read(text, nodes, key="id").nodes("sex"))) == ("0", "f")


@pytest.mark.parametrize("scope", ['for="all"', ""])
def test_graphml_defaults(read, scope):
    G = read(
        f'<graphml><key id="w" {scope} attr.name="weight" attr.type="double">'
        '<default>3</default></key><key id="s" for="node" attr.name="sex"><default/>'
        '</key><graph><node id="a"/><node id="b"/><edge source="a" target="b"/>'
        "</graph></graphml>"
    )
    assert (ties(G), "sex" in G.nodes["a"]) == ("a-b:3", False)


def test_gexf_1_3(read):
    given = {"short": "4", "char": "x", "bigdecimal": "0.5", "liststring": "[p]"}
    declared = "".join(f'<attribute id="{t}" title="{t}" type="{t}"/>' for t in given)
    declared += '<attribute id="0" title="label" type="string"/>'
    values = "".join(f'<attvalue for="{t}" value="{v}"/>' for t, v in given.items())
    values += '<attvalue for="0" value="f" start="1"/><attvalue for="0" value="f"/>'
    body = (
        f'<nodes><node id="a" label="Al"><attvalues>{values}</attvalues>'
        '<viz:color hex="#ff0001"/></node><node id="b" start="2"/></nodes>'
        '<edges><edge source="a" target="b" type="directed"/></edges>'
    )
    G = read(gexf(body, declared, 'mode="dynamic"'))
    node = G.nodes["a"]
    assert [node[name] for name in [*given, "label"]] == [4, "x", 0.5, "[p]", "f"]
    assert (ties(G), node["viz"]["color"]["b"]) == ("a>b", 1)
    changing = gexf(body.replace('"f"/>', '"m"/>'), declared)
    with pytest.raises(ValueError, match="changes over time"):
        read(changing, bands={"label": 2})


def test_a_workbook_with_both_sheets(tmp_path):
    with pd.ExcelWriter(tmp_path / "w.xlsx") as book:
        pd.DataFrame({"id": [1, 2], "age": [8, 9]}).to_excel(book, sheet_name="Nodes")
        nx.to_pandas_edgelist(nx.Graph([(1, 2)])).to_excel(book, sheet_name="Edges")
    G = read_graph(tmp_path / "w.xlsx")
    assert (ties(G), dict(G.nodes("age"))) == ("1-2", {"1": 8, "2": 9})


@pytest.mark.parametrize(
    ("names", "index"), [("abc", False), ("abc", True), ("102", True)]
)
def test_the_header_of_unnamed_columns_is_no_edge(read, names, index):
    edges = list(nx.cycle_graph(names).edges)
    G = read(pd.DataFrame(edges).to_csv(index=index))
    assert ties(G) == ties(nx.Graph(edges))


def test_columns_of_zeros_do_not_make_an_edge_table_a_matrix(read):
    G = read("u,v,weight,kin,work\n1,2,1,0,0\n2,3,2,0,1\n3,4,1,0,0\n")
    assert ties(G) == "1-2 2-3:2 3-4"
