"""Connect the pieces of each unit by paths, so that a search can keep it connected.

Paths compete for nodes. As in the routing of circuits by negotiated congestion, a node
that two of them want gets dearer, until all but one have found another way.
"""

import numpy as np

from .._kernels.multilevel.levels import renumber
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import NONE, Bools, Floats, Ints
from .._kernels.structures.components import spanning_forest
from .._kernels.structures.csr import CSR, to_scipy
from .must_link import unit_places

#: After this many rounds, a unit that is still in pieces makes the search fail.
_ROUNDS = 8


def connect_units(
    edges: CSR, units: Ints, pinned: Ints, guide: Ints, executor: Executor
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
    for _ in range(_ROUNDS):
        joined, contested = units, np.zeros(n, bool)
        for ends in (firsts[keys == key] for key in found[counts > 1]):
            executor.tick()
            root, places = ends[0], unit_places(pinned, joined)
            rival = (places != places[root]) & (
                np.minimum(places, places[root]) != NONE
            )
            outside = (guide != guide[root]) | rival
            taken = outside & ((np.bincount(joined)[joined] > 1) | (places != NONE))
            # Each of these outweighs any number of the one before.
            faults = 1.0 * outside + taken + (rival & (pinned != NONE))
            costs = np.where(joined == joined[root], 1 / n, prices + n**faults)
            on_path = _shortest_paths(edges, costs, ends)
            contested |= on_path & rival
            merged = np.isin(joined, joined[on_path & ~rival])
            joined = np.where(merged, joined[root], joined)
        if not contested.any():
            break
        prices[contested] = 4 * (prices[contested] + n)
    return renumber(joined)[0]


def _shortest_paths(edges: CSR, costs: Floats, ends: Ints) -> Bools:
    """Return the nodes on the cheapest paths from the first of `ends` to the others."""
    from scipy.sparse.csgraph import dijkstra

    links = to_scipy(edges._replace(values=costs[edges.columns]), len(costs))
    parents = dijkstra(links, indices=ends[0], return_predecessors=True)[1]
    on_path = np.arange(len(costs)) == ends[0]
    while len(ends := ends[~on_path[ends]]):
        on_path[ends], ends = True, parents[ends]
    return np.asarray(on_path)
