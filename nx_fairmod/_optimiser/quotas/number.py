"""Choose a number of communities, where the promises rule out small ones.

If most communities of a start are too small ever to be allowed, the first to grow large
enough absorbs the rest. A search for a fixed number of them cannot end that way.
"""

import numpy as np

from ..._kernels.structures.arrays import Ints
from ..._kernels.structures.membership import node_sizes
from ..parameters import QUOTAS
from ..partition import Partition
from ..problem import Solution
from ..search import Search
from .counts import least_fair_size


def candidate_k(search: Search, start: Ints) -> list[int]:
    """Return the numbers of communities to try, if more than the best's would fit."""
    planner, best = search.problem.planner, search.best
    assert planner is not None
    limits = planner.promises.sizes
    if limits.n_communities:
        return []
    if best is None:  # as where nodes are kept apart, so that one community will not do
        return [search.min_communities] * (search.min_communities > limits.fewest)
    present = np.count_nonzero(np.bincount(best.labels))
    if present >= (QUOTAS.plenty if limits.min_size > 1 else QUOTAS.enough):
        return []
    sizes = np.bincount(start, node_sizes(planner.promises.attributes[0]))
    least = max(least_fair_size(planner.promises), 1)
    most, counts = min(limits.total // least, len(start)), set()
    # Without a least size, the edges keep a larger number down.
    too_small = least > np.median(sizes[start])
    if too_small and (limits.min_size > 1 or most <= QUOTAS.plenty):
        counts.add(min(round(most / QUOTAS.roomy_factor), QUOTAS.plenty))
        counts.update([most] if most <= QUOTAS.few else [])
    elif present == 1 and _is_worth_dividing(search, start):
        # This happens at a high resolution, where tiny communities are seldom fair.
        count = min(most, len(sizes))
        while count > 1 and planner.dealt([count]) is None:
            count = int(count / QUOTAS.roomy_factor)
        counts.add(count)
    return sorted(count for count in counts if count > present)


def _is_worth_dividing(search: Search, start: Ints) -> bool:
    """Return whether the start beats the incumbent, if constraints are left aside.

    It does not on a star, which has no communities even without them.
    """
    plain = Partition.open(search.context, search.level, start, int(start.max()) + 1)
    plain.compute_margins()
    return Solution(start, 0.0, plain.score).beats(search.best)
