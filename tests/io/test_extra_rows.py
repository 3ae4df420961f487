"""Rows and columns that are not people, nodes or edges. All the data is invented."""

import warnings

import numpy as np
import pandas as pd
import pytest

from nx_fairmod import read_graph, read_roster
from nx_fairmod.io._formats import edge_table

from .test_read_graph import ties

PATH = "from,to\na,b\nb,c\nc,d\n"
FOUR = "id,x,y / a,12,21 / b,34,9 / c,8,40 / d,26,15"
PUPILS = ["Ada Holm", "Bo Quist", "Cleo Vang", "Dag Nyman", "Eir Lund", "Finn Berg"]


@pytest.fixture
def read(tmp_path):
    """Return the graph and the text of all warnings. A slash stands for a newline."""

    def read(text, nodes=None, reader=read_graph, **options):
        for name, content in ("g", text), ("n", nodes or ""):
            (tmp_path / name).write_text(content.replace(" / ", "\n"), "utf-8")
        with warnings.catch_warnings(record=True, action="always") as caught:
            G = reader(tmp_path / "g", *[tmp_path / "n"] * bool(nodes), **options)
        told = "\n".join(str(warning.message) for warning in caught)
        return G[0] if reader is read_roster else G, told.replace(str(tmp_path), "")

    return read


@pytest.mark.parametrize(
    ("nodes", "label"),
    [
        ("id,x,y / a,12,21 / b,34,9 / c,8,40 / d,26,15 / Yhteensä,80,85", "Yhteensä"),
        ("id,x,y / County,80,85 / a,12,21 / b,34,9 / c,8,40 / d,26,15", "County"),
        ("id,x,y / a,12,21 / b,34,9 / bölge,80,85 / c,8,40 / d,26,15", "bölge"),
        ("id,x / a,10 / b,20 / c,30 / d,40 / 合計,100", "合計"),
        ("id,x / a,1 / b,1 / c,0 / d,1 / Total,3", "Total"),
        ("id;x / a;1.200 / b;950 / c;2.100 / d;40 / Gesamt;4.290", "Gesamt"),
        ("id;x / a;1 200 / b;950 / c;2 100 / d;40 / Ensemble;4 290", "Ensemble"),
        ("id,x,y / a,12,21 / b,34,9 / N,46,30 / c,8,40 / d,26,15 / S,34,55", "'S'"),
        ("id,x / a,12 / b,34 / Σ,46 / c,8 / d,27 / Σ,35 / Razem,81", "Razem"),
        ("id,x / All,81 / N,46 / a,12 / b,34 / S,35 / c,8 / d,27", "All"),
        ("id,x / a,12 / b,34 / c,9 / N,55 / d,27 / S,27 / All,82", "'S'"),
        ("id,x,rate / a,12,0.5 / b,34,0.25 / c,8,0.1 / d,27,0.2 / All,81,0.26", "All"),
        (
            "id,x,y / a,1205,310 / b,3400,95 / c,815,400 / d,260,150 / All,5685,950",
            "All",
        ),
        ("id,k,x / a,p,4 / b,q,6 / c,p,7 / d,q,9 / Summe,,26 / Mittel,,6.5", "Mittel"),
        ("id,x / a,1 / b,5 / c,2 / d,4 / Quelle: Zensus 2022", "Quelle"),
        ("id,x,y / Area,Men,Women / a,1,2 / b,5,4 / c,2,2 / d,4,1", "Area"),
        (f"{FOUR} / Gesamt,80,85 / Quelle: Zensus 2022", "Quelle"),
        (f"{FOUR} / Lägst,8,9 / Högst,34,40", "Högst"),
        (f"{FOUR} / n,4,4 / Median,19,18 / SD,12.1,13.4 / Hi,34,40", "SD"),
        ("id,k / --- ,:--- / a,p / b,q / c,p / d,q", "---"),
        ("id,k / Ward 1, / a,p / b,q / Ward 2, / c,p / d,q", "Ward 2"),
    ],
)
def test_a_node_table_loses_its_other_rows(read, nodes, label):
    G, told = read(PATH, nodes)
    assert sorted(G) == list("abcd")
    assert "left out" in told
    assert label in told


@pytest.mark.parametrize(
    "nodes",
    [
        "id,x,y / a,120,210 / b,345,95 / c,465,305 / d,930,610",
        "id,x,y / a,12,21 / b,34,9 / e,46,31 / c,8,40 / d,26,15",
        "id,x / a,1 / b,2 / e,3 / c,5 / d,8",
        "id,x / a,8 / b,12 / c,26 / d,340 / Max,340",
        "id,x,y / a,0,0 / b,0,7 / c,3,0 / d,0,0 / e,0,0 / f,0,0",
        "id,label / a,Ada / b,Bo / c,Cleo / d,Dag / e,e",
        "id,x,y / a,1,2 / b,5,4 / e,NA,null / f,absent,absent / c,2,2 / d,4,1",
        "id,k,j / a,p,s / b,q,s / c,p,t / d,q,t / e,other,rare",
        "id,x / a,0 / b,0 / c,0 / d,0 / e,0",
        "id,x / a,8 / b,9 / c,10 / d,9 / e,9",
        "id,x / a,12 / b,34 / Total,7 / c,8 / d,26",
        "id,k / a,p / b,q / c,p / d,q / e,",
        "id,k,x / a,p,1 / e,,4 / b,q,2 / c,p,2 / f,q, / d,q,1",
    ],
)
def test_a_good_node_table_keeps_every_row(read, nodes):
    G, told = read(PATH, nodes)
    assert (len(G), told) == (nodes.count("/"), "")


@pytest.mark.parametrize(
    ("nodes", "label"),
    [
        (f"{FOUR} / Max,34,40", "Max"),
        ("id,x,y / a,1,2 / b,3400,90 / c,80,4000 / d,26,15 / Top,3400,4000", "Top"),
        ("id,x / a,12 / b,34 / c,8 / d,26 / Min,8 / Max,34", "Min"),
        (f"{FOUR} / Gesamt,80,85 / Anteil,48%,52%", "Anteil"),
        (f"{FOUR} / Sud,34,55", "Sud"),
        (f"{FOUR} / Norge,5974,3810", "Norge"),
        ("id,x / a,1210 / Nord,4231 / b,3400 / c,831 / d,260 / e,97", "Nord"),
        ("id,k / a,p / b,q / Sud,Sud / c,p / d,q", "Sud"),
        ("id,k,x / a,p,1 / b,q,5 / Gebiet,Art,Zahl / c,p,2 / d,q,4", "Gebiet"),
    ],
)
def test_a_row_that_may_not_be_a_node_stays_and_is_named(read, nodes, label):
    G, told = read(PATH, nodes)
    assert label in G
    assert any(repr(label) in w and "may not be a node" in w for w in told.split("\n"))


@pytest.mark.parametrize(
    "text",
    [
        ",X,,Y, / ,a,b,c,d / a,0,3,0,0 / b,3,0,5,0 / c,0,5,0,9 / d,0,0,9,0",
        "to,a,b,c,d / from / a,0,3,0,0 / b,3,0,5,0 / c,0,5,0,9 / d,0,0,9,0",
        ",,X,X,Y,Y / ,,a,b,c,d / X,a,,3,, / X,b,3,,5, / Y,c,,5,,9 / Y,d,,,9,",
    ],
)
def test_a_matrix_loses_its_second_header(read, text):
    G, told = read(text)
    assert ties(G) == "a-b:3 b-c:5 c-d:9"
    assert "one line of labels" in told


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("|from|to|weight| / |---|---|--:| / |a|b|3| / |b|c|5| / |c|d|9|", "---"),
        ("from,to,weight / a,b,3 / b,c,5 / c,d,9 / Totaal,,17", "Totaal"),
        ("from,to,weight / Total,Total,17 / a,b,3 / b,c,5 / c,d,9", "Total"),
        ("from,to,weight / a,b,3 / b,c,5 / c,d,9 / Exported on 3 May 2026", "Exported"),
        (",a,b,c,d,Σ / a,0,3,0,0,3 / b,3,0,5,0,8 / c,0,5,0,9,14 / d,0,0,9,0,9", "Σ"),
        (",a,b,c,d / a,,3,, / b,3,,5, / c,,5,,9 / d,,,9, / Saadut,3,8,14,9", "Saadut"),
        (
            "x,In,a,b,c,d / Out,34,3,8,14,9 / a,3,0,3,0,0 / b,8,3,0,5,0 / "
            "c,14,0,5,0,9 / d,9,0,0,9,0",
            "row 2 ('Out'), column 2 ('In')",
        ),
        (
            "a b c d Sum / a 0 3 0 0 3 / b 3 0 5 0 8 / c 0 5 0 9 14 / d 0 0 9 0 9 / "
            "Sum 3 8 14 9 34",
            "Sum",
        ),
    ],
)
def test_a_table_of_ties_loses_its_totals(read, text, label):
    G, told = read(text)
    assert (len(G), ties(G)) == (4, "a-b:3 b-c:5 c-d:9")
    assert label in told


def test_subtotals_of_edges_and_of_matrices(read):
    rows = "a,b,3 / a,c,54 / a,Ergebnis,57 / b,c,5 / b,a,48 / b,Ergebnis,53"
    G, told = read(f"from,to,weight / {rows}", directed=True)
    assert (ties(G), "row 7" in told) == ("a>b:3 a>c:54 b>a:48 b>c:5", True)
    G, told = read(",a,b,c,n / a,,x,x,2 / b,x,,,1 / c,x,x,,2 / n,2,2,1,5")
    assert (ties(G), "'n'" in told) == ("a>b a>c b>a c>a c>b", True)
    G, told = read("0 3 0 0 3 / 3 0 5 0 8 / 0 5 0 9 14 / 0 0 9 0 9 / 3 8 14 9 34")
    assert (ties(G), "row 5, column 5" in told) == ("1-2:3 2-3:5 3-4:9", True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,to,weight / a,b,100 / b,c,200 / c,d,300", "a-b:100 b-c:200 c-d:300"),
        ("from,to,weight / a,b,17 / b,c,26 / c,a,43", "a-b:17 a-c:43 b-c:26"),
        (",a,b,Total / a,0,1,1 / b,1,0,1 / Total,1,1,0", "Total-a Total-b a-b"),
        (",a,b,c / a,,5,5 / b,5,,5 / c,5,5,", "a-b:5 a-c:5 b-c:5"),
        ('"","X7","X8","X9" / "7",0,2,0 / "8",2,0,1 / "9",0,1,0', "7-8:2 8-9"),
        (",A.a,B.b,c / A a,0,2,0 / B b,2,0,1 / c,0,1,0", "A a-B b:2 B b-c"),
        (",V1,V2,V3 / a,0,2,0 / b,2,0,1 / c,0,1,0", "a-b:2 b-c"),
        (",a,b,c / 0,0,2,0 / 1,2,0,1 / 2,0,1,0", "a-b:2 b-c"),
        ('"V1" "V2" "V3" / "1" 0 2 0 / "2" 2 0 1 / "3" 0 1 0', "1-2:2 2-3"),
        ('"from" "to" "weight" / "1" 5 6 2 / "4" 6 7 1', "5-6:2 6-7"),
        ("nœud voisins / 1 2 3 4 / 2 3 / 4", "1-2 1-3 1-4 2-3"),
        ("from,to / a,b / c,b / e,e / a,c / d,c", "a-b a-c b-c c-d e-e"),
        ("from,to / #a,#b / #b,#c", "#a-#b #b-#c"),
    ],
)
def test_a_good_table_of_ties_draws_no_warning(read, text, expected):
    G, told = read(text)
    assert (ties(G), told) == (expected, "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("von,nach / 1,2 / 2,3 / von,nach / 3,4", "row 4 repeats the header"),
        ("from,to / a,b / FROM,TO / c,d", "row 3 repeats the header"),
        ('// made up / {"nodes": [], "links": []}', "has comments"),
        ('/* made / up */ { / # too / "nodes": [], "links": []}', "has comments"),
        ('var graph = {"nodes": [], "links": []};', "JavaScript"),
        ("[ / [1, 2], / [2, 3] / ]", "JSON without lists of nodes"),
        ("source,weight / a,1 / b,2", "two columns for the ends"),
        ("from,to,,from,to / a,b,,c,d", "a second list"),
        ("from,to / a,b,1 / b,c,2", "row 2 has more cells"),
        (",V1,V2,V3,V4 / 1,5,2,3,4 / 2,7,3,1,1 / 3,2,2,9,1 / 4,1,6,1,8", "matrix"),
    ],
)
def test_a_table_of_ties_with_two_readings_is_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_row_that_may_not_be_data_is_reported(read):
    text = "from,to,weight / (all),(all),17 / a,b,3 / b,c,5 / c,d,9"
    assert "may not be an edge" in read(text)[1]
    assert "if it is a header" in read("who one two / a b c / b c / c")[1]
    assert "footer" in read(PATH, "id,x / a,1 / b,7 / c,2 / d,4 / Total,90")[1]
    assert "two nodes" in read("from,to / Ann Lee,Bo / Bo,ann lee.")[1]
    assert "one cell short" in read("from to / 1 a b / 2 b c")[1]


def test_ids_under_any_header_may_stand_in_any_column(read):
    G, told = read(PATH, "x,k,zone / 5,p,d / 3,p,c / 4,q,b / 9,q,a")
    assert (G.nodes["a"], told) == ({"x": 9, "k": "q"}, "")


def test_a_missing_end_is_no_node(read):
    text = "from,to,weight / a,b,2 / c,NA,NA / NA,d,NA"
    G, told = read(text, missing_value="NA")
    assert (list(G), ties(G), "row 3, 4" in told) == (list("abcd"), "a-b:2", True)
    assert "'NA' is read as a node" in read("from,to / a,b / c,NA")[1]
    assert "'NULL' is read as a node" in read("from,to / a,b / c,NULL")[1]
    G, _ = read("from,to / a,NA", "id,x / a,NA / NA,1", missing_value="NA")
    assert ties(G) == "NA-a"
    assert ties(read("a b c / b a NA / c a NA / d", missing_value="NA")[0]) == "a-b a-c"
    assert ties(read(",a,b / a,NA,2 / b,NA,NA", missing_value="NA")[0]) == "a>b:2"


def roster(header, cells, **inserted):
    """Return the six pupils, and other rows at the positions that ``at3=`` gives."""
    rows = [f"{name},{cell}" for name, cell in zip(PUPILS, cells.split(), strict=True)]
    for at, row in reversed(inserted.items()):
        rows.insert(int(at[2:]), row)
    return "\n".join([header, *rows])


SEXES = "Name,Sex", "F M F M F M"
MARKS = "Name,Sex,Mark", "F,41 M,67 F,72 M,95 F,58 M,80"


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (roster(*SEXES, at0="Klasse 4a", at3="Klasse 4b"), ["Klasse 4a", "Klasse 4b"]),
        (roster(*SEXES, at0="Filles :", at3="Garçons :"), ["Filles :", "Garçons :"]),
        (roster(*MARKS, at6="Keskiarvo,,68.83"), ["Keskiarvo"]),
        (roster(*MARKS, at3="Suma A,,180", at6="Suma B,,233"), ["Suma A", "Suma B"]),
        (roster(*MARKS, at6="Printed 3 May 2026"), ["Printed 3 May 2026"]),
    ],
)
def test_a_roster_loses_its_other_rows(read, text, labels):
    G, told = read(text, reader=read_roster)
    assert list(G) == PUPILS
    assert all(repr(label) in told for label in labels)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        (roster(*SEXES, at0="Red Robins", at3="Blue Jays"), "Blue Jays"),
        (roster(*SEXES, at3="4B"), "4B"),
        (roster(*MARKS, at3="Nom,Sexe,Note"), "Nom"),
        (roster(*MARKS, at3="Blue Jays,Blue Jays,Blue Jays"), "Blue Jays"),
        (roster(*SEXES, at6="Antal,6"), "Antal"),
        (roster("Name,Mark", "60 70 80 90 65 85", at6="Moyenne,75"), "Moyenne"),
        ("\n".join(["Name", "Set A", *PUPILS[:3], "Set B", *PUPILS[3:]]), "Set B"),
        ("\n".join(["Name", *PUPILS[:3], "Year 5", *PUPILS[3:]]), "Year 5"),
        (roster(*MARKS, at3="三年二組"), "三年二組"),
        (roster(*MARKS, at6="Mrs Oakes"), "Mrs Oakes"),
        (
            roster(
                "Name,SIS,Login,Section,Mark",
                " ".join(f"880{i},u{i},S1,{i % 4}" for i in range(6)),
                at2="Alumno Prueba,,5f2a,S1,",
            ),
            "Alumno Prueba",
        ),
    ],
)
def test_a_row_in_doubt_stays_and_is_named(read, text, label):
    G, told = read(text, reader=read_roster)
    assert label in G
    assert repr(label) in told
    assert "may not be a person" in told


@pytest.mark.parametrize(
    "text",
    [
        roster(*SEXES, at2="Gry Dahl,", at4="Hal Moe,"),
        roster(*SEXES, at6="Gry Dahl,"),
        roster(*MARKS, at2="Gry Dahl,F,108"),
        roster(*MARKS, at2="Gry Dahl,non-binary,absent"),
        roster(*MARKS, at3="Gry Dahl,F,", at6="Hal Moe,,50"),
        roster("Name,Sex,Mark,Friend", "F,1,Gry M,2, F,3, M,5, F,5, M,6,", at6="Gry"),
        roster("Name,Sex,A,B", "F,1,2 M,2,3 F,3,5 M,6,1 F,4,4 M,2,2", at3="Gry Dahl,F"),
    ],
)
def test_a_good_roster_keeps_every_row(read, text):
    G, told = read(text, reader=read_roster)
    assert (len(G), told) == (text.count("\n"), "")


def test_nominations_lose_their_totals_too(read):
    text = "Name,Friend 1,Friend 2,Mark / a,b,c,41 / b,a,,67 / c,a,,72 / Totalt,,,180"
    G, told = read(text)
    assert (list(G), "'Totalt'" in told) == (list("abc"), True)


@pytest.mark.parametrize(
    "header", ["Nr,Navn,Nr,Navn", "Name,Sex,Name.1,Sex.1", "Name,,,Name"]
)
def test_lists_side_by_side_are_refused(read, header):
    with pytest.raises(ValueError, match="a second list beside the first"):
        read(f"{header} / Ada,F,Bo,M / Cleo,F,Dag,M", reader=read_roster)


def test_a_second_column_of_names_is_reported_if_it_has_other_people(read):
    text = "Name,Sex,Name,Mark / Ada Holm,F,{},1 / Cleo Vang,F,{},2"
    assert "second list" in read(text.format("Bo", "Dag"), reader=read_roster)[1]
    assert read(text.format("Ada", "Cleo"), reader=read_roster)[1] == ""


def test_random_tables_draw_hardly_any_warning(read):
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(100):
        n, k, top = rng.integers(4, 30), rng.integers(1, 4), 10 ** rng.integers(1, 4)
        table = pd.DataFrame(rng.integers(0, top, (n, k))).add_prefix("x")
        table.index = pd.Index([*"abcd", *(f"n{i}" for i in range(4, n))], name="id")
        G, told = read(PATH, table.sample(frac=1, random_state=0).to_csv())
        alarms += bool(told)
        assert len(G) == n
    assert alarms <= 2


@pytest.mark.parametrize("footer", ["Yhteensä,,21", "Total,all,21"])
def test_a_large_edge_table_loses_its_total_too(read, monkeypatch, footer):
    monkeypatch.setattr(edge_table, "_LARGE", 5)
    rows = " / ".join(f"{i},{i % 6 + 1},{i}" for i in range(1, 7))
    G, told = read(f"from,to,weight / {rows} / {footer}")
    assert (len(G), "left out: row 8" in told) == (6, True)
