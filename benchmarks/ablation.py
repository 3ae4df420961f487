"""What each step of the search is worth: ``python -m benchmarks.ablation``.

Each step is switched off in turn, on those cases and seeds in which it runs.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from time import perf_counter
from typing import Any, NamedTuple

import networkx as nx

import nx_fairmod as fm
from nx_fairmod._kernels.runtime import jit
from tests.switches import OPERATORS, OTHERS, STEPS, without

from . import partition, teams
from .datasets import load_network
from .quality import ATTRIBUTES, load
from .timing import header, options, row


class Outcome(NamedTuple):
    """One search's result."""

    #: Modularity, wishes kept, or one over the cut.
    score: float
    #: Unmet rules of teams, or 1 if the search failed.
    failures: int = 0


def _communities(graph: Any, attr: str, seed: int, **limits: Any) -> Outcome:
    try:
        found = fm.fair_leiden_communities(graph, attr, seed=seed, **limits)
    except nx.NetworkXUnfeasible:
        return Outcome(0.0, 1)
    return Outcome(found.modularity)


def _teams(graph: nx.Graph, seed: int, **rules: Any) -> Outcome:
    found = fm.form_teams(graph, **rules, effort=0.3, seed=seed)
    return Outcome(found.wishes_kept, len(found.unmet))


def _parts(matrix: Any, groups: Any, parts: int, seed: int) -> Outcome:
    try:
        labels = fm.fair_partition(matrix, groups, parts, seed=seed)
    except nx.NetworkXUnfeasible:
        return Outcome(0.0, 1)
    return Outcome(1 / partition.cut(matrix, labels))


def cases(data: Path) -> Iterator[Callable[[int], Outcome]]:
    """Yield searches that take a seed, of every kind."""
    small = "highschool_facebook", "highschool_friendship", "drugnet", "nba", "polblogs"
    graphs = [(load(name, data), ATTRIBUTES[name]) for name in small]
    graphs += [(load_network(n, "label", data), "label") for n in ("cora", "citeseer")]
    for graph, attr in graphs:
        n = graph.vcount()
        for limits in (
            {"min_ratio": 0.999},
            {"min_ratio": 0.9, "effort": 3},
            {"min_ratio": 0.9, "connected": True, "effort": 3},
            {"min_neighbors": 2},
            {"min_size": n // 4},
            {"n_communities": 12, "max_size": n // 12 + 1, "min_ratio": 1, "slack": 1},
        ):
            yield partial(_communities, graph, attr, **limits)
    for case in teams.CASES:
        if case.directed:
            rules = {"balance": case.balance, "means": case.means}
            yield partial(_teams, case.load(data), n_teams=case.n_teams, **rules)
    school, rules = teams.school(200)
    yield partial(_teams, school, size=6, **rules)
    yield partial(_teams, school, size=10, never_alone=[("support", True)], **rules)
    for name, attr in ("grid", ""), ("cora", "label"), ("deezer_europe", "gender"):
        yield partial(_parts, *partition.load(name, attr, data), 8)


def _timed(search: Callable[[], Outcome]) -> tuple[Outcome, float]:
    start = perf_counter()
    return search(), perf_counter() - start


def steps(args: argparse.Namespace) -> None:
    """Print what is lost without each step, over ``--repeats`` seeds of each case."""
    changes: dict[str, list[tuple[float, int, float]]]
    changes = {step: [] for step in [*STEPS, *OTHERS, *OPERATORS] if step != "reheat"}
    for case in cases(args.data):
        for search in (partial(case, seed) for seed in range(args.repeats)):
            full, full_time = _timed(search)
            for step, runs in changes.items():
                with without(step):
                    found, time = _timed(search)
                change = found.score / full.score - 1 if full.score > 0 else 0.0
                runs.append((change, found.failures - full.failures, time / full_time))
    header("Without", "Runs", "Score, mean", "Worst", "More failures", "Time")
    for step, runs in changes.items():
        scores, failures, times = zip(*runs, strict=True)
        figures = f"{mean(scores):+.1%}", f"{min(scores):+.0%}", sum(failures)
        row(step, len(runs), *figures, f"{mean(times):.1f}x")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fm.FairnessWarning)
    with jit.always_compiled():
        steps(options(__doc__, ["steps"]))
