"""Make an existing partition fair."""

from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import Any, Literal

from ._convert import Attr, Communities, Graph, Missing, Partition, wrap
from ._convert.options import Seed, check_number, draw_seeds
from ._convert.partitions import read_earlier_partition
from ._promises.registry import read_call
from ._promises.shares import ShareRanges
from ._search.objective import modularity_at
from ._solve.methods import rebalance
from ._solve.request import read_request
from ._solve.run import solve

__all__ = ["rebalance_communities"]


def rebalance_communities(
    G: Graph,
    communities: Partition,
    attr: Attr,
    *,
    min_ratio: float | Literal["auto"] | None = "auto",
    slack: float = 0,
    max_awd: float | None = None,
    max_fairness_modularity: float | None = None,
    min_tie_ratio: float | None = None,
    shares: ShareRanges | None = None,
    weight: Any = "weight",
    resolution: float = 1,
    seed: Seed = None,
    n_communities: int | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    connected: bool = False,
    min_neighbors: int = 0,
    pinned: Mapping[Any, Hashable] | None = None,
    together: Iterable[Iterable[Hashable]] = (),
    apart: Iterable[Iterable[Hashable]] = (),
    never_alone: Any = (),
    means: Any = (),
    effort: float = 1,
    missing: Missing = "raise",
) -> Communities:
    """Take a partition to a guaranteed fairness ratio, moving few nodes.

    A node leaves its community only to bring the partition nearer to the promises,
    and those whose move loses the least modularity go first. A community is created
    only if the promises call for it, and one that is too small to be
    fair is dissolved.

    Parameters
    ----------
    G, attr, min_ratio, slack, max_awd, max_fairness_modularity, weight, resolution
        As in :func:`fair_leiden_communities`.
    communities : node sets, mapping, VertexClustering, labels or attribute name
        The partition to start from. It is not modified. It may have nodes that have
        left `G`, and lack newcomers, which are placed at no cost.
    min_tie_ratio, shares, pinned, together, apart, never_alone, means
        As in :func:`fair_leiden_communities`. They may name the members of
        `communities` that have left.
    n_communities, min_size, max_size, connected, min_neighbors, effort, seed, missing
        As in :func:`fair_leiden_communities`.

    Returns
    -------
    list of set, igraph.VertexClustering or numpy.ndarray
        The communities in the kind that suits `G`. Those that `pinned` names come
        first, in the order of its labels. The others keep the order they were given
        in, so that each can be compared with what it was; any that were empty or have
        dissolved are left out, and new ones come last. No node moves if the partition
        keeps every promise.

    Raises
    ------
    networkx.NetworkXUnfeasible
        If the promises were not met.

    Warns
    -----
    FairnessWarning
        If a small group is what limits the number of communities.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import rebalance_communities
    >>> G, gender = nx.path_graph(8), list("fmfmfmfm")
    >>> teams = rebalance_communities(G, [range(3), range(3, 8)], gender, seed=0)
    >>> [sorted(team) for team in teams]
    [[0, 1, 2, 3], [4, 5, 6, 7]]
    """
    source = wrap(G)
    resolution = check_number("resolution", resolution)
    labels = read_earlier_partition(source, communities, "communities")
    promises = read_call(source, locals())
    seeds = draw_seeds(seed, 1)
    request = read_request(source, weight, modularity_at(resolution), promises, effort)
    labels = solve(request, partial(rebalance, labels=labels), seeds)
    return source.package(promises.arranged(labels), weight, resolution)
