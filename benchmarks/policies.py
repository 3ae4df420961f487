"""Ask for policies that a known result keeps: ``python -m benchmarks.policies``.

It is the regret of `shares`, `pinned`, `together`, `apart`, `never_alone` and `means`.
Each is drawn from an earlier result, and judged by the share of its Q that is reached.
"""

import argparse
import warnings
from collections.abc import Iterator
from time import process_time

import networkx as nx
import numpy as np

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit

from .regret import INSTANCES, Instance, Request, describe
from .timing import duration, header, options, row

#: The requests for the earlier results, which each policy is added to.
BASES = [{}, {"n_communities": 12}, {"connected": True}]
#: Every share below this is listed.
TARGET = 0.98


def policies(instance: Instance, labels: np.ndarray, seed: int) -> dict[str, Request]:
    """Return by name some promises that `labels` keep, as narrowly as they do."""
    rng, n, sizes = np.random.default_rng(seed), len(labels), np.bincount(labels)
    nodes, edges = rng.permutation(n).tolist(), instance.matrix.tocoo()
    pairs = rng.integers(n, size=(n, 2))
    together = pairs[labels[pairs[:, 0]] == labels[pairs[:, 1]]][: n // 50]
    cut = np.column_stack(edges.coords)[labels[edges.row] != labels[edges.col]]
    rare = rng.random(n) < 3 * len(sizes) / n
    rare &= np.bincount(labels, rare)[labels] > 1
    scores = rng.normal(size=n)
    gap = abs(np.bincount(labels, scores) / sizes - scores.mean()).max()
    found = {
        "pinned 2%": {"pinned": {v: labels[v] for v in nodes[: n // 50]}},
        "together": {"together": together.tolist()},
        "apart": {"apart": rng.permutation(cut)[: n // 20].tolist()},
        "never_alone": {"never_alone": [(rare, True)]},
        "means": {"means": {"score": (scores, gap)}},
    }
    if isinstance(instance.attr, np.ndarray):
        each = {
            g: np.bincount(labels, instance.attr == g) / sizes
            for g in set(instance.attr)
        }
        found["shares"] = {"shares": {g: (s.min(), s.max()) for g, s in each.items()}}
    found["all"] = {k: v for policy in found.values() for k, v in policy.items()}
    found["pinned 80%"] = {"pinned": {v: labels[v] for v in nodes[n // 5 :]}}
    return found


def reached(
    instance: Instance, base: Request, seed: int
) -> Iterator[tuple[float, str]]:
    """Yield the share of the earlier Q that each policy reaches; 0 if it fails."""
    matrix, attr, resolution = instance
    base = base | {"resolution": resolution}
    earlier = fm.fair_leiden_communities(matrix, attr, seed=seed + 1000, **base)
    known = describe(instance, earlier).modularity
    for name, policy in policies(instance, earlier, seed).items():
        try:
            found = fm.fair_leiden_communities(
                matrix, attr, seed=seed, **base, **policy
            )
        except nx.NetworkXUnfeasible:
            yield 0.0, name
        else:
            yield describe(instance, found).modularity / known, name


def main(args: argparse.Namespace) -> None:
    """Print each graph's shares, over ``--repeats`` seeds. A failure counts as 0."""
    header("Graph", "With", "Of Q: mean", "Worst", f"Below {TARGET:.0%}", "Time, mean")
    for name in args.parts:
        instance = INSTANCES[name](data=args.data)
        for base in BASES:
            start, seeds = process_time(), range(args.repeats)
            found = [entry for seed in seeds for entry in reached(instance, base, seed)]
            shares = [share for share, _ in found]
            low = [f"{policy} {share:.1%}" for share, policy in found if share < TARGET]
            figures = f"{np.mean(shares):.1%}", f"{min(shares):.1%}", ", ".join(low)
            time = duration((process_time() - start) / len(found))
            row(name, ", ".join(base), *figures, time)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    with jit.always_compiled():
        main(options(__doc__, INSTANCES))
