"""Counts that several promises check a partition by."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse

from .._kernels.structures.arrays import Ints


def inner_links(indptr: Ints, columns: Ints, labels: Ints) -> tuple[Ints, Ints]:
    """Return the compressed rows of the links that lie within communities."""
    inside = np.repeat(labels, np.diff(indptr)) == labels[columns]
    return np.append(0, inside.cumsum(dtype=np.int32))[indptr], columns[inside]


def components(indptr: Ints, columns: Ints) -> Ints:
    """Return each node's connected component."""
    from scipy.sparse.csgraph import connected_components

    n, ones = len(indptr) - 1, np.broadcast_to(1.0, len(columns))
    links = scipy.sparse.csr_array((ones, columns, indptr.astype(np.int32)), (n, n))
    # The links are symmetric, so "strong" gives the same without a transposed copy.
    return np.asarray(connected_components(links, connection="strong")[1])


def by_label(nodes: Ints, labels: Ints) -> Iterator[tuple[int, Ints]]:
    """Yield each of the `labels` once, with the nodes that have it."""
    order = labels.argsort(kind="stable")
    found, starts = np.unique(labels[order], return_index=True)
    return zip(found.tolist(), np.split(nodes[order], starts[1:]), strict=False)
