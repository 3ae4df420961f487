"""Warn when a result keeps its promises in a way that the caller may not want."""

from collections.abc import Sequence

import numpy as np

from .._convert.messages import Either, FairnessWarning, Message, show_count, warn
from .._kernels.runtime.executor import Executor
from .._kernels.runtime.jit import Runner
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.membership import is_counts
from .._kernels.structures.network import graph_size
from .._promises.base import Candidate
from .._promises.min_ratio import smallest_group, ways_round
from .._search.louvain import quick_louvain
from .._search.objective import Cut
from .._search.problem import new_context
from .request import Request

#: Communities under this share of the largest, such as isolates, would be absorbed
#: whatever the groups' sizes.
_NEGLIGIBLE_SHARE = 1 / 20
#: A group is blamed only if the communities are this share of the most that it allows.
_NEAR_LIMIT = 0.75


def warn_of_caveats(results: Sequence[tuple[Request, Ints]]) -> None:
    """Issue each kind of warning once, for the first result that it applies to."""
    results = [(request, labels) for request, labels in results if len(labels)]
    for caveat in _small_group, _isolates:
        if message := next(filter(None, (caveat(*result) for result in results)), None):
            warn(message, FairnessWarning)


def _isolates(request: Request, labels: Ints) -> Message | None:
    """Say if the communities clearly break a promise without their isolates."""
    network, promises = request.network, request.promises
    linked = np.diff(network.indptr) > 0
    # Parts are meant to share out every node, with or without edges.
    if isinstance(request.objective, Cut):
        return None
    candidate = Candidate(network, promises.groups, labels)
    padded = [promise for promise in promises if promise.padding(candidate, linked)]
    if not padded:
        return None
    return Message(
        "the communities reach {} only by counting {} no neighbour; the other "
        "nodes miss it by more than a tenth. If isolates should not count, {}",
        padded[0].describe(),
        show_count(int((~linked).sum()), "node that has", "nodes that have"),
        Either("remove them from G", "pass --drop-isolates"),
    )


def _small_group(request: Request, labels: Ints) -> Message | None:
    """Say if the graph has more communities than some group has members."""
    promises = request.promises
    if not promises.ratio or promises.ratio.slack or promises.sizes.n_communities:
        return None
    groups, name, size = smallest_group(promises.groups)
    counted = slice(None) if is_counts(groups.codes) else groups.codes != NONE
    if np.count_nonzero(np.bincount(labels[counted])) < int(_NEAR_LIMIT * size):
        return None
    plain = _plain_labels(request)
    sizes = np.bincount(plain)
    natural = np.count_nonzero(sizes > max(1, _NEGLIGIBLE_SHARE * sizes.max()))
    if size < natural and request.value(labels) < request.value(plain):
        members = f"has only {show_count(size, 'member')}"
        if is_counts(groups.codes):
            members = f"is in only {show_count(size, 'node')}"
        return Message(
            "group {} {} and every community needs one, so there can be at "
            "most {}; without fairness, a quick search finds {} sizeable ones. {}",
            name,
            members,
            size,
            natural,
            ways_round(groups),
        )
    return None


def _plain_labels(request: Request) -> Ints:
    """Return a quick partition that ignores the groups."""
    executor = Executor(Runner(graph_size(request.network), brief=True), lambda: None)
    level = request.objective.first_level(request.network)
    return quick_louvain(new_context(level, 0, executor), level)[0]
