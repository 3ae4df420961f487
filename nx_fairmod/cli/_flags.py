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


def _value(kind: Any, metavar: str, text: str) -> dict[str, Any]:
    return {"type": kind, "metavar": metavar, "help": text}


def _repeated(metavar: str, text: str) -> dict[str, Any]:
    return {"action": "append", "metavar": metavar, "help": f"{text}; may be repeated"}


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
    _add_common(parser, optional, needs)
    _add_reading(parser)


def _add_common(
    parser: argparse.ArgumentParser, optional: bool, needs: Collection[str]
) -> None:
    add = parser.add_argument
    file = _value(Path, "GRAPH", "table, workbook or graph file")
    add("graph", nargs=None if "graph" in needs else "?", **file)
    add("--nodes", type=Path, metavar="TABLE", help="table of node ids and attributes")
    groups = parser.add_mutually_exclusive_group(
        required="groups" in needs
    ).add_argument
    groups(
        "--attr",
        action="append",
        metavar="NAME",
        help="attribute that holds the groups; repeat it for their intersection",
    )
    groups(
        "--count",
        action="append",
        metavar="NAME",
        help="attribute that holds a node's number of people in one group; repeat it "
        "for each group",
    )
    if optional:
        groups("--no-attr", **_switch("use no groups, but only the other promises"))
    add(
        "--separately",
        action="store_true",
        help="make each --attr fair on its own, instead of their intersection",
    )
    add(
        "--bands",
        type=_bands,
        action="append",
        default=[],
        metavar="NAME=N",
        help="group a numeric attribute into N bands of equal size, or at cut points "
        "such as age=30,50; may be repeated",
    )
    add(
        "--missing",
        choices=["raise", "ignore", "group"],
        default="raise",
        help="refuse nodes without a group (default), leave them out of the "
        "fairness counts, or make them a group",
    )
    add("--drop-isolates", action="store_true", help="omit nodes without a neighbour")
    add(
        "--resolution",
        type=float,
        default=1.0,
        metavar="X",
        help="above 1 favours smaller communities (default: 1)",
    )
    add("--seed", type=int, default=0, metavar="N", help="random seed (default: 0)")
    add("--json", action="store_true", help="print one JSON object")
    add("--plot", type=Path, metavar="FILE", help="draw to a .png, .svg or .pdf file")


def _add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading files")
    add = group.add_mutually_exclusive_group().add_argument
    add(
        "--directed",
        action="store_const",
        const=True,
        help="an edge table's rows run from source to target",
    )
    add(
        "--undirected",
        action="store_const",
        const=False,
        dest="directed",
        help="ignore the direction of edges",
    )
    add = group.add_mutually_exclusive_group().add_argument
    add("--weight", metavar="NAME", help="column of edge weights (default: 'weight')")
    add("--unweighted", action="store_true", help="count every edge as 1")
    add = group.add_argument
    add(
        "--format",
        choices=FORMATS,
        metavar="NAME",
        help=f"how to read GRAPH: {', '.join(FORMATS)}",
    )
    add("--source", metavar="NAME", help="edge table's column of source nodes")
    add("--target", metavar="NAME", help="edge table's column of target nodes")
    add(
        "--friends",
        action="append",
        default=[],
        metavar="NAME",
        help="a column of nominations; may be repeated",
    )
    add(
        "--key",
        metavar="NAME",
        help="name a graph file's nodes by this attribute, or by 'id'",
    )
    add("--sheet", metavar="NAME", help="GRAPH's sheet, by name or number")
    add("--node-sheet", metavar="NAME", help="node table's sheet, by name or number")
    add("--id", metavar="NAME", help="node table's column of ids")
    add(
        "--missing-value",
        action="append",
        default=[],
        metavar="TEXT",
        help="a value, such as NA, that means no group; may be repeated",
    )
    add("--keep-case", action="store_true", help="count F and f as two groups")
    add("--encoding", metavar="NAME", help="encoding of files that are not Unicode")
    add("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ',' in numbers")


def _bands(text: str) -> tuple[str, int | list[float]]:
    name, _, rule = text.rpartition("=")
    with contextlib.suppress(ValueError):
        if name and rule.strip().isdecimal():
            return name, int(rule)
        if name:
            return name, list(map(float, rule.removesuffix(",").split(",")))
    raise argparse.ArgumentTypeError(f"{text!r} is not like age=3 or age=30,50")


def add_partition(parser: argparse.ArgumentParser, name: str, text: str) -> None:
    """Add a flag that gives each node's community."""
    text += ": a node,community table, or the name of a node attribute"
    parser.add_argument(name, required=True, metavar="SOURCE", help=text)


def add_output(parser: argparse.ArgumentParser, graphs: bool = True) -> None:
    """Add the flag of a command that writes a table, or into one of its `graphs`."""
    text = "write a row for each node (.csv, .tsv, .xlsx)"
    text += ", or the graph with a community attribute (.graphml, .gexf, .gml)" * graphs
    parser.add_argument("-o", "--output", **_value(Path, "OUT", text))


def add_page(parser: argparse.ArgumentParser) -> None:
    """Add the flags of a command that writes a page."""
    parser.add_argument("--html", **_value(Path, "PAGE", "write a web page"))
    parser.add_argument("--anonymous", **_switch("name nobody on that page"))


def add_report(parser: argparse.ArgumentParser) -> None:
    """Add the flags of a command that reports on one partition."""
    add_page(parser)
    parser.add_argument("--members", **_switch("list the members on that page"))
    parser.add_argument(
        "--plot-kind",
        choices=["composition", "network"],
        help="what --plot draws (default: composition)",
    )
