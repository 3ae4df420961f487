"""The price of fairness: the best modularity found at each level of fairness."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from ._convert import Attr, Communities, Graph, Missing, wrap
from ._convert.graphs import largest_first
from ._convert.messages import FairnessWarning, Message, show, warn
from ._convert.options import Seed, check_count, check_number, draw_seeds
from ._convert.ties import tie_ratio
from ._kernels.structures.arrays import Ints
from ._kernels.structures.network import modularity
from ._promises.registry import read_call
from ._promises.shares import ShareRanges
from ._solve.caveats import warn_of_caveats
from ._solve.methods import leiden
from ._solve.request import Request, read_request
from ._solve.run import solve_each
from .leiden import read_objective
from .measures import _scores as scores

__all__ = ["FrontierPoint", "fairness_frontier"]

_RATIOS = (0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99)
#: The default bounds on AWD, as shares of that of plain communities. Q^P is a sum of
#: squares, so it takes the squares of these.
_SHARES = (0.75, 0.5, 0.3, 0.2, 0.1, 0.05, 0.025, 0.01, 0.004, 0.001)

Measure: TypeAlias = Literal[
    "fairness_ratio", "awd", "fairness_modularity", "tie_ratio"
]
#: The promise that bounds each measure.
BOUNDED_BY = {
    "fairness_ratio": "min_ratio",
    "awd": "max_awd",
    "fairness_modularity": "max_fairness_modularity",
    "tie_ratio": "min_tie_ratio",
}


class _Fields(NamedTuple):
    min_ratio: float
    modularity: float
    fairness_ratio: float
    fairness_modularity: float
    awd: float
    communities: Communities


class FrontierPoint(_Fields):
    """One partition on the frontier, with its scores.

    Attributes
    ----------
    min_ratio : float
        The ratio that was promised: `bound`, if that is the measure.
    modularity : float
        Q, at a resolution of 1 if the metric is "cpm".
    fairness_ratio : float
        The ratio reached, which without `slack` is at least `min_ratio`.
    fairness_modularity : float
        Q^P.
    awd : float
        The average Wasserstein distance.
    communities : list of set, igraph.VertexClustering or numpy.ndarray
        The partition.
    bound : float or None
        The tightest of the requested bounds for which this partition is the best. It
        is not one of the tuple's six fields, and is None in a pickle from 0.4.0 or
        earlier.
    tie_ratio : float or None
        The :func:`tie_ratio` reached. The same holds for it.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_frontier
    >>> [point] = fairness_frontier(nx.path_graph(4), list("fmfm"), seed=0)
    >>> point.fairness_ratio, point.communities
    (1.0, [{0, 1}, {2, 3}])
    """

    bound: float | None = None
    tie_ratio: float | None = None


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
    effort: float = 1,
    n_starts: int = 1,
    n_jobs: int | None = None,
    missing: Missing = "raise",
    progress: bool = False,
) -> list[FrontierPoint]:
    """Return the best partition found at each of a range of levels of fairness.

    Parameters
    ----------
    G, attr, weight, resolution, seed, metric, effort, n_starts, n_jobs, missing
        As in :func:`fair_leiden_communities`, which runs once for each level.
    min_ratio, slack, max_awd, max_fairness_modularity, shares, connected, progress
        Likewise. Every point keeps each promise. Leave out the one that bounds
        `measure`.
    min_tie_ratio, n_communities, min_size, max_size, min_neighbors
        Likewise.
    pinned, together, apart, never_alone, means
        Likewise.
    measure : {"fairness_ratio", "awd", "fairness_modularity", "tie_ratio"}
        What to bound: by default the fairness ratio.
    bounds : iterable of float, optional
        The values of the promise that bounds it, such as ``min_ratio``. By
        default eleven, from no constraint to a very tight one.
    ratios : iterable of float, optional
        Another name for `bounds`, if the measure is the fairness ratio.

    Returns
    -------
    list of FrontierPoint
        From the loosest bound to the tightest, with `metric` falling. A partition that
        is the best for several bounds appears once; the answer for a bound is the
        first point that keeps it.

    Raises
    ------
    networkx.NetworkXUnfeasible
        If the promises were met under none of the bounds.

    Warns
    -----
    FairnessWarning
        If they were not met under the tightest bounds, which then have no point, and
        wherever the search for a point would warn.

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
    objective, resolution = read_objective(metric, resolution)
    keyword, given = BOUNDED_BY[check_measure(measure)], dict(locals())
    wanted = _read_bounds(measure, bounds, ratios)
    if given[keyword] not in (None, "auto"):
        check_number(keyword, given[keyword], high=1)
        text = "this frontier varies `{}`; give its values as `bounds`"
        raise ValueError(Message(text, keyword))
    promises = read_call(source, given | {keyword: wanted[0]}, optional=False)
    seeds = draw_seeds(seed, check_count("n_starts", n_starts))
    request = read_request(source, weight, objective, promises, effort)

    def search(bounds: list[float]) -> dict[float, Ints | Exception]:
        requests = [_bounded(request, keyword, bound) for bound in bounds]
        how = n_jobs, progress, "Frontier"
        outcomes = solve_each(requests, leiden, seeds, *how, warns=False)
        for i, found in enumerate(outcomes):
            if not isinstance(found, Exception):
                outcomes[i] = promises.arranged(largest_first(found))
        return dict(zip(bounds, outcomes, strict=True))

    def point(bound: float, labels: Ints) -> FrontierPoint:
        ordered, codes = labels[request.order], request.promises.attributes
        found = FrontierPoint(
            promises.with_limits(**{keyword: bound}).ratio.min_ratio,
            modularity(request.network, ordered, resolution),
            *scores.combined([scores.count_table(ordered, each) for each in codes]),
            source.package(labels, weight, resolution),
        )
        found.bound, found.tie_ratio = bound, tie_ratio(request.network, ordered, codes)
        return found

    outcomes, power = search(wanted), 1 if measure == "awd" else 2
    plain, by_default = outcomes[wanted[0]], bounds is None
    if by_default and keyword.startswith("max_") and isinstance(plain, np.ndarray):
        top = getattr(point(wanted[0], plain), measure)
        outcomes |= search([top * share**power for share in _SHARES if top])
    best = _best_for_each(request, keyword, outcomes)
    warn_of_caveats(
        [(_bounded(request, keyword, x), best[x][request.order]) for x in best]
    )
    return [point(*entry) for entry in best.items()]


def check_measure(measure: Any) -> str:
    """Return the name of a measure that a frontier can be drawn for."""
    if not (isinstance(measure, str) and measure in BOUNDED_BY):
        *others, last = map(show, BOUNDED_BY)
        text = "`measure` must be {} or {}, not {}"
        raise ValueError(Message(text, ", ".join(others), last, show(measure)))
    return measure


def _read_bounds(measure: str, bounds: Any, ratios: Any) -> list[float]:
    """Return the bounds to try first, the loosest first. On an average, 1 is none."""
    if ratios is not None and (bounds is not None or measure != "fairness_ratio"):
        raise ValueError(Message("`ratios` goes with neither `bounds` nor `measure`"))
    name, given = ("bounds", bounds) if ratios is None else ("ratios", ratios)
    is_upper = BOUNDED_BY[measure].startswith("max_")
    if given is None:
        given = [1] if is_upper else _RATIOS
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(Message("`{}` must be a list of numbers from 0 to 1", name))
    each = Message("each of `{}`", name)
    if not (checked := {check_number(each, x, high=1) for x in given}):
        text = "`{}` is empty; give at least one number from 0 to 1"
        raise ValueError(Message(text, name))
    return sorted(checked, reverse=is_upper)


def _bounded(request: Request, keyword: str, bound: float) -> Request:
    return request._replace(promises=request.promises.with_limits(**{keyword: bound}))


def _best_for_each(
    request: Request, keyword: str, outcomes: dict[float, Ints | Exception]
) -> dict[float, Ints]:
    """Return the best of all partitions for each bound, under the tightest it serves.

    A search may find a better answer to another bound than that bound's own search.
    """
    solved = [x for x in outcomes.values() if isinstance(x, np.ndarray)]
    # Of equally good partitions, that of the tighter bound comes first.
    found = [(request.value(x[request.order]), x) for x in reversed(solved)]
    found.sort(key=lambda entry: -entry[0])
    best: dict[float, tuple[float, Ints]] = {}
    for bound, outcome in outcomes.items():
        promises = _bounded(request, keyword, bound).promises
        keeps = promises.only(lambda promise: keyword in promise.keywords).are_kept
        able = (x for x in found if keeps(request.network, x[1][request.order]))
        if kept := next(able, None):
            best[kept[0]] = bound, kept[1]
        elif isinstance(outcome, Exception):
            if not best:
                raise outcome
            text = "the frontier has no point from `{}={:g}` on: {}"
            warn(Message(text, keyword, bound, outcome.args[0]), FairnessWarning)
            break
    return dict(best.values())
