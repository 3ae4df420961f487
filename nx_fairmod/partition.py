"""Split a graph into fair parts of given sizes, cutting few edges."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from fractions import Fraction
from typing import Any, Literal

from ._constraints.proportions import as_meant
from ._convert import Attr, Communities, Graph, Missing, read_search_attributes, wrap
from ._convert.lookup import is_collection
from ._convert.messages import Message, show
from ._convert.options import Seed, check_count, check_number, draw_seeds
from ._convert.values import as_list
from ._kernels.structures.membership import node_sizes
from ._promises.base import proved
from ._promises.registry import promise_arguments, read_promises
from ._promises.shares import ShareRanges
from ._search.objective import Cut
from ._solve.methods import leiden
from ._solve.request import read_request
from ._solve.run import solve

__all__ = ["fair_partition"]


def fair_partition(
    G: Graph,
    attr: Attr,
    parts: int | Sequence[float],
    *,
    min_ratio: float | Literal["auto"] | None = "auto",
    slack: float = 0,
    max_awd: float | None = None,
    max_fairness_modularity: float | None = None,
    min_tie_ratio: float | None = None,
    shares: ShareRanges | None = None,
    tolerance: float = 0.03,
    connected: bool = False,
    pinned: Mapping[Any, int] | None = None,
    together: Iterable[Iterable[Hashable]] = (),
    apart: Iterable[Iterable[Hashable]] = (),
    never_alone: Any = (),
    means: Any = (),
    weight: Any = "weight",
    effort: float = 1,
    seed: Seed = None,
    n_jobs: int | None = None,
    missing: Missing = "raise",
    progress: bool = False,
) -> Communities:
    """Split a graph into fair parts of given sizes, cutting little edge weight.

    Use it for stratified training and test sets with few edges between them, for the
    arms of an experiment, or for zones that mirror a population.

    Parameters
    ----------
    G, attr, max_awd, max_fairness_modularity, min_tie_ratio, shares
        As in :func:`fair_leiden_communities`.
    parts : int or sequence of float
        The number of equal parts, or each part's share, such as ``[0.8, 0.1, 0.1]``.
        Shares are divided by their sum, so ``[8, 1, 1]`` means the same.
    tolerance : float, default 0.03
        Each part's size is within this fraction of its share. Where no whole number
        is, the size is the nearest one, or the next nearest if the sizes would
        otherwise not add up.
    pinned : mapping, optional
        From a node to the position of its part, counting from 0.
    together, apart, never_alone, means
        As in :func:`fair_leiden_communities`.
    min_ratio, slack, connected, weight, effort, seed, n_jobs, missing, progress
        As in :func:`fair_leiden_communities`.

    Returns
    -------
    list of set, igraph.VertexClustering or numpy.ndarray
        The parts in the kind that suits `G`, in the order of `parts`.

    Raises
    ------
    networkx.NetworkXUnfeasible
        If the limits were not met. The message says whether that is proved impossible.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fair_partition, fairness_ratio
    >>> G = nx.karate_club_graph()
    >>> train, test = fair_partition(G, "club", [0.7, 0.3], seed=0)
    >>> len(train), len(test), fairness_ratio(G, [train, test], "club") >= 0.8
    (24, 10, True)
    """
    source = wrap(G)
    attributes = read_search_attributes(source, attr, missing, optional=True)
    fractions = _read_shares(parts, len(source))
    tolerance = check_number("tolerance", tolerance)
    total = int(node_sizes(attributes[0].codes).sum())
    ranges = _size_ranges(fractions, total, as_meant(tolerance))
    given = promise_arguments(locals())
    promises = read_promises(source, attributes, part_sizes=ranges, **given)
    request = read_request(source, weight, Cut(), promises, effort)
    labels = solve(
        request, leiden, draw_seeds(seed, 1), n_jobs=n_jobs, progress=progress
    )
    return source.package(promises.arranged(labels), weight, 1.0)


def _read_shares(parts: Any, n: int) -> list[Fraction]:
    if isinstance(parts, Set | Mapping):
        raise TypeError(Message("`parts` must be a number, or shares in a sequence"))
    if is_collection(parts):
        count = len(parts := as_list(parts))
    else:
        count = check_count("parts", parts)
    if count > n:
        raise proved(Message("{} `parts` are more than the {} nodes of `G`", count, n))
    if not is_collection(parts):
        return [Fraction(1, count)] * count
    shares = [as_meant(check_number(Message("each of `parts`"), p)) for p in parts]
    if not (shares and all(shares)):
        raise ValueError(
            Message("`parts` must be positive shares, not {}", show(parts))
        )
    total = sum(shares)
    return [share / total for share in shares]


def _size_ranges(
    shares: list[Fraction], total: int, tolerance: Fraction
) -> tuple[tuple[int, int], ...]:
    """Return the least and the greatest size of each part."""
    ideals = [share * total for share in shares]
    nearest = [math.floor(ideal + Fraction(1, 2)) for ideal in ideals]
    least = [math.ceil(ideal * (1 - tolerance)) for ideal in ideals]
    most = [math.floor(ideal * (1 + tolerance)) for ideal in ideals]
    least = [max(min(pair), 1) for pair in zip(least, nearest, strict=True)]
    most = [max(*pair, 1) for pair in zip(most, nearest, strict=True)]
    if sum(least) > total:
        least = [
            max(min(a, math.floor(x)), 1) for a, x in zip(least, ideals, strict=True)
        ]
    if sum(most) < total:
        most = [max(b, math.ceil(x)) for b, x in zip(most, ideals, strict=True)]
    if sum(least) > total:
        raise proved(Message("some of `parts` are too small to hold a single node"))
    return tuple(zip(least, [min(size, total) for size in most], strict=True))
