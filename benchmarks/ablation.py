"""What each step of the search is worth: ``python -m benchmarks.ablation``.

Each step is switched off in turn, on real networks and on the case that the tests have
for it. This needs the extra ``test`` as well as ``bench``.
"""

import argparse
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

import networkx as nx

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit
from tests.optimiser.test_steps import CASES
from tests.switches import without

from . import partition, teams
from .regret import INSTANCES, Instance, describe
from .timing import header, options, row

#: A score that takes a seed, and the steps that might change it.
Case = tuple[Callable[[int], float], list[str]]

_REPAIRS = ["penalty", "quotas", "fixed number"]
_OPERATORS = ["population", "restart", "split", "recombine"]


def _modularity(instance: Instance, request: dict[str, Any], seed: int) -> float:
    labels = fm.fair_leiden_communities(*instance[:2], seed=seed, **request)
    return describe(instance, labels).modularity


def _wishes(case: teams.Case, graph: nx.Graph, seed: int) -> float:
    rules = {"balance": case.balance, "means": case.means}
    found = fm.form_teams(graph, case.n_teams, **rules, effort=0.1, seed=seed)
    return found.wishes_kept / (1 + len(found.unmet))


def _one_over_cut(matrix: Any, groups: Any, parts: int, seed: int) -> float:
    return 1 / partition.cut(
        matrix, fm.fair_partition(matrix, groups, parts, seed=seed)
    )


def cases(data: Path) -> Iterator[Case]:
    """Yield requests of every kind on real networks."""
    for name in "polblogs", "cora":
        instance = INSTANCES[name](data=data)
        n, quick = len(instance.people), {"effort": 0.1}
        for request, steps in [
            ({"min_ratio": 0.9}, ["anneal", *_OPERATORS]),
            ({"max_size": n // 8}, ["anneal", *_OPERATORS]),
            ({"min_ratio": 0.999, **quick}, _REPAIRS),
            ({"min_size": n // 4, **quick}, _REPAIRS),
            ({"min_ratio": 0.95, "connected": True, **quick}, ["penalty", "merge"]),
            ({"min_neighbors": 2, **quick}, ["gradual", "penalty", "merge"]),
        ]:
            yield partial(_modularity, instance, request), steps
        cut = partial(_one_over_cut, *instance[:2], 2)
        yield cut, ["v_cycle", "population", "recombine_levels"]
    for case in teams.CASES:
        if case.directed:
            yield partial(_wishes, case, case.load(data)), ["breakout", "soft"]


def _changes(case: Case, seeds: int) -> Iterator[tuple[str, float]]:
    """Yield for each step and seed the relative change in the score without it."""
    score, steps = case
    for seed in range(seeds):
        full = score(seed)
        for step in steps:
            with without(step):
                reduced = score(seed)
            yield step, (reduced - full) / (max(reduced, full) or 1.0)


def main(args: argparse.Namespace) -> None:
    """Print what is lost without each step, over ``--repeats`` seeds of each case."""
    real = defaultdict(list)
    for case in cases(args.data):
        for step, change in _changes(case, args.repeats):
            real[step].append(change)
    header("Without", "Real networks: runs", "Mean", "Worst", "The tests' case")
    for step, changes in real.items():
        own = ""
        if step in CASES:
            full = sum(map(CASES[step][0], range(args.repeats)))
            with without(step):
                reduced = sum(map(CASES[step][0], range(args.repeats)))
            own = f"{(reduced - full) / max(abs(full), 1):+.0%}"
        figures = f"{mean(changes):+.1%}", f"{min(changes):+.0%}"
        row(f"`{step}`", len(changes), *figures, own)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    with jit.always_compiled():
        main(options(__doc__, ["steps"]))
