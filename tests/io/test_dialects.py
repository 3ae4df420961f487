"""Graph files as other programs write them. All the data is invented."""

import math

import igraph
import networkx as nx
import pytest

from nx_fairmod import read_graph

from .test_read_graph import gexf, read, ties

__all__ = ["read"]
pytestmark = pytest.mark.filterwarnings("error")

MARKET = "%%MatrixMarket matrix coordinate real symmetric\n% a comment\n3 3 2\n"
GRAPHML = "http://graphml.graphdrawing.org/xmlns"


def gml(node="", edge="", graph=""):
    nodes = f'node [ id 0 label "a" {node} ]\nnode [ id 1 label "b" ]'
    return f"graph\n[\n{graph}\n{nodes}\nedge [ source 0 target 1 {edge} ]\n]"


def graphml(keys="", node="", edge="", inside="", namespace=GRAPHML):
    return (
        f'<graphml xmlns="{namespace}">{keys}<graph edgedefault="undirected">{inside}'
        f'<node id="a">{node}</node><node id="b"/>'
        f'<edge source="a" target="b">{edge}</edge></graph></graphml>'
    )


def key(name, kind, domain="node"):
    return f'<key id="k" for="{domain}" attr.name="{name}" attr.type="{kind}"/>'


def data(value):
    return f'<data key="k">{value}</data>'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", "1-2 2-3"),
        ("% asym unweighted\n1 2\n2 1\n2 3\n", "1>2 2>1 2>3"),
        ("%asym\n1,2\n2,3\n", "1>2 2>3"),
        ("% sym posweighted\n1\t2\t3\n2\t3\t1\n3\t1\t2\n", "1-2:3 1-3:2 2-3"),
        ("% asym positive\n1 2 4 1700000000\n2 3 1 1700000060\n", "1>2:4 2>3"),
        ("% asym posweighted\n2 2 1\n1 2 5\n", "1>2:5 2>2"),
        ("% bip is a nickname\n1 2\n2 3\n3 4\n4 5\n", "1-2 2-3 3-4 4-5"),
        (
            "# Directed graph: calls.txt\n# FromNodeId\tToNodeId\n1\t2\n",
            "1>2",
        ),
        (MARKET + "2 1 5.0D-01\n3 2 +2.5E+0 % last\n", "1-2:0.5 2-3:2.5"),
        (MARKET + "  2\t1  .5 \n\n3 2 2.\n", "1-2:0.5 2-3:2"),
        # These have as many rows and cells as METIS would have.
        ("3 3\n1 2\n2 3\n1 3\n", "1-2 1-3 2-3 3-3"),
        (gml(graph="Creator Gephi directed true"), "a>b"),
        (gml(edge="directed 1"), "a>b"),
        (gml(edge="directed 0 weight 1e-1 # ] and a note\n"), "a-b:0.1"),
        (graphml(key("weight", "float", "edge"), edge=data("0x1.8p+1")), "a-b:3"),
        (graphml(edge='<data key="weight">2</data>'), "a-b:2"),
        (graphml(inside=key("weight", "short", "edge"), edge=data(2)), "a-b:2"),
        (graphml(namespace=f"{GRAPHML}/graphml"), "a-b"),
        (graphml(namespace=""), "a-b"),
    ],
    ids=lambda text: text[:20],
)
def test_declarations_and_dialects(read, text, expected):
    assert ties(read(text)) == expected


@pytest.mark.parametrize(
    "head", ["% sym unweighted\n% 3 4 4", "# Nodes: 4 Edges: 3\n# from to"]
)
def test_a_file_that_was_cut_short_is_reported(read, head):
    with pytest.warns(UserWarning, match="declares 3 edges, but lists 2"):
        assert ties(read(f"{head}\n1 2\n2 3\n")) == "1-2 2-3"


def test_arguments_override_declarations(read):
    assert ties(read("# Directed graph\n1 2\n", directed=False)) == "1-2"
    assert ties(read("% asym signed\n1 2 -1\n", directed=False, weight=None)) == "1-2"
    assert ties(read(MARKET + "2 1 4\n3 3 1\n", directed=True)) == "1>2:4 2>1:4 3>3"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("% bip unweighted\n% 3 2 2\n1 1\n2 1\n2 2\n", "two modes"),
        ("%bip weighted\n1,1,5\n2,1,3\n", "two modes"),
        ("% sym dynamic\n1 2 +1 10\n1 2 -1 20\n", "edges that come and go"),
        (MARKET + "2 1 0,5\n3 2 1\n", "line 4: '2 1 0,5' is not"),
        (MARKET + "2 1 1\n3 2 1/2\n", "line 5: '3 2 1/2' is not"),
        (MARKET + "2 1\n3 2 7\n", "line 5: .* as the first entry"),
        (MARKET + "2 1 7\n3 2\n", "line 5: .* and a number"),
        (MARKET + "2 1.5 7\n3 2 1\n", "line 4"),
        (MARKET + "2 1 7 9\n3 2 1 9\n", "line 4"),
        (MARKET + "2 1 7\n1 2 3\n", "triangles differ"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n1 5\n1\n0\n", "line 4"),
        ("4 3\n2\n1 3\n2 4\n3\n", "METIS"),
        ("3 3\n2 3\n1 3\n1 2", "METIS"),
        ("% a mesh\n4 1\n\n3\n% the third\n2\n\n", "METIS"),
        ("3 2 1\n2 7\n1 7 3 9\n2 9\n", "METIS"),
        ("3 2 011 2\n5 5 2 7\n5 5 1 7 3 9\n5 5 2 9\n", "METIS"),
        ("0 3 city wards POLY_ID\nx 1\ny\ny 2\nx z\nz 1\ny\n", "GAL"),
        ("3\n1 0\n\n2 1\n3\n3 1\n2\n", "GAL"),
        ("0 3 wards ID\n1 2 0.5\n2 1 0.5\n2 3 1.5\n", "GWT"),
        (gml(node="name Ann Lee"), "'Lee' in line 4"),
        (gml(node="size 1 2"), "'2' in line 4"),
        (gml(graph="directed maybe"), "'maybe', not 0 or 1"),
        (gml(graph="edge [ source 1 target 0 directed 1 ]"), "both directed and"),
        (gml(graph="edge [ source 1 target 2 ]"), "ends at '2'"),
        (gml(graph="node [ id 1 ]"), "2 nodes with the id '1'"),
        (gml() + gml(), "2 graphs"),
        (graphml(key("weight", "double", "edge"), edge=data("0,5")), "weight '0,5'"),
    ],
    ids=lambda text: text[:20],
)
def test_what_would_be_misread_is_refused(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (
            "weight<Avg._year> 2.5 _pos 1 größe 2",
            {"weight<Avg._year>": 2.5, "_pos": 1, "größe": 2},
        ),
        ("x Inf y -Inf z NaN", {"x": math.inf, "y": -math.inf}),
        ("sex F nickname Nan", {"sex": "F", "nickname": "Nan"}),
        ('note "&quot;[#1]&#34;\n  more"', {"note": '"[#1]" more'}),
        ("tag 1 tag 2 at [ x 1 ]", {"tag": [1, 2], "at": {"x": 1}}),
    ],
)
def test_gml_attributes(read, written, expected):
    assert read(gml(node=written)).nodes["a"] == expected


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("short", "7", 7),
        ("long", "2.5", 2.5),
        ("Double", "7", 7.0),
        ("float", "-0x1.8p+1", -3.0),
        ("double", "Infinity", math.inf),
        ("int", "n/a", "n/a"),
        ("boolean", " True ", True),
        ("boolean", "perhaps", "perhaps"),
        ("string", "007", "007"),
        ("vector_float", "0x1p+0, 0x1p+1", "0x1p+0, 0x1p+1"),
    ],
)
def test_a_value_has_its_declared_type_or_stays_text(read, kind, text, value):
    values = f'<attvalues><attvalue for="0" value="{text}"/></attvalues>'
    declared = f'<attribute id="0" title="x:y" type="{kind}"/>'
    for file in (
        graphml(key("x:y", kind), data(text)),
        gexf(f'<nodes><node id="a">{values}</node></nodes>', declared),
    ):
        assert repr(read(file).nodes["a"]) == repr({"x:y": value})


def test_nodes_and_edges_may_share_the_id_of_a_key(read):
    keys = key("age", "int") + key("weight", "double", "edge")
    G = read(graphml(keys, data(9), data(0.5)))
    assert (G.nodes["a"], ties(G)) == ({"age": 9}, "a-b:0.5")


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
def test_an_attribute_of_mixed_types(tmp_path, write):
    G, doses = nx.Graph(), {"a": 1, "b": 2.5, "c": "none"}
    G.add_nodes_from((node, {"dose": dose}) for node, dose in doses.items())
    write(G, tmp_path / "g")
    assert dict(read_graph(tmp_path / "g").nodes(data="dose")) == doses


def test_yeds_labels_and_groups(read):
    shape = (
        '<y:Geometry x="1" y="2"/><y:NodeLabel>Al</y:NodeLabel><y:Shape type="oval"/>'
    )
    drawing = data(f'<y:ShapeNode xmlns:y="urn:y">{shape}</y:ShapeNode>')
    group = (
        '<node id="g" yfiles.foldertype="group"><graph><node id="c"/></graph></node>'
    )
    G = read(graphml(node=drawing, inside=group))
    assert list(G) == ["g", "c", "a", "b"]
    assert G.nodes["a"] == {"x": "1", "y": "2", "shape_type": "oval", "label": "Al"}


def test_gexf_with_nested_nodes_and_mutual_edges(read):
    inner = '<nodes><node id="b"><viz:color hex="#ff8000"/></node></nodes>'
    edge = '<edge source="a" target="b" type="mutual" weight="2"/>'
    body = f'<nodes><node id="a">{inner}</node></nodes><edges>{edge}</edges>'
    G = read(gexf(body, graph='defaultedgetype="directed"'))
    assert ties(G) == "a>b:2 b>a:2"
    color = {"r": 255, "g": 128, "b": 0, "a": 1}
    assert G.nodes["b"] == {"pid": "a", "viz": {"color": color}}


def test_quotation_marks_in_igraphs_pajek(tmp_path):
    names = ['Al "Ace" Ng', "R&amp;D"]
    graph = igraph.Graph([(0, 1)], vertex_attrs={"id": names, "name": names})
    graph.write_pajek(str(tmp_path / "g"))
    assert list(read_graph(tmp_path / "g")) == names
