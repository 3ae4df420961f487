"""Modularity under the guarantee: ``python -m benchmarks.quality``."""

import argparse
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import pandas as pd

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit

from .datasets import load_network
from .timing import header, in_turns, options, row

RATIOS = 0.8, 0.95
PROMISES = {
    "Ratio alone": {},
    "`min_neighbors=1`": {"min_neighbors": 1},
    "`connected=True`": {"connected": True},
}
ATTRIBUTES = {
    "karate": "club",
    "highschool_facebook": "gender",
    "highschool_friendship": "gender",
    "drugnet": "ethnicity",
    "nba": "country",
    "polblogs": "leaning",
    "lastfm_asia": "country",
    "deezer_europe": "gender",
    "fb100_cornell": "year",
    "pokec_z": "age_group",
}
#: Here and below: the highest Q that long searches had found when the target was set.
#: None is proved optimal. These are by promise and network, at each of `RATIOS`.
TARGETS = {
    "Ratio alone": {
        "highschool_facebook": (0.5066, 0.4739),
        "highschool_friendship": (0.6963, 0.6818),
        "drugnet": (0.7259, 0.6974),
        "nba": (0.1674, 0.1631),
        "polblogs": (0.4021, 0.3869),
        "lastfm_asia": (0.5493, 0.5007),
        "fb100_cornell": (0.4022, 0.3962),
        "pokec_z": (0.5751, 0.5629),
    },
    "`min_neighbors=1`": {
        "karate": (0.2552, 0.2233),
        "highschool_facebook": (0.4968, 0.4510),
        "highschool_friendship": (0.6957, 0.6817),
        "drugnet": (0.7259, 0.6910),
        "nba": (0.1638, 0.1619),
        "polblogs": (0.3604, 0.3358),
        "lastfm_asia": (0.4973,),
        "deezer_europe": (0.7024,),
    },
    "`connected=True`": {
        "karate": (0.2514, 0.2170),
        "highschool_facebook": (0.4747, 0.4170),
        "highschool_friendship": (0.6853, 0.6588),
        "nba": (0.1638, 0.1619),
        "polblogs": (0.3442, 0.3037),
    },
}
#: Sparse networks, on which a result depends most on the seed.
SPARSE = [
    ("cora", "label", {"min_ratio": 0.8}, 0.7199),
    ("cora", "label", {"min_ratio": 0.8, "connected": True}, 0.7024),
    ("citeseer", "label", {"min_ratio": 0.8}, 0.8455),
    ("citeseer", "label", {"min_ratio": 0.8, "connected": True}, 0.8152),
    ("drugnet", "ethnicity", {"min_ratio": 0.95, "connected": True}, 0.6490),
    ("polblogs", "leaning", {"min_ratio": 0.95, "connected": True}, 0.3487),
]
#: Graphs of the tenth DIMACS challenge, without groups.
DIMACS = {
    "adjnoun": 0.313367,
    "celegans_metabolic": 0.453248,
    "power": 0.940974,
    "as-22july06": 0.679232,
    "astro-ph": 0.745471,
}


def load(name: str, data: Path) -> igraph.Graph:
    """Return a network of `ATTRIBUTES`, unweighted."""
    if name == "karate":
        graph = igraph.Graph.from_networkx(nx.karate_club_graph())
        del graph.es["weight"]
        return graph
    graph = load_network(name, ATTRIBUTES[name], data)
    if name == "fb100_cornell":  # the other years have a handful of members each
        return graph.subgraph(graph.vs(lambda v: 2004 <= float(v["year"]) <= 2009))
    return graph


def price(args: argparse.Namespace) -> None:
    """Print what each promise costs in Q and in time, and who is left alone."""
    header("Network", "Plain Q", "Ratio alone: Q, left alone", *list(PROMISES)[1:])
    for name, attr in ATTRIBUTES.items():
        graph = load(name, args.data)
        search = partial(fm.fair_leiden_communities, graph, attr, seed=0)
        calls = [partial(search, min_ratio=0.95, **rule) for rule in PROMISES.values()]
        (fair, *others), (base, *times) = [c() for c in calls], in_turns(calls, 1)
        alone = fm.fairness_report(graph, fair, attr).alone
        cells = [
            f"{found.modularity:.3f}, {time / base:.1f}x"
            for found, time in zip(others, times, strict=True)
        ]
        plain = search(min_ratio=0).modularity
        row(
            f"{name}, {attr}",
            f"{plain:.3f}",
            f"{fair.modularity:.3f}, {alone:,}",
            *cells,
        )


def targets(args: argparse.Namespace, effort: float = 1) -> None:
    """Print Q at each ratio, as a share of its target."""
    header(f"Network, `effort={effort}`", *PROMISES)
    for name, attr in ATTRIBUTES.items():
        search = partial(
            fm.fair_leiden_communities, load(name, args.data), attr, seed=0
        )
        cells = []
        for promise, rule in PROMISES.items():
            wanted = zip(RATIOS, TARGETS[promise].get(name, ()), strict=False)
            shares = [
                search(min_ratio=ratio, effort=effort, **rule).modularity / target
                for ratio, target in wanted
            ]
            cells.append(" / ".join(f"{share:.1%}" for share in shares))
        row(name, *cells)


def patient(args: argparse.Namespace) -> None:
    """Do the same at an effort of 20, which takes several minutes."""
    targets(args, effort=20)


def sparse(args: argparse.Namespace) -> None:
    """Print the worst Q of five seeds, as a share of the best known."""
    header("Network", "Promises", "Best known Q", "Default", "`effort=20`")
    for name, attr, limits, best in SPARSE:
        graph = load_network(name, attr, args.data)
        shown = ", ".join(f"{key}={value}" for key, value in limits.items())
        row(name, f"`{shown}`", best, *_worst_shares(graph, attr, limits, best))


def plain(args: argparse.Namespace) -> None:
    """Do the same with one group, which is plain modularity maximisation."""
    header("Graph", "Nodes", "Best known Q", "Default", "`effort=20`")
    for name, best in DIMACS.items():
        edges = pd.read_csv(args.data / "dimacs" / f"{name}.csv.gz")
        graph = igraph.Graph.DataFrame(edges.iloc[:, :2], False, use_vids=False)
        n = graph.simplify().vcount()
        row(name, f"{n:,}", best, *_worst_shares(graph, [0] * n, {}, best))


def _worst_shares(
    graph: igraph.Graph, attr: Any, limits: dict[str, Any], best: float
) -> Iterator[str]:
    search = partial(fm.fair_leiden_communities, graph, attr, n_jobs=-1, **limits)
    for effort in 1, 20:
        worst = min(search(effort=effort, seed=seed).modularity for seed in range(5))
        yield f"{worst / best:.2%}"


def tight(args: argparse.Namespace) -> None:
    """Print Q where whole numbers leave little room."""
    header("Case", "Q", "FR", "Communities")
    for effort in 1, 20:
        karate, settings = load("karate", args.data), {"effort": effort, "seed": 0}
        found = fm.fair_leiden_communities(karate, "club", min_ratio=1, **settings)
        case = f"karate by club, `min_ratio=1, effort={effort}`"
        row(case, f"{found.modularity:.5f}", "1.00", len(found))
    classes = {"n_communities": 5, "min_size": 30, "max_size": 32, "min_ratio": 0.9}
    for name, attr, limits in [
        ("highschool_facebook", "gender", classes),
        ("email_eu_core", "department", {"slack": 1}),
        ("fb100_amherst", "year", {"slack": 1}),
    ]:
        graph = load_network(name, attr, args.data)
        found = fm.fair_leiden_communities(graph, attr, seed=0, **limits)
        shown = ", ".join(f"{key}={value}" for key, value in limits.items())
        ratio = fm.fairness_ratio(graph, found, attr)
        case = f"{name} by {attr}, `{shown}`"
        row(case, f"{found.modularity:.4f}", f"{ratio:.2f}", len(found))


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    parts = {f.__name__: f for f in (price, targets, patient, sparse, plain, tight)}
    arguments = options(__doc__, parts)
    with jit.always_compiled():
        for part in arguments.parts:
            parts[part](arguments)
