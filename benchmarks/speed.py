"""Run times beside the peers', in one run: ``python -m benchmarks.speed``."""

import argparse
import gc
import warnings
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import chain, product
from operator import itemgetter
from statistics import geometric_mean, median
from time import process_time
from typing import Any
from unittest.mock import patch

import igraph
import networkx as nx
import numpy as np
import scipy.sparse

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit

from .datasets import load_network, load_table
from .timing import duration, header, in_turns, options, row, seconds

NETWORKS = {
    "twitch_de": "mature",
    "deezer_europe": "gender",
    "fb100_cornell": "gender",
    "pokec_z": "age_group",
}
SMALL_NETWORKS = {
    "nba": "country",
    "polblogs": "leaning",
    "fb100_amherst": "gender",
    "ego_facebook": "gender",
}
FAIR = partial(fm.fair_leiden_communities, min_ratio=0.95, seed=0)
#: igraph's greedy takes too long on this one.
LARGEST = "pokec_z"


def greedy(args: argparse.Namespace) -> None:
    """Time FairFN against igraph's and NetworkX's unconstrained greedy."""
    header("Network", "Peer", "Its time", "FairFN", "Speed-up")
    table = fm.knn_graph(*load_table("adult_a", args.data))
    peer = partial(nx.community.greedy_modularity_communities, table, "weight")
    ours = partial(fm.fair_greedy_modularity_communities, table, "group", "weight")
    cases = [("adult_a, 10 nearest", "NetworkX", peer, ours)]
    for name, attr in NETWORKS.items():
        if name != LARGEST:
            graph = load_network(name, attr, args.data)
            ours = partial(fm.fair_greedy_modularity_communities, graph, attr)
            cases.append((name, "igraph", graph.community_fastgreedy, ours))
    for name, library, peer, ours in cases:
        ours()  # compile, or load the cache
        theirs, mine = seconds(peer, args.repeats), seconds(ours, args.repeats)
        row(name, library, duration(theirs), duration(mine), f"{theirs / mine:.0f}x")


def leiden(args: argparse.Namespace) -> None:
    """Time fair Leiden on one thread against igraph's unconstrained Leiden."""
    header("Network", "igraph Leiden", "Fair Leiden", "Over igraph", "Q: median, worst")

    def modularity(ours: Callable[..., Any]) -> str:
        found = [ours(seed=seed).modularity for seed in range(5)]
        return f"{median(found):.4f}, {min(found):.4f}"

    _against_igraph(NETWORKS, FAIR, modularity, args)


def quick(args: argparse.Namespace) -> None:
    """Do the same for ``effort=0`` on small graphs."""
    header(
        "Network", "igraph Leiden", "`effort=0`", "Over igraph", "Of the default's Q"
    )

    def share(ours: Callable[..., Any]) -> str:
        return f"{ours().modularity / ours(effort=1).modularity:.1%}"

    _against_igraph(SMALL_NETWORKS, partial(FAIR, effort=0), share, args)


def _against_igraph(
    networks: dict[str, str],
    search: Callable[..., Any],
    quality: Callable[[Callable[..., Any]], str],
    args: argparse.Namespace,
) -> None:
    ratios = []
    for name, attr in networks.items():
        graph = load_network(name, attr, args.data)
        ours = partial(search, graph, attr)
        peer = partial(graph.community_leiden, "modularity")
        theirs, mine = in_turns([peer, ours], args.repeats)
        ratios.append(mine / theirs)
        row(name, duration(theirs), duration(mine), f"{ratios[-1]:.2f}x", quality(ours))
    row("Geometric mean", "", "", f"{geometric_mean(ratios):.2f}x", "")


def threads(args: argparse.Namespace) -> None:
    """Time two threads against NetworKit's PLM."""
    import networkit

    networkit.setNumberOfThreads(2)
    header("Network", "PLM", "One thread", "Two", "Over PLM")
    ratios = []
    for name, attr in NETWORKS.items():
        graph = load_network(name, attr, args.data)
        theirs = networkit.nxadapter.nx2nk(nx.Graph(graph.get_edgelist()))
        ours = partial(FAIR, graph.get_adjacency_sparse(), graph.vs[attr])
        calls = [
            lambda graph=theirs: networkit.community.PLM(graph).run(),
            ours,
            partial(ours, n_jobs=2),
        ]
        times = in_turns(calls, args.repeats)
        ratios.append(times[2] / times[0])
        row(name, *map(duration, times), f"{ratios[-1]:.2f}x")
    row("Geometric mean", "", "", "", f"{geometric_mean(ratios):.2f}x")


def from_networkx(args: argparse.Namespace) -> None:
    """Time what a NetworkX graph adds to a call, in processor time.

    Both kinds of graph get the same search, so it is left out of the difference.
    """
    titles = "Bare pass", "Beyond a matrix", "Over the pass", "Whole call"
    header("Network", "Nodes, weights", *titles, "`igraph.Graph.from_networkx`")
    ratios = defaultdict(list)
    for name, attr in NETWORKS.items():
        loaded = load_network(name, attr, args.data)
        ends = np.array(edges := loaded.get_edgelist()).T
        for kind, weighted in product((int, str), (False, True)):
            graph, groups = nx.Graph(), loaded.vs[attr]
            graph.add_nodes_from((kind(v), {attr: g}) for v, g in enumerate(groups))
            graph.add_edges_from(
                (kind(u), kind(v), {"weight": 1.0 + (u + v) % 3} if weighted else {})
                for u, v in edges
            )
            weights = 1.0 + weighted * (ends.sum(axis=0) % 3)
            upper = scipy.sparse.csr_array((weights, ends), shape=(len(graph),) * 2)
            gc.freeze()  # or each collection between calls would take seconds
            calls = [
                partial(_bare_pass, graph, weighted),
                partial(_without_search, graph, attr),
                partial(_without_search, upper + upper.T, groups),
            ]
            bare, ours, matrix = in_turns(calls, args.repeats, process_time)
            case = f"{kind.__name__}, {'weighted' if weighted else 'none'}"
            ratios[case].append(ratio := (ours - matrix) / bare)
            cells = [duration(bare), duration(ours - matrix), f"{ratio:.2f}x", "", ""]
            if kind is int and not weighted:
                peer = partial(igraph.Graph.from_networkx, graph)
                calls = [partial(FAIR, graph, attr), peer]
                cells[3:] = map(duration, in_turns(calls, args.repeats, process_time))
            row(name, case, *cells)
            gc.unfreeze()
    for case, found in ratios.items():
        row("Geometric mean", case, "", "", f"{geometric_mean(found):.2f}x", "", "")


def _bare_pass(graph: nx.Graph, weighted: bool) -> None:
    """List the neighbours, and read each weight or see that an edge has no data."""
    rows = [neighbors for _, neighbors in graph.adjacency()]
    list(chain.from_iterable(rows))
    data = chain.from_iterable(map(dict.values, rows))
    all(map(itemgetter("weight"), data)) if weighted else any(data)


def _without_search(graph: Any, attr: Any) -> None:
    """Make a whole call, in which the search returns 20 communities at once."""

    def solve(request: Any, *_: Any, **__: Any) -> Any:
        return np.arange(len(request.order)) % 20

    with patch("nx_fairmod.leiden.solve", solve):
        FAIR(graph, attr)


def cores(args: argparse.Namespace) -> None:
    """Time a long search on one core and on two."""
    header("Network, `effort=20`", "One core", "Two", "Speed-up")
    graph = load_network("cora", "label", args.data)
    search = partial(fm.fair_leiden_communities, graph, "label", seed=0, effort=20)
    one, two = in_turns([search, partial(search, n_jobs=2)], args.repeats)
    row("cora", duration(one), duration(two), f"{one / two:.2f}x")


def small(args: argparse.Namespace) -> None:
    """Time calls on small NetworkX graphs, over the time of NetworkX's Louvain."""
    header("Graphs", "NetworkX Louvain", "Fair Louvain", "Fair Leiden", "Leiden's Q")
    college = load_network("fb100_amherst", "gender", args.data).to_networkx()
    friends = [college[v] for v in college if 20 <= len(college[v]) <= 50][:50]
    cases = {
        "karate": ([nx.karate_club_graph()] * 10, "club"),
        "50 ego networks": ([college.subgraph(f).copy() for f in friends], "gender"),
    }
    del college, friends
    gc.freeze()  # or each collection between calls would take longer than they do
    for name, (graphs, attr) in cases.items():
        searches = [
            nx.community.louvain_communities,
            partial(fm.fair_louvain_communities, attr=attr),
            partial(fm.fair_leiden_communities, attr=attr),
        ]
        times = [
            in_turns([partial(f, graph, seed=seed) for f in searches], args.repeats)
            for seed, graph in enumerate(graphs)
        ]
        theirs, *ours = np.mean(times, axis=0)
        found = [searches[2](graph, seed=seed) for seed, graph in enumerate(graphs)]
        mean = np.mean(list(map(nx.community.modularity, graphs, found)))
        row(
            name, duration(theirs), *(f"{t / theirs:.1f}x" for t in ours), f"{mean:.4f}"
        )
    gc.unfreeze()


def measure(args: argparse.Namespace) -> None:
    """Time fairness_modularity against NetworkX's modularity."""
    header("Network", "NetworkX modularity", "`fairness_modularity`", "Speed-up")
    attr = NETWORKS[LARGEST]
    loaded = load_network(LARGEST, attr, args.data)
    graph = loaded.to_networkx()
    found = [set(c) for c in loaded.community_leiden("modularity")]
    theirs = seconds(partial(nx.community.modularity, graph, found), args.repeats)
    mine = seconds(partial(fm.fairness_modularity, graph, found, attr), args.repeats)
    row(LARGEST, duration(theirs), duration(mine), f"{theirs / mine:.0f}x")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    parts = {
        f.__name__: f
        for f in (leiden, threads, from_networkx, cores, quick, greedy, small, measure)
    }
    arguments = options(__doc__, parts)
    with jit.always_compiled():
        for part in arguments.parts:
            parts[part](arguments)
