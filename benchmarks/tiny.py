"""How near the best on tiny graphs: ``python -m benchmarks.tiny``.

Each kind of graph is generated with 24 to 63 nodes, in two or three groups that keep
apart, and searched at a ratio of 0.8 or 0.9. The best known answer is the best of
``--repeats`` seeds and of one search at ten times the effort.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from itertools import product

import networkx as nx

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit

from .regret import Instance, Request, answer, coauthors, inherited, regret
from .timing import header, options, row

KINDS: list[Callable[[int, int], nx.Graph]] = [
    coauthors,
    lambda n, seed: nx.barabasi_albert_graph(n, 2, seed),
    lambda n, seed: nx.powerlaw_cluster_graph(n, 3, 0.6, seed),
    lambda n, seed: nx.connected_watts_strogatz_graph(n, 4, 0.2, seed=seed),
    lambda n, seed: nx.connected_watts_strogatz_graph(n, 8, 0.15, seed=seed),
]
#: What each part asks of a graph of so many nodes, besides the ratio.
PARTS: dict[str, Callable[[int], Request]] = {
    "ratio": lambda n: {},
    "connected": lambda n: {"connected": True},
    "max_size": lambda n: {"max_size": n // 3 + 1},
    "n_communities": lambda n: {"n_communities": 3},
}


def cases() -> Iterator[tuple[Instance, float]]:
    """Yield each graph with its ratio."""
    for kind, n in product(KINDS, range(24, 64, 3)):
        yield inherited(kind(n, n), 2 + (n % 4 == 0)), 0.9 if n % 2 else 0.8


def main(args: argparse.Namespace) -> None:
    """Print for each part how many runs lose more than 1% of the best known Q."""
    header("Promise", "Runs", "Regret above 1%", "Worst")
    for part in args.parts:
        regrets = []
        for instance, ratio in cases():
            request = {"min_ratio": ratio} | PARTS[part](len(instance.attr))
            own = [answer(instance, request, seed) for seed in range(args.repeats)]
            long = answer(instance, request | {"effort": 10}, args.repeats)
            rivals = list(filter(None, [long, *own]))
            regrets += [regret(request, one, rivals) for one in own if rivals]
        row(part, len(regrets), sum(x > 0.01 for x in regrets), f"{max(regrets):.1%}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    with jit.always_compiled():
        main(options(__doc__, PARTS))
