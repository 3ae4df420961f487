"""The table of groups by communities, which most measures start from."""

from .._convert import (
    Attr,
    Graph,
    Missing,
    Partition,
    read_groups,
    read_partition,
    wrap,
)
from . import _scores as scores


def read_count_table(
    G: Graph, communities: Partition, attr: Attr, missing: Missing
) -> scores.CountTable:
    """Return the count of each group in each community."""
    source = wrap(G)
    groups = read_groups(source, attr, missing)
    return scores.count_table(read_partition(source, communities), groups.codes)
