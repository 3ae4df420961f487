"""The limits of a request, as bounds on the share of each group."""

from typing import NamedTuple

import numpy as np

from ..._kernels.structures.arrays import NONE, Floats, Ints
from ..._kernels.structures.membership import group_sizes, is_counts
from ..constraints.ratio import share_range
from ..constraints.sizes import SizeLimits
from ..promises import Promises


class ShareBounds(NamedTuple):
    """The limits, with each group's least and greatest share of a community.

    Tables of counts have one column per group, and a last one for ignored nodes.
    """

    limits: SizeLimits
    group_sizes: Ints
    low: Floats
    high: Floats
    slack: float


def uncounted(groups: Ints) -> int:
    """Return the number of nodes that are in no group."""
    return int(
        np.count_nonzero(~groups.any(axis=1) if is_counts(groups) else groups == NONE)
    )


def share_bounds(groups: Ints, promises: Promises) -> ShareBounds:
    """Return the bounds on a graph with these groups."""
    sizes, ratio = group_sizes(groups), promises.ratio
    return ShareBounds(
        promises.sizes, sizes, *share_range(sizes, ratio.min_ratio, ratio.slack)
    )
