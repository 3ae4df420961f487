"""Time and memory as graphs grow: ``python -m benchmarks.scaling``.

``--rule connected=True`` or ``--rule min_neighbors=1`` adds a rule to fair Leiden.
The part ``largest`` runs only if it is named.
"""

import argparse
import ast
import os
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import igraph
import numpy as np
from scipy.sparse import triu

import nx_fairmod as fm
from nx_fairmod._kernels.runtime.executor import Executor

from .synthetic import SHAPES, Case, blocks, neighbours, random_groups
from .timing import duration, header, in_turns, options, row, seconds

#: `largest` allows each edge this many bytes, most of them for making the input.
ROOM_PER_EDGE = 110
_LARGE = "Method", "Input", "Nodes", "Edges", "Time", "Bytes per edge", "Communities"


def peak_bytes(call: Callable[[], object]) -> int:
    """Return the most memory that `call` holds at once.

    Kernels allocate nothing themselves, so tracemalloc sees all of it.
    """
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def leiden(args: argparse.Namespace) -> Callable[..., Any]:
    """Return fair Leiden with the rules of the command line."""
    pairs = (rule.split("=") for rule in args.rule)
    rules = {name: ast.literal_eval(value) for name, value in pairs}
    return partial(fm.fair_leiden_communities, seed=0, **rules)


def greedy_shapes(args: argparse.Namespace) -> None:
    """Compare 20,000 nodes with 200,000, for shapes that could be quadratic."""
    _shapes("FairFN", fm.fair_greedy_modularity_communities, args)


def leiden_shapes(args: argparse.Namespace) -> None:
    """Do the same for fair Leiden."""
    _shapes(", ".join(["Fair Leiden", *args.rule]), leiden(args), args)


def _shapes(title: str, method: Callable[..., Any], args: argparse.Namespace) -> None:
    header(title, "20,000", "200,000", "Growth")
    for name, make in SHAPES.items():
        calls = [partial(method, *make(n)) for n in (20_000, 200_000)]
        short, long = in_turns(calls, args.repeats)
        row(name, duration(short), duration(long), f"{long / short:.0f}x")


def growth(args: argparse.Namespace) -> None:
    """Compare 100,000 nodes with a million, at ten edges each in blocks of 500."""
    header("Method", "100,000 nodes", "1,000,000", "Growth", "Bytes per edge")
    cases = [_leaning_blocks(n, n // 500) for n in (100_000, 1_000_000)]
    methods = {
        "Fair Leiden": leiden(args),
        "FairFN": fm.fair_greedy_modularity_communities,
    }
    for name, method in methods.items():
        _warm_up(method)
        small, large = (partial(method, *case) for case in cases)
        short, long = in_turns([small, large], args.repeats)
        per_edge = peak_bytes(large) / (cases[1][0].nnz / 2)
        row(
            name,
            duration(short),
            duration(long),
            f"{long / short:.0f}x",
            round(per_edge),
        )


def peers(args: argparse.Namespace) -> None:
    """Time a million nodes on two threads, beside PLM and igraph's Leiden."""
    import networkit

    titles = "igraph Leiden", "PLM, one thread", "PLM, two", "Fair Leiden, two"
    header(*titles, "Over PLM", "Q: ours, PLM")
    matrix, groups = _leaning_blocks(1_000_000, 2000)
    ends = np.array(triu(matrix).coords, np.uint64)
    graph = igraph.Graph(len(groups), ends.T.astype(int))
    theirs = networkit.GraphFromCoo(tuple(ends), n=len(groups))

    def plm(count: int) -> Any:
        networkit.setNumberOfThreads(count)
        return networkit.community.PLM(theirs).run().getPartition().getVector()

    ours = partial(leiden(args), matrix, groups, min_ratio=0.95, n_jobs=2)
    times = in_turns([partial(plm, 1), partial(plm, 2), ours], args.repeats)
    leiden_time = seconds(partial(graph.community_leiden, "modularity"), 1)
    quality = ", ".join(f"{graph.modularity(x):.3f}" for x in (ours(), plm(2)))
    row(*map(duration, [leiden_time, *times]), f"{times[2] / times[1]:.2f}x", quality)


def threads(args: argparse.Namespace) -> None:
    """Time a million nodes on one thread and on two, and estimate eight."""
    estimate = "Serial share", "Eight cores, estimated"
    header("A million nodes", "One thread", "Two", "Speed-up", *estimate)
    cases = {
        "planted blocks": partial(_leaning_blocks, count=2000),
        "nearest neighbours": neighbours,
    }
    for name, make in cases.items():
        search = partial(leiden(args), *make(1_000_000), min_ratio=0.95)
        one, two = in_turns([search, partial(search, n_jobs=2)], args.repeats)
        serial = _serial_share(search)
        amdahl = f"{serial:.0%}", f"{1 / (serial + (1 - serial) / 8):.1f}x"
        row(name, duration(one), duration(two), f"{one / two:.2f}x", *amdahl)


def _serial_share(call: Callable[[], object]) -> float:
    """Return the share of a call's time outside the tasks that threads could share."""
    shared, original = 0.0, Executor.map

    def timed_map(self: Executor, task: Callable[..., Any], *rest: Any) -> Any:
        def timed(*arguments: Any) -> Any:
            nonlocal shared
            start, result = time.perf_counter(), task(*arguments)
            shared += time.perf_counter() - start
            return result

        return original(self, timed, *rest)

    with patch.object(Executor, "map", timed_map):
        total = seconds(call, 1)
    return 1 - shared / total


def million(args: argparse.Namespace) -> None:
    """Run fair Leiden on a million nodes and ten million edges, from a matrix."""
    _large("Fair Leiden", leiden(args), _leaning_blocks(1_000_000))


def million_igraph(args: argparse.Namespace) -> None:
    """Do the same from igraph."""
    _large("Fair Leiden", leiden(args), _leaning_blocks(1_000_000), as_igraph=True)


def million_greedy(args: argparse.Namespace) -> None:
    """Run FairFN on a million nodes, each linked to its ten nearest."""
    _large("FairFN", fm.fair_greedy_modularity_communities, neighbours(1_000_000))


def largest(args: argparse.Namespace) -> None:
    """Run fair Leiden once, on as many millions of nodes as this machine holds."""
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    millions = max(int(0.8 * memory / ROOM_PER_EDGE / 10**7), 1)
    case = _leaning_blocks(args.nodes or millions * 10**6)
    _large("Fair Leiden", leiden(args), case)


def _leaning_blocks(n: int, count: int = 100) -> Case:
    """Return planted blocks; half lean to each group, so fairness has work to do."""
    matrix, block = blocks(n, count, degree=20)
    return matrix, block % 2 ^ random_groups(n, (0.7, 0.3))


def _large(
    label: str, method: Callable[..., Any], case: Case, as_igraph: bool = False
) -> None:
    _warm_up(method)
    header(*_LARGE, "FR")
    graph, groups = case
    edges, found = graph.nnz // 2, []
    if as_igraph:
        graph = igraph.Graph(len(groups), np.transpose(triu(graph).coords))

    def search() -> None:
        start = time.perf_counter()
        found[:] = method(graph, groups), time.perf_counter() - start

    peak = peak_bytes(search)
    if as_igraph:  # tracing slows down the reading of igraph's lists, and little else
        search()
    communities, elapsed = found
    count = len(communities) if as_igraph else communities.max() + 1
    ratio = fm.fairness_ratio(graph, communities, groups)
    size = "igraph" if as_igraph else "sparse", f"{len(groups):,}", f"{edges:,}"
    row(label, *size, duration(elapsed), f"{peak / edges:.0f}", count, f"{ratio:.2f}")


def _warm_up(method: Callable[..., Any]) -> None:
    """Compile, by a graph too large to be interpreted."""
    method(*neighbours(20_000))


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    usual = (
        greedy_shapes,
        leiden_shapes,
        growth,
        threads,
        peers,
        million,
        million_igraph,
        million_greedy,
    )
    parts = {f.__name__: f for f in (*usual, largest)}
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--rule", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--nodes", type=int, help="for largest; by default, what fits")
    arguments = options(__doc__, parts, [parser], optional=["largest"])
    for part in arguments.parts:
        parts[part](arguments)
