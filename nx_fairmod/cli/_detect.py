"""``nx-fairmod detect``."""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import nx_fairmod

from . import _flags
from ._messages import UsageError, flag

SUMMARY = "find fair communities"

_METHODS: dict[str, Callable[..., Any]] = {
    "leiden": nx_fairmod.fair_leiden_communities,
    "louvain": nx_fairmod.fair_louvain_communities,
    "greedy": nx_fairmod.fair_greedy_modularity_communities,
}


def _methods_by_option() -> dict[str, list[str]]:
    takes = {method: _flags.options_of(search) for method, search in _METHODS.items()}
    methods = {name: [m for m in takes if name in takes[m]] for name in _flags.OPTIONS}
    return {name: found for name, found in methods.items() if found}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser, optional=True)
    _flags.add_report(parser)
    _flags.add_output(parser)
    group = parser.add_argument_group("search")
    group.add_argument(
        "--method",
        choices=list(_METHODS),
        default="leiden",
        help="(default: leiden); louvain also takes --min-ratio none, for moves that "
        "never raise fairness-modularity",
    )
    notes = {name: ", ".join(found) for name, found in _methods_by_option().items()}
    _flags.add_options(group, notes, notes)


def run(args: argparse.Namespace) -> str:
    """Search, write the communities, and return their report."""
    from ..io._nodes.communities import communities_of
    from . import _network, _policies, _results

    _check_search(args.method, _flags.given(args))
    if args.no_attr and args.method != "leiden":
        raise UsageError("--no-attr applies only to --method leiden")
    data = _network.load(args)
    _policies.resolve(args, data)
    options = _network.shared_options(args) | _flags.given(args)
    if "initial" in options:
        labels = communities_of(
            data.contents, args.initial, data.options, "initial", True
        )
        options["initial"] = dict(enumerate(labels))
    if seeded := args.method != "greedy":
        options["seed"] = args.seed
    options["progress"] = sys.stderr.isatty()
    attr = None if args.no_attr else data.groups
    search = partial(_METHODS[args.method], data.graph, attr, **options)
    with _policies.naming_nodes(data):
        labels, name = search().membership, f"fair {args.method}"
    if "initial" in options:
        change = nx_fairmod.compare_communities(data.graph, options["initial"], labels)
        labels = change.to_pandas()["after"].tolist()
    return _results.audit(data, labels, name, args, search if seeded else None)


def _check_search(method: str, options: dict[str, Any]) -> None:
    for name, methods in _methods_by_option().items():
        if name in options and method not in methods:
            raise UsageError(
                f"{flag(name)} does not apply to --method {method}, "
                f"only to {' and '.join(methods)}"
            )
