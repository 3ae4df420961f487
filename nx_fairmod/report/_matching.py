"""Match the communities of two partitions, by the Hungarian method.

Each search for an augmenting path touches only what it reaches. SciPy's solver takes
time in rows times columns however sparse the graph is, and cannot be interrupted.
"""

import math
from heapq import heappop, heappush
from itertools import count

import numpy as np

from .._kernels.structures.arrays import NONE, Ints
from ..measures._scores import count_table


def best_matching(old: Ints, new: Ints, n_new: int) -> Ints:
    """Return the old community of each new one, or NONE, so that most nodes stay."""
    olds, news, shared, old_sizes, new_sizes = count_table(old, new)
    # A pair that shares more nodes than its two communities share with all others is in
    # every best matching. That usually leaves little to search for.
    sure = shared > old_sizes[olds] + new_sizes[news] - 2 * shared
    left = ~np.isin(olds, olds[sure]) & ~np.isin(news, news[sure])
    matching = _Matching(olds[left], news[left], shared[left], n_new)
    for row in np.unique(olds[left]).tolist():
        matching.add(row)
    match = np.array(matching.row_of, np.int64)
    match[news[sure]] = olds[sure]
    return match


class _Matching:
    """The best matching of the rows added so far, with dual variables that prove it.

    No edge outweighs its row's profit plus its column's price, and a matched edge
    equals them. An unmatched row or column has 0.
    """

    def __init__(self, rows: Ints, columns: Ints, weights: Ints, width: int) -> None:
        order = np.lexsort((-weights, rows))  # each row's heaviest edges first
        self.columns: list[int] = columns[order].tolist()
        self.weights: list[int] = weights[order].tolist()
        self.starts: list[int] = [0, *np.bincount(rows).cumsum().tolist()]
        height = len(self.starts) - 1
        self.column_of, self.profits = [NONE] * height, [0.0] * height
        self.row_of, self.prices = [NONE] * width, [0.0] * width

    def add(self, start: int) -> None:
        """Take in one more row, and shift others along the cheapest path from it."""
        self.profits[start] = self.weights[self.starts[start]]
        cost, row, column, reached = self._cheapest_path(start)
        for other, (distance, _) in reached.items():
            if distance < cost:
                self.profits[other] -= cost - distance
                if other != start:
                    self.prices[self.column_of[other]] += cost - distance
        while row != NONE:
            if column != NONE:
                self.row_of[column] = row
            self.column_of[row], column = column, self.column_of[row]
            row = reached[row][1]

    def _cheapest_path(
        self, start: int
    ) -> tuple[float, int, int, dict[int, tuple[float, int]]]:
        """Run Dijkstra's search until a row takes a free column, or gives up its own.

        Returns the cost, that row, its new column or NONE, and the distance and
        predecessor of each row that was reached.
        """
        cost, end, turn = math.inf, (start, NONE), count()
        reached, queue = {start: (0.0, NONE)}, [(0.0, next(turn), start)]
        while queue and queue[0][0] < cost:
            distance, _, row = heappop(queue)
            if distance > reached[row][0]:
                continue
            if (unmatched := distance + self.profits[row]) < cost:
                cost, end = unmatched, (row, NONE)
            for edge in range(self.starts[row], self.starts[row + 1]):
                if (further := unmatched - self.weights[edge]) >= cost:
                    break
                column = self.columns[edge]
                further += self.prices[column]
                if (owner := self.row_of[column]) == NONE:
                    cost, end = further, (row, column)
                elif owner not in reached or further < reached[owner][0]:
                    reached[owner] = further, row
                    heappush(queue, (further, next(turn), owner))
        return cost, *end, reached
