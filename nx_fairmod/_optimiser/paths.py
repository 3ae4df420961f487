"""Connect the pieces of each unit by paths, so that a search can keep it connected.

Paths compete for nodes. As in the routing of circuits by negotiated congestion, a node
that two of them want gets dearer, until all but one have found another way.
"""

import numpy as np
import scipy.sparse

from .._kernels.multilevel.levels import renumber
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Bools, Floats, Ints
from .._kernels.structures.components import spanning_forest
from .._kernels.structures.csr import CSR, to_scipy
from .must_link import unit_places

#: How often to choose paths again, while some are in each other's way.
ROUNDS = 8


def connect_units(
    edges: CSR, units: Ints, pinned: Ints, pairs: Ints, guide: Ints, executor: Executor
) -> Ints:
    """Return the units, each joined with short paths between its pieces.

    A path leaves its community in `guide` only if it must, and then avoids other units.
    """
    n = len(units)
    pieces, components = (
        spanning_forest(edges, labels.astype(np.int32), executor).pieces
        for labels in (units, np.zeros(n))
    )
    firsts = np.unique(pieces, return_index=True)[1]
    keys = units[firsts] * np.int64(n) + components[firsts]
    found, counts = np.unique(keys, return_counts=True)
    prices = np.ones(n)
    for _ in range(ROUNDS):
        joined, contested = units, np.zeros(n, bool)
        for ends in (firsts[keys == key] for key in found[counts > 1]):
            executor.tick()
            root, places = ends[0], unit_places(pinned, joined)
            rival = (places != places[root]) & (places != NONE) & (places[root] != NONE)
            outside = (guide != guide[root]) | rival
            taken = outside & ((np.bincount(joined)[joined] > 1) | (places != NONE))
            # Each of these outweighs any number of the one before.
            faults = 1.0 * outside + taken + (rival & (pinned != NONE))
            costs = np.where(joined == joined[root], 1 / n, prices + n**faults)
            on_path = _shortest_paths(edges, costs, ends)
            contested |= on_path & rival
            merged = np.isin(joined, joined[on_path & ~rival])
            joined = np.where(merged, joined[root], joined)
        contested[pairs[np.equal(*joined[pairs.T])]] = True  # they must be apart
        if not contested.any():
            break
        prices[contested] = 4 * (prices[contested] + n)
    return renumber(joined)[0]


def part_pairs(edges: CSR, units: Ints, pairs: Ints, labels: Ints) -> Ints:
    """Give another community a path to one node of each pair that shares a label."""
    from scipy.sparse.csgraph import dijkstra

    n, joined = len(labels), pairs[np.equal(*labels[pairs.T])]
    costs = 1.0 + n * (np.bincount(units)[units] > 1)
    costs[pairs] += n
    # Node n + v stands for v as the start of a path into another community.
    tails, heads = to_scipy(edges, n).tocoo(copy=True).coords
    tails += n * (labels[tails] != labels[heads])
    links = scipy.sparse.csr_matrix((costs[heads], (tails, heads)), (2 * n, 2 * n))
    options = {"return_predecessors": True, "min_only": True}
    lengths, parents, starts = dijkstra(links, indices=n + np.arange(n), **options)
    ends = joined[np.arange(len(joined)), lengths[joined].argmin(axis=1)]
    of_unit = labels[np.unique(units, return_index=True)[1]]
    while len(ends := np.unique(ends[(ends < n) & (starts[ends] >= 0)])):
        of_unit[units[ends]], ends = labels[starts[ends] - n], parents[ends]
    return of_unit[units]


def _shortest_paths(edges: CSR, costs: Floats, ends: Ints) -> Bools:
    """Return the nodes on the cheapest paths from the first of `ends` to the others."""
    from scipy.sparse.csgraph import dijkstra

    links = to_scipy(edges._replace(values=costs[edges.columns]), len(costs))
    parents = dijkstra(links, indices=ends[0], return_predecessors=True)[1]
    on_path = np.arange(len(costs)) == ends[0]
    while len(ends := ends[~on_path[ends]]):
        on_path[ends], ends = True, parents[ends]
    return np.asarray(on_path)
