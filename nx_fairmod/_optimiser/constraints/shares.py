"""Bounds that the caller chooses on some groups' shares of every community."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np

from ..._convert import Groups, Source
from ..._convert.lookup import suggest
from ..._convert.messages import Message, show
from ..._convert.options import check_number
from ..._kernels.structures.arrays import Floats
from ..._kernels.structures.membership import group_sizes
from ..._kernels.structures.network import Network, node_count
from .promise import Promise, Setting, proved
from .ratio import eased, ratio_constraint
from .totals import Sums

if TYPE_CHECKING:
    from ..promises import Promises

_Ranges: TypeAlias = Mapping[Any, Sequence[float | None]]
#: Some groups' least and greatest shares, or a list of those for `Separately`.
ShareRanges: TypeAlias = _Ranges | Sequence[_Ranges]


@dataclass(frozen=True, eq=False)
class Shares(Promise):
    """The promised range of each group's share, which a count may miss by `slack`."""

    keywords, also_reads = ("shares",), ("slack",)
    on_counts = replaces_ratio = True

    #: By attribute: a row of each group's least share, and a row of its greatest.
    ranges: tuple[Floats, ...] = ()
    slack: float = 0.0
    #: The argument, as the caller would type it.
    text: str = ""

    @classmethod
    def read(
        cls,
        source: Source,
        attributes: list[Groups],
        shares: Any = None,
        slack: Any = 0,
    ) -> Self:
        """Return the promise that the arguments make."""
        if shares is None or not len(source):
            return cls()
        each = list(shares) if isinstance(shares, list | tuple) else [shares]
        if not all(isinstance(given, Mapping) for given in each):
            text = "`shares` must map groups to bounds, as in {}, not be {}"
            raise TypeError(Message(text, "{'f': (0.3, 0.6)}", show(shares)))
        if len(each) != len(attributes) or not any(each):
            text = "`shares` must name a group, and have one mapping for each attribute"
            raise ValueError(
                Message(text + " of `attr`, which has {}", len(attributes))
            )
        ranges = tuple(map(_read_ranges, attributes, each))
        return cls(ranges, float(slack), show(shares))

    def __bool__(self) -> bool:
        return bool(self.ranges)

    def describe(self) -> Message:
        """Return the bounds and any slack, as arguments."""
        slack = Message(" (`slack={:g}`)", self.slack) if self.slack else ""
        return Message("`shares={}`", self.text) + slack

    def advice(self) -> Message:
        """Return how to loosen them."""
        return Message("widen `shares`")

    def refute(self, promises: "Promises", network: Network) -> None:
        """Refuse a range that the whole graph lies outside, by more than any slack."""
        count = promises.sizes.n_communities or node_count(network)
        leeway = self.slack * (count + 0.5)  # the half covers any rounding
        for groups, (low, high) in zip(promises.groups, self.ranges, strict=True):
            sizes = group_sizes(groups.codes)
            most, least = (sizes + leeway) / sizes.sum(), (sizes - leeway) / sizes.sum()
            for i in np.flatnonzero((most < low) | (least > high))[:1]:
                text = "group {} is {:.4g}% of `G`, so some community must break {}"
                found = show(groups.names[i]), 100 * sizes[i] / sizes.sum()
                raise proved(Message(text, *found, self.describe()))

    def eased_range(self, attribute: int) -> tuple[Floats, Floats]:
        """Return an attribute's least and greatest shares, as kernels use them."""
        low, high = self.ranges[attribute].tolist()
        least = [share * (1 - eased(share, 1)) for share in low]
        return np.array(least), np.array([s * (1 + eased(s, -1)) for s in high])

    def constraint(self, setting: Setting) -> Sums:
        """Return the constraint of a ratio that is as narrow, but with these bounds."""
        low, high = np.hstack(list(map(self.eased_range, range(len(self.ranges)))))
        sums = ratio_constraint(setting.attributes, 1 - min(high - low), self.slack)
        sums.bounds = sums.bounds._replace(low=low, high=high)
        return sums


def _read_ranges(groups: Groups, given: Mapping[Any, Any]) -> Floats:
    ranges = np.array([np.zeros(len(groups.names)), np.ones(len(groups.names))])
    for group, ends in given.items():
        if group not in groups.names:
            text = "`shares` names {}, which is not a group; {}"
            raise ValueError(Message(text, show(group), suggest(group, groups.names)))
        name = Message("each bound of `shares` on {}", show(group))
        if not (isinstance(ends, tuple | list | np.ndarray) and len(ends) == 2):
            text = "`shares` must give {} a pair (least, greatest), not {}"
            raise TypeError(Message(text, show(group), show(ends)))
        column = ranges[:, groups.names.index(group)]
        for i, end in enumerate(ends):
            column[i] = i if end is None else check_number(name, end, high=1)
        if column[0] > column[1]:
            text = "`shares` gives {} a least share of {:g}, above its greatest of {:g}"
            raise ValueError(Message(text, show(group), *column))
    return ranges
