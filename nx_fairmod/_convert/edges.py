"""Check edge weights and build the `Network` that kernels read."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from .._kernels.structures.arrays import Floats, Ints
from .._kernels.structures.network import Network
from .adjacency import Adjacency, Edges, compressed, is_moderate, row_sums
from .graphs import MAX_EDGES, Source, SparseSource, check_index_range
from .messages import show
from .values import as_floats


class Reading(NamedTuple):
    """A graph's arrays, and the facts about it that the arrays leave out."""

    network: Network
    directed: bool
    #: Distinct edges of positive weight: parallel edges count once.
    edge_count: int
    #: The caller's weights are the network's times two to this power.
    exponent: int = 0


class ArraySource(SparseSource):
    """A graph that is in arrays already, whose strengths need not match its edges."""

    def __init__(self, reading: Reading) -> None:
        super().__init__(scipy.sparse.csr_array((len(reading.network.indptr) - 1,) * 2))
        self.reading = reading


def read_network(source: Source, weight: Any) -> Reading:
    """Return the graph as arrays that do not depend on the order of its edges."""
    if isinstance(source, ArraySource):
        return source.reading
    given = source.adjacency(weight)
    if isinstance(given, Adjacency):
        check_index_range(len(given.neighbors) // 2, MAX_EDGES, "edges")
        return _undirected(given, np.zeros(len(source)))

    directed, (matrix, unit, exponent) = given.directed, _summed(source, given)
    del given  # to keep the peak of memory low
    check_index_range(matrix.nnz, MAX_EDGES, "edges")
    if not directed:
        return _undirected(*_links(matrix, unit))._replace(exponent=exponent)
    strengths = unit * matrix.sum(axis=1), unit * matrix.sum(axis=0)
    network = _network(*_links(matrix, unit), *strengths)
    return Reading(network, True, matrix.nnz, exponent)


def _summed(source: Source, edges: Edges) -> tuple[Any, float, int]:
    """Return the matrix, the weight that 1 in it stands for, and any exponent.

    An undirected graph has only the upper triangle.
    """
    weights, unit, exponent = compressed(checked_weights(source, edges)), 1.0, 0
    if not is_moderate(most := weights.max(initial=0.0)):
        # Modularity ignores the unit of the weights, and a power of two rounds nothing.
        exponent = math.frexp(most)[1]
        weights = np.ldexp(weights, -exponent)
    if len(weights) == 1:  # counts take half the room, and add up exactly
        unit = float(weights[0])
        weights = np.full(len(edges.tails), unit > 0, np.int32)
    tails, heads = edges.tails, edges.heads
    if not edges.directed and (tails > heads).any():
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    shape = len(source), len(source)
    # The conversion sums parallel edges.
    matrix = scipy.sparse.coo_array((weights, (tails, heads)), shape=shape).tocsr()
    matrix.eliminate_zeros()
    return matrix, unit, exponent


def _links(matrix: Any, unit: float) -> tuple[Adjacency, Floats]:
    """Return the weight between every two nodes, and that of each node's loop."""
    loops = matrix.diagonal()
    if loops.any():
        matrix = matrix - scipy.sparse.diags_array(loops, dtype=loops.dtype)
    matrix = matrix + matrix.T
    weights = compressed(matrix.data)
    weights *= unit
    neighbors = matrix.indices.astype(np.int32, copy=False)
    return Adjacency(matrix.indptr.astype(np.int64), neighbors, weights), unit * loops


def _undirected(rows: Adjacency, loops: Floats) -> Reading:
    if len(rows.weights) == 1:
        linked = np.diff(rows.indptr) * rows.weights
    else:
        linked = row_sums(rows.indptr, rows.weights)
    strength = linked / 2 + loops
    edge_count = len(rows.neighbors) // 2 + int(np.count_nonzero(loops))
    return Reading(_network(rows, loops, strength, strength), False, edge_count)


def _network(rows: Adjacency, loops: Floats, out: Floats, into: Floats) -> Network:
    indptr, neighbors, weights = rows
    if len(weights) == 1:
        weights = np.broadcast_to(weights[0], len(neighbors))
    total = float(out.sum()) or 1.0
    return Network(indptr, neighbors, weights, out, into, total, float(loops.sum()))


def checked_weights(source: Source, edges: Edges) -> Floats:
    """Return the edges' weights as floats; a single one stands for all."""
    if edges.weights is None:
        return np.ones(1)
    weights = as_floats(edges.weights)
    usable = (weights > 0) & (weights < np.inf)
    # A Fraction or Decimal too small for a float must not pass for an absent edge.
    zeros = np.flatnonzero(weights == 0)
    usable[zeros] = _take(edges.weights, zeros) == 0
    bad = np.flatnonzero(~usable)
    if len(bad):
        first = bad[0]
        tail, head = source.nodes[edges.tails[first]], source.nodes[edges.heads[first]]
        others = f", and {len(bad) - 1} more edges do" if len(bad) > 1 else ""
        raise ValueError(
            f"edge ({show(tail)}, {show(head)}) has the unusable weight "
            f"{show(edges.weights[first])}{others}. A weight must be a finite, "
            "non-negative number that a float can hold: correct it, or "
            f"{source.how_to_drop_weights}"
        )
    return weights


def _take(values: Any, positions: Ints) -> Any:
    if isinstance(values, np.ndarray):
        return values[positions]
    return np.array([values[i] for i in positions.tolist()], object)
