"""What promises ask of the counts in each community, as plain numbers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._kernels.structures.arrays import Floats, Ints

#: A range gives up at most this share of its width, or no community would fit it.
_MOST_ROOM = 0.8


@dataclass(frozen=True)
class Limits:
    """Limits on the number and sizes of communities. `Counts` measures people."""

    #: The size of the whole graph.
    total: int
    #: 0 if a community may consist of nodes that hold nobody.
    min_size: int
    max_size: int
    #: 0 leaves the number free.
    n_communities: int = 0
    #: For parts and teams: the least and greatest size of each, in order.
    part_sizes: tuple[tuple[int, int], ...] = ()

    @property
    def fewest(self) -> int:
        """The fewest communities that the limits allow."""
        return self.n_communities or -(-self.total // self.max_size)


class ShareBounds(NamedTuple):
    """The limits, with each group's least and greatest share of a community.

    Tables of counts have one column per group, and a last one for ignored nodes.
    """

    limits: Limits
    group_sizes: Ints
    low: Floats
    high: Floats
    slack: float

    def within(self, low: Floats, high: Floats, slack: float) -> "ShareBounds":
        """Return the bounds that keep these as well."""
        low, high = np.maximum(self.low, low), np.minimum(self.high, high)
        return self._replace(low=low, high=high, slack=slack)

    def with_room(self, room: float) -> Floats:
        """Return the least and the greatest shares, each moved inwards by `room`."""
        shares = self.group_sizes / self.group_sizes.sum()
        ends = np.array([self.low, self.high])
        reach = np.minimum(room, _MOST_ROOM * abs(shares - ends))
        return np.where((ends > 0) & (ends < 1), ends + [[1], [-1]] * reach, ends)
