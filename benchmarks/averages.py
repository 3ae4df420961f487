"""Bounds on an average, refined FairFN, and CPM: ``python -m benchmarks.averages``."""

import argparse
import random
import time
import warnings
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import igraph
import numpy as np

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit

from .datasets import load_network, load_table
from .speed import NETWORKS
from .timing import header, options, row

#: By graph: its attribute, and then for Q^P and for AWD a bound and the highest Q that
#: a plain annealer had found under it. None is proved optimal.
TARGETS = {
    "email_eu_core": ("department", (0.0045, 0.2069), (0.2, 0.2602)),
    "fb100_amherst": ("year", (1e-4, 0.2952), (0.05, 0.2905)),
    "lastfm_asia": ("country", (4e-5, 0.5315), (0.05, 0.5799)),
    "cora": ("label", (2.7e-5, 0.6992), (0.05, 0.7220)),
    "polblogs": ("leaning", (1e-3, 0.3887), (0.05, 0.3957)),
    "census_a": ("group", (3.4e-7, 0.8601), (0.05, 0.8750)),
}
KEYWORDS = "max_fairness_modularity", "max_awd"
DENSITIES = 0.01, 0.1


def load(name: str, data: Path) -> igraph.Graph:
    """Return a graph of `TARGETS`, with a weight on every edge."""
    if name == "census_a":
        features, groups = load_table(name, data)
        return igraph.Graph.from_networkx(fm.knn_graph(features, groups))
    graph = load_network(name, TARGETS[name][0], data)
    graph.es["weight"] = 1.0
    return graph


def bounds(args: argparse.Namespace) -> None:
    """Print the worst Q of several seeds under each bound, and what refining gains."""
    titles = "Best known Q", "Default"
    header("Graph", "Qᴾ at most", *titles, "AWD at most", *titles, "`refine=True`")
    for name, (attr, *targets) in TARGETS.items():
        graph, cells = load(name, args.data), []
        for keyword, (bound, best) in zip(KEYWORDS, targets, strict=True):
            search = partial(
                fm.fair_leiden_communities, graph, attr, **{keyword: bound}
            )
            worst = min(search(seed=seed).modularity for seed in range(args.repeats))
            cells += [f"{bound:g}", f"{best:.4f}", f"{worst / best:.1%}"]
        greedy = partial(fm.fair_greedy_modularity_communities, graph, attr, "weight")
        gain = greedy(refine=True).modularity / greedy().modularity
        row(f"{name}, {attr}", *cells, f"{gain:.2f}x")


def speed(args: argparse.Namespace) -> None:
    """Print the processor time with ``max_awd=0.01`` over that with a ratio of 0.95."""
    header("Network", "Time over that of the ratio")
    ratios = []
    for name, attr in NETWORKS.items():
        graph = load_network(name, attr, args.data)
        search = partial(_processor_time, graph.get_adjacency_sparse(), graph.vs[attr])
        rounds = [
            search(max_awd=0.01) / search(min_ratio=0.95)
            for _ in range(args.repeats + 1)
        ]
        ratios.append(median(rounds[1:]))  # the first round loads the kernels
        row(name, f"{ratios[-1]:.2f}x")
    row("Geometric mean", f"{geometric_mean(ratios):.2f}x")


def _processor_time(*arguments: object, **promise: float) -> float:
    start = time.process_time()
    fm.fair_leiden_communities(*arguments, seed=0, **promise)
    return time.process_time() - start


def cpm(args: argparse.Namespace) -> None:
    """Print CPM with one group, over that of igraph's Leiden run until it is stable."""
    header("Graph", *(f"`resolution={density}`" for density in DENSITIES))
    for name in TARGETS:
        graph, cells = load(name, args.data), []
        for density in DENSITIES:
            random.seed(0)  # igraph draws from Python's generator
            theirs = graph.community_leiden("CPM", "weight", density, n_iterations=-1)
            ours = fm.fair_leiden_communities(
                graph, [0] * graph.vcount(), resolution=density, metric="cpm", seed=0
            )
            cells.append(f"{_cpm(ours, density) / _cpm(theirs, density):.2%}")
        row(name, *cells)


def _cpm(found: igraph.VertexClustering, density: float) -> float:
    inner = np.sum(found.graph.es["weight"], where=np.logical_not(found.crossing()))
    sizes = np.array(found.sizes())
    return float(inner - density * (sizes * (sizes - 1)).sum() / 2)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    parts = {f.__name__: f for f in (bounds, speed, cpm)}
    arguments = options(__doc__, parts)
    with jit.always_compiled():
        for part in arguments.parts:
            parts[part](arguments)
