"""The limits of a request, as bounds on the share of each group."""

from typing import NamedTuple

from ..._convert.limits import Limits
from ..._kernels.structures.arrays import Floats, Ints
from ..._kernels.structures.membership import group_sizes
from ..constraints.ratio import share_range


class ShareBounds(NamedTuple):
    """The limits, with each group's least and greatest share of a community.

    Tables of counts have one column per group, and a last one for ignored nodes.
    """

    limits: Limits
    group_sizes: Ints
    low: Floats
    high: Floats
    slack: float


def share_bounds(groups: Ints, limits: Limits) -> ShareBounds:
    """Return the bounds on a graph with these groups."""
    sizes = group_sizes(groups)
    return ShareBounds(
        limits, sizes, *share_range(sizes, limits.min_ratio, limits.slack)
    )
