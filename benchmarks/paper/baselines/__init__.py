"""Our implementations of the four fair clustering methods the paper compares with.

Each takes groups coded 0 to r - 1 and returns one label per point, below `k`.
"""

from .bfkm import balanced_fair_kmeans
from .fce import fair_clustering_ensemble, kmeans_ensemble
from .fscn import fair_spectral_clustering
from .vfc import variational_fair_ncut

__all__ = [
    "balanced_fair_kmeans",
    "fair_clustering_ensemble",
    "fair_spectral_clustering",
    "kmeans_ensemble",
    "variational_fair_ncut",
]
