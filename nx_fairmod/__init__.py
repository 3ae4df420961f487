"""Fair community detection: communities that mirror the whole network."""

from .measures import (
    average_wasserstein_distance,
    fairness_modularity,
    fairness_ratio,
    protected_group_network,
)

__version__ = "0.1.0"

__all__ = [
    "average_wasserstein_distance",
    "fairness_modularity",
    "fairness_ratio",
    "protected_group_network",
]
