"""Tell a table's people, nodes or edges from its totals, headings and footnotes."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..._convert.messages import show, show_some, warn
from ..._kernels.structures.arrays import Bools
from .table import TextTable
from .totals import CERTAIN, FOOTER, SIGN, find_totals

#: What marks a label if no complete row's label has it. A heading has a number after a
#: word, a colon or many words; the lesser marks are those of some names too.
_HEADING = [r"\s\d|\d.*\s", r":(\s|$)", r"(\S+\s+){5}"]
_UNUSUAL = [r"\d", r"[^\W\d]", r"\s", r"^\S+$", r"^[^a-z]+$", r"^\W"]
_MOST_SHOWN = 20
SUMS_UP = "the numbers are the sums or the means of others"


class Verdict(NamedTuple):
    """Why a row is not like the others, and whether that is sure."""

    reason: str
    certain: bool


def judge_rows(cells: Any, labels: Any, candidates: Bools) -> dict[int, Verdict]:
    """Return the verdict on each row that is out of place, by its position.

    `labels` is an array of what names each row, and `cells` has the other columns. Only
    `candidates` are judged: a node with edges is a node, whatever its numbers.
    """
    empty = cells == ""
    usual = empty[:, 2 * empty.sum(axis=0) < len(cells)]
    lacking = usual.sum(axis=1)
    gappy = candidates & (lacking > 0) & (2 * lacking >= usual.shape[1])
    verdicts = _by_gaps(cells, labels, gappy, candidates)
    hints = SIGN * (lacking > 0)
    for at, bits in find_totals(cells, labels, candidates, hints).items():
        verdicts[at] = Verdict(SUMS_UP, bits >= CERTAIN)
    return verdicts


def _by_gaps(
    cells: Any, labels: Any, gappy: Bools, candidates: Bools
) -> dict[int, Verdict]:
    """Judge the rows that lack what the others have, if there is a second sign."""
    if np.count_nonzero(~gappy) < FOOTER:
        return {}
    empty = cells == ""
    bare, gaps = empty.all(axis=1), empty[~gappy].sum(axis=0)
    lacking = empty[:, gaps == 0].sum(axis=1) * gappy
    # The first row and the rows at the end; or every heading, if the first row is one.
    outer = np.logical_and.accumulate(gappy[::-1])[::-1] | (np.arange(len(cells)) == 0)
    divides = bare & bare[0] & (bare.sum() > 1)
    rows = np.flatnonzero(lacking)
    heading, unusual = (_marked(labels, rows, ~gappy, m) for m in (_HEADING, _UNUSUAL))
    placed = divides | (outer & (lacking > 1) & (2 * lacking > np.sum(gaps == 0)))
    likely = heading | unusual | (placed & (lacking > 0)) | (bare & (lacking > 2))
    # A test account lacks its official id, which no other row does, and more besides.
    alone = empty & (empty.sum(axis=0) == 1) & (len(cells) > 2 * FOOTER - 1)
    for at in np.flatnonzero(candidates & (alone.sum(axis=1) > 1)):
        likely[at] |= any(map(_is_key, np.delete(cells[:, alone[at]], at, axis=0).T))
    certain = bare & heading & (outer | divides | unusual)
    reason = "cells are empty that the other rows fill"
    return {int(at): Verdict(reason, certain[at]) for at in np.flatnonzero(likely)}


def _marked(labels: Any, rows: Any, others: Bools, marks: list[str]) -> Bools:
    """Return which of `rows` have a mark in their label that none of `others` has."""
    found = np.zeros(len(labels), bool)
    for mark in map(re.compile, marks):
        having = [at for at in rows if mark.search(labels[at][:200])]
        if having and not any(mark.search(label[:200]) for label in labels[others]):
            found[having] = True
    return found


def _is_key(cells: Any) -> bool:
    """Return whether every cell is a different code, and not a mark or an amount."""
    is_code = (len(cell) > FOOTER and cell.isalnum() for cell in cells)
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
