"""The limits of a request, as bounds on the share of each group."""

from typing import NamedTuple

import numpy as np

from ..._kernels.structures.arrays import NONE, Floats, Ints
from ..._kernels.structures.membership import group_sizes, is_counts
from ..constraints.ratio import share_range
from ..constraints.shares import Shares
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
    absent = ~groups.any(axis=1) if is_counts(groups) else groups == NONE
    return int(np.count_nonzero(absent))


def share_bounds(promises: Promises, attribute: int) -> ShareBounds:
    """Return the bounds that the ratio and the shares set on one attribute."""
    ratio, shares = promises.ratio, promises[Shares]
    sizes = group_sizes(promises.attributes[attribute])
    low, high, slack = share_range(sizes, ratio.min_ratio, ratio.slack or shares.slack)
    if shares:
        least, most = shares.eased_range(attribute)
        low, high = np.maximum(low, least), np.minimum(high, most)
    return ShareBounds(promises.sizes, sizes, low, high, slack)
