import gzip
import io
import unicodedata
from pathlib import Path

import networkx as nx
import pytest

from nx_fairmod.io._tables import text

EDGES = """\
source,target,weight
Zoë,007,0.5
007,NA,2
NA,Zoë,1.25
NA,7,1
7,Bo,3
Bo,Cy,1
"""
NODES = "id,sex,team\nZoë,f,a\n007,m,a\nNA,f,a\n7,m,b\nBo,m,b\nCy,f,b\nDee,f,b\n"
SCORE = "score e --nodes n --attr sex --communities team --json"


def modularity(kind=nx.MultiGraph, weight="weight", edges=EDGES):
    rows = [line.split(",") for line in edges.splitlines()[1:]]
    G = kind([(u, v, {"weight": float(w)}) for u, v, w in rows])
    teams = [{"Zoë", "007", "NA"}, {"7", "Bo", "Cy"}]
    return pytest.approx(nx.community.modularity(G, teams, weight))


def header(change):
    return lambda text: change(text[: text.index("\n")]) + text[text.index("\n") :]


def lines(change):
    return lambda text: "".join(
        f"{change(i, line)}\n" for i, line in enumerate(text.splitlines())
    )


def german(text):
    return text.replace(",", ";").replace(".", ",")


SAVED_AS = {
    "clean": str,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "separate accents": lambda text: unicodedata.normalize("NFD", text),
    "gzip": lambda text: gzip.compress(text.encode()),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", "  "),
    "spaces, titled": lambda text: "Pupils by sex\n" + text.replace(",", " "),
    "padded cells": lambda text: text.replace(",", " , "),
    "decimal commas": german,
    "decimal commas, titled": lambda text: "Friends, 2024\n" + german(text),
    "decimal commas, spaces": lambda text: german(text).replace(";", " "),
    "tight comments": lambda text: "#by me\n" + text.replace("\n7", "\n#todo\n7"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n,,\n"),
    "title": lambda text: "Class 4b,,\n\n" + text,
    "comments": lambda text: '# say "hi\n' + text.replace("\n7", "\n# a,b,c,d\n7"),
    "commented header": header(lambda line: f"# {line}"),
    "shouted header": header(lambda line: f" {line.upper()} "),
    "quotes": lines(lambda _, line: '"' + line.replace(",", '","') + '"'),
    "trailing delimiter": lines(lambda _, line: f"{line},"),
    "reversed columns": lines(lambda _, line: ",".join(line.split(",")[::-1])),
}


@pytest.mark.parametrize("name", ["e", "n"])
@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
def test_how_a_table_was_saved_changes_nothing(run, save, name):
    files = {"e": EDGES, "n": NODES}
    result = run(SCORE, files | {name: save(files[name])})
    found = result.json
    assert (found["nodes"], found["edges"], found["isolated_nodes"]) == (7, 6, 1)
    assert found["modularity"] == modularity()
    assert [(g["name"], g["size"]) for g in found["groups"]] == [("f", 4), ("m", 3)]
    assert result.err == ""


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        ({"e": EDGES.encode("cp1252")}, "read as cp1252"),
        ({"e": EDGES.partition("\n")[2]}, "column 3 is read as weights"),
        ({"n": NODES.replace("Bo,m", "Bo,M")}, "both 'm' and 'M'"),
        ({"n": NODES + "Bo,m,b\n"}, "1 repeated row, the first for node 'Bo'"),
        ({"n": NODES.replace("Bo,m", "Bo,m ")}, "both 'm' and 'm '"),
        ({"n": NODES.replace(",m,", ",NA,")}, "--missing-value 'NA'"),
        ({"e": EDGES.replace("Bo", "#Bo"), "n": NODES.replace("Bo", "#Bo")}, "as data"),
    ],
)
def test_an_assumption_is_right_and_is_told(run, files, warning):
    result = run(SCORE, {"e": EDGES, "n": NODES} | files)
    assert (result.json["nodes"], result.json["modularity"]) == (7, modularity())
    assert len(result.json["groups"]) == 2
    assert warning in result.err


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"e": " \n"}, "e is empty"),
        ({"e": "source,target\n"}, "header but no rows"),
        ({"e": EDGES + "Bo,Al,1\n"}, "n lacks 1 node that e has ('Al')"),
        ({"e": "source,target\nx,y\n"}, "all of them"),
        ({"e": "pupil,first,second\nBo,7,Cy\n"}, "'second' could hold the ends"),
        ({"e": EDGES + "Bo,,1\n"}, "row 8: column 'target' is empty"),
        ({"e": EDGES + "Bo,7,0,5\n"}, "row 8 has more cells"),
        ({"e": EDGES + "Bo,7,1\n" * 200 + "Bo,7,0,5\n"}, "row 208 has more cells"),
        ({"e": EDGES + 'Bo,"7,1\n'}, "never closed"),
        ({"e": EDGES + EDGES}, "row 8 repeats the header"),
        ({"e": EDGES + "Bo,7,-1\n"}, "row 8: the weight '-1'"),
        ({"e": EDGES + "Bo,7,\n"}, "row 8: the weight ''"),
        ({"e": EDGES + "Bo,7,nan\n"}, "row 8: the weight 'nan'"),
        ({"e": german(EDGES) + "Bo;7;1.5\n"}, "row 8: the weight '1.5'"),
        ({"e": "source;target;weight\nBo;7;1.234\n"}, "--decimal"),
        ({"e": 'source,target,weight\nBo,7,"1,234"\n'}, "--decimal"),
        ({"e": "Bo 7 1 1700000000\nCy 7 1 1700000001\n"}, "4 columns and no header"),
        ({"e": "source,target,type\nBo,7,Directed\nCy,7,Undirected\n"}, "--directed"),
        ({"e": EDGES.encode() + b"Zo\xeb,7,1\n"}, "not on line 8"),
        ({"n": b"PK\x03\x04..."}, "workbook"),
        ({"e": b"\x89PNG\r\n\x1a\n\0" + b"x" * 99}, "not text"),
        ({"e": gzip.compress(EDGES.encode())[:-12]}, "damaged gzip"),
        ({"n": NODES + "Bo,f,b\n"}, "rows 6 and 9 both describe node 'Bo'"),
        ({"n": NODES.replace("Bo,m", "Bo,")}, "('Bo'). Pass --missing ignore"),
        ({"n": NODES.replace("sex", "gender")}, "'id', 'gender', 'team'"),
        ({"n": NODES.replace("team", "sex")}, "could be any of"),
        ({"n": NODES.replace("Bo,m", "Bo").replace(",", " ")}, "row 6 has fewer"),
    ],
)
def test_a_refusal_names_its_cause(run, files, cause):
    assert cause in run(SCORE, {"e": EDGES, "n": NODES} | files).error


@pytest.mark.parametrize("first", ["id", "pupil"])
def test_two_columns_of_known_nodes_are_the_ends_without_a_warning(run, first):
    edges = EDGES.replace("source,target", f"{first},pal")
    result = run(SCORE, {"e": edges, "n": NODES.replace("id", first)})
    assert (result.json["modularity"], result.err) == (modularity(), "")


def test_groups_that_differ_in_case_can_be_kept_apart(run):
    files = {"e": EDGES, "n": NODES.replace("Bo,m", "Bo,M")}
    assert len(run(f"{SCORE} --keep-case", files).json["groups"]) == 3


@pytest.mark.parametrize(
    ("typed", "flags", "value"),
    [
        ("1.234", "--decimal ,", "1234"),
        ("1.234", "--decimal .", "1.234"),
        ("1,234", "--decimal ,", "1.234"),
        ("1.234,5", "", "1234.5"),
        ("1,234.5", "", "1234.5"),
        ("1.234.567", "", "1234567"),
        ("0,125", "", "0.125"),
        ("1e-3", "", "0.001"),
    ],
)
def test_decimal_marks(run, typed, flags, value):
    edges = EDGES.replace("1.25", "4")
    files = {"e": edges.replace(",", ";").replace("0.5", typed), "n": NODES}
    expected = modularity(edges=edges.replace("0.5", value))
    assert run(f"{SCORE} {flags}", files).json["modularity"] == expected


def test_a_weight_column_by_another_name_is_pointed_out(run):
    files = {"e": EDGES.replace("weight", "calls"), "n": NODES}
    result = run(SCORE, files)
    assert "'calls'; pass --weight" in result.err
    assert result.json["modularity"] == modularity(weight=None)
    assert run(f"{SCORE} --weight Calls").json["modularity"] == modularity()
    assert run(f"{SCORE} --unweighted").err == ""
    assert "--weight 'mails' is not" in run(f"{SCORE} --weight mails").error


def test_direction_and_repeated_edges(run):
    edges = EDGES + "007,Zoë,4\nBo,Cy,2\n"
    result = run(SCORE, {"e": edges, "n": NODES})
    assert "1 pair both ways round" in result.err
    assert "1 repeated edge, the first from 'Bo' to 'Cy'" in result.err
    assert result.json["modularity"] == modularity(edges=edges)
    directed = modularity(nx.MultiDiGraph, edges=edges)
    assert run(f"{SCORE} --directed").json["modularity"] == directed
    typed = lines(lambda i, line: f"{line},{'Directed' if i else 'Type'}")(edges)
    assert run(SCORE, {"e": typed}).json["modularity"] == directed
    assert not run(f"{SCORE} --undirected").json["directed"]


def test_tables_without_headers(run):
    files = {
        "e": "# SNAP\nMy three edges\n1 2\n2 3\n3 4\n",
        "n": "0\tf\n1\tf\n2\tm\n3\tf\n4\tm\n",
    }
    result = run("score e --nodes n --attr sex --communities sex --json", files)
    assert (result.json["nodes"], result.json["edges"]) == (5, 3)
    assert "column 2 is read as 'sex'" in result.err
    assert run("score e --nodes n --attr 2 --communities 2").err == ""


def test_first_rows_of_names_are_not_taken_for_headers(run):
    files = {"e": "al,bo\ncy,di\n", "n": "eve,f\nal,f\nbo,m\ncy,f\ndi,m\n"}
    found = run("score e --nodes n --attr 2 --communities 2 --json", files).json
    assert (found["nodes"], found["edges"]) == (5, 2)
    found = run("score e --nodes n --attr 2 --communities 2 --json", {"e": "al,bo"})
    assert found.json["edges"] == 1


def test_row_numbers_are_not_taken_for_ids(run):
    nodes = ",pupil,sex,team\n0,0,f,a\n1,2,f,b\n2,1,m,a\n3,3,m,b\n"
    files = {"e": ",source,target\n0,0,1\n1,2,3\n", "n": nodes}
    assert run(SCORE, files).json["modularity"] == 0.5


def test_columns_can_be_named(run):
    edges = lines(lambda i, line: f"Bo,{line}" if i else "by,a,b,weight")(EDGES)
    nodes = lines(lambda i, line: f"{i},{line}" if i else "id,who,sex,team")(NODES)
    result = run(f"{SCORE} --source a --target b --id who", {"e": edges, "n": nodes})
    assert (result.json["modularity"], result.err) == (modularity(), "")


def test_absent_ends_and_marked_values_can_be_ignored(run):
    files = {"e": EDGES + "Bo,Al,1\n", "n": NODES.replace("Bo,m", "Bo,?")}
    files["c"] = "".join(
        f"{n},0\n" for n in ["Zoë", "007", "NA", "7", "Bo", "Cy", "Dee", "Al"]
    )
    result = run(f"{SCORE} --communities c --missing ignore --missing-value ?", files)
    assert (result.json["nodes"], result.json["ignored_nodes"]) == (8, 2)
    assert "('Al')" in result.err


def test_encoding_can_be_named(run):
    nodes = NODES.replace(",f,", ",жен,").replace("ë", "e").encode("cp1251")
    files = {"e": EDGES.replace("ë", "e"), "n": nodes}
    assert run(f"{SCORE} --encoding cp1251", files).json["groups"][0]["name"] == "жен"
    assert "not a known encoding" in run(f"{SCORE} --encoding klingon").error


def test_gzip_limit(run, monkeypatch):
    monkeypatch.setattr(text, "MAX_UNPACKED_BYTES", len(EDGES.encode()))
    assert run(SCORE, {"e": gzip.compress(EDGES.encode()), "n": NODES}).status == 0
    too_long = gzip.compress(EDGES.encode()) + gzip.compress(b"\n")
    assert "unpacks to more than" in run(SCORE, {"e": too_long}).error


def test_row_limit(run, monkeypatch):
    monkeypatch.setattr(text, "MAX_LINES", 10)
    assert "more than 10 rows" in run(SCORE, {"e": EDGES + "\n" * 9, "n": NODES}).error


def test_one_long_row_cannot_make_a_huge_table(run):
    header = ",".join(["source", "target", *(f"c{i}" for i in range(10_000))])
    files = {"e": header + "\n7,Bo" * 5_000, "n": NODES}
    assert "are the limit" in run(SCORE, files).error


def test_a_page_judges_by_the_slack_that_was_asked_for(run):
    line = "detect e --nodes n --attr sex --min-ratio 1 --slack 1 --html p.html"
    assert run(line, {"e": EDGES, "n": NODES}).status == 0
    verdict = Path("p.html").read_text("utf-8").partition('class="verdict"')[2][:200]
    assert "Met, but only through the slack:" in verdict
    assert "Not met" not in Path("p.html").read_text("utf-8")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_named(run, monkeypatch):
    with open("/dev/full", "wb", buffering=0) as full, monkeypatch.context() as patch:
        patch.setattr("sys.stdout", io.TextIOWrapper(full, write_through=True))
        result = run(SCORE, {"e": EDGES, "n": NODES})
    assert "standard output: No space left" in result.error
