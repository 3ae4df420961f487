"""Find the rows whose numbers are sums, means or other statistics of other rows.

Any row may be such a sum by chance, so the evidence is weighed in bits: a match that
chance gives about once in ``2**b`` tables counts ``b``.
"""

import re
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._kernels.structures.arrays import Bools, Floats, Ints
from .delimited import SAMPLE_ROWS
from .numbers import decimal_mark, is_number, parse_number, without_unit

#: The evidence for which a row is reported, and for which it is left out.
LIKELY, CERTAIN = 6, 9
#: What a lesser sign counts, such as an empty cell, or a mismatch against it.
SIGN = 3
#: A footer has up to this many rows.
FOOTER = 3
#: A block of statistics, such as the least and the greatest values, has up to so many.
_STATISTICS = 8
#: So many columns are compared, and the next subtotal is among so many candidates.
COLUMNS, _WINDOW = 60, 2000
#: Small numbers prove little, so a label may help. It never decides alone.
LABEL = re.compile(r"(?i)\b(sub)?(totals?|sum|average|mean)\b")


def find_totals(
    values: Floats,
    steps: Floats,
    labels: Any,
    candidates: Bools,
    hints: Any,
    mismatch: float = SIGN,
) -> dict[int, float]:
    """Return the evidence for each likely total among the `candidates`, by position.

    `values` and `steps` come from `numbers_in`. `hints` has other evidence about each
    row, and `mismatch` is what a whole number that does not fit counts against its row.
    """
    if not values.size:
        return {}
    # Subtotals stand below their rows or above them. One total may stand anywhere.
    down, largest = np.arange(len(values)), np.nansum(values, axis=1).argmax()
    best: dict[int, float] = {}
    for at, tried in (
        (np.append(np.delete(down, largest), largest), candidates & (down == largest)),
        (down, candidates),
        (down[::-1], candidates),
    ):
        scan = _Scan(values[at], steps[at], labels[at], hints[at], mismatch)
        if sum((found := scan.run(tried[at])).values()) > sum(best.values()):
            best = {int(at[row]): bits for row, bits in found.items()}
    # Subtotals confirm each other, and it is a sign too if few rows are candidates.
    bits = sum(best.values()) + min(-np.log2(candidates.mean()), SIGN)
    return dict.fromkeys(best, bits) if bits >= LIKELY else {}


def find_lone_subtotals(values: Floats, candidates: Bools) -> list[int]:
    """Return the candidates that are the sum of some rows just above or below them."""
    whole = np.nan_to_num(values[:, ~(values % 1 > 0).any(axis=0)]).astype(np.int64)
    whole //= np.gcd.reduce(whole).clip(1)
    # Equal rows have equal keys, and the key of a sum is the sum of the keys.
    keys = whole @ np.random.default_rng(0).integers(2**62, size=whole.shape[1])
    sums = np.append(0, keys.cumsum())
    place = dict(zip(sums.tolist(), range(len(sums)), strict=True))
    rows, found = np.flatnonzero(candidates), []
    for ends in sums[rows] - keys[rows], sums[rows + 1] + keys[rows]:
        for at, end in zip(rows.tolist(), map(place.get, ends.tolist()), strict=True):
            if end is None or not 1 < abs(end - at) <= SAMPLE_ROWS:
                continue
            parts = np.abs(whole[end:at] if end < at else whole[at + 1 : end])
            telling = parts[:, np.count_nonzero(parts, axis=0) > 1]
            if np.log2(1 + telling.mean(axis=0)).sum() > LIKELY + np.log2(len(rows)):
                found.append(at)
    return found


def find_statistics(
    values: Floats, steps: Floats, candidates: Bools
) -> dict[int, float]:
    """Return the last rows that are statistics of the others, and the joint evidence.

    One match proves little, since two rows may well tie for the greatest value. So
    this takes two kinds of statistic, or numbers that no other row has, and the latter
    are never certain.
    """
    best: dict[int, float] = {}
    for start in range(len(values))[FOOTER:][: -_STATISTICS - 1 : -1]:
        if not candidates[start]:
            break
        body, rows = values[:start], {}
        if _statistic(values[start], steps[start], body) is None:
            continue
        for at in range(start, len(values)):
            if match := _statistic(values[at], steps[at], body):
                rows[at] = match
        kinds = dict(rows.values())
        is_new = body.shape[1] > 1 and not (body == values[start]).all(axis=1).any()
        # Each row that matches nothing counts against the others.
        bits = sum(kinds.values()) - SIGN * (len(values) - start - len(kinds) + 1)
        if (len(kinds) > 1 or is_new) and bits >= max(best.values(), default=LIKELY):
            best = dict.fromkeys(rows, bits if len(kinds) > 1 else LIKELY)
    return best


def _statistic(row: Floats, step: Floats, body: Floats) -> tuple[int, float] | None:
    """Return which statistic of `body` the row is in each column, and the evidence."""
    given = ~np.isnan(row) & ((~np.isnan(body)).sum(axis=0) >= FOOTER)
    if not given.any():
        return None
    row, step, body = row[given], step[given], body[:, given]
    deviation = partial(np.nanstd, ddof=1)
    functions = np.nanmin, np.nanmax, np.nansum, np.nanmean, np.nanmedian, deviation
    counts = (~np.isnan(body)).sum(axis=0)
    known = np.array([*(function(body, axis=0) for function in functions), counts])
    fits = (np.abs(known - row) < 0.51 * step).all(axis=1)
    # A value that many rows have, such as 0, is no surprise in one more.
    repeats = ((body == row).sum(axis=0) - 1) / len(body)
    chances = np.maximum(repeats, step / (known[1] - known[0] + step))
    if (kind := int(fits.argmax())) > 1:  # values crowd between the extremes
        chances = (2 * chances).clip(max=1)
    return (kind, -np.log2(chances).sum()) if fits.any() else None


def numbers_in(cells: Any) -> tuple[Floats, Floats]:
    """Return the columns of numbers, and the place value of each cell's last digit."""
    sample = pd.DataFrame(cells[:: 1 + len(cells) // 20]).map(without_unit)
    cells = cells[:, np.flatnonzero(sample.map(is_number).any())[:COLUMNS]]
    codes, distinct = pd.factorize(cells.ravel())
    texts = [without_unit(cell.strip()) for cell in distinct]
    # Where either mark fits, it is taken for a thousands mark; the sums hold anyway.
    mark = decimal_mark(texts, ";") or ("," if "." in "".join(texts) else ".")
    values = np.array([parse_number(text, mark) for text in texts], float)
    values[np.abs(values) > 2**53] = np.nan
    steps = 0.1 ** np.array([min(len(text.partition(mark)[2]), 9) for text in texts])
    return values[codes].reshape(cells.shape), steps[codes].reshape(cells.shape)


class _Scan:
    """One pass down a table, for rows that sum up the rows above them."""

    def __init__(
        self, values: Floats, steps: Floats, labels: Any, hints: Floats, mismatch: float
    ) -> None:
        self.given, self.values = ~np.isnan(values), np.nan_to_num(values)
        self.steps, self.labels, self.mismatch = steps, labels, mismatch
        # Round numbers match more easily, so they are counted in their common divisor.
        divisor = np.gcd.reduce(self.values.astype(np.int64)).clip(1)
        self.unit = np.where((self.values % 1).any(axis=0), steps.min(axis=0), divisor)
        # A mean often has more decimals than the other rows.
        usual = np.sort(steps, axis=0)[min(FOOTER, len(steps) // 2)]
        self.hints = hints + SIGN * (steps < usual).any(axis=1)
        self.rows = np.flatnonzero(self.values.any(axis=1))
        # The more rows may be a mean, the less it counts that one of them is.
        spread = pd.DataFrame(values).quantile([0.1, 0.9]).diff().to_numpy()[1]
        self.spread = spread / max(1, np.count_nonzero(self.hints) / FOOTER)

    def run(self, candidates: Bools) -> dict[int, float]:
        """Return the totals and subtotals, with the evidence for each."""
        terms = np.column_stack([self.values, self.given, self.values != 0])
        above, found = terms.cumsum(axis=0) - terms, dict[int, float]()
        # The running sums at the top and after each total, and those of the totals.
        starts, totals = above[:1], above[0]
        rows = self.rows[candidates[self.rows]]
        while len(rows):
            near = np.union1d(rows[:_WINDOW], rows[-FOOTER:])
            # Only the row after a subtotal can sum up some of the groups above it.
            at = np.r_[np.repeat(rows[0], len(starts)), near, near]
            since = np.r_[starts, starts[[0, -1]].repeat(len(near), axis=0)]
            bits, exact = self._evidence(at, *np.hsplit(above[at] - totals - since, 3))
            # The subtotal of a single row is no evidence, but fits among others.
            if not (hits := (bits >= SIGN) | (exact & bool(found))).any():
                break
            row = at[hits].min()
            found[row], totals = bits[at == row].max(), totals + terms[row]
            starts = np.r_[starts, [above[row] + terms[row] - totals]]
            rows = rows[rows > row]
        # True subtotals leave no rows over, and a longer chain has more chances.
        over = min(len(self.rows[self.rows > max(found, default=0)]), FOOTER)
        cost = SIGN * over + (len(found) > 1)
        return {row: bits - cost for row, bits in found.items()}

    def _evidence(
        self, at: Ints, sums: Floats, counts: Floats, parts: Floats
    ) -> tuple[Floats, Bools]:
        """Weigh the rows `at` against `sums` of `counts` cells, `parts` of them not 0.

        Also return whether a row equals those sums in every column.
        """
        value, step, given = self.values[at], self.steps[at], self.given[at]
        labelled = np.array([bool(LABEL.search(text)) for text in self.labels[at]])
        hint = self.hints[at] + 2 * SIGN * labelled
        is_sum = np.abs(value - sums) < self.unit / 2
        off = np.abs(value - sums / counts.clip(1)) / step
        # A mean that comes out whole is rarer. Only a hint excuses a rounded one.
        is_exact = (off < 1e-6) & np.isin(at, self.rows[-FOOTER:])[:, None]
        is_mean = is_exact | ((off < 0.51) & (hint > 0)[:, None])
        is_mean &= (counts > 2) & (self.spread > 2 * step)
        chances = self.spread / step * np.where(is_exact & (step == 1), counts, 1)
        cases = [
            (~given | (is_sum & (parts < 2)), 0),
            (is_sum, np.log2(1 + np.abs(value) / self.unit)),
            ((np.abs(value - sums) < value / 100) & (parts > 2), SIGN + 1),  # rounded
            (is_mean, np.log2(chances.clip(1))),
            (value % 1 != 0, -self.mismatch / 2),  # perhaps a rate, which has no sum
        ]
        conditions, weights = zip(*cases, strict=True)
        bits = np.select(conditions, weights, -self.mismatch).sum(axis=1)
        # One value seldom outweighs many others, let alone equals their sum.
        bits += 2 * ((is_sum * given * parts).max(axis=1) - 2).clip(0, 3)
        return np.where(bits > 0, bits + hint, 0), (is_sum | ~given).all(axis=1)
