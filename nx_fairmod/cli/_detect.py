"""``nx-fairmod detect``."""

import argparse
import sys
from collections.abc import Callable
from typing import Any

import nx_fairmod

from . import _flags
from ._messages import UsageError, flag

SUMMARY = "find fair communities"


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
    "slack": _option(
        "leiden, louvain",
        float,
        "N",
        "let each group's count miss its range by N nodes",
    ),
    "n_communities": _option("leiden", int, "N", "exactly this many communities"),
    "min_size": _option("leiden", int, "N", "minimum size of a community"),
    "max_size": _option("leiden", int, "N", "maximum size of a community"),
    **{
        name: (["leiden"], settings | {"help": f"{settings['help']} [leiden]"})
        for name, settings in _flags.LEIDEN_OPTIONS.items()
    },
    "effort": _option(
        "leiden, louvain", float, "X", _flags.LEIDEN_OPTIONS["effort"]["help"]
    ),
    "initial": _option(
        "leiden", str, "SOURCE", "start from a node,community table or a node attribute"
    ),
    "n_starts": _option("leiden", int, "N", "keep the best of this many searches"),
    "n_jobs": _option("leiden", int, "N", "number of cores to use; -1 for all"),
    "threshold": _option(
        "louvain", float, "X", "stop after a level that gains less modularity"
    ),
    "max_level": _option("leiden, louvain", int, "N", "maximum number of levels"),
    "alpha": _option(
        "greedy",
        _or_word("auto", "auto"),
        "A",
        "modularity to give up for fairness: a number, or 'auto' (default)",
    ),
    "cutoff": _option("greedy", int, "N", "minimum number of communities"),
    "best_n": _option("greedy", int, "N", "maximum number of communities"),
    "strict": (
        ["greedy"],
        {
            "action": "store_true",
            "help": "allow only merges that lower fairness-modularity [greedy]",
        },
    ),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser)
    _flags.add_report(parser)
    _flags.add_output(parser)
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


def run(args: argparse.Namespace) -> str:
    """Search, write the communities, and return their report."""
    from ..io._nodes.communities import communities_of
    from . import _network, _results

    given = {name: v for name, v in vars(args).items() if name in _SEARCH_OPTIONS}
    _check_search(args.method, given)
    data = _network.load(args)
    options = _network.shared_options(args) | given
    if "initial" in options:
        labels = communities_of(data.contents, args.initial, data.options, partial=True)
        options["initial"] = dict(enumerate(labels))
    search: Callable[..., Any]
    if args.method == "greedy":
        search = nx_fairmod.fair_greedy_modularity_communities
    else:
        search = getattr(nx_fairmod, f"fair_{args.method}_communities")
        options["seed"] = args.seed
    found = search(data.graph, data.groups, progress=sys.stderr.isatty(), **options)
    return _results.audit(data, found.membership, f"fair {args.method}", args)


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
