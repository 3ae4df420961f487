"""The NetworkX backend ``"fairmod"``. NetworkX calls these functions; users do not."""

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx

import nx_fairmod

from ._convert import Communities

#: NetworkX 3.7's default, which it passes on as if the caller had chosen it.
_DEFAULT_THETA = 0.01


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Decline ordinary calls, so that no existing program changes its meaning."""
    return "attr" in kwargs or "it needs the protected groups, as attr="


def convert_from_nx(G: nx.Graph, **options: Any) -> nx.Graph:
    """Return `G` itself, so that every call reads its current attributes."""
    # There is no copy to go stale. Detaching the cache that NetworkX is about to
    # fill spares users its warning about stale copies on every later call.
    cache = getattr(G, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("fairmod", None)
    return G


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """Return `result`, which already is what NetworkX would return."""
    return result


def greedy_modularity_communities(
    G: nx.Graph,
    weight: Any = None,
    resolution: float = 1,
    cutoff: int = 1,
    best_n: int | None = None,
    *,
    attr: Any,
    **options: Any,
) -> Communities:
    """Run :func:`nx_fairmod.fair_greedy_modularity_communities`."""
    return nx_fairmod.fair_greedy_modularity_communities(
        G, attr, weight, resolution, cutoff, best_n, **options
    )


def louvain_communities(
    G: nx.Graph,
    weight: Any = "weight",
    resolution: float = 1,
    threshold: float = 1e-7,
    max_level: int | None = None,
    seed: Any = None,
    *,
    attr: Any,
    **options: Any,
) -> Communities:
    """Run :func:`nx_fairmod.fair_louvain_communities`."""
    return nx_fairmod.fair_louvain_communities(
        G, attr, weight, resolution, threshold, max_level, seed, **options
    )


def leiden_communities(
    G: nx.Graph,
    weight: Any = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Any = None,
    *,
    attr: Any,
    theta: float = _DEFAULT_THETA,
    **options: Any,
) -> Communities:
    """Run :func:`nx_fairmod.fair_leiden_communities`."""
    # Not NotImplementedError, which NetworkX would swallow to try another backend.
    if theta != _DEFAULT_THETA:
        raise ValueError("fair Leiden has no theta; leave it out")
    return nx_fairmod.fair_leiden_communities(
        G, attr, weight, resolution, max_level, seed, **options
    )
