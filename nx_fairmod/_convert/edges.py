"""Check edge weights and build the `Network` that kernels read."""

import math
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from .._kernels.arrays import Floats, Ints
from .._kernels.network import Network
from .graphs import MAX_EDGES, Edges, Source, check_index_range
from .messages import show
from .values import as_float

_NUMBERS = (Real, Decimal, np.bool_)


class Reading(NamedTuple):
    """A graph's arrays, and the facts about it that the arrays leave out."""

    network: Network
    directed: bool
    #: Distinct edges of positive weight: parallel edges count once.
    edge_count: int


def read_network(source: Source, weight: Any) -> Reading:
    """Return the graph as arrays that do not depend on the order of its edges."""
    matrix, directed = _adjacency(source, source.edges(weight))
    check_index_range(matrix.nnz, MAX_EDGES, "edges")
    edge_count, total = matrix.nnz, float(matrix.data.sum())
    out_strength, in_strength = matrix.sum(axis=1), matrix.sum(axis=0)
    if not directed:
        out_strength = in_strength = (out_strength + in_strength) / 2
    loops = matrix.diagonal()
    if loops.any():
        matrix = matrix - scipy.sparse.diags_array(loops)
    links = matrix + matrix.T
    network = Network(
        links.indptr.astype(np.int64),
        links.indices.astype(np.int32, copy=False),
        links.data,
        out_strength,
        in_strength,
        total or 1.0,
        float(loops.sum()),
    )
    return Reading(network, directed, edge_count)


def _adjacency(source: Source, edges: Edges) -> tuple[Any, bool]:
    """Return the canonical sparse matrix; only its upper triangle if undirected."""
    weights = _checked_weights(source, edges)
    # Modularity ignores the unit of the weights. A power of two rounds nothing,
    # and keeps products of weights clear of overflow and underflow.
    weights = np.ldexp(weights, -math.frexp(weights.max(initial=0.0))[1])
    tails, heads = edges.tails, edges.heads
    if not edges.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    shape = len(source), len(source)
    # This sums parallel edges, which csr_array alone fails to do in SciPy 1.13.0.
    matrix = scipy.sparse.coo_array((weights, (tails, heads)), shape=shape).tocsr()
    matrix.eliminate_zeros()
    return matrix, edges.directed


def _checked_weights(source: Source, edges: Edges) -> Floats:
    if edges.weights is None:
        return np.ones(len(edges.tails))
    weights = _as_floats(edges.weights)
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


def _as_floats(values: Any) -> Floats:
    """Return float64 values, with NaN for anything that is no real number."""
    is_array = isinstance(values, np.ndarray)
    kinds = {values.dtype.type} if is_array else set(map(type, values))
    if all(issubclass(kind, _NUMBERS) for kind in kinds):
        try:
            return np.asarray(values, np.float64)
        except (OverflowError, ValueError):
            pass  # the slow path finds the value at fault
    return np.array(
        [as_float(v) if isinstance(v, _NUMBERS) else np.nan for v in values]
    )
