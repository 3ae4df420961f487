"""Nested levels: their modularity and their time, beside searches without nesting.

python -m benchmarks.nested [targets] [scaling] [--data DIR] [--repeats N]
"""

import argparse
import time
import warnings
from functools import partial
from statistics import median

import nx_fairmod as fm

from .datasets import load_network
from .scaling import peak_bytes
from .synthetic import blocks, random_groups
from .timing import duration, header, options, row, seconds

#: The attribute, the limit, and the best known Q of the finest level and of the top.
TARGETS = {
    "polblogs": ("leaning", 50, 0.1695, 0.4005),
    "ego_facebook": ("gender", 10, 0.1216, 0.8306),
    "nba": ("country", 20, 0.1081, 0.1645),
    "cora": ("label", 100, 0.6640, 0.6998),
    "citeseer": ("label", 50, 0.7216, 0.8351),
    "deezer_europe": ("gender", 10, 0.3497, 0.7030),
    "fb100_cornell": ("year", 100, 0.1967, 0.4012),
}
YEARS = range(2004, 2010)


def targets(args: argparse.Namespace, names=TARGETS) -> None:
    """Print the median over seeds of each level's Q, and the processor time."""
    header("Graph", "Limit", "Finest Q", "Of the best", "Top Q", "Of the best", "Time")
    for name in names:
        attr, size, *best = TARGETS[name]
        graph = load_network(name, attr, args.data)
        if attr == "year":
            graph = graph.subgraph(graph.vs.select(lambda v: float(v["year"]) in YEARS))
        # This compiles the kernels.
        fm.fair_leiden_partitions(graph, attr, max_sizes=[size], effort=0.01)
        runs = []
        for seed in range(args.repeats):
            flat = partial(fm.fair_leiden_communities, graph, attr, seed=seed)
            alone = seconds(partial(flat, max_size=size), 1, time.process_time)
            start = time.process_time()
            levels = fm.fair_leiden_partitions(graph, attr, max_sizes=[size], seed=seed)
            ratio = (time.process_time() - start) / alone
            runs.append([*(level.modularity for level in levels), ratio])
        *found, ratio = map(median, zip(*runs, strict=True))
        pairs = zip(found, best, strict=True)
        cells = [cell for q, b in pairs for cell in (f"{q:.4f}", f"{q / b:.1%}")]
        row(name, size, *cells, f"{ratio:.1f}x")


def scaling(args: argparse.Namespace, sizes=(10_000, 100_000, 1_000_000)) -> None:
    """Print the time of three levels on planted communities of 1,000 nodes."""
    header("Nodes", "Time", "For each 1,000 nodes", "Bytes per edge")
    for n in sizes:
        matrix, groups = blocks(n, n // 1000, degree=20)[0], random_groups(n)
        call = partial(fm.fair_leiden_partitions, matrix, groups, max_sizes=[20, 200])
        spent = seconds(partial(call, seed=0), args.repeats, time.process_time)
        per_edge = round(peak_bytes(partial(call, seed=0)) / (matrix.nnz / 2))
        row(f"{n:,}", duration(spent), duration(1000 * spent / n), per_edge)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    parts = {"targets": targets, "scaling": scaling}
    arguments = options(__doc__, parts)
    for part in arguments.parts:
        parts[part](arguments)
