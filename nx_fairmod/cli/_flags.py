"""The flags that several commands share."""

import argparse
import contextlib
from pathlib import Path
from typing import Any

from ..io._options import FORMATS

#: The arguments that fair Leiden and the frontier share, and their flags' settings.
LEIDEN_OPTIONS: dict[str, dict[str, Any]] = {
    "connected": {"action": "store_true", "help": "require connected communities"},
    "min_neighbors": {
        "type": int,
        "metavar": "N",
        "help": "give each node at least N neighbours in its community",
    },
    "effort": {
        "type": float,
        "metavar": "X",
        "help": "search about this many times as long (default: 1)",
    },
}


def add_network(parser: argparse.ArgumentParser, usage: str = "") -> None:
    """Add the flags of a command that takes a graph and its groups."""
    parser.usage = f"%(prog)s GRAPH [--nodes TABLE] --attr NAME {usage}[options]"
    _add_common(parser)
    _add_reading(parser)


def _add_common(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", type=Path, metavar="GRAPH", help="table, workbook or graph file")
    add("--nodes", type=Path, metavar="TABLE", help="table of node ids and attributes")
    groups = parser.add_mutually_exclusive_group(required=True).add_argument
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


def add_output(parser: argparse.ArgumentParser) -> None:
    """Add the flag of a command that writes a partition."""
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="write node,community rows (.csv, .tsv), or the graph with a community "
        "attribute (.graphml, .gexf, .gml)",
    )


def add_report(parser: argparse.ArgumentParser) -> None:
    """Add the flags of a command that reports on one partition."""
    parser.add_argument(
        "--html", type=Path, metavar="PAGE", help="write the report as a web page"
    )
    parser.add_argument(
        "--plot-kind",
        choices=["composition", "network"],
        help="what --plot draws (default: composition)",
    )
