"""Fair community detection: communities that mirror the whole network."""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from . import other_measures as other_measures
from . import plot
from ._compat import register_aliases as _register_aliases
from ._convert.kinds import Counts, Separately
from ._convert.messages import FairnessWarning
from .dendrogram import FairDendrogram
from .frontier import FrontierPoint, fairness_frontier
from .generators import fair_lfr_graph, knn_graph
from .greedy import fair_greedy_dendrogram, fair_greedy_modularity_communities
from .io import read_graph
from .io._roster import read_roster
from .leiden import fair_leiden_communities, fair_louvain_communities
from .measures import (
    FairnessTestResult,
    average_wasserstein_distance,
    balance,
    fairness_modularity,
    fairness_ratio,
    fairness_test,
    group_modularity,
    proportional_balance,
    protected_group_network,
    tie_ratio,
)
from .nested import fair_leiden_partitions, fair_louvain_partitions
from .partition import fair_partition
from .rebalance import rebalance_communities
from .report import (
    CommunityComparison,
    FairnessReport,
    Violation,
    community_cores,
    compare_communities,
    fairness_report,
)
from .teams import Teams, form_teams

_register_aliases()

__version__ = "0.5.3"

__all__ = [
    "CommunityComparison",
    "Counts",
    "FairDendrogram",
    "FairnessReport",
    "FairnessTestResult",
    "FairnessWarning",
    "FrontierPoint",
    "Separately",
    "Teams",
    "Violation",
    "average_wasserstein_distance",
    "balance",
    "community_cores",
    "compare_communities",
    "fair_greedy_dendrogram",
    "fair_greedy_modularity_communities",
    "fair_leiden_communities",
    "fair_leiden_partitions",
    "fair_lfr_graph",
    "fair_louvain_communities",
    "fair_louvain_partitions",
    "fair_partition",
    "fairness_frontier",
    "fairness_modularity",
    "fairness_ratio",
    "fairness_report",
    "fairness_test",
    "form_teams",
    "group_modularity",
    "knn_graph",
    "plot",
    "proportional_balance",
    "protected_group_network",
    "read_graph",
    "read_roster",
    "rebalance_communities",
    "tie_ratio",
]


def __getattr__(name: str) -> _ModuleType:
    """Import `estimator` on first use, since it needs scikit-learn."""
    if name == "estimator":
        return _import_module(".estimator", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
