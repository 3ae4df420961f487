"""The commands' arguments and their help."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from .. import __version__
from ._messages import UsageError, flag

PROGRAM = "nx-fairmod"


def _or_word(word: str, meaning: Any) -> Callable[[str], Any]:
    def number(text: str) -> Any:
        return meaning if text.lower() == word else float(text)

    return number


def _option(
    methods: str, kind: Any, metavar: str, text: str
) -> tuple[list[str], dict[str, Any]]:
    text = f"{text} [{methods}]"
    return methods.split(", "), {"type": kind, "metavar": metavar, "help": text}


#: Each library argument that has a flag: the methods that take it, and its settings.
_SEARCH_OPTIONS = {
    "min_ratio": _option(
        "leiden, louvain",
        _or_word("none", None),
        "R",
        "lowest fairness ratio allowed, from 0 to 1 (default: 0.8); louvain also "
        "takes 'none', for moves that never raise fairness-modularity",
    ),
    "slack": _option("leiden, louvain", float, "N", "nodes by which a count may miss"),
    "n_communities": _option("leiden", int, "N", "exactly this many communities"),
    "min_size": _option("leiden", int, "N", "fewest nodes in a community"),
    "max_size": _option("leiden", int, "N", "most nodes in a community"),
    "n_starts": _option("leiden", int, "N", "keep the best of this many searches"),
    "n_jobs": _option("leiden", int, "N", "searches at once; -1 for every core"),
    "threshold": _option("louvain", float, "X", "least gain that earns a new level"),
    "max_level": _option("louvain", int, "N", "most levels"),
    "alpha": _option(
        "greedy",
        _or_word("auto", "auto"),
        "A",
        "modularity to give up for fairness: a number, or 'auto' (default)",
    ),
    "cutoff": _option("greedy", int, "N", "fewest communities"),
    "best_n": _option("greedy", int, "N", "most communities"),
    "strict": (
        ["greedy"],
        {"action": "store_true", "help": "each merge must be fairer [greedy]"},
    ),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """Return the arguments; ``search`` holds those to pass on to the method."""
    args = _parser().parse_args(argv)
    if args.command == "detect":
        args.search = {k: v for k, v in vars(args).items() if k in _SEARCH_OPTIONS}
        _check_search(args.method, args.search)
    if (args.source is None) != (args.target is None):
        raise UsageError("--source and --target go together")
    return args


def _check_search(method: str, options: dict[str, Any]) -> None:
    for name in options:
        methods, _ = _SEARCH_OPTIONS[name]
        if method not in methods:
            raise UsageError(
                f"{flag(name)} does not apply to --method {method}, "
                f"only to {' and '.join(methods)}"
            )
    if method != "louvain" and options.get("min_ratio", 0) is None:
        raise UsageError("--min-ratio none applies only to --method louvain")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog=PROGRAM,
        description="Find communities that mirror the whole network's mix of groups.",
        epilog=f"example: {PROGRAM} detect edges.csv --nodes nodes.csv --attr gender",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, text: str, usage: str = "") -> argparse.ArgumentParser:
        usage = f"%(prog)s GRAPH [--nodes TABLE] --attr NAME {usage}[options]"
        sub = commands.add_parser(name, help=text, description=text, usage=usage)
        _add_common(sub)
        _add_reading(sub)
        return sub

    _add_detect(command("detect", "find fair communities"))
    _add_score(command("score", "audit given communities", "--communities SOURCE "))
    _add_frontier(command("frontier", "show what each level of fairness costs"))
    return parser


def _add_common(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", type=Path, metavar="GRAPH", help="edge table, GraphML, GML or GEXF")
    add("--nodes", type=Path, metavar="TABLE", help="table of node ids and attributes")
    add(
        "--attr",
        action="append",
        required=True,
        metavar="NAME",
        help="attribute that holds the groups; repeat it for their intersection",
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
    add("--weight", metavar="NAME", help="edge weights (default: 'weight', if there)")
    add("--unweighted", action="store_true", help="count every edge as 1")
    add = group.add_argument
    add("--source", metavar="NAME", help="edge table's column of first ends")
    add("--target", metavar="NAME", help="edge table's column of second ends")
    add("--id", metavar="NAME", help="node table's column of ids")
    add(
        "--missing-value",
        action="append",
        default=[],
        metavar="TEXT",
        help="a value, such as NA, that means no group; may be repeated",
    )
    add("--encoding", metavar="NAME", help="encoding of files that are not Unicode")
    add("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ',' in weights")


def _add_plot_kind(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--plot-kind",
        choices=["composition", "network"],
        help="what --plot draws (default: composition)",
    )


def _add_detect(parser: argparse.ArgumentParser) -> None:
    _add_plot_kind(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="write node,community rows (.csv, .tsv), or the graph with a community "
        "attribute (.graphml, .gexf, .gml)",
    )
    group = parser.add_argument_group("search")
    group.add_argument(
        "--method",
        choices=["leiden", "louvain", "greedy"],
        default="leiden",
        help="(default: leiden)",
    )
    for name, (_, settings) in _SEARCH_OPTIONS.items():
        # A flag that is not given stays absent, so the library's default holds.
        group.add_argument(flag(name), default=argparse.SUPPRESS, **settings)


def _add_score(parser: argparse.ArgumentParser) -> None:
    _add_plot_kind(parser)
    parser.add_argument(
        "--communities",
        required=True,
        metavar="SOURCE",
        help="a node,community table, or the name of a node attribute",
    )


def _add_frontier(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--ratios", type=float, nargs="+", metavar="R", help="minimum ratios to try")
    add("--n-jobs", type=int, metavar="N", help="searches at once; -1 for every core")
