"""Choose a number of communities, where the promises rule out small ones.

If most communities of a start are too small ever to be allowed, the first to grow large
enough absorbs the rest. A search for a fixed number of them cannot end that way.
"""

from dataclasses import replace

import numpy as np

from .._exact.quotas.counts import least_fair_size
from .._exact.quotas.planner import CountPlanner
from .._kernels.structures.arrays import Ints
from .._kernels.structures.membership import node_sizes
from .._search.loop import optimise
from .._search.partition import Partition
from .._search.presets import choose_preset
from .._search.problem import Solution
from .._search.search import Search
from .._search.starts import tree_parts
from .request import Request
from .translate import new_problem

#: Communities this many times the least size have room to follow the edges.
_ROOMY = 1.4
#: If no more than this many communities fit at all, that number is tried too.
_FEW = 8
#: More communities than this add little modularity.
_PLENTY = 24
#: Under the ratio alone, a search that found this many needs no fixed number.
_ENOUGH = 3


def try_fixed_numbers(search: Search, request: Request, start: Ints, seed: int) -> None:
    """Offer `search` the results of quick searches for some numbers of communities."""
    executor = search.context.executor
    for count in _numbers_to_try(search, start):
        promises = request.promises.with_limits(n_communities=count)
        problem = new_problem(request._replace(promises=promises), executor)
        assert isinstance(problem.planner, CountPlanner)
        # The request does not depend on this number, so no proof is worth waiting for.
        problem = problem._replace(planner=replace(problem.planner, solves=False))
        fixed = Search(problem, 0, seed, executor)
        optimise(fixed, choose_preset(problem), tree_parts(fixed, 1.0))
        if fixed.best is not None:
            search.evaluate(fixed.best.labels)


def _numbers_to_try(search: Search, start: Ints) -> list[int]:
    """Return the numbers of communities to try, if more than the best's would fit."""
    planner, best = search.problem.planner, search.best
    assert isinstance(planner, CountPlanner)
    limits = planner.promises.sizes
    if limits.n_communities:
        return []
    if best is None:  # as where nodes are kept apart, so that one community will not do
        return [search.min_communities] * (search.min_communities > limits.fewest)
    present = np.count_nonzero(np.bincount(best.labels))
    if present >= (_PLENTY if limits.min_size > 1 else _ENOUGH):
        return []
    sizes = np.bincount(start, node_sizes(planner.promises.attributes[0]))
    least = max(least_fair_size(planner.promises), 1)
    most, counts = min(limits.total // least, len(start)), set()
    # Without a least size, the edges keep a larger number down.
    too_small = least > np.median(sizes[start])
    if too_small and (limits.min_size > 1 or most <= _PLENTY):
        counts.add(min(round(most / _ROOMY), _PLENTY))
        counts.update([most] if most <= _FEW else [])
    elif present == 1 and _is_worth_dividing(search, start):
        # This happens at a high resolution, where tiny communities are seldom fair.
        count = min(most, len(sizes))
        while count > 1 and planner.dealt([count]) is None:
            count = int(count / _ROOMY)
        counts.add(count)
    return sorted(count for count in counts if count > present)


def _is_worth_dividing(search: Search, start: Ints) -> bool:
    """Return whether the start beats the incumbent, if constraints are left aside.

    It does not on a star, which has no communities even without them.
    """
    plain = Partition.open(search.context, search.level, start, int(start.max()) + 1)
    plain.compute_margins()
    return Solution(start, 0.0, plain.score).beats(search.best)
