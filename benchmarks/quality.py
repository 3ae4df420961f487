"""Modularity under the guarantee: ``python -m benchmarks.quality``."""

import argparse
import random
import warnings

import networkx as nx

import nx_fairmod as fm

from .datasets import load_network
from .timing import header, options, row

#: What an earlier prototype of the method reached, by network and ratio.
REFERENCE = {
    ("highschool_facebook", "gender"): {0.8: 0.506, 0.95: 0.438},
    ("drugnet", "ethnicity"): {0.8: 0.692, 0.95: 0.658},
    ("nba", "country"): {0.8: 0.164, 0.95: 0.159},
    ("polblogs", "leaning"): {0.8: 0.400, 0.95: 0.385},
    ("fb100_amherst", "gender"): {0.8: 0.447, 0.95: 0.446},
    ("ego_facebook", "gender"): {0.8: 0.832, 0.95: 0.826},
    ("lastfm_asia", "country"): {0.8: 0.538, 0.95: 0.355},
    ("twitch_de", "mature"): {0.8: 0.296, 0.95: 0.294},
    ("twitch_de", "partner"): {0.8: 0.296, 0.95: 0.294},
    ("fb100_cornell", "gender"): {0.8: 0.478, 0.95: 0.478},
    ("deezer_europe", "gender"): {0.8: 0.703, 0.95: 0.701},
    ("pokec_z", "age_group"): {0.8: 0.569, 0.95: 0.559},
}


def networks(args: argparse.Namespace) -> None:
    """Print Q for plain Leiden, FairFN, and fair Louvain and Leiden."""
    header(
        "Network, attribute",
        "igraph Leiden (FR)",
        "FairFN (FR)",
        "Fair Louvain, 0.8",
        "Fair Leiden, 0.8 (reference)",
        "Fair Leiden, 0.95 (reference)",
    )
    for (name, attr), references in REFERENCE.items():
        graph = load_network(name, attr, args.data)
        random.seed(0)
        plain = graph.community_leiden("modularity")
        greedy = fm.fair_greedy_modularity_communities(graph, attr)
        cells = [
            f"{found.modularity:.3f} ({fm.fairness_ratio(graph, found, attr):.2f})"
            for found in (plain, greedy)
        ]
        cells.append(
            f"{fm.fair_louvain_communities(graph, attr, seed=0).modularity:.3f}"
        )
        for ratio, reference in references.items():
            found = fm.fair_leiden_communities(graph, attr, min_ratio=ratio, seed=0)
            cells.append(f"{found.modularity:.4f} ({reference:.3f})")
        row(f"{name}, {attr}", *cells)


def tight(args: argparse.Namespace) -> None:
    """Print Q where whole numbers leave little room."""
    header("Case", "Q", "FR", "Communities")
    karate = nx.karate_club_graph()
    found = fm.fair_leiden_communities(karate, "club", min_ratio=1, weight=None, seed=0)
    q = nx.community.modularity(karate, found, weight=None)
    row("karate by club, `min_ratio=1`", f"{q:.4f}", "1.00", len(found))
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
    parts = {"networks": networks, "tight": tight}
    arguments = options(__doc__, parts)
    for part in arguments.parts:
        parts[part](arguments)
