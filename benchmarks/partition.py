"""Parts of given sizes, and several attributes: ``python -m benchmarks.partition``.

The peers are the program ``gpmetis`` (METIS 5.1), whose time leaves out reading the
file, and the package ``mtkahypar``.
"""

import argparse
import re
import subprocess
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from time import perf_counter
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit

from .datasets import load_network, load_table
from .regret import INSTANCES, Instance, with_weights
from .synthetic import grid
from .timing import duration, header, options, row

SEEDS = range(5)
#: The best Q known at ratios of 0.8 and 0.95, from long searches; none is proved.
SEPARATE = {
    "lazega": (["gender", "status", "practice"], (0.2822, 0.2606)),
    "german_credit": (
        ["Gender", "GoodCustomer", "Single", "OwnsHouse"],
        (0.4934, 0.4606),
    ),
}


class Metis(NamedTuple):
    """What METIS found."""

    labels: np.ndarray
    seconds: float


def run_metis(matrix: Any, weights: np.ndarray, parts: int) -> Metis:
    """Return METIS's parts, with a column of `weights` for each group."""
    links = np.column_stack([matrix.indices + 1, matrix.data.astype(int)])
    rows = np.split(links, matrix.indptr[1:-1])
    lines = [f"{len(rows)} {matrix.nnz // 2} 011 {weights.shape[1]}"]
    lines += [
        " ".join(map(str, [*w, *r.flat])) for w, r in zip(weights, rows, strict=True)
    ]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "graph")).write_text("\n".join(lines) + "\n")
        command = ["gpmetis", "-ufactor=30", str(path), str(parts)]
        output = subprocess.check_output(command, text=True)
        labels = np.loadtxt(f"{path}.part.{parts}", int)
    return Metis(labels, float(re.findall(r"Partitioning:\s+([\d.]+)", output)[0]))


def cut(matrix: Any, labels: np.ndarray) -> int:
    """Return the weight of the edges between parts, which is a whole number."""
    edges = matrix.tocoo()
    return int(edges.data[labels[edges.row] != labels[edges.col]].sum()) // 2


def load(name: str, attr: str, data: Path) -> tuple[Any, np.ndarray]:
    """Return an unweighted matrix and its groups."""
    if name == "grid":
        return grid(200 * 200)
    if name == "adult_full":
        features, groups = load_table(name, data)
        matrix = nx.to_scipy_sparse_array(fm.knn_graph(features, groups))
        return matrix.sign(), pd.factorize(groups)[0]
    graph = load_network(name, attr, data)
    matrix = scipy.sparse.csr_array(graph.get_adjacency_sparse())
    return matrix, pd.factorize(np.array(graph.vs[attr]))[0]


def _held_to(theirs: np.ndarray, matrix: Any, groups: np.ndarray) -> partial[Any]:
    """Return a search for parts as fair and as equal as `theirs`."""
    sizes = np.bincount(theirs)
    ratio = min(fm.fairness_ratio(matrix, theirs, groups), 0.97)
    tolerance = abs(sizes / sizes.mean() - 1).max() + 1e-9
    limits = {"min_ratio": ratio, "tolerance": tolerance}
    return partial(fm.fair_partition, matrix, groups, len(sizes), **limits)


def _varied(data: Path) -> Iterator[tuple[str, Any, np.ndarray]]:
    """Yield graphs of many shapes, with whole weights."""
    names = "nba", "polblogs", "ego_facebook", "twitch_de", "cora", "adult_a", "tree"
    for name in names:
        matrix, groups, _ = INSTANCES[name](data=data)
        yield name, matrix.sign(), groups
    for name, attr in ("lastfm_asia", "country"), ("arkansas_blockgroups", "county"):
        matrix, groups = load(name, attr, data)
        yield f"{name}, one group", matrix, 0 * groups
    rng, mesh = np.random.default_rng(0), Instance(*grid(100 * 100))
    for name, draw in {
        "Zipf weights": lambda m: rng.zipf(2, m),
        "a quarter of the edges heavy": lambda m: 1000 ** (rng.random(m) < 0.25),
    }.items():
        yield f"grid, {name}", *with_weights(mesh, draw)[:2]


def shapes(args: argparse.Namespace) -> None:
    """Print the worst cut of five seeds over METIS's, on graphs of many shapes."""
    header("Graph", "2 parts", "8 parts")
    for name, matrix, groups in _varied(args.data):
        weights, cells = np.eye(groups.max() + 1, dtype=int)[groups], []
        for parts in 2, 8:
            theirs = run_metis(matrix, weights, parts).labels
            worst = _cuts(matrix, _held_to(theirs, matrix, groups))[1]
            cells.append(f"{worst / cut(matrix, theirs):.2f}x")
        row(name, *cells)


def kahypar(args: argparse.Namespace) -> None:
    """Print the cut with one group over that of Mt-KaHyPar's default."""
    import mtkahypar

    library, ratios = mtkahypar.initialize(1, False), []
    for _, matrix, groups in _varied(args.data):
        upper = scipy.sparse.triu(matrix, format="coo")
        ends = np.column_stack([upper.row, upper.col]).tolist()
        weights = [1] * len(groups), upper.data.astype(int).tolist()
        for parts in 2, 8:
            context = library.context_from_preset(mtkahypar.PresetType.DEFAULT)
            context.set_partitioning_parameters(parts, 0.03, mtkahypar.Objective.CUT)
            graph = library.create_graph(
                context, len(groups), len(ends), ends, *weights
            )
            theirs = np.array(graph.partition(context).get_partition())
            split = partial(
                fm.fair_partition, matrix, 0 * groups, parts, tolerance=0.03
            )
            ratios.append(_cuts(matrix, split)[0] / cut(matrix, theirs))
    header("Runs", "Median cut over Mt-KaHyPar's, geometric mean")
    row(len(ratios), f"{geometric_mean(ratios):.2f}x")


def metis(args: argparse.Namespace) -> None:
    """Hold fair_partition to the ratio and the sizes that METIS reaches."""
    ours = "Our cut: median", "Worst", "Our time"
    header("Network", "Parts", "Ratio", "METIS: cut", "Time", *ours)
    graphs = {
        "deezer_europe": "gender",
        "pokec_z": "age_group",
        "adult_full": "",
        "grid": "",
    }
    rows = []
    fm.fair_partition(*grid(100), 2)  # compile, or load the cache
    for name, attr in graphs.items():
        matrix, groups = load(name, attr, args.data)
        for parts in 2, 8, 32:
            weights = np.eye(groups.max() + 1, dtype=int)[groups]
            runs = [run_metis(matrix, weights, parts) for _ in range(args.repeats)]
            theirs, time = runs[0].labels, median(run.seconds for run in runs)
            split = _held_to(theirs, matrix, groups)
            ratio = split.keywords["min_ratio"]
            reference = cut(matrix, theirs)
            rows.append(np.divide(_cuts(matrix, split), [reference, reference, time]))
            their_cells = f"{ratio:.2f}", f"{reference:,}", duration(time)
            row(name, parts, *their_cells, *(f"{x:.2f}x" for x in rows[-1]))
    means = map(geometric_mean, np.transpose(rows))
    row("Geometric mean", "", "", "", "", *(f"{x:.2f}x" for x in means))


def cases(args: argparse.Namespace) -> None:
    """Split a citation network for learning, and a state into connected zones."""
    header("Case", "Cut, median of five seeds", "Worst", "Time")
    matrix, labels = load("cora", "label", args.data)
    split = partial(fm.fair_partition, matrix, labels, [8, 1, 1], min_ratio=0.95)
    _case("cora, 80/10/10 at 0.95", matrix, split)
    state = load_network("arkansas_blockgroups", "tot_pop_20", args.data)
    table = pd.read_csv(args.data / "networks/arkansas_blockgroups/nodes.csv.gz")
    white, black = table["white_pop_20"], table["bpop_20"]
    people = fm.Counts(white, black, table["tot_pop_20"] - white - black)
    matrix = state.get_adjacency_sparse()
    for zones, ratio in (4, 0.8), (4, 0.95), (8, 0.8):
        split = partial(
            fm.fair_partition, matrix, people, zones, min_ratio=ratio, connected=True
        )
        _case(f"Arkansas, {zones} connected zones at {ratio}", matrix, split)


def _case(title: str, matrix: Any, split: Any) -> None:
    *cuts, time = _cuts(matrix, split)
    row(title, *(int(x) if x < np.inf else "none found" for x in cuts), duration(time))


def _cuts(matrix: Any, split: Any) -> tuple[float, float, float]:
    """Return the median and the worst cut over the seeds, and the median time."""
    cuts, times = [], []
    for seed in SEEDS:
        start, labels = perf_counter(), None
        with suppress(nx.NetworkXUnfeasible):
            labels = split(seed=seed)
        times.append(perf_counter() - start)
        cuts.append(np.inf if labels is None else cut(matrix, labels))
    return median(cuts), max(cuts), median(times)


def separately(args: argparse.Namespace) -> None:
    """Print the worst Q of five seeds, as a share of the best known."""
    header("Network", "Attributes", "At 0.8", "At 0.95")
    for name, (attrs, best) in SEPARATE.items():
        graph = load_network(name, attrs[0], args.data)
        table = pd.read_csv(args.data / "networks" / name / "nodes.csv.gz")
        attr = fm.Separately(*(table[column] for column in attrs))
        search = partial(fm.fair_leiden_communities, graph, attr)
        shares = [
            min(search(min_ratio=ratio, seed=seed).modularity for seed in SEEDS) / q
            for ratio, q in zip((0.8, 0.95), best, strict=True)
        ]
        row(name, ", ".join(attrs), *(f"{share:.1%}" for share in shares))


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    known = {f.__name__: f for f in (metis, shapes, kahypar, cases, separately)}
    arguments = options(__doc__, known)
    with jit.always_compiled():
        for part in arguments.parts:
            known[part](arguments)
