"""The graph at one level of the search, and aggregation to the next."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..runtime.executor import Executor
from ..runtime.jit import jitable
from ..structures.accumulator import merge_rows
from ..structures.arrays import Floats, Ints, sum_by
from ..structures.csr import CSR, positions_by_key
from ..structures.network import Network, edges_of, map_strengths, node_count


class Level(NamedTuple):
    """A graph whose nodes stand for sets of the original nodes."""

    edges: CSR
    out_strength: Floats
    in_strength: Floats
    #: By node: the original nodes in it.
    sizes: Ints
    #: The resolution over the total weight.
    scaled_resolution: float


def first_level(network: Network, resolution: float) -> Level:
    """Return the graph itself as a level."""
    return Level(
        edges_of(network),
        network.out_strength,
        network.in_strength,
        np.ones(node_count(network), np.int64),
        resolution / network.total,
    )


def first_nodes(level: Level, n: int) -> Level:
    """Return a level of `n` nodes without the unused ends of its arrays."""
    (indptr, columns, values), out, into, sizes, resolution = level
    edges = CSR(indptr[: n + 1], columns[: indptr[n]], values[: indptr[n]])
    return Level(edges, out[:n], into[:n], sizes[:n], resolution)


def renumber(labels: Ints) -> tuple[Ints, int]:
    """Close the gaps in `labels`, and return them with their number."""
    numbers = np.bincount(labels := labels.astype(np.intp)).astype(np.int32)
    [present] = numbers.nonzero()
    numbers[present] = np.arange(len(present))
    return numbers.take(labels), len(present)


def aggregate(
    level: Level, parts: Ints, executor: Executor, members: CSR | None = None
) -> Level:
    """Return the level with one node for each part; `members` lists their nodes."""
    members = members or positions_by_key(parts, int(parts.max()) + 1, executor)
    count = len(members.indptr) - 1
    totals = executor.start(partial(sum_nodes, level, parts, count), len(parts))
    edges = merge_rows(level.edges, members, parts, count, True, executor)
    return Level(edges, *totals(), level.scaled_resolution)


def sum_nodes(level: Level, labels: Ints, count: int) -> tuple[Floats, Floats, Ints]:
    """Return both strengths and the size of each of `count` sets of nodes."""
    labels = labels.astype(np.intp)  # or NumPy would widen them for each sum
    out, into = map_strengths(level, lambda strength: sum_by(labels, strength, count))
    return out, into, sum_by(labels, level.sizes, count).astype(np.int64)


@jitable
def expected(level: Level, v: int, out_strength: float, in_strength: float) -> float:
    """Return the weight that the null model puts between `v` and a set of nodes."""
    both_ways = (
        level.out_strength[v] * in_strength + level.in_strength[v] * out_strength
    )
    weight: float = level.scaled_resolution * both_ways
    return weight
