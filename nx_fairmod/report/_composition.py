"""Who is in each community, under the names that reports and plots show."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from .._convert import Attr, Missing, Source, read_attributes
from .._convert.attributes import label_of
from .._convert.messages import show_count
from .._convert.partitions import read_named_partition
from .._display import captions
from .._kernels.structures.arrays import NONE, Bools, Floats, Ints
from .._kernels.structures.membership import group_sizes, is_counts, node_sizes
from ..measures import _scores as scores

_ALL = slice(None)


class Composition(NamedTuple):
    """A partition and its groups. Groups are numbered by falling size."""

    labels: Ints
    codes: Ints
    communities: list[Hashable]
    groups: list[Hashable]
    table: scores.CountTable
    #: What the attribute is called, if it has a name.
    label: Hashable = None

    @property
    def of_people(self) -> bool:
        """Whether `codes` holds the counts of people in each node."""
        return is_counts(self.codes)

    @property
    def noun(self) -> str:
        """What the sizes count, in the plural."""
        return "people" if self.of_people else "nodes"

    @property
    def ignored(self) -> Bools:
        """Which nodes have no group."""
        return np.zeros(len(self.codes), bool) if self.of_people else self.codes == NONE

    def under(self, labels: Ints, communities: list[Hashable]) -> "Composition":
        """Return the same groups in another partition."""
        table = scores.count_table(labels, self.codes)
        return self._replace(labels=labels, communities=communities, table=table)

    def show_size(self, count: int) -> str:
        """Return ``3 nodes`` or ``3 people``."""
        return show_count(count, "person" if self.of_people else "node", self.noun)

    @property
    def sizes(self) -> Ints:
        """The size of each community, nodes without a group included."""
        return np.bincount(self.labels, node_sizes(self.codes)).astype(np.int64)

    @property
    def overall_shares(self) -> Floats:
        """Each group's share of the nodes that have a group."""
        return self.table.group_sizes / max(int(self.table.group_sizes.sum()), 1)

    def least_fair_first(self) -> Ints:
        """Return the communities by rising fairness ratio, then by falling size."""
        ratios = scores.community_ratios(self.table)
        order: Ints = np.lexsort((-self.table.community_sizes, ratios))
        return order

    def notable(self, limit: int) -> Ints:
        """Return the least fair communities and the largest, by falling size."""
        return some_of(self.sizes, self.least_fair_first(), limit)

    def counts(self, rows: Ints | slice = _ALL) -> Ints:
        """Return the group counts of some communities; all may not fit in memory."""
        community, group, count, *_ = self.table
        shape = len(self.communities), len(self.groups)
        table = scipy.sparse.csr_array((count, (community, group)), shape, np.int64)
        return np.asarray(table[rows].toarray())

    def shares(self, rows: Ints | slice = _ALL) -> Floats:
        """Return the group shares of some communities; NaN if none is counted."""
        counted = self.table.community_sizes[rows, None]
        return np.asarray(self.counts(rows) / np.where(counted > 0, counted, np.nan))

    def furthest_off(self, rows: Ints) -> Ints:
        """Return the group that sets each community's ratio; the largest on ties."""
        shares, overall = self.shares(rows), self.overall_shares
        ratios = np.minimum(shares, overall) / np.maximum(shares, overall)
        groups: Ints = ratios.argmin(axis=1)
        return groups

    def worst(self) -> tuple[int, int]:
        """Return the community and the group that set the fairness ratio."""
        rows = self.least_fair_first()[:1]
        return int(rows[0]), int(self.furthest_off(rows)[0])

    def mixes(self, rows: Ints, fills: int) -> Floats:
        """Return the network's shares, then some rows', folded into so many fills."""
        shares = np.nan_to_num(np.vstack([self.overall_shares, self.shares(rows)]))
        return np.add.reduceat(shares, np.arange(min(fills, len(self.groups))), axis=1)

    def legend(self, fills: int) -> list[str]:
        """Return a name for each fill; the last stands for all groups from there on."""
        names, named = captions(self.groups), fills - 1
        if len(names) > fills:
            names[named:] = [f"{len(names) - named:,} other groups"]
        return names


def some_of(sizes: Ints, worst_first: Ints, limit: int) -> Ints:
    """Return up to `limit` rows by falling size: the worst, and the largest."""
    by_size = np.argsort(-sizes, kind="stable")
    wanted = [*worst_first[: limit // 2], *by_size[:limit]]
    rows: Ints = by_size[np.isin(by_size, list(dict.fromkeys(wanted))[:limit])]
    return rows


def read_compositions(
    source: Source, communities: Any, attr: Attr, missing: Missing
) -> list[Composition]:
    """Read a partition and each attribute, keeping the user's names for both."""
    attributes = read_attributes(source, attr, missing)
    labels, names = read_named_partition(source, communities)
    compositions, single = [], label_of(source, attr)
    for codes, groups, label in attributes:
        order = np.argsort(-group_sizes(codes), kind="stable")
        if is_counts(codes):
            codes = codes[:, order]
        else:
            codes = np.append(np.argsort(order), NONE)[codes]
        groups, table = [groups[i] for i in order], scores.count_table(labels, codes)
        label = single if label is None else label
        compositions.append(Composition(labels, codes, names, groups, table, label))
    return compositions
