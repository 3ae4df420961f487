"""Audits and comparisons of partitions that a person can read."""

from .._promises.base import Violation
from ._audit import fairness_report
from ._comparison import CommunityComparison, compare_communities
from ._cores import community_cores
from ._report import FairnessReport

__all__ = [
    "CommunityComparison",
    "FairnessReport",
    "Violation",
    "community_cores",
    "compare_communities",
    "fairness_report",
]
