"""The price of fairness: the best modularity found at each level of fairness."""

from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

from ._convert import Attr, Communities, Graph, Missing, read_search_attributes, wrap
from ._convert.messages import Message
from ._convert.options import Seed, check_number, draw_seeds
from ._kernels.multilevel.levels import renumber
from ._optimiser.constraints.ratio import Ratio
from ._optimiser.objective import modularity_at
from ._optimiser.parallel import run_searches
from ._optimiser.promises import read_promises
from ._optimiser.request import read_request
from ._optimiser.solve import leiden, run_search
from .measures import _scores as scores

__all__ = ["FrontierPoint", "fairness_frontier"]

_RATIOS = (0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99)


class FrontierPoint(NamedTuple):
    """One partition on the frontier, with its scores.

    Attributes
    ----------
    min_ratio : float
        The highest of the requested ratios for which this partition is the best.
    modularity : float
        Q.
    fairness_ratio : float
        The ratio reached, which is at least `min_ratio`.
    fairness_modularity : float
        Q^P.
    awd : float
        The average Wasserstein distance.
    communities : list of set, igraph.VertexClustering or numpy.ndarray
        The partition.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_frontier
    >>> [point] = fairness_frontier(nx.path_graph(4), list("fmfm"), seed=0)
    >>> point.fairness_ratio, point.communities
    (1.0, [{0, 1}, {2, 3}])
    """

    min_ratio: float
    modularity: float
    fairness_ratio: float
    fairness_modularity: float
    awd: float
    communities: Communities


def fairness_frontier(
    G: Graph,
    attr: Attr,
    *,
    ratios: Iterable[float] | None = None,
    weight: Any = "weight",
    resolution: float = 1,
    seed: Seed = None,
    connected: bool = False,
    min_neighbors: int = 0,
    effort: float = 1,
    n_jobs: int | None = None,
    missing: Missing = "raise",
    progress: bool = False,
) -> list[FrontierPoint]:
    """Return the best partition found at each of a range of fairness ratios.

    Parameters
    ----------
    G, attr, weight, resolution, seed, n_jobs, missing, progress
        As in :func:`fair_leiden_communities`, which runs once for each ratio.
    connected, min_neighbors, effort
        Likewise. The first two hold for every point, that of ratio 0 included.
    ratios : iterable of float, optional
        The values of ``min_ratio``. By default eleven, from 0 (no constraint)
        to 0.99.

    Returns
    -------
    list of FrontierPoint
        By rising fairness ratio and falling modularity, so that no point beats
        another on both. A partition that is the best for several ratios appears
        once; the answer for a ratio is the first point that reaches it.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_frontier
    >>> G = nx.karate_club_graph()
    >>> plain, fair = fairness_frontier(G, "club", ratios=[0, 1], seed=0)
    >>> plain.fairness_ratio, fair.fairness_ratio
    (0.0, 1.0)
    >>> plain.modularity > fair.modularity
    True
    """
    source = wrap(G)
    resolution = check_number("resolution", resolution)
    wanted = _check_ratios(_RATIOS if ratios is None else ratios)
    attributes = read_search_attributes(source, attr, missing)
    [start] = draw_seeds(seed, 1)
    promises = read_promises(
        source, attributes, connected=connected, min_neighbors=min_neighbors
    )
    request = read_request(source, weight, modularity_at(resolution), promises, effort)
    if not len(source):
        nothing = source.communities(request.names, weight, resolution)
        return [FrontierPoint(wanted[-1], 0.0, 1.0, 0.0, 0.0, nothing)]

    promises = request.promises
    requests = [request._replace(promises=promises.replacing(Ratio(r))) for r in wanted]
    searches = [partial(run_search, each, leiden, start) for each in requests]
    found = []
    for best in run_searches(searches, n_jobs, progress, "Frontier"):
        assert best is not None  # one community keeps every promise
        modularity = request.value(best.labels)
        labels = request.in_callers_order(renumber(best.labels)[0])
        tables = [scores.count_table(labels, groups.codes) for groups in attributes]
        found.append((modularity, *scores.combined(tables), labels))

    points: list[FrontierPoint] = []
    for ratio in reversed(wanted):
        fair_enough = (entry for entry in found if entry[1] >= ratio)
        *figures, labels = max(fair_enough, key=lambda entry: entry[:2])
        if not points or figures[0] > points[-1].modularity:
            communities = source.communities(labels, weight, resolution)
            points.append(FrontierPoint._make((ratio, *figures, communities)))
    return points[::-1]


def _check_ratios(ratios: Any) -> list[float]:
    if isinstance(ratios, str) or not isinstance(ratios, Iterable):
        raise TypeError(Message("`ratios` must be a list of numbers from 0 to 1"))
    each = Message("each of `ratios`")
    checked = sorted({check_number(each, r, high=1) for r in ratios})
    if not checked:
        raise ValueError(
            Message("`ratios` is empty; give at least one number from 0 to 1")
        )
    return checked
