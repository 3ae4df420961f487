"""Leiden and Louvain with a guaranteed level of fairness."""

from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import Any, Literal

from ._convert import Attr, Communities, Graph, Missing, Partition, wrap
from ._convert.graphs import largest_first
from ._convert.messages import Message, show
from ._convert.options import Seed, check_count, check_number, draw_seeds
from ._convert.partitions import read_earlier_partition
from ._promises.registry import Promises, read_call
from ._promises.shares import ShareRanges
from ._search.objective import ConstantPotts, Objective, modularity_at
from ._solve.methods import leiden, louvain
from ._solve.request import read_request
from ._solve.run import Method, solve

__all__ = ["fair_leiden_communities", "fair_louvain_communities"]


def fair_leiden_communities(
    G: Graph,
    attr: Attr,
    weight: Any = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Seed = None,
    *,
    metric: Literal["modularity", "cpm"] = "modularity",
    min_ratio: float | Literal["auto"] | None = "auto",
    slack: float = 0,
    max_awd: float | None = None,
    max_fairness_modularity: float | None = None,
    min_tie_ratio: float | None = None,
    shares: ShareRanges | None = None,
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
    initial: Partition | None = None,
    effort: float = 1,
    n_starts: int = 1,
    n_jobs: int | None = None,
    missing: Missing = "raise",
    progress: bool = False,
) -> Communities:
    """Find communities of high modularity whose fairness ratio is guaranteed.

    Runs the Leiden algorithm [1]_ with a rising penalty on unfairness, until every
    community is fair enough. After `attr`, it takes the arguments of
    ``networkx.community.leiden_communities`` in the same order.

    Parameters
    ----------
    G : NetworkX graph, igraph.Graph or SciPy sparse matrix
        Directions, parallel edges and self-loops count as in NetworkX's modularity.
    attr : hashable, list, mapping, sequence, Separately, Counts or None
        The protected groups: a node attribute's name, a list of names (their
        intersection), a mapping from node to group, or groups in node order.
        `Separately` gives several attributes, and `Counts` the people in each node.
        None means no groups, so that only the other promises apply.
    weight : hashable or None, default "weight"
        The edge attribute that holds the weights. An edge without it counts 1.
    resolution : float, default 1
        Values above 1 favour smaller communities, and values below 1 larger ones.
    max_level : int, optional
        The maximum number of levels in each pass of the algorithm. With 1, only
        single nodes move, and sets that must stay together.
    seed : int, random.Random, numpy RandomState or Generator, optional
        With the same node order, the same seed gives the same result within one
        release.
    metric : {"modularity", "cpm"}, default "modularity"
        What to maximise. "cpm" is the constant Potts model: the weight within
        communities, less `resolution` for each pair of nodes in one (twice that if `G`
        is directed). `resolution` is then a density, such as 0.05.
    min_ratio : float, "auto" or None, default "auto"
        The fairness ratio to guarantee, from 0 or None (none) to 1. Each group's
        share of each community is between `min_ratio` and ``1 / min_ratio`` times its
        share of all nodes. So ``fairness_ratio(G, result, attr) >= min_ratio``, unless
        there is `slack`. "auto" means 0.8, or 0 if `max_awd`,
        `max_fairness_modularity` or `shares` is given.
    slack : float, default 0
        Let each group's count in each community miss that range, and `shares`, by this
        many nodes. Without it, a group of three allows at most three communities.
    max_awd, max_fairness_modularity : float, optional
        Guarantee that :func:`average_wasserstein_distance`, or
        :func:`fairness_modularity`, is at most this, from 0 to 1. Both are averages,
        so a tiny group does not limit the number of communities, and a small
        community may be far out of proportion.
    min_tie_ratio : float, optional
        Guarantee that :func:`tie_ratio` is at least this, from 0 to 1, so that no group
        loses many more of its ties than the others. It leaves `min_ratio` in force.
    shares : mapping, optional
        From a group to its least and greatest share of every community, as in
        ``{"f": (0.3, 0.6)}``. Either may be None, and other groups are free. With
        `Separately`, a list with one mapping for each attribute.
    n_communities : int, optional
        Return exactly this many communities.
    min_size, max_size : int, optional
        Limits on the nodes in a community, ignored nodes included. With `Counts`,
        they limit the people.
    connected : bool, default False
        Promise that the members of a community that lie in one component of `G` form
        one connected piece.
    min_neighbors : int, default 0
        Promise every node this many of its neighbours in its community, or all of
        them if it has fewer.
    pinned : mapping, optional
        From a node to a label. Nodes with one label share a community, and nodes with
        different labels do not. A label of None leaves its node free.
    together, apart, never_alone, means : optional
        As in :func:`form_teams`, but always kept. Unless `n_communities` is given, a
        mean's default tolerance is a tenth of a standard deviation. They count nodes,
        even with `Counts`.
    initial : node sets, mapping, VertexClustering, labels or attribute name, optional
        A partition to start from, such as an earlier result. It may lack nodes of `G`
        and have others, so the graph may have changed since. If it covers `G` and
        keeps the promises, the result has at least its modularity.
    effort : float, default 1
        Search about this many times as long; 0 is the quickest search that keeps the
        promises. It is counted in work, not by the clock, so that a seed repeats.
    n_starts : int, default 1
        Search this many times, and keep the highest modularity.
    n_jobs : int, optional
        The cores to use; -1 means all. Threads share the work of one search, and
        joblib runs several searches side by side. The result is the same.
    missing : {"raise", "ignore", "group"}, default "raise"
        Refuse nodes without a group, place them by their edges alone, or make them
        a group of their own.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    list of set, igraph.VertexClustering or numpy.ndarray
        The communities in the kind that suits `G`: any of `pinned`, in the order in
        which their labels first appear, and then the largest first.

    Raises
    ------
    networkx.NetworkXUnfeasible
        If the promises were not met. The message says whether that is proved
        impossible. There is always an answer if a single community would keep them.
    ValueError
        If a weight is negative or not a finite number, a node has no group, or an
        argument is out of range.

    Warns
    -----
    FairnessWarning
        If a small group is what limits the number of communities.

    See Also
    --------
    fairness_frontier : What each `min_ratio` costs in modularity.

    Notes
    -----
    By default a fair community may be disconnected: the cheapest way to fairness is
    to send loosely tied nodes where their group is lacking. `connected` and
    `min_neighbors` forbid that, at some cost in modularity. For both, direction,
    self-loops and edges of weight 0 do not count, and a repeated edge counts once.

    References
    ----------
    .. [1] Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing
       well-connected communities", Scientific Reports 9, 5233, 2019.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fair_leiden_communities, fairness_ratio
    >>> G = nx.karate_club_graph()
    >>> communities = fair_leiden_communities(G, "club", min_ratio=0.9, seed=0)
    >>> fairness_ratio(G, communities, "club") >= 0.9
    True

    With at most a tenth of the nodes out of proportion:

    >>> from nx_fairmod import average_wasserstein_distance
    >>> close = fair_leiden_communities(G, "club", max_awd=0.1, seed=0)
    >>> average_wasserstein_distance(G, close, "club") <= 0.1
    True

    Communities that hold together:

    >>> whole = fair_leiden_communities(G, "club", connected=True, seed=0)
    >>> all(nx.is_connected(G.subgraph(community)) for community in whole)
    True

    Four teams of eight to ten:

    >>> teams = fair_leiden_communities(
    ...     G, "club", n_communities=4, min_size=8, max_size=10, seed=0
    ... )
    >>> len(teams), min(map(len, teams))
    (4, 8)
    """
    source = wrap(G)
    objective, resolution = read_objective(metric, resolution)
    start = None
    if initial is not None and len(source):
        start = read_earlier_partition(source, initial, "initial")
    promises = read_call(source, locals())
    seeds = draw_seeds(seed, check_count("n_starts", n_starts))
    request = read_request(source, weight, objective, promises, effort)
    if max_level is not None:
        request = request._replace(max_level=check_count("max_level", max_level))
    method = partial(leiden, start=start)
    labels = solve(request, method, seeds, n_jobs=n_jobs, progress=progress)
    return source.package(promises.arranged(largest_first(labels)), weight, resolution)


def read_objective(metric: Any, resolution: Any) -> tuple[Objective, float]:
    """Return what to maximise, and the resolution at which to report modularity."""
    resolution = check_number("resolution", resolution)
    if not (isinstance(metric, str) and metric in ("modularity", "cpm")):
        text = "`metric` must be 'modularity' or 'cpm', not {}"
        raise ValueError(Message(text, show(metric)))
    if metric == "modularity":
        return modularity_at(resolution), resolution
    # The resolution of CPM is a density, which means nothing to modularity.
    return ConstantPotts(resolution) if resolution else modularity_at(0.0), 1.0


def fair_louvain_communities(
    G: Graph,
    attr: Attr,
    weight: Any = "weight",
    resolution: float = 1,
    threshold: float = 1e-7,
    max_level: int | None = None,
    seed: Seed = None,
    *,
    min_ratio: float | Literal["auto"] | None = "auto",
    slack: float = 0,
    max_awd: float | None = None,
    max_fairness_modularity: float | None = None,
    min_tie_ratio: float | None = None,
    effort: float = 1,
    missing: Missing = "raise",
    progress: bool = False,
) -> Communities:
    """Find communities by the Louvain method, with a guaranteed fairness ratio.

    Takes the arguments of ``networkx.community.louvain_communities`` in the same
    order, after `attr`. If Louvain's communities are not fair enough, they are
    repaired as in :func:`fair_leiden_communities`, which usually finds a little more
    modularity.

    Parameters
    ----------
    G, attr, weight, resolution, seed, slack, effort, missing, progress
        As in :func:`fair_leiden_communities`.
    threshold : float, default 1e-7
        Stop Louvain after a level that gains no more modularity than this.
    max_level : int, optional
        Stop it after this many levels. The repair may still merge communities.
    max_awd, max_fairness_modularity, min_tie_ratio : float, optional
        As in :func:`fair_leiden_communities`.
    min_ratio : float, "auto" or None, default "auto"
        Likewise, but None guarantees no ratio, and applies the framework of FairFN
        instead: no move may raise :func:`fairness_modularity`.

    Returns
    -------
    list of set, igraph.VertexClustering or numpy.ndarray
        The communities in the kind that suits `G`, largest first.

    Warns
    -----
    FairnessWarning
        If a small group is what limits the number of communities.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fair_louvain_communities, fairness_ratio
    >>> G = nx.karate_club_graph()
    >>> fairness_ratio(G, fair_louvain_communities(G, "club", seed=0), "club") >= 0.8
    True
    """
    source, resolution = wrap(G), check_number("resolution", resolution)
    promises = read_call(source, locals(), optional=False)
    method, seeds = read_louvain(promises, locals()), draw_seeds(seed, 1)
    request = read_request(source, weight, modularity_at(resolution), promises, effort)
    labels = solve(request, method, seeds, progress=progress)
    return source.communities(labels, weight, resolution)


def read_louvain(promises: Promises, given: Mapping[str, Any]) -> Method:
    """Return the form of Louvain's method that the `given` arguments ask for."""
    monotone, levels = given["min_ratio"] is None, given.get("max_level")
    if monotone and len(promises.attributes) > 1:
        raise ValueError(
            Message("`min_ratio=None` takes one attribute; give Separately a ratio")
        )
    if monotone and promises.ratio.slack:
        raise ValueError(Message("`slack` requires a ratio, but `min_ratio=None`"))
    if monotone and given["min_tie_ratio"]:  # its repair would undo the framework
        raise ValueError(Message("`min_tie_ratio` does not go with `min_ratio=None`"))
    return partial(
        louvain,
        threshold=check_number("threshold", given["threshold"]),
        max_level=None if levels is None else check_count("max_level", levels),
        monotone=monotone,
    )
