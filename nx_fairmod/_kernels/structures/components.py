"""The connected components ("pieces") of communities, and their spanning forest."""

from typing import NamedTuple

import numpy as np

from ..runtime.executor import Executor
from ..runtime.jit import unsigned
from .arrays import NONE, Ints
from .csr import CSR, row_range


class Forest(NamedTuple):
    """By node: its piece, numbered from 0, and its parent, which is NONE for a root."""

    pieces: Ints
    parents: Ints


def spanning_forest(edges: CSR, labels: Ints, executor: Executor) -> Forest:
    """Return a breadth-first forest over the edges within communities."""
    executor.tick()
    forest = Forest(
        np.full(len(labels), NONE, np.int32), np.empty(len(labels), np.int32)
    )
    executor.run(_grow, edges, labels, forest, np.empty(len(labels), np.int32))
    return forest


def _grow(edges: CSR, labels: Ints, forest: Forest, queue: Ints) -> None:
    pieces, parents = forest
    count = 0
    for root in range(len(labels)):
        if pieces[root] != NONE:
            continue
        pieces[root], parents[root], queue[0], head, tail = count, NONE, root, 0, 1
        while head < tail:
            v = queue[head]
            for i in row_range(edges, v):
                u = unsigned(edges.columns[i])
                if pieces[u] == NONE and labels[u] == labels[root]:
                    pieces[u], parents[u], queue[tail] = count, v, u
                    tail += 1
            head += 1
        count += 1
