"""What ``detect``, ``rebalance`` and ``split`` share: all but the function to call."""

import inspect
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from . import _changes, _flags, _network, _policies, _results
from ._network import Dataset
from ._outcome import Outcome, levels_of


def run_search(args: Namespace, function: Callable[..., Any], name: str) -> str:
    """Read, search and write, and return the report to print."""
    data = _network.load(args)
    _policies.resolve(args, data)
    search, before = bind(function, args, data), None
    for argument in filter(args.__contains__, ["initial", "communities"]):
        before = _changes.earlier(data, args, argument)
        # Whoever is pinned to one of these communities by its name starts there.
        known, pins = set(before.values()), vars(args).get("pinned", {})
        start = before | {v: label for v, label in pins.items() if label in known}
        search = partial(search, **{argument: start})
    with _policies.naming_nodes(data):
        (*finer, labels), change = levels_of(search()), None
    if before is not None:
        change = _changes.compare(data, args, before, labels)
        labels = change.to_pandas()["after"].tolist()
    return _results.audit(Outcome(args, data, name, labels, search, change, finer))


def bind(function: Callable[..., Any], args: Namespace, data: Dataset) -> partial[Any]:
    """Return the function with every argument that the flags give it."""
    offered = _network.shared_options(args) | _flags.given(args)
    offered |= {
        "attr": None if vars(args).get("no_attr") else data.groups,
        "parts": vars(args).get("parts"),
        "seed": args.seed,
        "progress": sys.stderr.isatty(),
    }
    taken = offered.keys() & inspect.signature(function).parameters
    return partial(function, data.graph, **{name: offered[name] for name in taken})
