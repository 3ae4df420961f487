"""Users' graphs, groups and partitions to and from arrays, with every check."""

from .attributes import read_attributes, read_search_attributes
from .edges import read_network
from .graphs import Communities, Graph, Source, wrap
from .groups import Attr, Groups, Missing, read_groups
from .partitions import Partition, read_partition

__all__ = [
    "Attr",
    "Communities",
    "Graph",
    "Groups",
    "Missing",
    "Partition",
    "Source",
    "read_attributes",
    "read_groups",
    "read_network",
    "read_partition",
    "read_search_attributes",
    "wrap",
]
