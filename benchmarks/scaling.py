"""Time and memory as graphs grow: ``python -m benchmarks.scaling``."""

import argparse
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial

import nx_fairmod as fm

from .synthetic import SHAPES, Case, blocks, neighbours, random_groups
from .timing import duration, header, options, row, seconds

METHODS = {
    "FairFN": fm.fair_greedy_modularity_communities,
    "Fair Leiden": partial(fm.fair_leiden_communities, seed=0),
}


def time_and_memory(call: Callable[[], object], repeats: int) -> tuple[float, int]:
    """Return the median time and the peak of allocated bytes.

    Kernels allocate nothing themselves, so tracemalloc sees all the memory. It
    slows a long call very little, so such a call runs only once.
    """
    tracemalloc.start()
    traced = seconds(call, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return traced if traced > 10 else seconds(call, repeats), peak


def shapes(args: argparse.Namespace) -> None:
    """Compare 20,000 nodes with 200,000, for shapes that could be quadratic."""
    header("Graph", "Method", "20,000", "200,000", "Time", "Memory")
    for name, make in SHAPES.items():
        cases = make(20_000), make(200_000)
        for label, method in METHODS.items():
            (short, little), (long, much) = (
                time_and_memory(partial(method, *case), args.repeats) for case in cases
            )
            growth = f"{long / short:.0f}x", f"{much / little:.1f}x"
            row(name, label, duration(short), duration(long), *growth)


def million(args: argparse.Namespace) -> None:
    """Run fair Leiden on a million nodes and ten million edges."""
    matrix, block = blocks(1_000_000, 100, degree=20)
    # Half of the blocks lean to each group, so fairness has work to do.
    leaning = block % 2 ^ random_groups(len(block), (0.7, 0.3))
    _large("Fair Leiden", (matrix, leaning))


def largest_greedy(args: argparse.Namespace) -> None:
    """Run FairFN on a nearest-neighbour graph that takes it some minutes."""
    _large("FairFN", neighbours(3_000_000))


def _large(label: str, case: Case) -> None:
    header("Method", "Nodes", "Edges", "Time", "Bytes per edge", "Communities", "FR")
    matrix, groups = case
    tracemalloc.start()
    start = time.perf_counter()
    labels = METHODS[label](matrix, groups)
    elapsed, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    edges, ratio = matrix.nnz // 2, fm.fairness_ratio(matrix, labels, groups)
    cells = duration(elapsed), f"{peak / edges:.0f}", labels.max() + 1, f"{ratio:.2f}"
    row(label, f"{len(groups):,}", f"{edges:,}", *cells)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    parts = {f.__name__: f for f in (shapes, million, largest_greedy)}
    arguments = options(__doc__, parts)
    for warm_up in METHODS.values():
        warm_up(*neighbours(1000))
    for part in arguments.parts:
        parts[part](arguments)
