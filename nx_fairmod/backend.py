"""The NetworkX backend ``"fairmod"``. NetworkX calls these functions; users do not."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import networkx as nx

import nx_fairmod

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


def _twin(name: str) -> Callable[..., Any]:
    """Return what runs ``nx_fairmod.fair_<name>``, which takes `attr` after `G`."""

    def run(G: nx.Graph, *args: Any, attr: Any, **options: Any) -> Any:
        # Not NotImplementedError, which NetworkX would swallow to try another backend.
        if "leiden" in name and options.pop("theta", _DEFAULT_THETA) != _DEFAULT_THETA:
            raise ValueError("fair Leiden has no theta; leave it out")
        return getattr(nx_fairmod, f"fair_{name}")(G, attr, *args, **options)

    return run


greedy_modularity_communities = _twin("greedy_modularity_communities")
leiden_communities = _twin("leiden_communities")
leiden_partitions = _twin("leiden_partitions")
louvain_communities = _twin("louvain_communities")
louvain_partitions = _twin("louvain_partitions")
