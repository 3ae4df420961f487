"""Sums over sparse rows, by the key of each column."""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from itertools import repeat
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ..runtime.executor import SMALLEST_CHUNK, Executor
from ..runtime.jit import compiled_as, jitable, signed, unsigned
from .arrays import Bools, Floats, Ints
from .csr import CSR, row_range, running_lengths
from .prefetch import prefetch_by_key, prefetch_keys

#: Python counts a row longer than this sooner than it loops over it.
_LONG_ROW = 30


class Accumulator(NamedTuple):
    """Sums by key, with a list of the keys in use. All zero between uses."""

    sums: Floats
    keys: Ints
    #: By key: whether it is in the list. This is quicker to test than its sum.
    listed: Bools


def new_accumulator(keys: int) -> Accumulator:
    """Return an empty accumulator for keys below `keys`."""
    return Accumulator(
        np.zeros(keys), np.empty(keys + 1, np.int32), np.zeros(keys, bool)
    )


def _add_row_compiled(
    accumulator: Accumulator, used: int, rows: CSR, row: int, key_of: Ints
) -> int:
    _, columns, values = rows
    shared = len(values) == 1
    for i in row_range(rows, row):
        key = signed(key_of[unsigned(columns[i])])
        used = add_entry(accumulator, used, key, values[0] if shared else values[i])
    return used


# This is the innermost loop, and what suits the processor takes Python four times as
# long. So it alone has two forms.
@compiled_as(lambda *types: _add_row_compiled)
def add_row(
    accumulator: Accumulator, used: int, rows: CSR, row: int, key_of: Ints
) -> int:
    """Add a row's values, by the key of each column; return the keys used."""
    (sums, keys, listed), (indptr, columns, values) = accumulator, rows
    start, stop = indptr[row], indptr[row + 1]
    found = _take(key_of, columns[start:stop])
    pairs: Iterable[tuple[Any, float]]
    if len(values) != 1:
        pairs = zip(found, values[start:stop], strict=True)
    elif values[0] == 1 and stop - start > _LONG_ROW:
        pairs = Counter(found).items()
    else:
        pairs = zip(found, repeat(values[0]))
    for key, weight in pairs:
        if listed[key]:
            sums[key] += weight
        else:
            sums[key], keys[used], listed[key] = weight, key, True
            used += 1
    return used


@jitable
def add_entry(accumulator: Accumulator, used: int, key: int, value: float) -> int:
    """Add one value; return the keys used."""
    sums, keys, listed = accumulator
    at = unsigned(key)
    # Writing the key every time spares a branch that cannot be predicted.
    keys[unsigned(used)] = key
    used += not listed[at]
    listed[at] = True
    sums[at] += value
    return used


def _take(view: Any, positions: Any) -> Any:
    """Return some items of a memoryview, without a call for each."""
    if len(positions) > 1:
        return itemgetter(*positions)(view)
    return [view[i] for i in positions]


def merge_rows(
    rows: CSR, parts: CSR, key_of: Ints, keys: int, drop_own: bool, executor: Executor
) -> CSR:
    """Sum the rows that each row of `parts` lists, by the key of each column.

    With `drop_own`, a part's sum under its own number is left out.
    """
    count = len(parts.indptr) - 1
    if len(rows.columns) < SMALLEST_CHUNK:  # planning would cost more than the work
        chunks, bounds = [(0, count)], np.array([0, len(rows.columns)])
    else:
        work = running_lengths(rows, parts, executor)
        chunks = executor.chunks(work)
        bounds = np.append(0, np.minimum(np.diff(work), keys).cumsum())
    room = bounds[-1]
    out = CSR(np.zeros(count + 1, np.int64), np.empty(room, np.int32), np.empty(room))

    def merge(accumulator: Accumulator, start: int, stop: int) -> int:
        arguments = rows, parts, key_of, drop_own, accumulator, out, start, stop
        return int(executor.run(merge_some, *arguments, int(bounds[start])))

    # Each chunk fills the space that it might need at most; then the gaps close.
    filled, sizes = 0, executor.map(merge, chunks, partial(new_accumulator, keys))
    for (start, _), size in zip(chunks, sizes, strict=True):
        if bounds[start] > filled:
            for array in out.columns, out.values:
                array[filled : filled + size] = array[bounds[start] :][:size]
        filled += size
    out.indptr.cumsum(out=out.indptr)
    for array in out.columns, out.values:
        array.resize(filled, refcheck=False)  # gives back the rest, without a copy
    return out


@jitable
def merge_some(
    rows: CSR,
    parts: CSR,
    key_of: Ints,
    drop_own: bool,
    accumulator: Accumulator,
    out: CSR,
    start: int,
    stop: int,
    offset: int,
) -> int:
    """Write some parts' sums from `offset` on, and their lengths to ``out.indptr``."""
    filled, (sums, keys, listed) = offset, accumulator
    for part in range(start, stop):
        used, first = 0, filled
        for i in row_range(parts, part):
            prefetch_keys(rows, parts.columns, signed(i), key_of)
            prefetch_by_key(rows, parts.columns, signed(i), key_of, sums, listed)
            used = add_row(accumulator, used, rows, signed(parts.columns[i]), key_of)
        for i in range(used):
            key = unsigned(keys[i])
            if key != unsigned(part) or not drop_own:
                out.columns[filled], out.values[filled] = key, sums[key]
                filled += 1
            sums[key], listed[key] = 0.0, False
        out.indptr[part + 1] = filled - first
    return filled - offset
