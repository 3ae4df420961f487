"""Warn when a result keeps the ratio in a way that the caller may not want."""

from collections.abc import Hashable

import numpy as np

from .._convert.messages import Either, FairnessWarning, Message, show_count, warn
from .._convert.values import as_float
from .._kernels.runtime.executor import Executor
from .._kernels.runtime.jit import Runner
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.membership import is_counts
from .._kernels.structures.network import graph_size
from .constraints.ratio import smallest_group
from .initial import quick_louvain
from .objective import Cut
from .problem import new_context
from .request import Request
from .verify import fair_communities

#: Communities under this share of the largest, such as isolates, would be absorbed
#: whatever the groups' sizes.
_NEGLIGIBLE_SHARE = 1 / 20
#: A ratio under this share of another is over a tenth below it.
CLEARLY_BELOW = 0.9
#: This many distinct numbers are more likely a quantity than the codes of groups.
_MANY_NUMBERS = 10


def warn_of_caveats(request: Request, labels: Ints) -> None:
    """Issue each warning that applies to a result, whose labels have no gaps."""
    if request.promises.ratio:
        _warn_of_small_group(request, labels)
        # Parts are meant to share out every node, with or without edges.
        if not isinstance(request.objective, Cut):
            _warn_of_isolates(request, labels)


def _warn_of_isolates(request: Request, labels: Ints) -> None:
    """Warn if the communities are clearly unfair without their isolates."""
    linked, ratio = np.diff(request.network.indptr) > 0, request.promises.ratio
    if linked.all() or not linked.any():
        return
    bounds = CLEARLY_BELOW * ratio.min_ratio, ratio.slack
    attributes = (codes[linked] for codes in request.promises.attributes)
    if not all(fair_communities(c, labels[linked], *bounds).all() for c in attributes):
        message = Message(
            "the communities reach `min_ratio={:g}` only by counting {} no neighbour; "
            "among the other nodes, the fairness ratio is below {:g}. If isolates "
            "should not count, {}",
            ratio.min_ratio,
            show_count(int((~linked).sum()), "node that has", "nodes that have"),
            bounds[0],
            Either("remove them from G", "pass --drop-isolates"),
        )
        warn(message, FairnessWarning)


def _warn_of_small_group(request: Request, labels: Ints) -> None:
    """Warn if the graph has more communities than some group has members."""
    promises = request.promises
    if promises.ratio.slack or promises.sizes.n_communities:
        return
    groups, name, size = smallest_group(promises.groups)
    counted = slice(None) if is_counts(groups.codes) else groups.codes != NONE
    if 2 * np.count_nonzero(np.bincount(labels[counted])) < size:
        return
    plain = _plain_labels(request)
    sizes = np.bincount(plain)
    natural = np.count_nonzero(sizes > max(1, _NEGLIGIBLE_SHARE * sizes.max()))
    if size < natural and request.value(labels) < request.value(plain):
        members = f"has only {show_count(size, 'member')}"
        if is_counts(groups.codes):
            members = f"is in only {show_count(size, 'node')}"
        message = Message(
            "group {} {} and every community needs one, so there can be at "
            "most {}; without fairness there would be about {}. {}",
            name,
            members,
            size,
            natural,
            _advice(groups.names),
        )
        warn(message, FairnessWarning)


def _advice(groups: list[Hashable]) -> Message:
    """Return the ways round a small group. `slack` is none: it leaves single nodes."""
    advice = Message(
        "Bound an average in place of the ratio, as with `max_awd=0.1`; "
        "pool small groups; or {} and pass `missing='ignore'`",
        Either("give them the value None", "name them with --missing-value"),
    )
    if np.isfinite(list(map(as_float, groups))).sum() < _MANY_NUMBERS:
        return advice
    bands = Either("as with pandas.qcut(values, 3)", "with --bands")
    return Message("If the groups are a quantity, make bands, {}. ", bands) + advice


def _plain_labels(request: Request) -> Ints:
    """Return a quick partition that ignores the groups."""
    executor = Executor(Runner(graph_size(request.network)), lambda: None)
    level = request.objective.first_level(request.network)
    return quick_louvain(new_context(level, 0, executor), level)[0]
