"""Pictures of partitions. They need matplotlib, which loads on first use."""

from ._composition import composition, subcommunities
from ._curves import frontier, merge_history
from ._flows import flows
from ._network import network

__all__ = [
    "composition",
    "flows",
    "frontier",
    "merge_history",
    "network",
    "subcommunities",
]
