"""Whether a partition is less fair than chance alone would make it."""

from statistics import fmean
from typing import NamedTuple

import numpy as np

from .._convert import Attr, Graph, Missing, Partition
from .._convert.kinds import Counts
from .._convert.options import Seed, check_count, draw_seeds
from .._kernels.structures.arrays import Floats, Ints
from . import _scores as scores

#: Tables are drawn in batches of about this many cells, which bounds the memory.
_BATCH_CELLS = 500_000
#: One shuffle of the nodes takes as long as this many further nodes, to start up.
SHUFFLE_OVERHEAD = 1000
#: Rounding must not turn a tie with the observed value into a miss.
_TOLERANCE = 1e-9


class FairnessTestResult(NamedTuple):
    """The result of `fairness_test`.

    Attributes
    ----------
    statistic : float
        The partition's fairness-modularity, Q^P.
    expected : float
        The exact mean of Q^P over all shuffles of the groups. With `Separately`, the
        mean over the shuffles that were drawn.
    pvalue : float
        The share of shuffles with a Q^P at least as high, the observed one included.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_test
    >>> fairness_test(nx.path_graph(4), [0, 0, 1, 1], list("fmfm"))
    FairnessTestResult(statistic=0.0, expected=0.16666666666666666, pvalue=1.0)
    """

    statistic: float
    expected: float
    pvalue: float


def fairness_test(
    G: Graph,
    communities: Partition,
    attr: Attr,
    *,
    n_resamples: int = 9999,
    seed: Seed = None,
    missing: Missing = "raise",
) -> FairnessTestResult:
    """Test whether the communities are more out of proportion than by chance.

    Small communities look unfair by chance alone. This test keeps the communities
    and shuffles the groups over the nodes. So it asks whether communities are
    related to the groups, not why: a low p-value does not prove discrimination,
    and a high one does not prove fairness.

    Parameters
    ----------
    G, communities, attr, missing
        As in `fairness_modularity`. Ignored nodes take no part in the shuffle.
    n_resamples : int, default 9999
        The number of shuffles. The lowest p-value is ``1 / (n_resamples + 1)``.
    seed : int, random.Random, NumPy RandomState or Generator, optional
        The same seed gives the same p-value, in any order of the nodes.

    Returns
    -------
    FairnessTestResult
        With the fields ``statistic``, ``expected`` and ``pvalue``.

    Notes
    -----
    The statistic is `fairness_modularity`, which is barely affected by small groups.
    The time of a shuffle grows with communities times groups, or with the nodes if they
    are fewer or `attr` is a `Separately`.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import fairness_test
    >>> G = nx.karate_club_graph()
    >>> fairness_test(G, [range(17), range(17, 34)], "club", seed=0).pvalue < 0.01
    True
    >>> fairness_test(G, [v % 3 for v in G], "club", seed=0).pvalue > 0.05
    True
    """
    n_resamples = check_count("n_resamples", n_resamples)
    [start] = draw_seeds(seed, 1)
    labels, attributes = scores.read_codes(G, communities, attr, missing)
    if isinstance(attr, Counts):
        raise TypeError(
            "fairness_test shuffles single nodes, which has no meaning for Counts: the "
            "people in one node cannot be separated"
        )
    if len(attributes) > 1:
        return jointly_against_chance(labels, attributes, n_resamples, start)
    return against_chance(scores.count_table(labels, attributes[0]), n_resamples, start)


def jointly_against_chance(
    labels: Ints, attributes: list[Ints], n_resamples: int, seed: int
) -> FairnessTestResult:
    """Return the test of the mean Q^P, where each node keeps all its groups."""
    # Sorted, so that the result does not depend on the order of the nodes.
    order = np.lexsort([*attributes, labels])
    labels, attributes = labels[order], [codes[order] for codes in attributes]

    def statistic(labels: Ints) -> float:
        tables = (scores.count_table(labels, codes) for codes in attributes)
        return scores.fairness_modularity(*tables)

    rng, observed = np.random.default_rng(seed), statistic(labels)
    values = np.array([statistic(rng.permutation(labels)) for _ in range(n_resamples)])
    return FairnessTestResult(observed, fmean(values), _pvalue(observed, values))


def against_chance(
    table: scores.CountTable, n_resamples: int, seed: int
) -> FairnessTestResult:
    """Return the test of a table of counts."""
    # Sorted, so that the result does not depend on how anything is numbered.
    sizes = np.sort(table.community_sizes[table.community_sizes > 0])
    group_sizes = np.sort(table.group_sizes)
    statistic = scores.fairness_modularity(table)
    pvalue = 1.0
    if statistic > 0:
        by_cells = len(sizes) * len(group_sizes) <= shuffle_cost(table)
        shuffle = _shuffle_counts if by_cells else _shuffle_nodes
        values = shuffle(sizes, group_sizes, n_resamples, np.random.default_rng(seed))
        pvalue = _pvalue(statistic, values)
    return FairnessTestResult(statistic, _expected(sizes, group_sizes), pvalue)


def _pvalue(observed: float, shuffled: Floats) -> float:
    """Return the share of values at least as high, the observed one included."""
    as_high = int((shuffled >= observed * (1 - _TOLERANCE)).sum())
    return (as_high + 1) / (len(shuffled) + 1)


def shuffle_cost(table: scores.CountTable) -> int:
    """Return about how many random numbers one shuffle takes."""
    cells = int(np.count_nonzero(table.community_sizes)) * len(table.group_sizes)
    return min(cells, int(table.group_sizes.sum()) + SHUFFLE_OVERHEAD)


def _expected(sizes: Ints, group_sizes: Ints) -> float:
    """Return (1 - sum(p^3) / (n M)) sum(s (n - s)) / ((n - 1) M), where M = p.p."""
    n, norm = int(sizes.sum()), int(group_sizes @ group_sizes)
    cubes = sum(size**3 for size in group_sizes.tolist())
    numerator = (n * norm - cubes) * int(sizes @ (n - sizes))
    return numerator / (n * (n - 1) * norm**2) if numerator else 0.0


def _shuffle_nodes(
    sizes: Ints, group_sizes: Ints, count: int, rng: np.random.Generator
) -> Floats:
    """Return Q^P of `count` shuffles, where most cells of the table are empty."""
    labels, groups = (np.repeat(np.arange(len(x)), x) for x in (sizes, group_sizes))
    tables = (scores.count_table(labels, rng.permutation(groups)) for _ in range(count))
    return np.fromiter(map(scores.fairness_modularity, tables), float, count)


def _shuffle_counts(
    sizes: Ints, group_sizes: Ints, count: int, rng: np.random.Generator
) -> Floats:
    """Return Q^P of `count` shuffles, without visiting the nodes."""
    batch = max(_BATCH_CELLS // (len(sizes) * len(group_sizes)), 1)
    p, values = group_sizes.astype(float), np.empty(count)
    for start in range(0, count, batch):
        tables = _random_tables(sizes, group_sizes, min(batch, count - start), rng)
        excess = tables - (tables @ p / (p @ p))[..., None] * p
        values[start : start + batch] = (excess**2).sum(axis=(1, 2)) / (p @ p)
    return values


def _random_tables(
    sizes: Ints, group_sizes: Ints, count: int, rng: np.random.Generator
) -> Ints:
    """Return `count` tables with these margins, and with empty rows to spare.

    Deals the nodes between two halves of the communities, and each half in turn.
    ``scipy.stats.random_table`` draws the same, but takes longer to import than a
    report takes to make.
    """
    depth = (len(sizes) - 1).bit_length()
    sizes = np.pad(sizes, (0, 2**depth - len(sizes)))
    tables = np.tile(group_sizes, (count, 1, 1))
    for level in range(depth):
        places = sizes.reshape(2**level, 2, -1)[:, 0].sum(axis=1)
        others, first = tables.sum(axis=2), np.empty_like(tables)
        for group in range(len(group_sizes) - 1):
            others -= tables[..., group]
            first[..., group] = rng.hypergeometric(tables[..., group], others, places)
            places = places - first[..., group]
        first[..., -1] = places
        tables = np.stack([first, tables - first], 2).reshape(count, 2 << level, -1)
    return tables
