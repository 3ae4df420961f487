"""Nested levels: split each community of a level, and join the parts again."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import accumulate
from typing import Any

import networkx as nx
import numpy as np

from .._convert.messages import Message
from .._exact.counting import refute
from .._exact.integer_program import Infeasible
from .._kernels.multilevel.levels import first_level, renumber
from .._kernels.runtime.executor import Executor, TaskQueue
from .._kernels.structures.arrays import Ints
from .._kernels.structures.csr import to_scipy
from .._kernels.structures.network import (
    Network,
    edges_of,
    graph_size,
    is_uniform,
    map_strengths,
)
from .._promises.registry import Promises
from .._promises.tallies import by_label
from .._search.budget import leiden_budget
from .._search.objective import Modularity
from .._search.problem import Solution
from .methods import leiden, rebalance
from .request import Request
from .run import Method, solve

#: Counts are whole numbers, so a community at the very end of a share's range cannot
#: be split. It keeps this many nodes away from it, for each of its future parts.
_ROOM = 0.7
#: The parents of a level share this many times the work of one search.
_SPLITTING_EFFORT = 3.0
#: The share of the effort for joining the parts again, which starts near its end.
_JOINING_EFFORT = 0.25


def solve_levels(
    request: Request,
    method: Method,
    max_sizes: Sequence[int],
    seeds: Sequence[int],
    **how: Any,
) -> list[Ints]:
    """Return nested partitions, finest first. `method` finds the coarsest."""
    # Until the end, all labels are in the search's order.
    nodes = [request.nodes[v] for v in request.order.tolist()]
    own = request._replace(nodes=nodes, order=np.arange(len(nodes)))
    run: Callable[..., Ints] = partial(solve, seeds=seeds, **how)
    if not nodes:
        levels = [own.order] * (len(max_sizes) + 1)
    elif max_sizes:
        levels = _within_sizes(own, method, max_sizes, run)
    else:
        levels = [run(own, method)]
        while True:
            finer = run(own, partial(_split_freely, parents=levels[0]), warns=False)
            if finer.max() == levels[0].max():
                break
            levels.insert(0, finer)
    return list(map(request.in_callers_order, levels))


def _within_sizes(
    request: Request, method: Method, max_sizes: Sequence[int], run: Callable[..., Ints]
) -> list[Ints]:
    """Split from the top down, and then build each level from the one below.

    A repair on the way down may move nodes between parents, so the first pass only
    guides the second.
    """
    promises, top = request.promises, len(max_sizes)
    limits = np.minimum([*max_sizes, total := promises.sizes.total], total).tolist()
    asked = [promises.with_limits(max_size=size) for size in limits]

    def level(i: int, kept: Promises, method: Method, share: float = 1.0) -> Ints:
        one = request._replace(promises=kept, effort=share * request.effort)
        try:
            return run(one, method, warns=i == top and share < 1)
        except nx.NetworkXUnfeasible as error:
            size = Message(" ({} in `max_sizes`)", max_sizes[i]) if i < top else ""
            error.args = (Message("at level {}{}, ", i + 1, size) + error.args[0],)
            raise

    # Slack is room too, since each part gets it anew.
    room = max(_ROOM - promises.ratio.slack, 0)
    rooms = [0.0, *accumulate(room / size for size in max_sizes)]
    levels = [level(top, promises.with_room(rooms[top]), method)]
    for i in reversed(range(top)):
        split = partial(_split_to_size, parents=levels[0], room=rooms[i])
        levels.insert(0, level(i, asked[i], split))
    for i in range(1, top + 1):
        join = partial(leiden, start=levels[i])
        levels[i] = level(i, asked[i].joining(levels[i - 1]), join, _JOINING_EFFORT)
    return levels


def _split_to_size(
    request: Request, seed: int, executor: Executor, parents: Ints, room: float
) -> Solution | None:
    """Split each parent under the whole graph's null model, and repair the outcome."""
    labels = _split(request, parents, room, partial(_nearly_fair, seed=seed), executor)
    return rebalance(request, seed, executor, labels)


def _nearly_fair(part: Request, executor: Executor, seed: int) -> Solution | None:
    """Search a part, with one more node of slack if it cannot be split without."""
    looser = part._replace(promises=part.promises.with_room(0, slack=1))
    return _attempt(part, seed, executor) or _attempt(looser, seed, executor)


def _split_freely(
    request: Request, seed: int, executor: Executor, parents: Ints
) -> Solution:
    """Split each parent by its own modularity, as far as the promises allow."""

    def search(part: Request, own: Executor) -> Solution | None:
        alone = _by_itself(part.network)
        return _attempt(
            part._replace(network=alone, objective=Modularity(1)), seed, own
        )

    count = int(parents.max()) + 1
    finer = count + _split(request, parents, 0, search, executor)
    # A bound on the whole partition may allow only some parents to be split.
    while not request.accepts(labels := np.where(parents < count, finer, parents)):
        count //= 2
    return Solution(labels, 0.0, 0.0)


def _attempt(part: Request, seed: int, executor: Executor) -> Solution | None:
    with suppress(Infeasible):
        if not refute(part.promises, part.network):
            return leiden(part, seed, executor)
    return None


def _split(
    request: Request,
    parents: Ints,
    room: float,
    search: Callable[[Request, Executor], Solution | None],
    executor: Executor,
) -> Ints:
    """Search each parent by itself, on all threads. One that fails stays whole."""
    # The ties that a group keeps are judged only over the whole graph.
    local = request.promises.only(lambda p: not (p.needs_groups and p.needs_ties))
    promises, members = local.with_room(room), []
    work = _budget(request) / graph_size(request.network)
    queue: TaskQueue[Solution | None] = TaskQueue(executor, parallel=True)
    for nodes, network in _subnetworks(request.network, parents):
        part = request._replace(
            network=network, promises=promises.among(nodes), order=np.arange(len(nodes))
        )
        # A small graph by itself would get far more than its share of the work.
        share = _SPLITTING_EFFORT * work * graph_size(network) / _budget(part)
        queue.submit(partial(search, part._replace(effort=share * request.effort)))
        members.append(nodes)
    labels, count = np.empty(len(parents), np.int32), 0
    for nodes in members:
        own, used = renumber(found.labels) if (found := queue.next_result()) else (0, 1)
        labels[nodes], count = count + own, count + used
    return labels


def _budget(request: Request) -> float:
    return leiden_budget(first_level(request.network, 1), constrained=True).base


def _subnetworks(network: Network, labels: Ints) -> Iterator[tuple[Ints, Network]]:
    """Yield each community's nodes and edges, with the strengths of the whole graph."""
    (indptr, neighbors, weights, *_), n = network, len(labels)
    position = np.empty(n, np.int32)
    # SciPy's indexing would hold two more copies of the whole graph.
    for label, nodes in by_label(np.arange(n), labels):
        position[nodes] = np.arange(len(nodes))
        degrees = indptr[nodes + 1] - indptr[nodes]
        starts = np.append(0, degrees.cumsum())
        entries = np.arange(starts[-1]) + (indptr[nodes] - starts[:-1]).repeat(degrees)
        inner = np.flatnonzero(labels[neighbors[entries]] == label)
        own = weights[: len(inner)] if is_uniform(network) else weights[entries[inner]]
        rows = inner.searchsorted(starts), position[neighbors[entries[inner]]], own
        strengths = map_strengths(network, partial(np.take, indices=nodes))
        yield nodes, Network(*rows, *strengths, network.total, 0.0)


def _by_itself(network: Network) -> Network:
    """Return a subnetwork with the strengths that its own edges give it."""
    strength = to_scipy(edges_of(network), len(network.out_strength)).sum(axis=1) / 2
    total = float(strength.sum()) or 1.0
    return network._replace(out_strength=strength, in_strength=strength, total=total)
