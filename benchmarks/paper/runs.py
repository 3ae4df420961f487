"""Run one method on one graph, and score what it returns."""

import time
from collections.abc import Callable
from typing import NamedTuple

import igraph
import numpy as np

import nx_fairmod as fairmod

from .baselines.arrays import Labels
from .inputs import SEED
from .published import Scores

Partition = Labels | igraph.VertexClustering


class Run(NamedTuple):
    """A method's answer, with its scores and the time it took."""

    method: str
    setting: str
    labels: Labels
    scores: Scores
    seconds: float

    @property
    def n_communities(self) -> int:
        """The number of communities that are not empty."""
        return len(np.unique(self.labels))


def score(graph: igraph.Graph, labels: Labels) -> Scores:
    """Return the paper's four measures; Q is igraph's, whatever the method."""
    return Scores(
        fairmod.fairness_ratio(graph, labels, "group"),
        fairmod.average_wasserstein_distance(graph, labels, "group"),
        graph.modularity(labels.tolist(), "weight"),
        fairmod.fairness_modularity(graph, labels, "group"),
    )


def measure(
    method: str, setting: str, graph: igraph.Graph, search: Callable[[], Partition]
) -> Run:
    """Time `search` and score its partition of `graph`."""
    start = time.perf_counter()
    partition = search()
    seconds = time.perf_counter() - start
    labels = np.array(getattr(partition, "membership", partition))
    return Run(method, setting, labels, score(graph, labels), seconds)


def fn(graph: igraph.Graph) -> Run:
    """Run igraph's greedy modularity, which ignores the groups."""
    return measure(
        "FN", "", graph, lambda: graph.community_fastgreedy("weight").as_clustering()
    )


def fair_fn(graph: igraph.Graph, alpha: float | str) -> Run:
    """Run the paper's algorithm."""
    search = fairmod.fair_greedy_modularity_communities
    return measure(
        "FairFN",
        f"alpha={alpha}",
        graph,
        lambda: search(graph, "group", weight="weight", alpha=alpha),
    )


def fair_louvain(graph: igraph.Graph, min_ratio: float | None) -> Run:
    """Run fair Louvain; without `min_ratio` it is the paper's general framework."""
    search = fairmod.fair_louvain_communities
    return measure(
        "Fair Louvain",
        f"min_ratio={min_ratio}",
        graph,
        lambda: search(graph, "group", min_ratio=min_ratio, seed=SEED),
    )


def fair_leiden(graph: igraph.Graph, min_ratio: float) -> Run:
    """Run fair Leiden with its default settings."""
    search = fairmod.fair_leiden_communities
    return measure(
        "Fair Leiden",
        f"min_ratio={min_ratio}",
        graph,
        lambda: search(graph, "group", min_ratio=min_ratio, seed=SEED),
    )
