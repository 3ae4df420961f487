"""Fair community detection: communities that mirror the whole network."""

from . import plot
from .dendrogram import FairDendrogram
from .generators import fair_lfr_graph, knn_graph
from .greedy import fair_greedy_dendrogram, fair_greedy_modularity_communities
from .measures import (
    average_wasserstein_distance,
    fairness_modularity,
    fairness_ratio,
    protected_group_network,
)
from .other_measures import balance, group_modularity, proportional_balance
from .report import FairnessReport, fairness_report

__version__ = "0.1.0"

__all__ = [
    "FairDendrogram",
    "FairnessReport",
    "average_wasserstein_distance",
    "balance",
    "fair_greedy_dendrogram",
    "fair_greedy_modularity_communities",
    "fair_lfr_graph",
    "fairness_modularity",
    "fairness_ratio",
    "fairness_report",
    "group_modularity",
    "knn_graph",
    "plot",
    "proportional_balance",
    "protected_group_network",
]
