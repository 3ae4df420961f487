"""The two forms in which a graph hands over its edges, and quick ways to fill them."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from operator import contains, itemgetter
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from .._kernels.structures.arrays import Floats, Ints
from .._kernels.structures.symmetry import is_symmetric

#: So many Python objects stay in the processor's cache while they are converted.
_BATCH = 1024
#: Integer nodes index a table if it needs at most this many entries for each node.
_MAX_SPREAD = 16


class Edges(NamedTuple):
    """Edges by node position, with their weights as the user gave them."""

    tails: Ints
    heads: Ints
    weights: Any  # None if every edge counts 1
    directed: bool


class Adjacency(NamedTuple):
    """Sorted, symmetric rows without loops. The arrays may be the caller's own."""

    indptr: Ints
    neighbors: Ints
    #: Positive, and the largest is moderate; a single one if all are the same.
    weights: Floats


def is_moderate(weight: float) -> bool:
    """Return whether products of such weights stay clear of overflow and underflow."""
    return bool(2.0**-32 < weight < 2.0**32)


def compressed(weights: Any) -> Floats:
    """Return the weights as floats, and only the first if all are the same."""
    if len(weights) and weights[0] == weights[-1] and weights.min() == weights.max():
        weights = weights[:1].copy()
    return _kernel_ready(weights, np.float64)


def _kernel_ready(values: Any, dtype: type) -> NDArray[Any]:
    """Copy only if kernels, which see a read-only array as another type, need it."""
    return np.require(values, dtype, ["C", "ALIGNED", "WRITEABLE", "E"])


def neighbor_positions(
    nodes: Sequence[Any], rows: list[dict[Hashable, Any]], tails: Ints, directed: bool
) -> Ints:
    """Return the position in `nodes` of each key of each row of a NetworkX graph.

    `tails` gives the row of each.
    """

    def batches() -> Iterator[list[Any]]:
        keys = chain.from_iterable(rows)
        return iter(lambda: list(islice(keys, _BATCH)), [])

    integers = set(map(type, nodes)) in ({int}, {np.int64})
    if integers and min(nodes) >= 0 and max(nodes) < _MAX_SPREAD * len(nodes):
        table = np.full(max(nodes) + 1, -1, np.int32)
        table[nodes] = np.arange(len(nodes))
        with suppress(TypeError, OverflowError):  # an edge may name node 1 as 1.0
            return table.take(_stacked(batches())[1].view(np.uint32))
    if not directed:
        heads = _other_ends(rows, tails)
        if np.count_nonzero(heads == tails) == sum(map(contains, rows, nodes)):
            return heads
    position = {node: i for i, node in enumerate(nodes)}
    # The extra key makes itemgetter return a tuple even for a batch of one.
    found = (list(itemgetter(*keys, keys[0])(position)[:-1]) for keys in batches())
    return _stacked(found)[1]


def _other_ends(rows: list[dict[Hashable, Any]], tails: Ints) -> Ints:
    """Pair off the two entries of each edge, which share one dictionary of data.

    Sorting their addresses is three times as quick as looking up each node. An entry
    without exactly one partner comes back as a loop, as in some views and subclasses.
    """
    data = np.fromiter(chain.from_iterable(map(dict.values, rows)), object, len(tails))
    addresses = np.frombuffer(data.tobytes(), np.uintp).astype(np.int64)
    bits = len(tails).bit_length()
    order = np.sort(addresses << bits | np.arange(len(tails))) & (1 << bits) - 1
    starts = np.flatnonzero(np.diff(addresses[order], prepend=0, append=0))
    pairs = starts[:-1][np.diff(starts) == 2]
    first, second, heads = order[pairs], order[pairs + 1], tails.copy()
    heads[first], heads[second] = tails[second], tails[first]
    return heads


def igraph_adjacency(graph: Any) -> Adjacency:
    """Return the rows of a simple, undirected, unweighted ``igraph.Graph``."""
    rows = map(graph.neighbors, range(graph.vcount()))  # which igraph keeps sorted
    return Adjacency(*_stacked(rows), np.ones(1))


def igraph_ends(graph: Any) -> tuple[Ints, Ints]:
    """Return the tail and the head of every edge of an ``igraph.Graph``."""
    nodes = range(graph.vcount())

    def incidences(mode: str) -> tuple[Ints, Ints]:
        indptr, edges = _stacked(graph.incident(node, mode) for node in nodes)
        return edges, np.repeat(np.arange(len(nodes), dtype=np.int32), np.diff(indptr))

    tails = np.full(graph.ecount(), len(nodes), np.int32)
    heads = np.zeros_like(tails)
    found = incidences("out")  # both ends, if the graph is undirected
    np.minimum.at(tails, *found)
    np.maximum.at(heads, *(incidences("in") if graph.is_directed() else found))
    return tails, heads


def _stacked(rows: Iterable[list[int]]) -> tuple[Ints, Ints]:
    """Return where each row starts, and all their items.

    Taking one short list at a time, which stays in the processor's cache, costs half
    the time and a tenth of the memory of igraph's ``get_edgelist``. Of all the ways
    to unbox integers, type "I" is the quickest.
    """
    bounds, items = [0], array("I")
    for row in rows:
        items.fromlist(row)
        bounds.append(len(items))
    return np.array(bounds, np.int64), np.frombuffer(items, np.int32)


def row_sums(indptr: Ints, values: Floats) -> Floats:
    """Return the sum of each row's `values`."""
    sums, filled = np.zeros(len(indptr) - 1), np.diff(indptr) > 0
    sums[filled] = np.add.reduceat(values, indptr[:-1][filled])
    return sums


def canonical(matrix: Any) -> Any:
    """Return a sparse matrix as sorted rows or columns, without duplicates."""
    if matrix.format in ("csr", "csc") and matrix.has_canonical_format:
        return matrix
    entries = matrix.tocoo()
    data = entries.data
    if data.dtype != bool:  # whose duplicates add up to True, as in SciPy
        # Widen first: duplicates of a narrow type would overflow when summed.
        data = data.astype(np.result_type(data.dtype, np.float64), copy=False)
    where = entries.row, entries.col
    return scipy.sparse.coo_array((data, where), shape=matrix.shape).tocsr()


def matrix_adjacency(matrix: Any) -> Adjacency | None:
    """Return a canonical matrix's own rows, if they are an `Adjacency` as they are."""
    if not matrix.nnz or not np.can_cast(matrix.dtype, np.float64):
        return None
    rows = Adjacency(
        _kernel_ready(matrix.indptr, np.int64),
        _kernel_ready(matrix.indices[: matrix.nnz], np.int32),
        compressed(matrix.data[: matrix.nnz]),
    )
    usable = rows.weights.min() > 0 and is_moderate(rows.weights.max())
    return rows if usable and is_symmetric(*rows) else None


def matrix_edges(matrix: Any) -> Edges:
    """Return a canonical matrix's entries; those of one triangle if it is symmetric."""
    directed = bool((matrix != matrix.T).nnz)
    entries = matrix.tocoo(copy=False)
    keep = slice(None) if directed else entries.row <= entries.col
    return Edges(entries.row[keep], entries.col[keep], entries.data[keep], directed)
