import csv
import errno
import pickle
import random
import subprocess
import sys
from pathlib import Path

import igraph
import networkx as nx
import pytest

import nx_fairmod
from nx_fairmod._convert.messages import Message
from nx_fairmod.cli import _dataset
from nx_fairmod.cli._messages import in_terms_of_flags
from nx_fairmod.io._write import communities

KARATE = nx.relabel_nodes(nx.karate_club_graph(), str)
DETECT = "detect k.graphml --attr club"
MEASURES = "communities", "modularity", "fairness_modularity", "fairness_ratio", "awd"


@pytest.fixture(autouse=True)
def _karate(run):
    nx.write_graphml(KARATE, "k.graphml")


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def measures(found):
    return [found[name] for name in MEASURES]


@pytest.mark.parametrize(
    ("flags", "method", "options"),
    [
        ("", "leiden", {"seed": 0}),
        ("--min-ratio 1 --seed 3", "leiden", {"seed": 3, "min_ratio": 1}),
        ("--n-communities 3 --slack 1", "leiden", {"n_communities": 3, "slack": 1}),
        ("--unweighted --resolution 2", "leiden", {"weight": None, "resolution": 2}),
        ("--connected --effort 0", "leiden", {"connected": True, "effort": 0}),
        ("--min-neighbors 2", "leiden", {"min_neighbors": 2}),
        ("--method louvain --max-awd 0.2", "louvain", {"max_awd": 0.2}),
        ("--method louvain --min-ratio none", "louvain", {"min_ratio": None}),
        ("--method greedy", "greedy_modularity", {}),
        ("--method greedy --refine", "greedy_modularity", {"refine": True}),
        (
            "--method greedy --strict --alpha 2",
            "greedy_modularity",
            {"strict": True, "alpha": 2},
        ),
    ],
)
def test_detect_gives_the_librarys_answer(run, flags, method, options):
    defaults = {"weight": "weight"} | ({} if "greedy" in method else {"seed": 0})
    search = getattr(nx_fairmod, f"fair_{method}_communities")
    expected = search(KARATE, "club", **defaults | options)
    found = run(f"{DETECT} {flags} --json -o out.csv").json
    header, *body = rows("out.csv")
    assert header == ["node", "community"]
    assert dict(body) == {n: str(i) for i, part in enumerate(expected) for n in part}
    scoring = options.get("weight", "weight"), options.get("resolution", 1)
    modularity = nx.community.modularity(KARATE, expected, *scoring)
    assert found["modularity"] == pytest.approx(modularity)


def test_the_report_stands_beside_plain_modularity(run):
    result = run(f"{DETECT} --unweighted")
    assert result.out.startswith("Read as undirected, unweighted\n34 nodes, 78 edges")
    plain, fair = (line.split() for line in result.out.splitlines()[-2:])
    assert plain[:4] == ["plain", "modularity", "4", "0.4198"]  # the known optimum
    assert fair[:2] == ["fair", "leiden"]
    assert float(fair[4]) >= 0.8
    assert result.err == ""
    assert run(f"{DETECT} --unweighted") == result


@pytest.mark.parametrize("scale", [0.0, 1e-200, 1.0, 1e200])
def test_plain_modularity_follows_weights_and_direction(run, scale):
    G = nx.cycle_graph(6, nx.DiGraph)
    for u, _, data in G.edges(data=True):
        data["weight"] = scale * (1 if u % 2 else 9)
        G.nodes[u]["sex"] = u % 2
    nx.write_graphml(G, "g")
    plain = run("score g --attr sex --communities sex --json").json["plain"]
    assert plain["modularity"] == pytest.approx(0.9 - 1 / 3 if scale else 0)


@pytest.mark.parametrize("suffix", communities.SUFFIXES)
def test_score_reads_back_what_detect_wrote(run, suffix):
    ids = ["=1+1", "'=1+1", "@a", "-1", "# b", "007", "NA", 'é;"$,', "a\nb", "node"]
    G = nx.MultiDiGraph(
        nx.relabel_nodes(KARATE, {str(i): n for i, n in enumerate(ids)})
    )
    G.add_edge("007", "NA", weight=7, type="kin")
    G.add_edge("007", "NA", weight=2)
    G.add_node("alone", club="Officer", id="x", label="y", start="z", **{"a b": 1})
    nx.write_graphml(G, "g.graphml")
    found = run(f"detect g.graphml --attr club --json -o out{suffix}").json
    source = f"out{suffix} --communities community"
    if suffix in communities.TABLES:
        source = f"g.graphml --communities out{suffix}"
    again = run(f"score {source} --attr club --json").json
    assert (again["nodes"], again["edges"]) == (35, G.size())
    assert measures(again) == pytest.approx(measures(found))


def test_a_spreadsheet_runs_no_id(run):
    ids = {"0": "=1+1", "1": "@a", "2": "+b", "3": "-c", "4": "-4"}
    nx.write_graphml(nx.relabel_nodes(KARATE, ids), "k.graphml")
    run(f"{DETECT} -o out.csv")
    written = [node for node, _ in rows("out.csv")[1:6]]
    assert written == ["'=1+1", "'@a", "'+b", "'-c", "-4"]


def test_a_written_graph_keeps_its_attributes(run):
    files = {"e": "source,target,calls\na,b,2.5\n", "n": "id,community\na,x\nb,y\n"}
    result = run(
        "detect e --nodes n --attr community --weight calls -o o.graphml", files
    )
    assert "'input_community'" in result.err
    G = igraph.Graph.Read_GraphML("o.graphml")
    assert (G.vs["input_community"], G.vs["community"]) == (["x", "y"], [0, 0])
    assert G.es["weight"] == [2.5]


def test_a_failed_write_leaves_the_old_file(run, monkeypatch, tmp_path):
    def fill_the_disk(graph, file):
        file.write(b"graph [")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setitem(communities._GRAPH_WRITERS, ".gml", fill_the_disk)
    assert "No space left" in run(f"{DETECT} -o out.gml", {"out.gml": "old"}).error
    assert Path("out.gml").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["k.graphml", "out.gml"]


@pytest.mark.parametrize(
    "spelling",
    ["{}", "./{}", "../{folder}/{}", "absent/../{}", "link/{}", "soft-{}", "hard-{}"],
)
@pytest.mark.parametrize(
    ("line", "name"),
    [
        (f"{DETECT} --initial last.csv -o", "last.csv"),
        (f"{DETECT} --initial last.html --html", "last.html"),
        (f"{DETECT} --nodes n.csv -o", "n.csv"),
        ("split k.graphml --attr club --parts 2 -o", "k.graphml"),
        ("score k.graphml --attr club --communities c.svg --plot", "c.svg"),
        ("frontier k.graphml --attr club --nodes n.pdf --plot", "n.pdf"),
        ("teams r.html --size 2 --private-html", "r.html"),
    ],
)
def test_no_output_replaces_an_input(run, tmp_path, line, name, spelling):
    Path(name).write_text("kept")
    Path("link").symlink_to(tmp_path)
    Path(f"soft-{name}").symlink_to(name)
    Path(f"hard-{name}").hardlink_to(name)
    output = spelling.format(name, folder=tmp_path.name)
    assert "would overwrite an input" in run(f"{line} {output}").error
    assert Path(name).read_text() == "kept"


@pytest.mark.parametrize(
    ("line", "flags"),
    [
        (f"{DETECT} -o link.csv --html a.html", "-o and --html"),
        ("teams r --size 2 -o link.csv --private-html a.html", "-o and --private-html"),
        ("teams r --size 2 --html a.html --private-html b/../a.html", "--private-html"),
    ],
)
def test_two_outputs_may_not_name_one_file(run, line, flags):
    Path("link.csv").symlink_to("a.html")
    assert f"{flags} name the same file" in run(line).error
    assert not Path("a.html").exists()


def test_a_small_group_is_explained_in_flags(run):
    G = KARATE.copy()
    G.nodes["0"]["club"] = "guest"
    nx.write_graphml(G, "k.graphml")
    result = run(f"{DETECT} --json")
    assert result.json["communities"] == 1
    for advice in "'guest'", "--max-awd 0.1", "--missing-value", "--missing ignore":
        assert advice in result.err
    found = run(f"{DETECT} --json --missing-value guest --missing ignore").json
    assert found["communities"] > 1


def test_one_line_says_what_was_read(run):
    told = "nx-fairmod: read k.graphml as GraphML: 34 nodes, 78 edges, undirected\n"
    assert run(DETECT).account == told


def test_plain_is_never_below_and_draws_from_no_generator(run, monkeypatch):
    best = nx.community.louvain_communities(KARATE, seed=0)
    rows = "".join(f"{v},{i}\n" for i, part in enumerate(best) for v in part)
    line, state = (
        "score k.graphml --attr club --communities c --json",
        random.getstate(),
    )
    assert run(line, {"c": rows}).json["plain"]["modularity"] > 0.44
    assert random.getstate() == state
    monkeypatch.setattr(
        _dataset, "fair_leiden_communities", lambda G, *_, **__: G.components()
    )
    found = run(line).json
    assert found["plain"]["modularity"] == found["modularity"]


def test_ties_kept_stand_side_by_side(run):
    found = run(f"{DETECT} --json").json
    fair = [(group["name"], group["ties_kept"]) for group in found["groups"]]
    assert [(row["name"], row["fair"]) for row in found["ties_kept"]] == fair
    assert all(row["plain"] > row["fair"] for row in found["ties_kept"])
    assert "ties kept  under plain  change\nMr. Hi" in run(DETECT).out


@pytest.mark.parametrize(
    "line", [DETECT, "score k.graphml --attr club --communities club"]
)
def test_a_page_tells_how_to_repeat_the_run(run, line):
    assert run(f"{line} --seed 4 --html p.html").status == 0
    page = Path("p.html").read_text("utf-8")
    assert f"nx-fairmod {line} --seed 4 --html p.html" in page
    assert "Who pays" in page
    assert "must end in" in run(f"{line} --html p.txt").error


def test_bands(run):
    ages = "".join(f"{v},{20 + int(v)}\n" for v in KARATE)
    line = "score k.graphml --nodes n --attr age --communities club --json"
    assert "--bands age=3 for" in run(line, {"n": "id,age\n" + ages}).err
    for rule, sizes in [
        ("2", {"under 37": 17, "37 and over": 17}),
        ("30,", {"under 30": 10, "30 and over": 24}),
        ("30,50", {"under 30": 10, "30 to under 50": 20, "50 and over": 4}),
    ]:
        result = run(f"{line} --bands age={rule}")
        assert {g["name"]: g["size"] for g in result.json["groups"]} == sizes
        assert result.err == ""
    assert "pass age=40," in run(f"{line} --bands age=40").error
    assert "rising order" in run(f"{line} --bands age=50,30").error
    assert "not a number" in run(f"{DETECT} --bands club=2").error


def test_frontier(run):
    line = "frontier k.graphml --attr club --ratios 0 0.5 1"
    points = nx_fairmod.fairness_frontier(KARATE, "club", ratios=[0, 0.5, 1], seed=0)
    found = run(f"{line} --json").json["frontier"]
    assert [row["modularity"] for row in found] == [p.modularity for p in points]
    assert run(line).out.count("min ratio") == len(points)


@pytest.mark.parametrize(
    "line",
    [
        DETECT,
        "score k.graphml --attr club --communities club --plot-kind network",
        "frontier k.graphml --attr club --ratios 0 1",
    ],
)
def test_plots(run, line):
    pytest.importorskip("matplotlib")
    assert run(f"{line} --plot out.svg").status == 0
    assert Path("out.svg").read_text("utf-8").endswith("</svg>\n")


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("", 2, "command"),
        ("detect k.graphml", 2, "--attr"),
        (f"{DETECT} --alpha 2", 2, "--alpha does not apply to --method leiden"),
        (f"{DETECT} --method greedy --min-ratio 0.8", 2, "--min-ratio does not"),
        (f"{DETECT} --method louvain --max-size 9", 2, "--max-size does not"),
        (f"{DETECT} --method greedy --connected", 2, "--connected does not"),
        (f"{DETECT} --effort -1", 1, "--effort must"),
        (
            "frontier k.graphml --attr club --min-neighbors -1",
            1,
            "--min-neighbors must",
        ),
        (f"{DETECT} --min-ratio high", 2, "'high'"),
        (f"{DETECT} --plot-kind network", 2, "needs --plot"),
        (f"{DETECT} --source a", 2, "--target"),
        (f"{DETECT} --min-ratio 80", 1, "--min-ratio must"),
        (f"{DETECT} --resolution nan", 1, "--resolution must"),
        (f"{DETECT} --n-communities 99", 1, "--n-communities"),
        (f"{DETECT} --method greedy --cutoff 0", 1, "--cutoff must"),
        (f"{DETECT} -o out.docx", 1, "must end in one of .csv"),
        (f"{DETECT} -o absent/out.csv", 1, "folder does not exist"),
        (f"{DETECT} -o ./k.graphml", 1, "overwrite an input"),
        ("detect absent --attr club", 1, "cannot read absent"),
        ("detect k.graphml --attr sex", 1, "which has 'club'"),
        ("score k.graphml --attr club --communities x", 1, "neither a file nor"),
        ("score k.graphml --attr club --communities few", 1, "no community to 33"),
        ("score k.graphml --attr club --communities odd", 1, "lacks ('Al')"),
    ],
)
def test_a_mistake_gets_one_line(run, line, status, cause):
    result = run(line, {"few": "0,1\n", "odd": "0,1\nAl,1\n"})
    assert cause in result.error
    assert (result.status, result.err.count("\n")) == (status, 1)


@pytest.mark.parametrize(
    ("message", "shell"),
    [
        (
            Message("Lower `min_ratio`, or `slack=1`."),
            "Lower --min-ratio, or --slack 1.",
        ),
        (Message("`missing='ignore'`, `strict=True`"), "--missing ignore, --strict"),
        (Message("`G` lacks {}", "`slack` {} G"), "the graph lacks `slack` {} G"),
        ("a " + Message("`weight=None`") + " {b}", "a --unweighted {b}"),
        ("min_ratio=1 in plain text", "min_ratio=1 in plain text"),
    ],
)
def test_messages_name_flags_even_after_pickling(message, shell):
    error = pickle.loads(pickle.dumps(ValueError(message)))
    assert (str(error), in_terms_of_flags(error)) == (message, shell)


def test_an_error_carries_its_arguments():
    with pytest.raises(nx.NetworkXUnfeasible) as caught:
        nx_fairmod.fair_leiden_communities(KARATE, "club", min_size=5, max_size=4)
    assert caught.value.args[0].arguments == ["min_size", "max_size"]


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "nx_fairmod", "--help"]
    root = Path(nx_fairmod.__file__).parents[1]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=root)
    assert "frontier" in done.stdout
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "nx_fairmod.cli" in loaded
    assert loaded.isdisjoint({"igraph", "matplotlib", "numba", "pandas"})


@pytest.mark.parametrize("first", [0, 101, 2001])
def test_years_and_codes_draw_no_advice_to_cut_bands(run, first):
    rows = "".join(f"{v},{first + int(v) % 11}\n" for v in KARATE)
    line = "score k.graphml --nodes n --attr year --communities club --json"
    result = run(line, {"n": "id,year\n" + rows})
    assert (result.status, "--bands" in result.err) == (0, False)
