"""The flags that several commands share."""

import argparse
import contextlib
import inspect
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from ..io._options import FORMATS
from ._messages import flag


def _or_word(word: str, meaning: Any) -> Callable[[str], Any]:
    def number(text: str) -> Any:
        return meaning if text.lower() == word else float(text)

    return number


def whole_numbers(text: str) -> list[int]:
    """Read a list with commas. An error shows this function's name."""
    return list(map(int, text.split(",")))


def _bands(text: str) -> tuple[str, int | list[float]]:
    name, _, rule = text.rpartition("=")
    with contextlib.suppress(ValueError):
        if name and rule.strip().isdecimal():
            return name, int(rule)
        if name:
            return name, list(map(float, rule.removesuffix(",").split(",")))
    raise argparse.ArgumentTypeError(f"{text!r} is not like age=3 or age=30,50")


def _value(kind: Any, metavar: str, text: str) -> dict[str, Any]:
    return {"type": kind, "metavar": metavar, "help": text}


def _repeated(metavar: str, text: str) -> dict[str, Any]:
    return {"action": "append", "metavar": metavar, "help": f"{text}; may be repeated"}


def _listed(metavar: str, text: str) -> dict[str, Any]:
    return _repeated(metavar, text) | {"default": []}


def _name(text: str) -> dict[str, Any]:
    return _value(str, "NAME", text)


def _partition(text: str) -> dict[str, Any]:
    text += ": a node,community table, or the name of a node attribute"
    return _value(str, "SOURCE", text) | {"required": True}


def _switch(text: str) -> dict[str, Any]:
    return {"action": "store_true", "help": text}


#: The arguments that make promises, and their flags' settings. A command gets those
#: that its function takes, and passes them to the verdict too.
PROMISES = {
    "min_ratio": _value(
        _or_word("none", None),
        "R",
        "lowest fairness ratio allowed, from 0 to 1 (default: 0.8, or 0 with --shares "
        "or a bound on an average)",
    ),
    "slack": _value(float, "N", "let each group's count miss its range by N nodes"),
    "max_awd": _value(float, "X", "highest share of nodes out of proportion (AWD)"),
    "max_fairness_modularity": _value(float, "X", "highest fairness-modularity (QP)"),
    "min_tie_ratio": _value(
        float, "R", "least share of its ties that a group keeps, over the network's"
    ),
    "shares": _repeated(
        "GROUP=LOW,HIGH", "a group's share of each community, as in f=0.3,0.6 or f=0.3,"
    ),
    "n_communities": _value(int, "N", "exactly this many communities"),
    "min_size": _value(int, "N", "minimum size of a community"),
    "max_size": _value(int, "N", "maximum size of a community"),
    "connected": _switch("require connected communities"),
    "min_neighbors": _value(
        int, "N", "give each node at least N neighbours in its community"
    ),
    "pinned": _value(
        str, "SOURCE", "node,community table or attribute of fixed places"
    ),
    "together": _repeated("SOURCE", "attribute or table of the nodes to keep together"),
    "apart": _repeated("SOURCE", "attribute or table of the nodes to keep apart"),
    "never_alone": _repeated("NAME=VALUE", "no community has just one such node"),
    "means": _repeated("NAME[=TOLERANCE]", "each community's mean is near the overall"),
}
#: The same for every argument of a search whose flag is optional.
OPTIONS = PROMISES | {
    "tolerance": _value(
        float, "X", "fraction by which a size may miss (default: 0.03)"
    ),
    "metric": {
        "choices": ["modularity", "cpm"],
        "help": "what to maximise; for cpm, --resolution is a density such as 0.05",
    },
    "max_sizes": _value(
        whole_numbers, "N,N", "a nested level for each of these sizes, as in 8,40"
    ),
    "effort": _value(float, "X", "search about this many times as long (default: 1)"),
    "initial": _value(
        str, "SOURCE", "start from a node,community table or a node attribute"
    ),
    "n_starts": _value(int, "N", "keep the best of this many searches"),
    "n_jobs": _value(int, "N", "number of cores to use; -1 for all"),
    "threshold": _value(float, "X", "stop after a level that gains less modularity"),
    "max_level": _value(int, "N", "maximum number of levels"),
    "alpha": _value(
        _or_word("auto", "auto"),
        "A",
        "modularity to give up for fairness: a number, or 'auto' (default)",
    ),
    "cutoff": _value(int, "N", "minimum number of communities"),
    "best_n": _value(int, "N", "maximum number of communities"),
    "strict": _switch("allow only merges that lower fairness-modularity"),
    "refine": _switch("raise modularity afterwards, with no loss of fairness"),
}
#: The other flags, which `add` takes.
_FLAGS = {
    "--nodes": _value(Path, "TABLE", "table of node ids and attributes"),
    "--attr": _repeated(
        "NAME", "attribute that holds the groups, or their intersection"
    ),
    "--count": _repeated("NAME", "attribute that counts a group's people in each node"),
    "--no-attr": _switch("use no groups, but only the other promises"),
    "--separately": _switch("make each --attr fair on its own, not their intersection"),
    "--bands": _listed(
        "NAME=N", "cut a numeric attribute into N equal bands, or as in age=30,50"
    )
    | {"type": _bands},
    "--missing": {
        "choices": ["raise", "ignore", "group"],
        "default": "raise",
        "help": "refuse nodes without a group (default), leave them out of the "
        "fairness counts, or make them a group",
    },
    "--drop-isolates": _switch("omit nodes without a neighbour"),
    "--resolution": _value(
        float, "X", "above 1 favours smaller communities (default: 1)"
    )
    | {"default": 1.0},
    "--seed": _value(int, "N", "random seed (default: 0)") | {"default": 0},
    "--json": _switch("print one JSON object"),
    "--plot": _value(Path, "FILE", "draw to a .png, .svg or .pdf file"),
    "--plot-kind": {
        "choices": ["composition", "network"],
        "help": "what --plot draws (default: composition)",
    },
    "--html": _value(Path, "PAGE", "write a web page to print or hand on"),
    "--anonymous": _switch("name nobody on that page"),
    "--members": _switch("list the members on that page"),
    "--communities": _partition("the given communities"),
    "--before": _partition("the earlier communities"),
    "--after": _partition("the later ones"),
    "--directed": _switch("an edge table's rows run from source to target")
    | {"default": None},
    "--undirected": {
        "action": "store_false",
        "dest": "directed",
        "default": None,
        "help": "ignore the direction of edges",
    },
    "--weight": _name("column of edge weights (default: 'weight')"),
    "--unweighted": _switch("count every edge as 1"),
    "--format": _name(f"how to read GRAPH: {', '.join(FORMATS)}")
    | {"choices": FORMATS},
    "--source": _name("edge table's column of source nodes"),
    "--target": _name("edge table's column of target nodes"),
    "--friends": _listed("NAME", "a column of nominations"),
    "--key": _name("name a graph file's nodes by this attribute, or by 'id'"),
    "--node-sheet": _name("node table's sheet, by name or number"),
    "--id": _name("node table's column of ids"),
    "--sheet": _name("a workbook's sheet, by name or number"),
    "--missing-value": _listed("TEXT", "a value, such as NA, that counts as a blank"),
    "--keep-case": _switch("count F and f as two values"),
    "--encoding": _name("encoding of files that are not Unicode"),
    "--decimal": _value(str, "MARK", "'.' or ',' in numbers") | {"choices": [".", ","]},
}
#: Those for reading any table, and those for a report on one partition.
TABLES = "--sheet", "--missing-value", "--keep-case", "--encoding", "--decimal"
REPORT = "--html", "--anonymous", "--members", "--plot-kind"


def add(group: Any, *flags: str) -> None:
    """Add some flags to a parser, or to one of its groups."""
    for name in flags:
        group.add_argument(name, **_FLAGS[name])


def options_of(function: Callable[..., Any]) -> list[str]:
    """Return the names in `OPTIONS` that a function takes."""
    parameters = inspect.signature(function).parameters
    return [name for name in OPTIONS if name in parameters]


def add_options(
    group: Any, names: Collection[str], notes: Mapping[str, str] | None = None
) -> None:
    """Add the flags for some of `OPTIONS`, with any `notes` after their help."""
    for name in names:
        text = OPTIONS[name]["help"] + (f" [{notes[name]}]" if notes else "")
        # A flag that is not given stays absent, so the library's default holds.
        settings = OPTIONS[name] | {"help": text, "default": argparse.SUPPRESS}
        group.add_argument(flag(name), dest=name, **settings)


def given(args: argparse.Namespace, table: Collection[str] = OPTIONS) -> dict[str, Any]:
    """Return the arguments in `table` whose flags were given."""
    return {name: value for name, value in vars(args).items() if name in table}


def add_network(
    parser: argparse.ArgumentParser,
    usage: str = "",
    optional: bool = False,
    needs: Collection[str] = ("graph", "groups"),
) -> None:
    """Add the flags of a command that takes a graph and its `optional` groups."""
    graph = "GRAPH" if "graph" in needs else "[GRAPH]"
    groups = "--attr NAME" if "groups" in needs else "[--attr NAME]"
    parser.usage = f"%(prog)s {graph} [--nodes TABLE] {groups} {usage}[options]"
    file = _value(Path, "GRAPH", "table, workbook or graph file")
    parser.add_argument("graph", nargs=None if "graph" in needs else "?", **file)
    one_of = parser.add_mutually_exclusive_group(required="groups" in needs)
    add(one_of, "--attr", "--count", *["--no-attr"] * optional)
    add(parser, "--nodes", "--separately", "--bands", "--missing", "--drop-isolates")
    add(parser, "--resolution", "--seed", "--json", "--plot")
    group = parser.add_argument_group("reading files")
    add(group.add_mutually_exclusive_group(), "--directed", "--undirected")
    add(group.add_mutually_exclusive_group(), "--weight", "--unweighted")
    add(group, "--format", "--source", "--target", "--friends", "--key")
    add(group, "--node-sheet", "--id", *TABLES)


def add_output(parser: argparse.ArgumentParser, text: str) -> None:
    """Add the flag that names the file to write."""
    parser.add_argument("-o", "--output", **_value(Path, "OUT", text))


def add_search(parser: argparse.ArgumentParser, usage: str = "") -> Any:
    """Add the flags of every search for one partition; return the group for its own."""
    add_network(parser, usage, optional=True)
    add(parser, *REPORT)
    add_output(
        parser,
        "write node,community rows (.csv, .tsv, .xlsx), or the graph with a community "
        "attribute (.graphml, .gexf, .gml)",
    )
    return parser.add_argument_group("search")
