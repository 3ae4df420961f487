"""What the searches with a guarantee share: running them, and judging the outcome."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from .._convert import Groups
from .._convert.limits import Limits, describe_limits, proved, smallest_group
from .._convert.messages import Either, FairnessWarning, Message, warn
from .._kernels.multilevel.levels import first_level, renumber
from .._kernels.runtime.executor import Executor
from .._kernels.runtime.jit import Runner
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.network import Network, graph_size, modularity, node_count
from . import exhaustive
from .constraints.cohesion import must_link_sets
from .initial import quick_louvain
from .integer_program import Infeasible
from .parallel import Tick, run_searches
from .problem import Solution, new_context
from .request import Method, Request

#: Communities under this share of the largest, such as isolates, would be absorbed
#: whatever the groups' sizes.
_NEGLIGIBLE_SHARE = 1 / 20


def run_search(
    request: Request, method: Method, seed: int, tick: Tick, threads: int
) -> Solution | None:
    """Return the best partition that one search finds, if any keeps the promises."""
    # Threads live for one search only, so a fork in between finds none.
    with ThreadPoolExecutor(threads - 1) if threads > 1 else nullcontext() as pool:
        executor = Executor(Runner(graph_size(request.network)), tick, threads, pool)
        return method(request, seed, executor).best


def best_labels(
    request: Request,
    groups: Groups,
    method: Method,
    seeds: Sequence[int],
    n_jobs: Any = None,
    progress: bool = False,
) -> Ints:
    """Return the best partition over one search per seed; it keeps every promise."""
    if not len(groups.codes):
        return np.zeros(0, np.int64)
    _check_neighbors(request.network, request.limits)
    searches = [partial(run_search, request, method, seed) for seed in seeds]
    try:
        found = run_searches(searches, n_jobs, progress, "Fair communities")
    except Infeasible:
        counted = request.limits._replace(connected=False, min_neighbors=0)
        raise _no_partition(
            request._replace(limits=counted), "group counts meet"
        ) from None
    best = max(filter(None, found), key=lambda candidate: candidate.score, default=None)
    labels = _last_resort(request) if best is None else renumber(best.labels)[0]
    _warn_of_small_group(request, groups, labels)
    return request.in_callers_order(labels)


def _check_neighbors(network: Network, limits: Limits) -> None:
    """Refuse a `min_neighbors` that the limits on size or number plainly rule out."""
    n, wanted = node_count(network), limits.min_neighbors
    if not (wanted and limits.restrict_sizes(n)):
        return
    degrees = np.diff(network.indptr)
    sets = must_link_sets(network.indptr, network.neighbors, wanted)
    # By node: the least size of its community.
    least = np.maximum(np.bincount(sets)[sets], np.minimum(degrees, wanted) + 1)
    most_communities = int((1 / least).sum() + 0.5 / n)
    if least.max() > limits.max_size:
        text = (
            "`min_neighbors={}` keeps {} nodes together, which is above `max_size={}`"
        )
        raise proved(Message(text, wanted, least.max(), limits.max_size))
    if most_communities < limits.n_communities:
        text = (
            "`min_neighbors={}` allows at most {} communities, not `n_communities={}`"
        )
        raise proved(Message(text, wanted, most_communities, limits.n_communities))


def _last_resort(request: Request) -> Ints:
    """Try everything if the graph is tiny, and else say that the search gave up."""
    if len(request.groups) > exhaustive.MOST_NODES:
        raise nx.NetworkXUnfeasible(
            Message(
                "the search failed to meet {}, though a partition that does may "
                "exist. {}, or raise `effort`",
                describe_limits(request.limits, len(request.groups)),
                _advice(request),
            )
        )
    try:
        return exhaustive.any_partition(request)
    except Infeasible:
        raise _no_partition(_conflict_set(request), "partition meets") from None


def _conflict_set(request: Request) -> Request:
    """Return an impossible request without the promises that are not to blame."""
    waivers: list[dict[str, Any]]
    waivers = [{"connected": False}, {"min_neighbors": 0}, {"min_ratio": 0.0}]
    for waiver in waivers:
        looser = request._replace(limits=request.limits._replace(**waiver))
        try:
            exhaustive.any_partition(looser)
        except Infeasible:
            request = looser
    return request


def _no_partition(request: Request, what: str) -> Exception:
    demands = describe_limits(request.limits, len(request.groups))
    return proved(Message("no {} {}. {}", what, demands, _advice(request)))


def _advice(request: Request) -> Message:
    """Return the ways to loosen the limits that are in force."""
    limits, n = request.limits, len(request.groups)
    more_slack = Message("raise `slack`" if limits.slack else "pass `slack=1`")
    ways = [
        (Message("change `n_communities`"), limits.n_communities),
        (Message("lower `min_size`"), limits.min_size > 1),
        (Message("raise `max_size`"), limits.max_size < n),
        (Message("lower `min_ratio`, or {}", more_slack), limits.min_ratio),
        (Message("leave out `connected`"), limits.connected),
        (Message("lower `min_neighbors`"), limits.min_neighbors),
    ]
    return "You can " + Message(", or ").join(way for way, helps in ways if helps)


def _warn_of_small_group(request: Request, groups: Groups, labels: Ints) -> None:
    network, codes, resolution, limits, *_ = request
    if limits.slack or limits.n_communities or not limits.min_ratio:
        return
    name, size = smallest_group(groups)
    if 2 * np.count_nonzero(np.bincount(labels[codes != NONE])) < size:
        return
    plain = _plain_labels(request)
    sizes = np.bincount(plain)
    natural = np.count_nonzero(sizes > max(1, _NEGLIGIBLE_SHARE * sizes.max()))
    if size >= natural:
        return
    if modularity(network, labels, resolution) < modularity(network, plain, resolution):
        members = "1 member" if size == 1 else f"{size} members"
        message = Message(
            "group {} has only {} and every community needs one, so there can be at "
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
