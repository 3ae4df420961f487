"""Measures of how fair a partition is."""

from ._balance import balance, proportional_balance
from ._chance import FairnessTestResult, fairness_test
from ._proportion import (
    average_wasserstein_distance,
    fairness_modularity,
    fairness_ratio,
    protected_group_network,
)
from ._ties import group_modularity, tie_ratio

__all__ = [
    "FairnessTestResult",
    "average_wasserstein_distance",
    "balance",
    "fairness_modularity",
    "fairness_ratio",
    "fairness_test",
    "group_modularity",
    "proportional_balance",
    "protected_group_network",
    "tie_ratio",
]
