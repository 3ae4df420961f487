"""Tabu search of a tiny graph, for numbers of communities near that of the best."""

import math
from collections import defaultdict

import numpy as np

from .._constraints.forms import sums_and_sizes
from .._kernels.constraints.penalties import PenaltySchedule
from .._kernels.multilevel.levels import renumber
from .._kernels.multilevel.local_moving import VISIT_STEPS, LocalMoving
from .._kernels.multilevel.tabu import new_tables, search_from_each
from .._kernels.structures.arrays import Ints
from .annealing import COLD
from .parameters import TABU
from .search import Search


def tabu_search(search: Search, work: float) -> None:
    """Search in rounds for each number that is in doubt, with `work` of its own.

    The only constraints must be sums and sizes.
    """
    n = len(search.by_unit(search.last))
    whole = search.open(np.zeros_like(search.last), COLD, scored=False)
    _, rows = sums_and_sizes(whole.states, n)
    kinds = np.unique(rows, axis=0, return_inverse=True)[1].ravel()
    steps_per_community = n * (n + VISIT_STEPS * int(kinds.max() + 1) / 4)
    scores: defaultdict[int, list[float]] = defaultdict(list)
    annealed = search.best
    while work > 0:
        margin, factor = TABU.hard_case
        is_hard = search.best is not None and search.best.beats(annealed, margin)
        care = search.effort * (factor if is_hard else 1)
        counts = [
            k for k in _nearby(search, n) if _is_in_doubt(search, scores[k], care)
        ]
        if not counts:
            break
        count = min(counts, key=lambda k: len(scores[k]))
        scores[count] += _run_round(search, kinds, count)
        work -= TABU.runs * TABU.moves * count * steps_per_community


def _nearby(search: Search, n: int) -> list[int]:
    """Return the incumbent's number of communities, and those next to it."""
    fewest = max(search.min_communities, 2)
    count = max(len(np.unique(search.best.labels)) if search.best else 0, fewest)
    return [k for k in (count, count + 1, count - 1) if fewest <= k <= n]


def _is_in_doubt(search: Search, scores: list[float], care: float) -> bool:
    """Return whether more runs might beat the incumbent, where these have `scores`."""
    top, best = max(scores, default=-math.inf), search.best
    if not best or top <= best.score - TABU.hopeless * abs(best.score):
        return len(scores) < TABU.runs_in_vain * care
    hits = sum(score >= top - TABU.same_score * abs(top) for score in scores)
    return hits < TABU.hits * care


def _run_round(search: Search, kinds: Ints, count: int) -> list[float]:
    """Return the best score of each run, with `count` communities."""
    context, n = search.context, len(kinds)
    starts, scores = _random_starts(search, kinds, count), np.empty(TABU.runs)
    partition = search.open(search.by_node(starts[0]), COLD)
    states, _ = sums_and_sizes(partition.states, n)
    penalties = PenaltySchedule(*TABU.factors, *TABU.penalties)
    options = LocalMoving(TABU.moves * n, penalties, tolerance=-1.0)  # never stop early
    graph = partition.level, partition.nodes, partition.communities
    arguments = *graph, states, options, context.unit, partition.progress
    tables = new_tables(kinds, count)
    context.executor.tick()
    context.executor.run(search_from_each, *arguments, tables, starts, scores)
    search.update_incumbent(partition)
    return list(scores.tolist())


def _random_starts(search: Search, kinds: Ints, count: int) -> Ints:
    """Return a row of labels for each run, with the nodes of each kind shuffled.

    Dealing each kind in turn makes communities nearly fair, and of one size. Since the
    fair ones may be far from that, every other run has the incumbent's counts instead.
    """
    shape = TABU.runs, len(kinds)
    dealt = np.tile(np.arange(len(kinds), dtype=np.int32) % count, (TABU.runs, 1))
    if search.best:
        labels, present = renumber(search.by_unit(search.best.labels))
        if present == count:
            dealt[::2] = labels[kinds.argsort(kind="stable")]
    orders = (kinds + search.context.rng.random(shape)).argsort()
    return np.take_along_axis(dealt, orders.argsort(), axis=1)
