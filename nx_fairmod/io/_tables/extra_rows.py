"""Tell a table's people, nodes or edges from its totals, headings and footnotes."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..._convert.messages import show, show_some, warn
from ..._kernels.structures.arrays import Bools
from .delimited import SAMPLE_ROWS
from .numbers import is_number
from .table import TextTable
from .totals import CERTAIN, FOOTER, LABEL, SIGN, find_totals

#: Signs in a label that the other labels lack. A heading has a number among its words,
#: a colon or many words. The other signs are those of some names too.
_HEADING = [r"\s\d|\d.*\s", r":(\s|$)", r"(\S+\s+){5}"]
_UNUSUAL = [r"\d", r"[^\W\d]", r"\s", r"^\S+$", r"^[^a-z]+$", r"^\W"]
#: Official ids have at least this many characters, and scores have fewer.
_KEY = 4
#: So many rows are named in a message, and so many characters of a label are read.
_MOST_SHOWN, _LONGEST = 20, 200
SUMS_UP = "the numbers are the sums or the means of others"
_LACKS = "cells are empty that the other rows fill"


class Verdict(NamedTuple):
    """Why a row is not like the others, and whether that is sure."""

    reason: str
    certain: bool


def judge_rows(cells: Any, labels: Any, candidates: Bools) -> dict[int, Verdict]:
    """Return the verdict on each row that is out of place, by its position.

    `labels` is an array of what names each row, and `cells` has the other columns. Only
    `candidates` are judged: a node with edges is a node, whatever its numbers.
    """
    if len(cells) < FOOTER or not candidates.any():
        return {}
    empty = cells == ""
    usual = empty[:, 2 * empty.sum(axis=0) < len(cells)]
    gappy = candidates & (2 * usual.sum(axis=1) >= usual.shape[1])
    verdicts = _by_kind(cells, labels, candidates) | _by_gaps(cells, labels, gappy)
    # A test account alone lacks an official id, and something else besides.
    alone = empty & (empty.sum(axis=0) == 1) & (len(cells) >= 2 * FOOTER)
    for at in np.flatnonzero(candidates & (alone.sum(axis=1) > 1)).tolist():
        if any(map(_is_key, np.delete(cells[:, alone[at]], at, axis=0).T)):
            verdicts.setdefault(at, Verdict(_LACKS, False))
    totals = find_totals(cells, labels, candidates, SIGN * usual.any(axis=1))
    return verdicts | {at: Verdict(SUMS_UP, b >= CERTAIN) for at, b in totals.items()}


def _by_kind(cells: Any, labels: Any, candidates: Bools) -> dict[int, Verdict]:
    """Judge words above columns of numbers, and numbers below columns of words."""
    numeric, verdicts = np.vectorize(is_number, [bool]), {}
    above = cells[0, numeric(cells[1:SAMPLE_ROWS]).all(axis=0)]
    is_text = all(above) and not numeric(above).any()
    if candidates[0] and is_text and len(set(above)) > 1:
        verdicts[0] = Verdict("it looks like a second header", candidates.mean() < 0.5)
    body = cells[: max(FOOTER, len(cells) - FOOTER)][:SAMPLE_ROWS]
    words = ((body != "") & ~numeric(body)).all(axis=0)
    for at in range(len(cells))[FOOTER:][: -FOOTER - 1 : -1]:
        numbers = numeric(cells[at])
        counts = numbers[words].any() and not any(cells[at, ~numbers])
        if not (candidates[at] and (counts or LABEL.match(labels[at]))):
            break
        verdicts[at] = Verdict("it looks like a footer", False)
    return verdicts


def _by_gaps(cells: Any, labels: Any, gappy: Bools) -> dict[int, Verdict]:
    """Judge the rows that lack what the others have, if there is a second sign."""
    empty = cells == ""
    full = ~empty[~gappy].any(axis=0) & (np.count_nonzero(~gappy) >= FOOTER)
    bare, lacking = empty.all(axis=1), empty[:, full].sum(axis=1)
    # The first row and the last ones; and every bare row, if the first row is one.
    outer = np.logical_and.accumulate(gappy[::-1])[::-1] | (np.arange(len(cells)) == 0)
    divides = bare & bare[0] & (bare.sum() > 1) & (lacking > 0)
    # If the first row is "Group A", then "Group B" is a heading too.
    series = [rf"^{word} \w$" for word in re.findall(r"^(\w+) \w$", labels[0])]
    heading = _marked(labels, gappy, _HEADING + series)
    unusual = _marked(labels, lacking > 0, _UNUSUAL)
    mostly = (lacking > 1) & (2 * lacking > full.sum())
    likely = heading | unusual | divides | (outer & mostly) | (bare & (lacking > 2))
    certain = bare & heading & (lacking > 0) & (outer | divides | unusual)
    return {
        at: Verdict(_LACKS if lacking[at] else "it looks like a heading", certain[at])
        for at in np.flatnonzero(likely).tolist()
    }


def _marked(labels: Any, suspects: Bools, signs: list[str]) -> Bools:
    """Return the `suspects` with a sign that few labels have, and only theirs."""
    found, rows = np.zeros(len(labels), bool), np.flatnonzero(suspects)
    for sign in map(re.compile, signs):
        having = [at for at in rows if sign.search(labels[at][:_LONGEST])]
        others = (sign.search(label[:_LONGEST]) for label in labels[~suspects])
        found[having] |= 0 < 2 * len(having) < len(labels) and not any(others)
    return found


def _is_key(cells: Any) -> bool:
    is_code = (len(cell) >= _KEY and cell.isalnum() for cell in cells)
    return all(is_code) and len(set(cells)) == len(cells)


def without_rows(
    table: TextTable, labels: Any, verdicts: Mapping[int, Verdict], one: str
) -> TextTable:
    """Leave out the rows that are surely not `one`, such as "a node"; report all."""
    numbers = table.cells.index
    for verdict in dict.fromkeys(verdicts.values()):
        rows = sorted(at for at in verdicts if verdicts[at] == verdict)
        if verdict.certain:
            shown = [f"row {numbers[at]} ({show(labels[at])})" for at in rows]
            more = ", ..." * (len(rows) > _MOST_SHOWN)
            warn(
                f"{table.path}: left out: {', '.join(shown[:_MOST_SHOWN])}{more}. Such "
                f"a row is not {one}, since {verdict.reason}"
            )
        else:
            warn(
                f"{table.path}, row {show_some(numbers[rows], _MOST_SHOWN)}: "
                f"{show_some(labels[rows], _MOST_SHOWN)} may not be {one}, since "
                f"{verdict.reason}. It is read as one; if it is not, delete the row"
            )
    dropped = [numbers[at] for at, verdict in verdicts.items() if verdict.certain]
    return table._replace(cells=table.cells.drop(index=dropped)) if dropped else table
