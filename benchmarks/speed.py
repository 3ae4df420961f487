"""Run times beside the peers', in one run: ``python -m benchmarks.speed``."""

import argparse
import os
import subprocess
import sys
import tempfile
import warnings
from functools import partial

import networkx as nx

import nx_fairmod as fm

from .datasets import load_network, load_table
from .timing import duration, header, options, row, seconds

NETWORKS = {
    "twitch_de": "mature",
    "deezer_europe": "gender",
    "fb100_cornell": "gender",
    "pokec_z": "age_group",
}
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
    """Time fair Leiden at 0.95 against four unconstrained peers."""
    import leidenalg
    import networkit

    peers = "igraph Leiden", "leidenalg", "NetworKit PLM", "NetworkX Louvain"
    header("Network", *peers, "Fair Leiden", "Over igraph")
    for name, attr in NETWORKS.items():
        graph = load_network(name, attr, args.data)
        as_networkx = nx.Graph(graph.get_edgelist())
        as_networkit = networkit.nxadapter.nx2nk(as_networkx)
        objective = leidenalg.ModularityVertexPartition
        calls = [
            partial(graph.community_leiden, "modularity"),
            partial(leidenalg.find_partition, graph, objective, seed=0),
            lambda graph=as_networkit: networkit.community.PLM(graph).run(),
            partial(nx.community.louvain_communities, as_networkx, seed=0),
            partial(fm.fair_leiden_communities, graph, attr, min_ratio=0.95, seed=0),
        ]
        calls[-1]()
        times = [seconds(call, args.repeats) for call in calls]
        row(name, *map(duration, times), f"{times[-1] / times[0]:.2f}x")


def small(args: argparse.Namespace) -> None:
    """Time calls on small NetworkX graphs, where overhead matters most."""
    header("Graph", "NetworkX greedy", "FairFN", "NetworkX Louvain", "Fair Leiden")
    cases = {
        "preferential attachment, 2,000 nodes": nx.barabasi_albert_graph(2000, 5, 0),
        "karate, 34 nodes": nx.karate_club_graph(),
        "two triangles": nx.barbell_graph(3, 0),
    }
    for name, graph in cases.items():
        groups = [node % 2 for node in graph]
        calls = [
            partial(nx.community.greedy_modularity_communities, graph),
            partial(fm.fair_greedy_modularity_communities, graph, groups),
            partial(nx.community.louvain_communities, graph, seed=0),
            partial(fm.fair_leiden_communities, graph, groups, seed=0),
        ]
        # Enough repeats that the median is of compiled calls, as in a long loop.
        repeats = args.repeats if len(graph) > 100 else 101
        row(name, *(f"{1000 * seconds(call, repeats):,.1f} ms" for call in calls))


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


def first_call(args: argparse.Namespace) -> None:
    """Time new processes that start with an empty cache of kernels."""

    def run(program: str) -> None:
        # igraph imports matplotlib if it can, and a plain install does not have it.
        program = f"import sys; sys.modules['matplotlib'] = None; {program}"
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            subprocess.run([sys.executable, "-c", program], env=environment, check=True)

    header("New process, empty cache", "Time", "Over the imports")
    base = seconds(partial(run, "import networkx, igraph, scipy.sparse"), args.repeats)
    row("import networkx, igraph and scipy.sparse", duration(base), "1x")
    cases = {
        "karate": "nx.karate_club_graph(), 'club'",
        "1,000 nodes": "nx.cycle_graph(1000), [0, 1] * 500",
    }
    for label, given in cases.items():
        for name in ("fair_greedy_modularity_communities", "fair_leiden_communities"):
            call = f"fm.{name}({given})"
            program = f"import networkx as nx, nx_fairmod as fm; {call}"
            time = seconds(partial(run, program), args.repeats)
            row(f"`{name}`, {label}", duration(time), f"{time / base:.1f}x")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    parts = {f.__name__: f for f in (greedy, leiden, small, measure, first_call)}
    arguments = options(__doc__, parts)
    for part in arguments.parts:
        parts[part](arguments)
