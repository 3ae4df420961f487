"""Warn when a small group is what limits the number of communities."""

import numpy as np

from .._convert.messages import Either, FairnessWarning, Message, show_count, warn
from .._kernels.runtime.executor import Executor
from .._kernels.runtime.jit import Runner
from .._kernels.structures.arrays import NONE, Ints
from .._kernels.structures.membership import is_counts
from .._kernels.structures.network import graph_size
from .constraints.ratio import smallest_group
from .initial import quick_louvain
from .problem import new_context
from .request import Request

#: Communities under this share of the largest, such as isolates, would be absorbed
#: whatever the groups' sizes.
_NEGLIGIBLE_SHARE = 1 / 20


def warn_of_small_group(request: Request, labels: Ints) -> None:
    """Warn if the graph has more communities than some group has members."""
    promises = request.promises
    if promises.ratio.slack or promises.sizes.n_communities or not promises.ratio:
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
    level = request.objective.first_level(request.network)
    return quick_louvain(new_context(level, 0, executor), level)
