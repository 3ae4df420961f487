"""The price of fairness: the best modularity found at each level of fairness."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from ._convert import Attr, Communities, Graph, Missing, read_search_attributes, wrap
from ._convert.messages import Message, show
from ._convert.options import Seed, check_number, draw_seeds
from ._kernels.structures.arrays import Ints
from ._promises.averages import MaxAverages
from ._promises.base import Promise
from ._promises.min_ratio import MinRatio
from ._promises.registry import promise_arguments, read_promises
from ._search.objective import modularity_at
from ._solve.methods import leiden
from ._solve.request import Request, read_request
from ._solve.run import solve_each
from .measures import _scores as scores

__all__ = ["FrontierPoint", "fairness_frontier"]

_RATIOS = (0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99)
#: The default bounds on AWD, as shares of that of plain communities. Q^P is a sum of
#: squares, so it takes the squares of these.
_SHARES = (0.75, 0.5, 0.3, 0.2, 0.1, 0.05, 0.025, 0.01, 0.004, 0.001)

Measure: TypeAlias = Literal["fairness_ratio", "awd", "fairness_modularity"]


class FrontierPoint(NamedTuple):
    """One partition on the frontier, with its scores.

    Attributes
    ----------
    min_ratio : float
        The highest of the requested ratios for which this partition is the best;
        0 on the frontier of another measure.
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
    measure: Measure = "fairness_ratio",
    bounds: Iterable[float] | None = None,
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
    """Return the best partition found at each of a range of levels of fairness.

    Parameters
    ----------
    G, attr, weight, resolution, seed, n_jobs, missing, progress
        As in :func:`fair_leiden_communities`, which runs once for each level.
    connected, min_neighbors, effort
        Likewise. The first two hold for every point, the plain one included.
    measure : {"fairness_ratio", "awd", "fairness_modularity"}
        What to bound: by default the fairness ratio.
    bounds : iterable of float, optional
        The values of ``min_ratio``, ``max_awd`` or ``max_fairness_modularity``. By
        default eleven, from no constraint to nearly proportional communities.
    ratios : iterable of float, optional
        Another name for `bounds`, if the measure is the fairness ratio.

    Returns
    -------
    list of FrontierPoint
        By rising fairness and falling modularity, so that no point beats another on
        both. A partition that is the best for several bounds appears once; the answer
        for a bound is the first point that keeps it.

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
    >>> [point] = fairness_frontier(G, "club", measure="awd", bounds=[0.1], seed=0)
    >>> point.awd <= 0.1
    True
    """
    source = wrap(G)
    resolution = check_number("resolution", resolution)
    wanted = _read_bounds(check_measure(measure), bounds, ratios)
    attributes = read_search_attributes(source, attr, missing)
    seeds = draw_seeds(seed, 1)
    promises = read_promises(source, attributes, **promise_arguments(locals()))
    request = read_request(source, weight, modularity_at(resolution), promises, effort)
    by_ratio = measure == "fairness_ratio"
    if not len(source):
        nothing = source.communities(request.order, weight, resolution)
        return [FrontierPoint(max(wanted) * by_ratio, 0.0, 1.0, 0.0, 0.0, nothing)]

    def search(bounds: Iterable[float]) -> list[FrontierPoint]:
        requests = [_bounded(request, measure, bound) for bound in bounds]
        found = solve_each(requests, leiden, seeds, n_jobs, progress, "Frontier")
        return [_point(request, labels) for labels in found]

    found = search(wanted)
    if not by_ratio and bounds is None:
        plain, power = getattr(found[0], measure), 1 if measure == "awd" else 2
        more = sorted({plain * share**power for share in _SHARES})
        found, wanted = found + search(more), wanted + more
    return [
        p._replace(communities=source.communities(p.communities, weight, resolution))
        for p in _best_for_each(found, measure, wanted)
    ]


def check_measure(measure: Any) -> str:
    """Return the name of a measure that a frontier can be drawn for."""
    if not (isinstance(measure, str) and measure in get_args(Measure)):
        text = "`measure` must be '{}', '{}' or '{}', not {}"
        raise ValueError(Message(text, *get_args(Measure), show(measure)))
    return measure


def _read_bounds(measure: str, bounds: Any, ratios: Any) -> list[float]:
    """Return the bounds to try first. One of 1 on an average gives the plain result."""
    if ratios is not None and (bounds is not None or measure != "fairness_ratio"):
        raise ValueError(Message("`ratios` goes with neither `bounds` nor `measure`"))
    name, given = ("bounds", bounds) if ratios is None else ("ratios", ratios)
    if given is None:
        given = _RATIOS if measure == "fairness_ratio" else [1]
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(Message("`{}` must be a list of numbers from 0 to 1", name))
    each = Message("each of `{}`", name)
    if not (checked := sorted({check_number(each, x, high=1) for x in given})):
        text = "`{}` is empty; give at least one number from 0 to 1"
        raise ValueError(Message(text, name))
    return checked


def _bounded(request: Request, measure: str, bound: float) -> Request:
    promise: Promise = MinRatio(bound)
    if measure != "fairness_ratio":
        promise = MaxAverages(**{f"max_{measure}": bound})
    return request._replace(promises=request.promises.replacing(promise))


def _point(request: Request, labels: Ints | Exception) -> FrontierPoint:
    """Return the scores of a search's result, with labels for its communities."""
    assert not isinstance(labels, Exception)  # one community keeps every promise
    ordered = labels[request.order]
    tables = [scores.count_table(ordered, g) for g in request.promises.attributes]
    return FrontierPoint(0.0, request.value(ordered), *scores.combined(tables), labels)


def _best_for_each(
    found: list[FrontierPoint], measure: str, bounds: list[float]
) -> list[FrontierPoint]:
    """Return the best of all `found` for each bound, without repeats, fairest last."""
    sign = 1 if measure == "fairness_ratio" else -1
    points: list[FrontierPoint] = []
    for bound in sorted(bounds, reverse=sign > 0):
        kept = (p for p in found if sign * getattr(p, measure) >= sign * bound)
        best = max(kept, key=lambda p: (p.modularity, sign * getattr(p, measure)))
        if not points or best.modularity > points[-1].modularity:
            points.append(best._replace(min_ratio=bound) if sign > 0 else best)
    return points[::-1]
