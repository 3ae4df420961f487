"""Decide whether any partition at all meets limits on size and number."""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.sparse

from ..._kernels.structures.arrays import Floats, Ints
from ..._promises.bounds import ShareBounds
from ..._search.parallel import Tick
from ..integer_program import Infeasible, Rows, no_tick, solve_integer_program
from .counts import count_range, fair_sizes, split_evenly

_Program = Callable[[ShareBounds, Ints, Ints], list[Rows]]

#: The largest program. The solver's time before its first branch grows quickly with
#: its size.
_MAX_UNKNOWNS, _MAX_ENTRIES = 5_000, 200_000
#: The solver can spend hours on one node of branch and bound. This is the one limit by
#: the clock, so a seed may not repeat where it is reached.
_solve = partial(solve_integer_program, max_nodes=1_000, max_seconds=30.0)


def solve_quotas(
    bounds: ShareBounds, ignored: int, wanted: int, tick: Tick = no_tick
) -> Ints | None:
    """Return counts that keep the limits, in about `wanted` communities.

    Returns None if the question is too hard, and raises `Infeasible` if there are
    none. The unknowns are, for each fair size, the number of communities of that
    size and their total count of each group. Splitting the totals evenly gives
    fair communities, so nothing is lost by not listing communities one by one.
    """
    sizes = fair_sizes(bounds, 0, bounds.limits.max_size)
    totals = np.append(bounds.group_sizes, ignored)
    distances = abs(sizes - bounds.group_sizes.sum() / wanted)
    nearest = distances.argsort(kind="stable")

    def solve(make_rows: _Program, among: Ints) -> Ints | None:
        """Solve with these sizes only; that proves nothing unless they are all."""
        rows = make_rows(bounds, sizes[among], totals)
        cost = np.zeros(rows[0][0].shape[1])
        cost[: len(among)] = distances[among] / len(among)
        try:  # any solution will do, hence the gap
            found = _solve(cost, rows, gap=1, tick=tick)
        except Infeasible:
            if len(among) == len(sizes):
                raise
            return None
        return None if found is None else found.x

    most = max(_MAX_UNKNOWNS // (len(totals) + 1), 1)
    choices = [nearest[: max(most // 5, 1)]]
    if len(sizes) > len(choices[0]):
        # A far smaller program often gives the proof, or shows which sizes to use.
        among = np.sort(nearest[: max(_MAX_ENTRIES // (2 * len(totals)), 1)])
        if (numbers := solve(_relaxation, among)) is not None:
            used = among[numbers > 0]
            choices.append(used)
            gaps = abs(sizes[:, None] - sizes[used]).min(axis=1)
            nearest = gaps.argsort(kind="stable")
        choices.append(nearest[:most])
    for among in map(np.sort, choices):
        if (x := solve(_constraints, among)) is not None:
            numbers, counts = x[: len(among)], x[len(among) :].reshape(len(among), -1)
            by_size = zip(numbers, counts, strict=True)
            rows = [split_evenly(row, number) for number, row in by_size if number]
            return np.vstack(rows)
    return None


def solve_part_quotas(
    bounds: ShareBounds, ignored: int, tick: Tick = no_tick
) -> Ints | None:
    """Return the counts of each of the `part_sizes`, as `solve_quotas` does."""
    sparse, (least, most) = scipy.sparse, np.transpose(bounds.limits.part_sizes)
    totals = np.append(bounds.group_sizes, ignored)
    each_part, own = sparse.eye_array(len(least)), np.eye(len(totals))[:-1]
    counted = own.sum(axis=0)

    def per_part(rows: Floats) -> scipy.sparse.csr_array:
        return sparse.kron(each_part, rows, "csr")

    by_group = sparse.kron(
        np.ones((1, len(least))), sparse.eye_array(len(totals)), "csr"
    )
    rows: list[Rows] = [
        (by_group, totals, totals),
        (per_part(np.ones((1, len(totals)))), least, most),
        (per_part(own - np.outer(bounds.low, counted)), -bounds.slack, np.inf),
        (per_part(own - np.outer(bounds.high, counted)), -np.inf, bounds.slack),
    ]
    if by_group.shape[1] > _MAX_UNKNOWNS:
        return None
    found = _solve(np.zeros(by_group.shape[1]), rows, tick=tick)
    return None if found is None else found.x.reshape(len(least), -1)


def _count_bounds(bounds: ShareBounds, sizes: Ints) -> tuple[Ints, Ints]:
    """Return each size's least and greatest counts, with ignored nodes last."""
    low, high = count_range(bounds, sizes)
    low = np.column_stack([low, (bounds.limits.min_size - sizes).clip(0)])
    return low, np.column_stack([high, bounds.limits.max_size - sizes])


def _relaxation(bounds: ShareBounds, sizes: Ints, totals: Ints) -> list[Rows]:
    """Return constraints on the numbers alone: each group by itself can be placed."""
    low, high = _count_bounds(bounds, sizes)
    counted, number = totals[:-1].sum(), bounds.limits.n_communities
    rows = [
        (low.T, -np.inf, totals),
        (high.T, totals, np.inf),
        (sizes[None], counted, counted),
        (np.ones((1, len(sizes))), number, number or np.inf),
    ]
    return [(scipy.sparse.csr_array(matrix), lo, hi) for matrix, lo, hi in rows]


def _constraints(bounds: ShareBounds, sizes: Ints, totals: Ints) -> list[Rows]:
    """Return constraints on the numbers and then the counts."""
    sparse, limits, width = scipy.sparse, bounds.limits, len(totals)
    low, high = _count_bounds(bounds, sizes)
    each_size, each_cell = sparse.eye_array(len(sizes)), sparse.eye_array(low.size)
    size_of_cell = sparse.kron(each_size, np.ones((width, 1)))
    counted = sparse.kron(each_size, np.append(np.ones(width - 1), 0)[None])
    by_group = sparse.kron(np.ones((1, len(sizes))), sparse.eye_array(width))

    def rows(numbers: object, counts: object) -> scipy.sparse.csr_array:
        return sparse.hstack([sparse.csr_array(numbers), sparse.csr_array(counts)])

    def times(bounds: Ints) -> scipy.sparse.csr_array:
        return sparse.diags_array(-bounds.ravel().astype(float)) @ size_of_cell

    fewest, most = limits.n_communities, limits.n_communities or np.inf
    return [
        (rows(times(low), each_cell), 0, np.inf),
        (rows(times(high), each_cell), -np.inf, 0),
        (rows(sparse.diags_array(-sizes.astype(float)), counted), 0, 0),
        (rows((width, len(sizes)), by_group), totals, totals),
        (rows(np.ones((1, len(sizes))), (1, low.size)), fewest, most),
    ]
