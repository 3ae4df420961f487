"""Nested levels of communities, each of which is fair."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Literal

from ._convert import Attr, Communities, Graph, Missing, wrap
from ._convert.lookup import is_collection
from ._convert.messages import Message, show
from ._convert.options import Seed, check_count, draw_seeds
from ._convert.values import as_list
from ._promises.registry import read_call
from ._promises.shares import ShareRanges
from ._solve.levels import solve_levels
from ._solve.methods import leiden
from ._solve.request import read_request
from ._solve.run import Method
from .leiden import read_louvain, read_objective

__all__ = ["fair_leiden_partitions", "fair_louvain_partitions"]


def fair_leiden_partitions(
    G: Graph,
    attr: Attr,
    weight: Any = "weight",
    resolution: float = 1,
    seed: Seed = None,
    *,
    max_sizes: Sequence[int] | None = None,
    metric: Literal["modularity", "cpm"] = "modularity",
    min_ratio: float | Literal["auto"] = "auto",
    slack: float = 0,
    max_awd: float | None = None,
    max_fairness_modularity: float | None = None,
    min_tie_ratio: float | None = None,
    shares: ShareRanges | None = None,
    min_size: int | None = None,
    connected: bool = False,
    min_neighbors: int = 0,
    effort: float = 1,
    n_jobs: int | None = None,
    missing: Missing = "raise",
    progress: bool = False,
) -> Iterator[Communities]:
    """Yield nested partitions, all of which are fair against the whole network's mix.

    After `attr`, it takes the arguments of ``networkx.community.leiden_partitions`` in
    the same order. All levels are found and verified during the call.

    Parameters
    ----------
    G, attr, weight, resolution, seed, metric, effort, n_jobs, missing, progress
        As in :func:`fair_leiden_communities`.
    max_sizes : sequence of int, optional
        Rising limits on the size of a community. There is a level for each, and then
        one without a limit. By default the last level is what
        :func:`fair_leiden_communities` returns, and each finer one splits the
        communities that can be split fairly, by their own modularity.
    min_ratio, slack, max_awd, max_fairness_modularity, min_tie_ratio, shares
        As in :func:`fair_leiden_communities`. They hold on every level.
    min_size, connected, min_neighbors
        Likewise.

    Yields
    ------
    list of set, igraph.VertexClustering or numpy.ndarray
        The levels from the finest to the coarsest, each with its largest community
        first. Every community lies within one of the next level.

    Raises
    ------
    networkx.NetworkXUnfeasible
        If the promises were not met. The message names the level, counting from 1.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fair_leiden_partitions, fairness_ratio
    >>> G = nx.karate_club_graph()
    >>> pods, teams, top = fair_leiden_partitions(G, "club", max_sizes=[4, 10], seed=0)
    >>> all(any(pod <= team for team in teams) for pod in pods)
    True
    >>> min(fairness_ratio(G, level, "club") for level in (pods, teams, top)) >= 0.8
    True
    """
    return _partitions(lambda *_: leiden, **locals())


def fair_louvain_partitions(
    G: Graph,
    attr: Attr,
    weight: Any = "weight",
    resolution: float = 1,
    threshold: float = 1e-7,
    seed: Seed = None,
    *,
    max_sizes: Sequence[int] | None = None,
    min_ratio: float | Literal["auto"] | None = "auto",
    slack: float = 0,
    max_awd: float | None = None,
    max_fairness_modularity: float | None = None,
    min_tie_ratio: float | None = None,
    effort: float = 1,
    n_jobs: int | None = None,
    missing: Missing = "raise",
    progress: bool = False,
) -> Iterator[Communities]:
    """Yield nested fair partitions, the coarsest of which comes from Louvain's method.

    After `attr`, it takes the arguments of ``networkx.community.louvain_partitions``
    in the same order.

    Parameters
    ----------
    G, attr, weight, resolution, threshold, seed, min_ratio
        As in :func:`fair_louvain_communities`.
    max_sizes, slack, max_awd, max_fairness_modularity, min_tie_ratio
        As in :func:`fair_leiden_partitions`.
    effort, n_jobs, missing, progress
        Likewise.

    Yields
    ------
    list of set, igraph.VertexClustering or numpy.ndarray
        The levels from the finest to the coarsest. Without `max_sizes`, the last is
        what :func:`fair_louvain_communities` returns.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fair_louvain_communities, fair_louvain_partitions
    >>> G = nx.karate_club_graph()
    >>> *finer, top = fair_louvain_partitions(G, "club", seed=0)
    >>> top == fair_louvain_communities(G, "club", seed=0)
    True
    """
    return _partitions(read_louvain, **locals())


def _partitions(
    read_method: Callable[..., Method], G: Graph, weight: Any, **given: Any
) -> Iterator[Communities]:
    source, metric = wrap(G), given.get("metric", "modularity")
    objective, resolution = read_objective(metric, given["resolution"])
    sizes, promises = _read_sizes(given["max_sizes"]), read_call(source, given)
    method, seeds = read_method(promises, given), draw_seeds(given["seed"], 1)
    request = read_request(source, weight, objective, promises, given["effort"])
    how = {name: given[name] for name in ("n_jobs", "progress")}
    levels = solve_levels(request, method, sizes, seeds, **how)
    return (source.communities(labels, weight, resolution) for labels in levels)


def _read_sizes(given: Any) -> list[int]:
    listed = as_list(given) if is_collection(given) else [given] * (given is not None)
    sizes = [check_count(Message("each of `max_sizes`"), size) for size in listed]
    if any(finer >= coarser for finer, coarser in pairwise(sizes)):
        text = "`max_sizes` must rise from the finest level on, unlike {}"
        raise ValueError(Message(text, show(given)))
    return sizes
