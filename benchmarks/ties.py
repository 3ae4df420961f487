"""The figures of docs/ties.md: ``python -m benchmarks.ties``."""

import argparse
import time
import warnings
from functools import partial
from statistics import fmean

import networkx as nx

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit

from .datasets import load_network
from .timing import header, in_turns, options, row

#: By graph: its attribute, a tie ratio, and the highest Q that 60 rounds of searches
#: with re-weighted edges had found at that and a fairness ratio of 0.8.
TARGETS = {
    "polblogs": ("leaning", 0.95, 0.4025),
    "cora": ("label", 0.9, 0.6999),
    "citeseer": ("label", 0.96, 0.8352),
    "nba": ("country", 0.99, 0.1655),
    "drugnet": ("ethnicity", 0.98, 0.7197),
    "lastfm_asia": ("country", 0.8, 0.4524),
}
UNIONS = {
    "cora": "label",
    "lastfm_asia": "country",
    "polblogs": "leaning",
    "twitch_de": "mature",
}
#: The ranges of the planted communities' sizes.
PLANTED = (20, 40), (100, 200)


def bound(args: argparse.Namespace) -> None:
    """Print the worst Q of several seeds under the bound, and the time that it adds."""
    titles = "Q without; its tie ratio", "`min_tie_ratio`", "Q", "Share of reference"
    header("Graph", *titles, "Time")
    for name, (attr, ratio, best) in TARGETS.items():
        graph = load_network(name, attr, args.data)
        free = partial(fm.fair_leiden_communities, graph, attr, seed=0)
        search, found = partial(free, min_tie_ratio=ratio), free()
        worst = min(search(seed=seed).modularity for seed in range(args.repeats))
        times = in_turns([search, free], args.repeats, time.process_time)
        before = f"{found.modularity:.4f}; {fm.tie_ratio(graph, found, attr):.2f}"
        cells = f"{worst:.4f}", f"{worst / best:.1%}", f"{times[0] / times[1]:.1f}x"
        row(f"{name}, {attr}", before, ratio, *cells)


def unions(args: argparse.Namespace) -> None:
    """Print how segregated the subcommunities are, and how far two seeds agree."""
    titles = "AWD, fair", "AWD, their subcommunities", "AWD, plain", "ARI of two seeds"
    header("Graph", *titles)
    for name, attr in UNIONS.items():
        graph = load_network(name, attr, args.data)
        search = partial(fm.fair_leiden_communities, graph, attr)
        fair, plain = search(seed=0), search(min_ratio=0, seed=0)
        report = fm.fairness_report(graph, fair, attr)
        figures = (
            report.awd,
            report.subcommunities.awd,
            fm.average_wasserstein_distance(graph, plain, attr),
            fm.compare_communities(graph, fair, search(seed=1)).ari,
        )
        row(f"{name}, {attr}", *(f"{figure:.2f}" for figure in figures))


def recovery(args: argparse.Namespace) -> None:
    """Print the mean adjusted Rand index of each result and the planted communities."""
    header("Planted sizes", "`skew`", "Plain", "Fair", "Fair, its subcommunities")
    for least, most in PLANTED:
        for skew in 0, 0.6:
            sizes = {"min_community": least, "max_community": most}
            make = partial(fm.fair_lfr_graph, min_degree=8, max_degree=18, **sizes)
            graphs = (make(mu=0.2, skew=skew, seed=s) for s in range(args.repeats))
            means = map(fmean, zip(*map(_recovered, graphs), strict=True))
            row(f"{least} to {most}", skew, *(f"{mean:.2f}" for mean in means))


def _recovered(G: nx.Graph) -> list[float]:
    plain = fm.fair_leiden_communities(G, None, seed=0)
    fair = fm.fair_leiden_communities(G, "group", seed=0)
    finer = fm.fairness_report(G, fair, "group").subcommunities.communities
    return [fm.compare_communities(G, "community", x).ari for x in (plain, fair, finer)]


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    parts = {f.__name__: f for f in (bound, unions, recovery)}
    arguments = options(__doc__, parts)
    with jit.always_compiled():
        for part in arguments.parts:
            parts[part](arguments)
