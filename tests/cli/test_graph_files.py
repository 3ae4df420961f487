import gzip
from pathlib import Path

import networkx as nx
import pytest

from nx_fairmod import read_graph

SCORE = "score g --attr sex --communities team --json"
WRITERS = [nx.write_graphml, nx.write_gexf, nx.write_gml]


def graph(kind=nx.Graph):
    G = kind()
    for i, node in enumerate(["Zoë", "007", "NA", "7"]):
        G.add_node(node, sex="fm"[i % 2], team=i // 2)
    G.add_weighted_edges_from([("Zoë", "007", 2.5), ("007", "NA", 1), ("NA", "7", 3)])
    G.add_edge("NA", "7", weight=0.5)
    G.add_edge("7", "Zoë")
    return G


def modularity(G):
    return pytest.approx(nx.community.modularity(G, [{"Zoë", "007"}, {"NA", "7"}]))


def graphml(body, keys=""):
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        f'{keys}<graph edgedefault="undirected">{body}</graph></graphml>'
    )


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", WRITERS)
def test_every_format_and_kind(run, write, kind):
    G = graph(kind)
    write(G, "g")
    found = run(SCORE).json
    assert (found["edges"], found["directed"]) == (G.size(), G.is_directed())
    assert found["modularity"] == modularity(G)


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-16"),
        lambda text: gzip.compress(text.replace("\n", "\r\n").encode("utf-8-sig")),
        lambda text: text.replace("utf-8", "ISO-8859-1").encode("latin-1"),
    ],
)
def test_encodings(run, write, save):
    write(graph(), "g")
    files = {"g": save(Path("g").read_text("utf-8"))}
    files["c"] = "node,community\nZoë,0\n007,0\nNA,1\n7,1\n"
    result = run(f"{SCORE} --communities c", files)
    assert (result.json["modularity"], result.err) == (modularity(graph()), "")


def test_gephi_namespace(run):
    nx.write_gexf(graph(), "g")
    text = Path("g").read_text("utf-8").replace("1.2draft", "1.3")
    assert run(SCORE, {"g": text}).json["modularity"] == modularity(graph())


def test_gml_with_undeclared_repeats_and_bare_exponents(run):
    nodes = "".join(f'node [ id {i} label "x" sex {i} team {i} ]\n' for i in (0, 1))
    edges = "edge [ source 0 target 1 weight 5e-01 ]\n" * 2
    text = f"graph [\n{nodes}{edges}edge [ source 0 target 0 weight 1 ]\n]"
    found = run(SCORE, {"g": text}).json
    assert (found["edges"], found["modularity"]) == (3, 0.5 - 0.75**2 - 0.25**2)


def test_declared_defaults_hold(run):
    keys = '<key id="s" for="node" attr.name="sex" attr.type="string">'
    body = '<node id="a"/><node id="b"><data key="s">m</data></node>'
    files = {"g": graphml(body, f"{keys}<default>f</default></key>")}
    found = run("score g --attr sex --communities sex --json", files).json
    assert [group["name"] for group in found["groups"]] == ["f", "m"]


def test_a_node_table_adds_to_a_graph_file(run):
    nx.write_graphml(graph(), "g")
    files = {"n": "id,year\n7,1\nNA,1\n007,2\nZoë,2\nAl,3\n"}
    result = run(f"{SCORE} --nodes n --attr year", files)
    names = [group["name"] for group in result.json["groups"]]
    assert names == [["f", "2"], ["m", "2"], ["f", "1"], ["m", "1"]]
    assert "skipped 1 node that g lacks ('Al')" in result.err


def test_direction_flags(run):
    nx.write_graphml(graph(nx.DiGraph), "g")
    assert run(f"{SCORE} --undirected").json["modularity"] == modularity(graph())
    nx.write_graphml(graph(), "g")
    assert "g is undirected" in run(f"{SCORE} --directed").error
    assert "for edge tables" in run(f"{SCORE} --source a --target b").error


@pytest.mark.parametrize(
    "text",
    [
        "from,to\na,b\nb,c\na,b\n",
        "*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1 2\n2 3\n2 1\n",
        graphml(
            '<node id="a"/><node id="b"/><node id="c"/>'
            '<edge id="e" source="a" target="b"/><edge id="e" source="b" target="a"/>'
        ),
    ],
)
def test_the_command_and_read_graph_give_the_same_warning(run, text):
    files = {"g": text, "n": "id,sex,team\na,f,0\nb,m,0\nc,f,0\n"}
    printed = run(f"{SCORE} --nodes n", files).err
    with pytest.warns(UserWarning, match="1 repeated edge") as caught:
        assert read_graph("g", "n").number_of_edges("a", "b") == 2
    assert printed == "".join(f"nx-fairmod: warning: {w.message}\n" for w in caught)


LAUGHS = '<!ENTITY a0 "ha">' + "".join(
    f'<!ENTITY a{i + 1} "{f"&a{i};" * 10}">' for i in range(9)
)
BOMB = f"<!DOCTYPE g [{LAUGHS}]>" + graphml('<node id="&a9;"/>')
TWO = '<node id="a"/><node id="b"/>'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (BOMB, "XML entity 'a0'"),
        (gzip.compress(BOMB.encode("utf-16"), mtime=0), "XML entity 'a0'"),
        ('<!DOCTYPE g [<!ENTITY x SYSTEM "n">]><gexf>&x;</gexf>', "XML entity 'x'"),
        (graphml(TWO)[:-5], "not well-formed"),
        (graphml(""), "no nodes"),
        (graphml(TWO), "give them with --nodes"),
        (graphml(TWO * 2), "2 nodes with the id 'a'"),
        (graphml(TWO + '<edge source="a" target="c"/>'), "ends at 'c'"),
        (graphml(TWO + '<hyperedge><endpoint node="a"/></hyperedge>'), "hyperedges"),
        (graphml(TWO + "</graph><graph>"), "several graphs"),
        (graphml(f'<node id="c"><graph>{TWO}</graph></node>'), "not all of g"),
        ("<html></html>", "begins with <html>"),
        ("graph [ node [ id 1 ]", "cannot be read as GML"),
        ("graph [ node [ id 1 ] edge [ source 1 target 1 weight -2 ] ]", "weight -2"),
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3 is not Pajek: '3'"),
        ('{"elements": []}', "Cytoscape JSON"),
        ("graph [ \x1b[2J ]", "'\\x1b' in line 1"),
        ("a,b\n", "--nodes"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_refusal_names_its_cause(run, content, cause):
    assert cause in run(SCORE, {"g": content}).error


@pytest.mark.parametrize(
    ("files", "attr", "nodes", "edges", "groups"),
    [
        ("polblogs.gml", "value", 1490, 19089, [758, 732]),
        ("polbooks.gml", "value", 105, 441, [49, 43, 13]),
        ("karate_club.graphml", "club", 34, 78, [17, 17]),
        ("schoolday-*.gexf", "gender", 236, 3761, [112, 110, 14]),
        ("quaker-edges.csv quaker-nodes.csv", "gender", 96, 162, [81, 15]),
        ("email-Eu-core.txt email-*-labels.txt", "dept", 1005, 25571, [109, 92, 65]),
    ],
)
def test_files_as_people_saved_them(run, data, files, attr, nodes, edges, groups):
    path, *table = (next(data.glob(f"as_saved/{name}")) for name in files.split())
    line = f"score --attr {attr} --communities {attr} --json"
    found = run(line, {}, path, *(f"--nodes={name}" for name in table)).json
    assert (found["nodes"], found["edges"]) == (nodes, edges)
    assert [group["size"] for group in found["groups"][:3]] == groups
