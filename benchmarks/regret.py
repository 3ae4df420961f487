"""Judge each request by the answers to all others: ``python -m benchmarks.regret``.

A request's *regret* is the share of Q that it loses to the best answer that meets it,
among those to the other requests on the same graph, its nested levels, and the
partitions that deal the nodes round in order of their groups. Some requests take their
limits from the answers of another seed, which are rivals too.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations
from pathlib import Path
from statistics import mean
from time import process_time
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse
from scipy.sparse.csgraph import connected_components

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit

from . import synthetic
from .datasets import load_network, load_table
from .timing import duration, header, options, row

Request = dict[str, Any]


class Instance(NamedTuple):
    """A graph, its groups, and the resolution of every request on it."""

    matrix: scipy.sparse.csr_array
    attr: Any
    resolution: float = 1.0

    @property
    def people(self) -> np.ndarray:
        """What each node adds to the size of its community."""
        if isinstance(self.attr, fm.Counts):
            return np.column_stack(self.attr.parts).sum(axis=1)
        return np.ones(self.matrix.shape[0], int)


def network(name: str, *attrs: str, data: Path) -> Instance:
    """Return a real network, with several attributes taken separately."""
    graph = load_network(name, attrs[0], data)
    table = pd.read_csv(data / "networks" / name / "nodes.csv.gz", dtype=str)
    table = table.dropna(subset=attrs[0]).fillna("unknown")
    columns = [pd.factorize(table[attr])[0] for attr in attrs]
    matrix = scipy.sparse.csr_array(graph.get_adjacency_sparse(), dtype=float)
    return Instance(matrix, fm.Separately(*columns) if attrs[1:] else columns[0])


def table(name: str, data: Path) -> Instance:
    """Return the graph of each row's ten nearest."""
    features, groups = load_table(name, data)
    matrix = nx.to_scipy_sparse_array(fm.knn_graph(features, groups))
    return Instance(matrix, pd.factorize(groups)[0])


def with_weights(instance: Instance, draw: Callable[[int], np.ndarray]) -> Instance:
    """Return the instance with weights from `draw`, which takes their number."""
    upper = scipy.sparse.triu(instance.matrix, format="csr").astype(float)
    upper.data[:] = draw(upper.nnz)
    return instance._replace(matrix=scipy.sparse.csr_array(upper + upper.T))


def _lognormal(data: Path) -> Instance:
    draw = partial(np.random.default_rng(0).lognormal, 0, 2)
    return with_weights(network("polblogs", "leaning", data=data), draw)


def _census_blocks(data: Path) -> Instance:
    name = "arkansas_blockgroups"
    blocks = pd.read_csv(data / "networks" / name / "nodes.csv.gz")
    white, everyone = blocks["white_pop_20"].to_numpy(), blocks["tot_pop_20"].to_numpy()
    people = fm.Counts(white, everyone - white)
    return network(name, "tot_pop_20", data=data)._replace(attr=people)


def _tree(data: Path) -> Instance:
    tree = nx.random_labeled_tree(2000, seed=0)
    matrix = nx.to_scipy_sparse_array(tree, dtype=float)
    return Instance(matrix, synthetic.random_groups(2000, (0.5, 0.3, 0.2)))


def inherited(graph: nx.Graph, count: int) -> Instance:
    """Return a connected graph where four in five nodes copy their parent's group."""
    rng = np.random.default_rng(0)
    groups = rng.integers(count, size=len(graph))
    for parent, child in nx.bfs_edges(graph, 0):
        groups[child] = groups[parent if rng.random() < 0.8 else child]
    matrix = nx.to_scipy_sparse_array(graph, range(len(graph)), dtype=float)
    return Instance(matrix, groups)


def coauthors(n: int, seed: int = 0) -> nx.Graph:
    """Return small cliques, each of one earlier author, new ones and colleagues."""
    rng, graph = np.random.default_rng(seed), nx.path_graph(2)
    while len(graph) < n:
        team = {lead := int(rng.integers(len(graph)))}
        for fresh in range(len(graph), len(graph) + rng.integers(1, 3)):
            team.add(fresh)
        team.add(int(rng.choice([lead, *graph[lead]])))
        graph.add_edges_from(combinations(team, 2))
    return graph


def _school(data: Path) -> Instance:
    """Return six years, where friends mostly share a year, and some share a club."""
    matrix, classes = synthetic.blocks(600, 24, degree=12)
    clubs = synthetic.blocks(600, 25, degree=4, mixing=0)[0]
    return Instance((matrix + clubs).sign(), classes % 6)


def _mesh(data: Path) -> Instance:
    matrix, random = synthetic.grid(2500)
    # Half of the nodes take their group from the side of the mesh that they lie on.
    by_side = np.random.default_rng(2).random(2500) < 0.5
    return Instance(matrix, np.where(by_side, np.arange(2500) >= 1250, random))


def _at(resolution: float, name: str, attr: str, data: Path) -> Instance:
    return network(name, attr, data=data)._replace(resolution=resolution)


INSTANCES: dict[str, Callable[..., Instance]] = {
    "nba": partial(network, "nba", "country"),
    "polblogs": partial(network, "polblogs", "leaning"),
    "ego_facebook": partial(network, "ego_facebook", "gender"),
    "twitch_de": partial(network, "twitch_de", "mature"),
    "cora": partial(network, "cora", "label"),
    "deezer_europe": partial(network, "deezer_europe", "gender"),
    "adult_a": partial(table, "adult_a"),
    "census_a": partial(table, "census_a"),
    "german_credit/Separately": partial(
        network, "german_credit", "Gender", "GoodCustomer", "OwnsHouse"
    ),
    "twitch_de/Separately": partial(network, "twitch_de", "mature", "partner"),
    "arkansas/Counts": _census_blocks,
    "polblogs/lognormal": _lognormal,
    "fb100_amherst/resolution=3": partial(_at, 3, "fb100_amherst", "gender"),
    "citeseer/resolution=0.3": partial(_at, 0.3, "citeseer", "label"),
    "tree": _tree,
    "hub_tree": lambda data: inherited(nx.barabasi_albert_graph(300, 1, seed=0), 2),
    "coauthors": lambda data: inherited(coauthors(500), 3),
    "drugnet": partial(network, "drugnet", "ethnicity"),
    "school": _school,
    "mesh": _mesh,
}


def requests(instance: Instance) -> Iterator[Request]:
    """Yield the promises to ask for, with sizes in step with the graph's."""
    total, n = int(instance.people.sum()), len(instance.people)
    for ratio in 0.3, 0.5, 0.7, 0.8, 0.9, 0.95:
        yield {"min_ratio": ratio}
    for most in total // 8, max(total // 60, 40 * total // n):
        yield {"max_size": most}
        yield {"max_size": most, "min_size": most // 2}
    yield {"min_size": total // 10}
    for count in 4, 12:
        yield {"n_communities": count}
        yield {"n_communities": count, "min_size": total // (2 * count)}
    yield {"connected": True}
    yield {"connected": True, "n_communities": 3}
    yield {"connected": True, "max_size": total // 2}
    yield {"min_neighbors": 1}


class Answer(NamedTuple):
    """What decides which requests a partition meets."""

    modularity: float
    ratio: float
    count: int
    smallest: int
    largest: int
    connected: bool
    nobody_alone: bool

    def meets(self, request: Request) -> bool:
        """Return whether the partition keeps every promise of `request`."""
        return (
            self.ratio >= request.get("min_ratio", 0.8)
            and request.get("n_communities", self.count) == self.count
            and self.smallest >= request.get("min_size", 0)
            and self.largest <= request.get("max_size", np.inf)
            and self.connected >= request.get("connected", False)
            and self.nobody_alone >= request.get("min_neighbors", 0)
        )


def describe(instance: Instance, labels: np.ndarray) -> Answer:
    """Measure a partition, without any code of the search."""
    matrix, attr, resolution = instance
    edges, strength = matrix.tocoo(), matrix.sum(axis=1)
    inside = labels[edges.row] == labels[edges.col]
    shares = np.bincount(labels, strength) / strength.sum()
    quality = edges.data[inside].sum() / strength.sum() - resolution * shares @ shares
    ends = edges.row[inside], edges.col[inside]
    inner = scipy.sparse.csr_array((edges.data[inside], ends), matrix.shape)
    places = labels * np.int64(len(labels)) + connected_components(matrix)[1]
    sizes = np.bincount(labels, instance.people)
    return Answer(
        float(quality),
        fm.fairness_ratio(matrix, labels, attr),
        len(sizes),
        int(sizes.min()),
        int(sizes.max()),
        connected_components(inner)[0] == len(np.unique(places)),
        bool((inner.sum(axis=1) > 0)[strength > 0].all()),
    )


def answer(instance: Instance, request: Request, seed: int) -> Answer | None:
    """Return what fair Leiden finds, or None if it fails."""
    matrix, attr, resolution = instance
    try:
        labels = fm.fair_leiden_communities(
            matrix, attr, resolution=resolution, seed=seed, **request
        )
    except nx.NetworkXUnfeasible:
        return None
    found = describe(instance, labels)
    assert found.meets(request), request
    return found


def limits_of(known: Answer, request: Request) -> Iterator[Request]:
    """Yield `request` with limits that its `known` answer meets."""
    yield request | {"n_communities": known.count}
    yield request | {"max_size": known.largest}
    yield request | {"min_size": known.smallest, "max_size": known.largest}


def dealt(instance: Instance) -> Iterator[Answer]:
    """Yield partitions that deal the nodes round, in order of their groups."""
    order = np.lexsort(getattr(instance.attr, "parts", [instance.attr]))
    for count in 4, 9, 10, 12, 16, *range(20, min(len(order) // 20, 120), 10):
        yield describe(instance, order.argsort() % count)


def nested(instance: Instance, sizes: set[int], seed: int) -> Iterator[Answer]:
    """Yield both nested levels for each limit on size, where they can be found."""
    matrix, attr, resolution = instance
    search = partial(
        fm.fair_leiden_partitions, matrix, attr, "weight", resolution, seed
    )
    for size in sorted(sizes):
        with suppress(nx.NetworkXUnfeasible):
            yield from (describe(instance, x) for x in search(max_sizes=[size]))


def regret(request: Request, own: Answer | None, rivals: list[Answer]) -> float:
    """Return the share of Q that `own` loses: infinite if only a rival meets it."""
    scores = [rival.modularity for rival in rivals if rival.meets(request)]
    if own is None:
        return np.inf if scores else 0.0
    best = max(scores, default=own.modularity)
    return max(best - own.modularity, 0.0) / (abs(best) or 1.0)


def main(args: argparse.Namespace) -> None:
    """Print each graph's failures and regrets, over ``--repeats`` seeds."""
    header("Graph", "Failures", "Regret: mean", "Worst", "On", "Time, mean")
    for name in args.parts:
        instance, found, start = INSTANCES[name](data=args.data), [], process_time()
        for seed in range(args.repeats):
            asked, rivals = list(requests(instance)), list(dealt(instance))
            sizes = {r["max_size"] for r in asked if r.keys() == {"max_size"}}
            rivals += nested(instance, sizes, seed)
            for request in {}, {"connected": True}:
                if known := answer(instance, request, args.repeats + seed):
                    asked += limits_of(known, request)
                    rivals.append(known)
            answers = [answer(instance, request, seed) for request in asked]
            rivals += filter(None, answers)
            for request, own in zip(asked, answers, strict=True):
                found.append((regret(request, own, rivals), request))
        rest = [entry for entry in found if entry[0] < np.inf]
        worst, request = max(rest, key=lambda entry: entry[0])
        shown = ", ".join(f"{key}={value}" for key, value in request.items())
        figures = f"{mean(entry[0] for entry in rest):.2%}", f"{worst:.1%}"
        time = duration((process_time() - start) / len(found))
        row(name, len(found) - len(rest), *figures, f"`{shown}`", time)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    with jit.always_compiled():
        main(options(__doc__, INSTANCES))
