"""Audits and comparisons of partitions that a person can read."""

from ._audit import fairness_report
from ._compare import compare_communities
from ._comparison import CommunityComparison
from ._report import FairnessReport

__all__ = [
    "CommunityComparison",
    "FairnessReport",
    "compare_communities",
    "fairness_report",
]
