"""Choose group counts for every community that keep all the limits.

Near a ratio of 1, or between tight size limits, only certain sizes can be fair,
and no single move leads from one to the next. Then the counts are chosen first,
close to the present ones, and nodes are moved to match.
"""

from collections.abc import Iterator

import numpy as np

from ..._kernels.structures.arrays import Bools, Floats, Ints
from ..._promises.bounds import ShareBounds
from ..._promises.min_ratio import uncounted
from ..._promises.registry import Promises

#: The most counts to hold at once.
_CHUNK = 1_000_000
#: Fair sizes to consider on each side of a community's present size.
_REACH = 48
#: Up to this share of the communities that are left get their counts at once.
_BATCH_SHARE = 0.02


def count_range(bounds: ShareBounds, sizes: Ints) -> tuple[Ints, Ints]:
    """Return each group's least and greatest count, for each of these sizes."""
    slack, column = bounds.slack, sizes[:, None]
    low = np.ceil(bounds.low * column - slack).clip(0)
    high = np.floor(bounds.high * column + slack).clip(0, bounds.group_sizes)
    return low.astype(np.int64), high.astype(np.int64)


def fair_sizes(bounds: ShareBounds, first: int, last: int) -> Ints:
    """Return the numbers of counted nodes in a range that can be fair."""
    sizes = np.arange(first, min(last, int(bounds.group_sizes.sum())) + 1)
    chunks = np.array_split(sizes, len(sizes) * len(bounds.low) // _CHUNK + 1)
    return sizes[np.concatenate([_fits(*count_range(bounds, s), s) for s in chunks])]


def plan_quotas(counts: Ints, bounds: ShareBounds) -> Ints | None:
    """Return counts near `counts` that keep the limits, or None on finding none.

    Communities are settled from the smallest up, each leaving a remainder that is
    fair as a whole. The largest takes what is left. Ignored nodes stay put.
    """
    limits, quotas = bounds.limits, counts.copy()
    present, ignored = counts[:, :-1], counts[:, -1]
    least, most = (limits.min_size - ignored).clip(0), limits.max_size - ignored
    may_dissolve = (ignored == 0) & (not limits.n_communities)
    if limits.n_communities not in (0, len(counts)):
        return None
    rest_least, rest_most = int(least[~may_dissolve].sum()), int(most.sum())
    sizes = fair_sizes(bounds, 0, limits.max_size)
    rest, drift = bounds.group_sizes.copy(), np.zeros_like(bounds.group_sizes)
    for batch in _batches(counts):
        c, m = batch[0], len(batch)
        rest_least -= 0 if may_dissolve[c] else m * least[c]
        rest_most -= m * most[c]
        first = max(least[c], -((rest_most - rest.sum()) // m))
        last = min(most[c], (rest.sum() - rest_least) // m)
        options = _nearest(sizes, int(first), int(last), int(present[c].sum()))
        if may_dissolve[c] and rest.sum() <= rest_most:
            options = np.append(options, 0)
        rows = _fair_rows(bounds, options, present[c], rest, m)
        if not len(rows):
            return None
        # Whatever the communities take in all, the last one must give.
        change = m * (rows - present[c])
        best = (2 * abs(change) + abs(drift + change)).sum(axis=1).argmin()
        quotas[batch, :-1] = rows[best]
        rest, drift = rest - m * rows[best], drift + change[best]
    return quotas


def _batches(counts: Ints) -> Iterator[Ints]:
    """Yield the communities from the smallest up, and equal ones several at a time."""
    kinds = np.unique(counts, axis=0, return_inverse=True)[1].ravel()
    left = np.argsort(counts.sum(axis=1), kind="stable")
    while len(left):
        some, left = np.split(left, [1 + int(_BATCH_SHARE * len(left))])
        yield from (some[kinds[some] == kind] for kind in dict.fromkeys(kinds[some]))


def split_evenly(totals: Ints, parts: int) -> Ints:
    """Assign the nodes to `parts` in rotation, group after group; return the counts."""
    dealt = (np.append(0, totals.cumsum()) + np.arange(parts)[:, None]) // parts
    return np.asarray(np.diff(dealt))


def least_fair_size(promises: Promises) -> int:
    """Return a size below which no community keeps the shares and the least size."""
    limits, least = promises.sizes, promises.sizes.min_size
    bounded = any(p.is_bounds and p.needs_groups for p in promises)
    for i, groups in enumerate(promises.attributes if bounded else ()):
        if uncounted(groups):  # such nodes alone make a fair community of any size
            continue
        bounds = promises.bounds(i)
        if not bounds.slack:  # there must be room for one of each group that is needed
            highs = bounds.high[(bounds.low > 0) & (bounds.high > 0)]
            least = max(least, int(1 / highs.min(initial=1)))
        for reach in _REACH, _CHUNK // len(bounds.low):
            if len(sizes := fair_sizes(bounds, least, least + reach)):
                least = int(sizes[0])
                break
    return min(least, limits.max_size)


def deal(cells: Ints, shares: Floats) -> Iterator[Ints]:
    """Yield partitions that spread each cell evenly, over parts with these `shares`.

    Dealing goes on from cell to cell, in one of three orders, or begins at the first
    part for each cell.
    """
    n, totals = len(cells), np.bincount(cells)
    # A part's turns are evenly spaced, so that it has its share of any run of nodes.
    intervals = shares.sum() / shares
    turns = np.ceil(n / intervals).astype(np.int64) + 1
    parts = np.repeat(np.arange(len(shares), dtype=np.int32), turns)
    turn = np.arange(len(parts)) - (turns.cumsum() - turns)[parts]
    times = (turn + 0.5) * intervals[parts]
    parts = parts[times.argsort(kind="stable")]
    ranks = totals.argsort(kind="stable").argsort()[cells]
    places = [key.argsort(kind="stable").argsort() for key in (cells, ranks, -ranks)]
    for place in *places, places[0] - (totals.cumsum() - totals)[cells]:
        yield parts[place]


def fill_quotas(labels: Ints, columns: Ints, quotas: Ints) -> Ints:
    """Return labels that match `quotas`, moving only nodes that are in surplus."""
    labels, further = labels.copy(), max(labels.max() + 1 - len(quotas), 0)
    quotas = np.pad(quotas, ((0, further), (0, 0)))
    for column, wanted in enumerate(quotas.T):
        nodes = np.flatnonzero(columns == column)
        nodes = nodes[np.argsort(labels[nodes], kind="stable")]
        have = np.bincount(labels[nodes], minlength=len(wanted))
        place = np.arange(len(nodes)) - np.repeat(have.cumsum() - have, have)
        surplus = nodes[place >= np.repeat(wanted, have)]
        labels[surplus] = np.repeat(np.arange(len(wanted)), (wanted - have).clip(0))
    return labels


def _nearest(sizes: Ints, first: int, last: int, wanted: int) -> Ints:
    sizes = sizes[np.searchsorted(sizes, first) : np.searchsorted(sizes, last, "right")]
    middle = int(np.searchsorted(sizes, wanted))
    return sizes[max(middle - _REACH, 0) : middle + _REACH]


def _fair_rows(
    bounds: ShareBounds, sizes: Ints, present: Ints, rest: Ints, m: int
) -> Ints:
    """Return by size the fair counts nearest to `present`, if `rest` can spare `m`."""
    low, high = count_range(bounds, sizes)
    rest_low, rest_high = count_range(bounds, rest.sum() - m * sizes)
    low = np.maximum(low, -((rest_high - rest) // m))
    high = np.minimum(high, (rest - rest_low) // m)
    fits = _fits(low, high, sizes)
    low, high, sizes = low[fits], high[fits], sizes[fits]
    rows = present.clip(low, high)
    lacking = (sizes - rows.sum(axis=1))[:, None]
    room = np.where(lacking > 0, high - rows, rows - low)
    taken = (abs(lacking) - (room.cumsum(axis=1) - room)).clip(0, room)
    adjusted: Ints = rows + np.sign(lacking) * taken
    return adjusted


def _fits(low: Ints, high: Ints, sizes: Ints) -> Bools:
    reachable = (low.sum(axis=1) <= sizes) & (sizes <= high.sum(axis=1))
    return np.asarray(reachable & (low <= high).all(axis=1))
