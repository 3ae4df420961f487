"""Who belongs to which protected group, in either of two forms.

*Codes* are one group for each node, or NONE. *Counts* are a table with a row for each
node, which holds that many people of each group.
"""

import math

import numpy as np

from .arrays import NONE, Ints


def is_counts(membership: Ints) -> bool:
    """Return whether `membership` holds counts and not codes."""
    return membership.ndim == 2


def group_sizes(membership: Ints) -> Ints:
    """Return the size of each group."""
    if is_counts(membership):
        return np.asarray(membership.sum(axis=0))
    return np.bincount(membership[membership != NONE])


def node_sizes(membership: Ints) -> Ints:
    """Return what each node adds to the size of its community."""
    if is_counts(membership):
        return np.asarray(membership.sum(axis=1))
    return np.ones(len(membership), np.int64)


def size_scale(membership: Ints) -> float:
    """Return what a person counts for, so that an average node counts about 1.

    It is a power of two, so that sums stay exact.
    """
    mean = node_sizes(membership).mean() if is_counts(membership) else 1.0
    return 2.0 ** -round(math.log2(mean))


def group_totals(labels: Ints, membership: Ints) -> Ints:
    """Return the count of each group in each community, with a row for each."""
    count = int(labels.max(initial=NONE)) + 1
    if is_counts(membership):
        sums = [np.bincount(labels, column, count) for column in membership.T]
        return np.column_stack(sums).astype(np.int64)
    counted, width = membership != NONE, int(membership.max(initial=NONE)) + 1
    cells = labels[counted] * np.int64(width) + membership[counted]
    return np.bincount(cells, minlength=count * width).reshape(count, width)
