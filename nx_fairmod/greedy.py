"""FairFN: greedy modularity maximisation in which no merge makes things less fair."""

from functools import partial
from typing import Any, Literal

from ._convert import (
    Attr,
    Communities,
    Graph,
    Groups,
    Missing,
    read_network,
    read_search_attributes,
    wrap,
)
from ._convert.messages import Either, FairnessWarning, Message, warn
from ._convert.options import check_alpha, check_flag, check_number
from ._kernels.greedy.merging import merge_all
from ._kernels.multilevel.levels import renumber
from ._kernels.structures.arrays import Ints
from ._kernels.structures.membership import group_sizes
from ._promises.registry import read_promises
from ._search.objective import modularity_at
from ._search.progress import progress_bar
from ._solve.methods import leiden
from ._solve.request import read_request
from ._solve.run import solve_each
from .dendrogram import FairDendrogram
from .measures import _scores as scores

__all__ = ["fair_greedy_dendrogram", "fair_greedy_modularity_communities"]

_LEIDEN = Either("fair_leiden_communities", "--method leiden")


def fair_greedy_modularity_communities(
    G: Graph,
    attr: Attr,
    weight: Any = None,
    resolution: float = 1,
    cutoff: float = 1,
    best_n: float | None = None,
    *,
    alpha: float | Literal["auto"] = "auto",
    strict: bool = False,
    refine: bool = False,
    missing: Missing = "raise",
    progress: bool = False,
) -> Communities:
    """Find fair communities with the Fair Fast Newman algorithm, FairFN [1]_.

    Starting from one community per node, merge the pair that gains the most
    modularity among the pairs whose merge does not raise
    :func:`fairness_modularity`. The result is deterministic, but its fairness is
    not guaranteed; for that, use :func:`fair_leiden_communities`.

    Parameters
    ----------
    G : NetworkX graph, igraph.Graph or SciPy sparse matrix
        It may be directed, and have parallel edges and self-loops.
    attr : hashable, list, mapping, sequence or Counts
        The protected groups: a node attribute's name, a list of names (their
        intersection), a mapping from node to group, or groups in node order.
    weight : hashable or None, default None
        The edge attribute that holds the weights; None counts every edge as 1.
        The entries of a sparse matrix are always its weights.
    cutoff : int, default 1
        The minimum number of communities. A fraction is rounded down, as in NetworkX.
    best_n : int, optional
        The maximum number of communities, even if reaching it costs modularity.
    alpha : float or "auto", default "auto"
        How much modularity a merge may lose. Merging stops when the best allowed
        merge changes Q by ``-alpha * w / 2m`` or less, where ``w`` is the mean
        edge weight and ``m`` the total (``m`` replaces ``2m`` if `G` is directed).
        ``"auto"`` considers the levels whose Q is at most 1% below that of
        ``alpha=4``, and takes the one with the highest fairness ratio. Ties go to the
        higher Q, and then to the earlier level.
    strict : bool, default False
        Allow only merges that lower Q^P, as the paper does. A community that is
        exactly fair, or has only ignored nodes, can then never merge again.
    refine : bool, default False
        Go on from FairFN's result with the search of :func:`fair_leiden_communities`.
        Q does not fall, and none of the fairness ratio, AWD and Q^P gets worse. The
        result is still deterministic, and keeps `cutoff` and `best_n`.
    resolution, missing, progress
        As in :func:`fair_leiden_communities`.

    Returns
    -------
    list of frozenset, igraph.VertexClustering or numpy.ndarray
        The communities in the kind that suits `G`, largest first.

    Raises
    ------
    ValueError
        If a weight is negative or not a finite number, a node has no group, or
        `cutoff` or `best_n` cannot be met.

    Warns
    -----
    FairnessWarning
        If some community has no member of some group.

    See Also
    --------
    fair_greedy_dendrogram : Every level, from one run.

    Notes
    -----
    Communities merge whether or not an edge joins them, so a community may be
    disconnected. Ties between equal gains are broken by the order of the
    nodes in `G`. Without edges every merge gains 0, so ``alpha="auto"`` returns the
    earliest of the fairest levels: singletons, if there is only one group.

    References
    ----------
    .. [1] Wang, Bai, Zhu, Ben Ayed and Yuan, "Recovering Fairness Directly from
       Modularity", 2025. https://arxiv.org/abs/2505.22684

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fair_greedy_modularity_communities, fairness_ratio
    >>> G = nx.karate_club_graph()
    >>> fairness_ratio(G, nx.community.greedy_modularity_communities(G), "club")
    0.0
    >>> communities = fair_greedy_modularity_communities(G, "club")
    >>> round(fairness_ratio(G, communities, "club"), 2)
    0.94
    """
    n, stop, refine = len(wrap(G)), check_alpha(alpha), check_flag("refine", refine)
    fewest = int(check_number("cutoff", cutoff, 1, max(n, 1)))
    most = n if best_n is None else int(check_number("best_n", best_n, 1, n))
    if n and most < fewest:
        text = "`best_n={}` must be at least `cutoff={}`"
        raise ValueError(Message(text, best_n, cutoff))
    tree = fair_greedy_dendrogram(
        G, attr, weight, resolution, strict=strict, missing=missing, progress=progress
    )
    earliest, latest = tree._level_of("best_n", most), max(n - fewest, 0)
    level = tree._level_between(stop, earliest, latest)
    labels, ratio = tree._labels(level), tree.fairness_ratio[level]
    if n and refine:
        labels = _refined(tree, labels, range(fewest, most + 1), progress)
        ratio = scores.fairness_ratio(scores.count_table(labels, tree._groups))
    if n and not ratio:
        warn(
            "some community has no member of some group, so the fairness ratio is 0. "
            + Message("FairFN does not guarantee a ratio, but {} does", _LEIDEN),
            FairnessWarning,
        )
    return tree._packaged(labels)


def _refined(tree: FairDendrogram, labels: Ints, counts: range, progress: bool) -> Ints:
    """Return a better partition into one of `counts` communities, or else `labels`."""
    source, codes = tree._source, tree._groups
    ratio, qp, awd = scores.combined([scores.count_table(labels, codes)])
    groups = Groups(codes, list(range(len(group_sizes(codes)))))
    promises = read_promises(
        source, [groups], min_ratio=ratio, max_awd=awd, max_fairness_modularity=qp
    )
    objective = modularity_at(tree._resolution)
    request = read_request(source, tree._weight, objective, promises, 1)
    labels, present = renumber(labels)
    method, score = partial(leiden, start=labels), request.value(labels[request.order])
    # No promise takes a range of counts, so the second try is for the present one.
    for wanted in 0, present:
        promises = request.promises.with_limits(n_communities=wanted)
        limited = request._replace(promises=promises)
        # The seed is fixed, and the promises are not the caller's to be warned about.
        [found] = solve_each(
            [limited], method, [0], None, progress, "Refining", warns=False
        )
        # A ratio that was rounded up to a float can rule out `labels` themselves.
        if isinstance(found, Exception) or request.value(found[request.order]) <= score:
            break
        if found.max() + 1 in counts:
            return found
    return labels


def fair_greedy_dendrogram(
    G: Graph,
    attr: Attr,
    weight: Any = None,
    resolution: float = 1,
    *,
    strict: bool = False,
    missing: Missing = "raise",
    progress: bool = False,
) -> FairDendrogram:
    """Run FairFN until no merge is allowed, and return every level.

    Parameters
    ----------
    G, attr, weight, resolution, strict, missing, progress
        As in :func:`fair_greedy_modularity_communities`.

    Returns
    -------
    FairDendrogram
        The merges, and the modularity and fairness after each. Unless `strict` is
        true, the last level is a single community.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fair_greedy_dendrogram
    >>> dendrogram = fair_greedy_dendrogram(nx.karate_club_graph(), "club")
    >>> len(dendrogram.cut(n_communities=2))
    2
    >>> float(dendrogram.fairness_modularity[-1])
    0.0
    """
    source = wrap(G)
    resolution = check_number("resolution", resolution)
    groups, *others = read_search_attributes(source, attr, missing)
    if others:
        text = "FairFN takes one attribute; for several, use {}"
        raise ValueError(Message(text, _LEIDEN))
    reading, codes = read_network(source, weight), groups.codes
    total = max(len(source) - 1, 0)
    with progress_bar(progress, "FairFN", "merge", total) as advance:
        merges = merge_all(reading.network, codes, resolution, bool(strict), advance)
    return FairDendrogram(source, reading, codes, merges, weight, resolution)
