"""``nx-fairmod compile``, and the notice that a command gives if it compiles."""

import argparse
import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import networkx as nx

import nx_fairmod as fm

from .._kernels.runtime import cache, jit
from ..io._errors import UserError
from ._messages import PROGRAM

SUMMARY = "compile the searches now, so that no later run has to wait"

#: A search compiles once for each combination of these rules.
RULES: list[dict[str, Any]] = [
    {},
    {"max_size": 20},
    {"min_neighbors": 1},
    {"connected": True},
    {"connected": True, "min_neighbors": 1},
    {"max_size": 20, "min_neighbors": 1},
    {"max_size": 20, "connected": True},
    {"max_size": 20, "connected": True, "min_neighbors": 1},
]
#: Between them, these calls on a graph and its groups reach all compiled code.
CALLS: list[Callable[[Any, list[int]], object]] = [
    lambda G, x: fm.fair_greedy_modularity_communities(nx.to_scipy_sparse_array(G), x),
    lambda G, x: fm.fair_louvain_communities(G, x, seed=0, min_ratio=None),
    lambda G, x: [fm.fair_leiden_communities(G, x, seed=0, **r) for r in RULES],
    lambda G, x: [
        fm.fair_leiden_communities(G, x, seed=0, min_ratio=1, **r)  # these swap nodes
        for r in RULES
        if "max_size" not in r
    ],
    lambda G, x: [fm.rebalance_communities(G, x, x, seed=0, **r) for r in RULES],
    # These communities start in pieces.
    lambda G, x: fm.rebalance_communities(G, [v % 3 for v in G], x, connected=True),
    lambda G, x: fm.form_teams(G, 3, balance=[x], together=[(0, 1)], seed=0),
]

_NOTICE = "compiling the search, which takes a while; later runs reuse it"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare no flags."""


def run(args: argparse.Namespace) -> str:
    """Fill the cache, and say so."""
    G, unsaved = nx.karate_club_graph(), list[None]()
    groups = [int(club == "Officer") for _, club in G.nodes(data="club")]
    with (
        jit.always_compiled(),
        _upon(cache.NOT_KEPT, lambda: unsaved.append(None)),
        warnings.catch_warnings(action="ignore", category=fm.FairnessWarning),
    ):
        for call in CALLS:
            call(G, groups)
    if unsaved:
        raise UserError(
            "the compiled code could not be saved; set NUMBA_CACHE_DIR to a folder "
            "that has room and may be written to"
        )
    return "The searches are compiled."


def announced() -> AbstractContextManager[None]:
    """Return a context that tells a terminal, once, when compiling begins."""
    lines = [f"{PROGRAM}: {_NOTICE}"] if sys.stderr.isatty() else []

    def announce() -> None:
        if lines:
            from tqdm import tqdm  # which keeps the line clear of a progress bar

            tqdm.write(lines.pop(), sys.stderr)

    return _upon(cache.COMPILING, announce)


@contextmanager
def _upon(event: str, react: Callable[[], object]) -> Iterator[None]:
    """Call `react` whenever the cache logs this event."""

    def watch(record: logging.LogRecord) -> bool:
        if record.msg == event:
            react()
        return True

    level = cache.log.level
    cache.log.setLevel(logging.INFO)
    cache.log.addFilter(watch)
    try:
        yield
    finally:
        cache.log.removeFilter(watch)
        cache.log.setLevel(level)
