"""Exports that were once misread. All the data is invented."""

import pytest

from nx_fairmod import read_roster

from .test_dialects import graphml
from .test_read_graph import read, ties

__all__ = ["read"]
pytestmark = pytest.mark.filterwarnings("error")

CONTACTS = "20\t7\t8\n40\t8\t9\n40\t7\t9\n60\t9\t5\n"
PEOPLE = "id,sex\n5,f\n7,m\n8,f\n9,m\n"
CYTOSCAPE = "SUID,interaction,name\n71,pp,a (x) (pp) b\n72,is a,b (is a) c\n"
FOLDER = '<node id="g" yfiles.foldertype="folder"><graph><node id="c"/></graph></node>'
FOREIGN = '<data key="k"><x:graph xmlns:x="x"><x:node id="z"/></x:graph></data>'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("% asym positive\n1\t2 1 1082008562\n2\t3 4 1082008563\n", "1>2 2>3:4"),
        ("% sym positive\n1 2\n2 3 5\n3\t4 \n", "1-2 2-3:5 3-4"),
        ("from\tto weight\n1\t2 3\n2 3\t1\n", "1-2:3 2-3"),
        ("from\tto\tweight\n1\t2\t1 000\n", "1-2:1000"),
        ("# source target weight\n1 2\n2 3\n3 4\n4 5\n", "1-2 2-3 3-4 4-5"),
        ("node_id\tnode_id\n0\t3\n3\t1\n", "0-3 1-3"),
        ("who,who,weight\na,b,2\n", "a-b:2"),
        (CYTOSCAPE, "a (x)-b b-c"),
        ("1.0e+00 2.0e+00\n2.0e+00 1.2e+01\n3.0e+00 1.0e+00", "1-2 1-3 12-2"),
        ('# a\n*Vertices\n# b\n1 "a"\n2 "b"\n*Edges\n# c\n1 2 2\n', "a-b:2"),
        ("*Vertices\n*Arcs\n1 2\n2 10\n", "1>2 2>10"),
        ('Creator "x" graph [ node [ id 1 ] edge [ source 1 target 1 ] ]', "1-1"),
    ],
    ids=lambda text: text[:20],
)
def test_ties(read, text, expected):
    assert ties(read(text)) == expected


def test_declared_nodes_count(read):
    assert sorted(read("% sym unweighted\n% 2 5 5\n1 2\n2 4\n")) == list("12345")
    with pytest.warns(UserWarning, match="declares 5 nodes"):
        assert len(read("% sym unweighted\n% 2 5 5\n1 2\n2 9\n")) == 3


def test_a_suffix_is_not_overruled_in_silence(read):
    with pytest.warns(UserWarning, match="named as GML, but is read as an edge table"):
        read("from,to\na,b\n", name="g.gml")
    assert ties(read("from,to\na,b\n", name="g.gml", format="edges")) == "a-b"


def test_a_time_before_the_ends_is_neither_a_node_nor_a_weight(read):
    expected = "5-9 7-8 7-9 8-9"
    assert ties(read(CONTACTS, PEOPLE)) == expected
    assert ties(read(CONTACTS.replace("\n", "\tA\tB\n"), PEOPLE)) == expected
    with pytest.warns(UserWarning, match="pass source=2 and target=3"):
        read(CONTACTS, weight=None)
    assert ties(read(CONTACTS, source=2, target=3)) == expected
    assert ties(read(CONTACTS, source=2, target=3, weight="1")).startswith("5-9:60")


def test_columns_by_number(read):
    text = "Ash,Box\nElm,Fir\nFir,Oak\n"
    with pytest.warns(UserWarning, match="no header, pass source=1 target=2"):
        read(text)
    assert ties(read(text, source=1, target=2)) == "Ash-Box Elm-Fir Fir-Oak"
    assert ties(read("t,u,v,w\n5,a,b,2\n", source=2, target=3, weight=4)) == "a-b:2"
    assert ties(read("from,to\na,b\n", source=2, target=1, directed=True)) == "b>a"


def test_node_tables_match_other_spellings_of_the_ends(read):
    G = read(
        "7.0e+00 8.0e+00\n8.0e+00 9.0e+00\n9.0e+00 5.0e+00\n5.0e+00 7.0e+00", PEOPLE
    )
    assert (ties(G), G.nodes["8"]) == ("5-7 5-9 7-8 8-9", {"sex": "f"})
    G = read(CYTOSCAPE, "SUID,name,sex\n1,a (x),f\n2,b,m\n3,c,f\n")
    assert G.nodes["b"]["sex"] == "m"
    with pytest.warns(UserWarning, match="'2' and '2.0' are read as one node"):
        assert ties(read("from,to\n1,2.0\n2,3\n")) == "1-2 2-3"
    with pytest.warns(UserWarning, match="'2' and '2.0' are read as one node"):
        assert ties(read("2 3\n3 4\n1 2.0\n", format="adjlist")) == "1-2 2-3 3-4"
    assert ties(read("from,to\n1,1.0\n", keep_case=True)) == "1-1.0"


def test_a_node_table_without_ids(read):
    with pytest.raises(ValueError, match="no ids, since the values of 'paid' repeat"):
        read("0 2\n2 1\n1 3\n1 0\n", "paid,age\n1,31\n0,44\n1,27\n1,58\n")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("0 0.0 2.5 2.50", [0, 0, 2.5, 2.5]),
        ("1e-05 2 -9.0 -9", [1e-5, 2, None, None]),
        ("1.1 1.10 1.2 1.2", ["1.1", "1.10", "1.2", "1.2"]),
    ],
)
def test_spellings_of_a_number(read, cells, expected):
    rows = map(",".join, zip("abcd", cells.split(), strict=True))
    G = read("from,to\na,b\nc,d\n", "\n".join(["id,x", *rows]), missing_value="-9")
    assert [x for _, x in G.nodes(data="x")] == expected


def test_graphml_with_collapsed_groups_and_foreign_elements(read):
    assert set(read(graphml(inside=FOLDER))) == set("abcg")
    assert set(read(graphml(node=FOREIGN))) == set("ab")


def test_wishes_by_a_code_under_an_unknown_header(tmp_path):
    path = tmp_path / "r.csv"
    path.write_text("Reg no,Name,Pick 1\n301,Ada,302\n302,Bo,303\n303,Cy,\n")
    assert list(read_roster(path)[0].edges) == [("Ada", "Bo"), ("Bo", "Cy")]
