"""``nx-fairmod detect``."""

import argparse
from collections.abc import Callable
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
_LEVELS: dict[str, Callable[..., Any]] = {
    "leiden": nx_fairmod.fair_leiden_partitions,
    "louvain": nx_fairmod.fair_louvain_partitions,
}


def _methods_by_option() -> dict[str, list[str]]:
    takes = {method: _flags.options_of(search) for method, search in _METHODS.items()}
    methods = {name: [m for m in takes if name in takes[m]] for name in _flags.OPTIONS}
    return {name: found for name, found in methods.items() if found}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    group = _flags.add_search(parser)
    group.add_argument(
        "--method",
        choices=list(_METHODS),
        default="leiden",
        help="(default: leiden); with --min-ratio none, louvain makes only moves that "
        "never raise fairness-modularity",
    )
    text = "find nested levels, each of them fair; --max-sizes implies it"
    group.add_argument("--levels", action="store_true", help=text)
    _flags.add_options(group, ["max_sizes"])
    notes = {name: ", ".join(found) for name, found in _methods_by_option().items()}
    _flags.add_options(group, notes, notes)


def run(args: argparse.Namespace) -> str:
    """Search, write the communities, and return their report."""
    from . import _results

    for name, methods in _methods_by_option().items():
        if name in args and args.method not in methods:
            raise UsageError(
                f"{flag(name)} does not apply to --method {args.method}, "
                f"only to {' and '.join(methods)}"
            )
    if args.no_attr and args.method != "leiden":
        raise UsageError("--no-attr applies only to --method leiden")
    function = _METHODS[args.method]
    if args.levels or "max_sizes" in args:
        if args.method not in _LEVELS:
            raise UsageError(f"--method {args.method} has no nested levels")
        function = _LEVELS[args.method]
        if unused := _flags.given(args).keys() - _flags.options_of(function):
            raise UsageError(f"{flag(min(unused))} does not apply to nested levels")
    return _results.run_search(args, function, f"fair {args.method}")
