"""Awkward requests with a known good answer: ``python -m benchmarks.cliffs``.

Each row gives the median and the worst of ``--repeats`` seeds.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from time import process_time
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import scipy.sparse

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit
from nx_fairmod._kernels.structures.csr import to_csr
from nx_fairmod._search.spanning_tree import split_tree

from . import quality, synthetic, teams
from .datasets import load_network, load_table
from .regret import INSTANCES, Instance, answer, network, with_weights
from .timing import duration, header, in_turns, options, row

_RNG = np.random.default_rng(0)


class Case(NamedTuple):
    """A request, and the best score that was known for it."""

    title: str
    #: Takes a seed, and returns Q, the wishes kept, or minus the cut.
    score: Callable[[int], float]
    known: float
    #: Whether the score is minus a cut.
    negated: bool = False


def _modularity(instance: Instance, seed: int, **request: Any) -> float:
    found = answer(instance, request, seed)
    return -np.inf if found is None else found.modularity


def _communities(title: str, instance: Instance, known: float, **request: Any) -> Case:
    shown = ", ".join(f"{key}={value}" for key, value in request.items())
    title += f", `{shown}`" if request else ""
    return Case(title, partial(_modularity, instance, **request), known)


def _cut(instance: Instance, parts: int, seed: int, **request: Any) -> float:
    try:
        labels = fm.fair_partition(*instance[:2], parts, seed=seed, **request)
    except nx.NetworkXUnfeasible:
        return -np.inf
    edges = instance.matrix.tocoo()
    return -edges.data[labels[edges.row] != labels[edges.col]].sum() / 2


def _of(graph: nx.Graph, attr: Any, resolution: float = 1) -> Instance:
    return Instance(nx.to_scipy_sparse_array(graph, dtype=float), attr, resolution)


def _cornell(data: Path) -> Instance:
    graph = quality.load("fb100_cornell", data)
    matrix = scipy.sparse.csr_array(graph.get_adjacency_sparse(), dtype=float)
    return Instance(matrix, np.array(graph.vs["year"]))


def kinds(data: Path) -> Iterator[Case]:
    """Yield tight limits with several attributes, and with counts."""
    credit = INSTANCES["german_credit/Separately"](data=data)
    yield _communities("german_credit, Separately", credit, 0.439, n_communities=10)
    graph, groups = nx.barabasi_albert_graph(1000, 2, seed=0), np.arange(1000) % 20
    for name, attr in {
        "plain": groups,
        "Separately": fm.Separately(groups, groups * 0),
        "Counts": fm.Counts(2 * np.eye(20, dtype=int)[groups]),
    }.items():
        limits = {"n_communities": 50, "min_ratio": 0.5}
        yield _communities(f"20 groups, {name}", _of(graph, attr), 0.375, **limits)


def sizes(data: Path) -> Iterator[Case]:
    """Yield limits on size that are far from the natural sizes."""
    twitch = INSTANCES["twitch_de"](data=data)
    yield _communities("twitch_de", twitch, 0.180, max_size=100)
    lastfm = network("lastfm_asia", "country", data=data)
    lastfm = lastfm._replace(attr=0 * lastfm.attr)
    yield _communities("lastfm_asia, one group", lastfm, 0.634, max_size=100)
    yield _communities("fb100_cornell by year", _cornell(data), 0.197, max_size=100)
    caves = _of(nx.caveman_graph(100, 4), np.arange(400) % 2)
    yield _communities("100 cliques of 4", caves, 0.75, min_size=100, effort=0)


def ratios(data: Path) -> Iterator[Case]:
    """Yield loose ratios, and high resolutions."""
    for name, ratio, known in ("adult_a", 0.8, 0.844), ("census_a", 0.5, 0.878):
        yield _communities(name, INSTANCES[name](data=data), known, min_ratio=ratio)
    yield _communities("fb100_cornell by year", _cornell(data), 0.431, min_ratio=0.5)
    groups = (np.arange(200) % 2) * (np.arange(200) > 1)
    ring = _of(nx.ring_of_cliques(20, 10), groups, 50)
    yield _communities("Ring of cliques, resolution 50", ring, -1.5)
    amherst = network("fb100_amherst", "gender", data=data)._replace(resolution=300)
    yield _communities("fb100_amherst, resolution 300", amherst, -1.8)


def cuts(data: Path) -> Iterator[Case]:
    """Yield parts of graphs with uneven weights, or with one narrow place."""
    rng, grid = np.random.default_rng(0), Instance(*synthetic.grid(100 * 100))
    deezer = INSTANCES["deezer_europe"](data=data)
    for title, instance, draw, known in [
        ("Grid, one heavy edge", grid, lambda m: 1e5 ** (np.arange(m) == m // 3), 216),
        ("Grid, Zipf weights", grid, partial(rng.zipf, 2), 334),
        ("deezer_europe, lognormal", deezer, partial(rng.lognormal, 0, 2), 28_801),
    ]:
        weighted = with_weights(instance, draw)
        yield Case(f"{title}, 4 parts", partial(_cut, weighted, 4), -known, True)
    ego = INSTANCES["ego_facebook"](data=data)
    yield Case("ego_facebook, halves", partial(_cut, ego, 2), -320, True)
    for count, size in (2, 1000), (4, 250), (8, 100):
        trees = [nx.random_labeled_tree(size, seed=i) for i in range(count)]
        graph = nx.disjoint_union_all(trees)
        for i in range(1, count):
            graph.add_edge(int(rng.integers(i * size)), i * size)
        joined = _of(graph, np.zeros(len(graph), int))
        score = partial(_cut, joined, count, connected=True)
        yield Case(f"{count} equal trees, connected parts", score, 1 - count, True)


def optima(data: Path) -> Iterator[Case]:
    """Yield two small graphs whose optimum is proved, and a large sparse one."""
    karate = nx.karate_club_graph()
    clubs = [club for _, club in karate.nodes("club")]
    yield _communities("karate, weighted", _of(karate, clubs), 0.298411)
    knecht = load_network("knecht", "sex", data).components().giant().to_networkx()
    sexes = [sex for _, sex in knecht.nodes("sex")]
    yield _communities("knecht, largest component", _of(knecht, sexes), 0.175230)
    lastfm = network("lastfm_asia", "country", data=data)
    yield _communities("lastfm_asia", lastfm, 0.481, min_ratio=0.95, connected=True)


def wishes(data: Path) -> Iterator[Case]:
    """Yield teams with a narrow bound on a mean."""
    balance, means = ["specialty", "start_band"], {"patients_band": 0.15}
    graph = teams.Case("physicians", 8, balance, means, None).load(data)

    def kept(seed: int) -> float:
        found = fm.form_teams(graph, 8, balance=balance, means=means, seed=seed)
        return -np.inf if found.unmet else found.wishes_kept

    yield Case("physicians, 8 teams", kept, 738)


KINDS = {f.__name__: f for f in (kinds, sizes, ratios, cuts, optima, wishes)}


def main(args: argparse.Namespace) -> None:
    """Print each case's scores beside the known one."""
    header("Request", "Known", "Median", "Worst", "Time")
    asked = [make for part, make in KINDS.items() if part in args.parts]
    for case in (case for make in asked for case in make(args.data)):
        start = process_time()
        scores = [case.score(seed) for seed in range(args.repeats)]
        time = duration((process_time() - start) / args.repeats)
        figures = case.known, median(scores), min(scores)
        row(case.title, *(_shown(-x if case.negated else x) for x in figures), time)
    if "sizes" in args.parts:
        _growth(args.data)
    if "shapes" in args.parts:
        _time_shapes(args.repeats)


def _shapes(n: int) -> dict[str, Callable[[], object]]:
    """Return calls on about `n` nodes that a careless method makes quadratic."""
    path, nodes = nx.to_scipy_sparse_array(nx.path_graph(n)), np.arange(n)
    spokes = nx.Graph((v, v % 10 if v >= 10 else v - 1) for v in range(1, n))
    hubs = nx.to_scipy_sparse_array(spokes, range(n))
    groups, blocks = synthetic.random_groups(n), synthetic.blocks(n, n // 100, 10)[0]
    leiden = partial(fm.fair_leiden_communities, attr=groups, seed=0)
    return {
        "`apart` on half of a path": partial(
            leiden, path, attr=None, apart=[nodes[::2]]
        ),
        "CPM on ten hubs": partial(leiden, hubs, metric="cpm", resolution=0.1),
        "Rebalancing one community to `max_size=50`": partial(
            fm.rebalance_communities, blocks, 0 * nodes, groups, max_size=50, seed=0
        ),
        "Comparing pairs with shifted pairs": partial(
            fm.compare_communities, path, nodes // 2, (nodes + 1) // 2
        ),
        "A tree of ten hubs, cut into parts of 10": partial(
            split_tree, to_csr(hubs), 0 * nodes + 1, np.ones(n // 10), 0 * nodes, _RNG
        ),
    }


def _time_shapes(repeats: int) -> None:
    header("Shape", "5,000 nodes", "50,000", "Growth")
    for (name, small), large in zip(
        _shapes(5_000).items(), _shapes(50_000).values(), strict=True
    ):
        short, long = in_turns([small, large], repeats, process_time)
        row(name, duration(short), duration(long), f"{long / short:.0f}x")


def _growth(data: Path) -> None:
    """Print the time under a small `max_size`, on a table with many equal rows."""
    header("Rows of adult_full, `max_size=50`", "Q", "Time")
    features, groups = load_table("adult_full", data)
    for n in 3_000, 30_000:
        graph = fm.knn_graph(features[:n], groups[:n])
        instance, start = _of(graph, groups[:n].to_numpy()), process_time()
        score = _modularity(instance, 0, max_size=50)
        row(f"{n:,}", _shown(score), duration(process_time() - start))


def _shown(score: float) -> str:
    if np.isinf(score):
        return "none found"
    return f"{score:,.0f}" if abs(score) >= 100 else f"{score:.4g}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    with jit.always_compiled():
        main(options(__doc__, [*KINDS, "shapes"]))
