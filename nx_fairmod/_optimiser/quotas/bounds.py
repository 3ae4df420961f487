"""The limits of a request, as bounds on the share of each group."""

from typing import NamedTuple

from ..._kernels.structures.arrays import Floats, Ints
from ..._kernels.structures.membership import group_sizes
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


def share_bounds(groups: Ints, promises: Promises) -> ShareBounds:
    """Return the bounds on a graph with these groups."""
    sizes, ratio = group_sizes(groups), promises.ratio
    return ShareBounds(
        promises.sizes, sizes, *share_range(sizes, ratio.min_ratio, ratio.slack)
    )
