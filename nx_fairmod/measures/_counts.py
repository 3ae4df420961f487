"""The table of groups by communities, which most measures start from."""

from .._convert import (
    Attr,
    Graph,
    Missing,
    Partition,
    read_attributes,
    read_partition,
    wrap,
)
from . import _scores as scores


def read_count_tables(
    G: Graph, communities: Partition, attr: Attr, missing: Missing
) -> list[scores.CountTable]:
    """Return, for each attribute, the count of each group in each community."""
    source = wrap(G)
    attributes = read_attributes(source, attr, missing)
    labels = read_partition(source, communities)
    return [scores.count_table(labels, groups.codes) for groups in attributes]
