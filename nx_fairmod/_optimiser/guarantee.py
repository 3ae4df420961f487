"""What the searches with a guarantee share: running them, and choosing the best."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .._convert import Groups
from .._convert.limits import smallest_group
from .._convert.messages import Either, FairnessWarning, Message, show_count, warn
from .._kernels.multilevel.levels import first_level, renumber
from .._kernels.runtime.executor import Executor
from .._kernels.runtime.jit import Runner
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.membership import is_counts
from .._kernels.structures.network import graph_size, modularity
from .failure import check_neighbors, last_resort, no_counts
from .initial import quick_louvain
from .integer_program import Infeasible
from .parallel import Tick, new_executor, run_searches
from .problem import Solution, new_context
from .request import Method, Request

#: Communities under this share of the largest, such as isolates, would be absorbed
#: whatever the groups' sizes.
_NEGLIGIBLE_SHARE = 1 / 20


def run_search(
    request: Request, method: Method, seed: int, tick: Tick, threads: int
) -> Solution | None:
    """Return the best partition that one search finds, if any keeps the promises."""
    with new_executor(graph_size(request.network), tick, threads) as executor:
        return method(request, seed, executor).best


def best_labels(
    request: Request,
    attributes: list[Groups],
    method: Method,
    seeds: Sequence[int],
    n_jobs: Any = None,
    progress: bool = False,
) -> Ints:
    """Return the best partition over one search per seed; it keeps every promise."""
    if not len(request.names):
        return np.zeros(0, np.int64)
    check_neighbors(request)
    searches = [partial(run_search, request, method, seed) for seed in seeds]
    try:
        found = run_searches(searches, n_jobs, progress, "Fair communities")
    except Infeasible:
        raise no_counts(request) from None
    best = max(filter(None, found), key=lambda solution: solution.score, default=None)
    labels = last_resort(request) if best is None else renumber(best.labels)[0]
    _warn_of_small_group(request, attributes, labels)
    return request.in_callers_order(labels)


def _warn_of_small_group(
    request: Request, attributes: list[Groups], labels: Ints
) -> None:
    network, _, resolution, limits, *_ = request
    if limits.slack or limits.n_communities or not limits.min_ratio:
        return
    groups, name, size = smallest_group(attributes)
    counted = (
        slice(None) if is_counts(groups.codes) else groups.codes[request.names] != NONE
    )
    if 2 * np.count_nonzero(np.bincount(labels[counted])) < size:
        return
    plain = _plain_labels(request)
    sizes = np.bincount(plain)
    natural = np.count_nonzero(sizes > max(1, _NEGLIGIBLE_SHARE * sizes.max()))
    if size >= natural:
        return
    if modularity(network, labels, resolution) < modularity(network, plain, resolution):
        members = f"has only {show_count(size, 'member')}"
        if is_counts(groups.codes):
            members = f"is in only {show_count(size, 'node')}"
        message = Message(
            "group {} {} and every community needs one, so there can be at "
            "most {}; without fairness there would be about {}. Pass `slack=1` to let "
            "each count miss by one node, join small groups into one, or {} and pass "
            "`missing='ignore'`",
            name,
            members,
            size,
            natural,
            Either("give them the value None", "name them with --missing-value"),
        )
        warn(message, FairnessWarning)


def _plain_labels(request: Request) -> Ints:
    """Return a quick partition that ignores the groups."""
    executor = Executor(Runner(graph_size(request.network)), lambda: None)
    level = first_level(request.network, request.resolution)
    return quick_louvain(new_context(level, 0, executor), level)
