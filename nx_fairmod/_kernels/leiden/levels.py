"""The graph at one level of the search, and aggregation to the next."""

from typing import NamedTuple

import numpy as np

from ..arrays import NONE, Floats, Ints, sum_by
from ..batches import even_batches
from ..jit import Runner, jitable, unsigned
from ..network import Network, node_count


class Rows(NamedTuple):
    """A sparse matrix in compressed rows."""

    indptr: Ints
    columns: Ints
    values: Floats


class Level(NamedTuple):
    """A graph whose nodes stand for sets of the original nodes."""

    edges: Rows
    out_strength: Floats
    in_strength: Floats
    #: Original nodes in each node, in all and by group.
    size: Ints
    members: Rows
    #: The resolution over the total weight.
    crowding: float


class Tally(NamedTuple):
    """Sums by key, with a list of the keys in use. All zero between uses."""

    sums: Floats
    keys: Ints


def first_level(network: Network, groups: Ints, resolution: float) -> Level:
    """Return the graph itself as a level; ignored nodes go in a last column."""
    n = node_count(network)
    columns = np.where(groups == NONE, groups.max() + 1, groups).astype(np.int32)
    return Level(
        Rows(network.indptr, network.neighbors, network.weights),
        network.out_strength,
        network.in_strength,
        np.ones(n, np.int64),
        Rows(np.arange(n + 1, dtype=np.int64), columns, np.ones(n)),
        resolution / network.total,
    )


def new_tally(keys: int) -> Tally:
    """Return an empty tally for keys below `keys`."""
    return Tally(np.zeros(keys), np.empty(keys + 1, np.int32))


@jitable
def add_row(tally: Tally, used: int, rows: Rows, row: int, key_of: Ints) -> int:
    """Add a row's positive values, by the key of each column; return the keys used."""
    for i in range(unsigned(rows.indptr[row]), unsigned(rows.indptr[row + 1])):
        key = unsigned(key_of[unsigned(rows.columns[i])])
        # Writing the key every time spares a branch that cannot be predicted.
        tally.keys[unsigned(used)] = key
        used += int(tally.sums[key] == 0)
        tally.sums[key] += rows.values[i]
    return used


def renumber(labels: Ints) -> tuple[Ints, int]:
    """Close the gaps in `labels`, and return them with their number."""
    rank = np.cumsum(np.bincount(labels) > 0, dtype=np.int32)
    return rank[labels] - 1, int(rank[-1])


def aggregate(level: Level, parts: Ints, count: int, width: int, run: Runner) -> Level:
    """Return the level with one node per part, for `width` columns of groups."""
    order = np.argsort(parts.astype(np.min_scalar_type(count)), kind="stable")
    bounds = np.append(0, np.bincount(parts).cumsum())
    tally = new_tally(max(count, width))

    def merged(rows: Rows, key_of: Ints, keys: int, drop_loops: bool) -> Rows:
        room = min(len(rows.columns), count * keys)
        out = Rows(
            np.zeros(count + 1, np.int64), np.empty(room, np.int32), np.empty(room)
        )
        for start, stop in even_batches(count, len(rows.columns) // count + 1):
            some = order[bounds[start] : bounds[stop]]
            run(_merge_rows, rows, some, parts, key_of, drop_loops, tally, out)
        used = out.indptr[-1]
        return Rows(out.indptr, out.columns[:used], out.values[:used])

    return Level(
        merged(level.edges, parts, count, True),
        sum_by(parts, level.out_strength, count),
        sum_by(parts, level.in_strength, count),
        sum_by(parts, level.size, count).astype(np.int64),
        merged(level.members, np.arange(width, dtype=np.int32), width, False),
        level.crowding,
    )


def _merge_rows(
    rows: Rows,
    order: Ints,
    parts: Ints,
    key_of: Ints,
    drop_loops: bool,
    tally: Tally,
    out: Rows,
) -> None:
    """Sum the rows of each part into `out`; `order` lists the rows part by part."""
    position, first = 0, parts[order[0]]
    filled = out.indptr[first]
    for part in range(first, parts[order[-1]] + 1):
        used = 0
        while position < len(order) and parts[order[position]] == part:
            used = add_row(tally, used, rows, order[position], key_of)
            position += 1
        for key in tally.keys[:used]:
            if key != part or not drop_loops:
                out.columns[filled], out.values[filled] = key, tally.sums[key]
                filled += 1
            tally.sums[key] = 0
        out.indptr[part + 1] = filled
