"""Tell a table's people, nodes or edges from its totals, headings and footnotes."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._convert.messages import show, show_some, warn
from ..._kernels.structures.arrays import Bools
from . import totals
from .categories import looks_missing
from .delimited import SAMPLE_ROWS
from .numbers import is_number
from .table import TextTable
from .totals import CERTAIN, FOOTER, LABEL, SIGN

#: Signs in a label that the other labels lack. A heading has a number among its words,
#: a colon or many words. The other signs are those of some names too.
_HEADING = [r"\s\d|\d.*\s", r":(\s|$)", r"(\S+\s+){5}"]
_UNUSUAL = [r"\d", r"[^\W\d]", r"\s", r"^\S+$", r"^[^a-z]+$", r"^\W"]
#: A line under a header, as Markdown and databases draw it.
_RULE = re.compile(r"[-=_*+: ]{3,}")
#: Official ids have at least this many characters, and scores have fewer.
_KEY = 4
#: So many rows are named in a message, and so many characters of a label are read.
_MOST_SHOWN, _LONGEST = 20, 200
SUMS_UP = "the numbers are the sums or other statistics of others"
_LACKS = "cells are empty that the other rows fill"


class Verdict(NamedTuple):
    """Why a row is not like the others, and whether that is sure."""

    reason: str
    certain: bool


_IN_FOOTER = Verdict("it looks like a footer", False)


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
    verdicts = _by_columns(cells, labels, candidates)
    verdicts |= _by_footer(cells, labels, candidates) | _by_gaps(cells, labels, gappy)
    # A test account alone lacks an official id, and something else besides.
    alone = empty & (empty.sum(axis=0) == 1) & (len(cells) >= 2 * FOOTER)
    for at in np.flatnonzero(candidates & (alone.sum(axis=1) > 1)).tolist():
        if any(map(_is_key, np.delete(cells[:, alone[at]], at, axis=0).T)):
            verdicts.setdefault(at, Verdict(_LACKS, False))
    for at in np.flatnonzero(candidates).tolist():
        if _RULE.fullmatch(labels[at]) and _RULE.fullmatch("---" + "".join(cells[at])):
            verdicts[at] = Verdict("it only draws a line", True)
    for at, verdict in _by_numbers(cells, labels, candidates, usual.any(1)).items():
        if verdict.certain or not verdicts.get(at, verdict).certain:
            verdicts[at] = verdict
    return verdicts


def _by_numbers(
    cells: Any, labels: Any, candidates: Bools, has_gaps: Bools
) -> dict[int, Verdict]:
    """Judge the rows that sum up others, and the rest of a footer that has such."""
    values, steps = totals.numbers_in(cells)
    found = totals.find_totals(values, steps, labels, candidates, SIGN * has_gaps)
    if not found:
        found = dict.fromkeys(totals.find_lone_subtotals(values, candidates), 0)
    footer = totals.find_statistics(values, steps, candidates)
    last = [at for at in found if at >= len(cells) - FOOTER and candidates[at:].all()]
    rest = range(min([*footer, *last, len(cells)]), len(cells))
    verdicts = dict.fromkeys(rest, _IN_FOOTER)
    # The total of a larger area, of which the table lists only a part.
    if candidates.mean() < 0.5 and values.shape[1] > 1 and len(cells) > FOOTER + 1:
        for at in 0, len(cells) - 1:
            if candidates[at] and (2 * values[at] > np.nansum(abs(values), 0)).all():
                verdicts[at] = Verdict("its numbers exceed all others together", False)
    return verdicts | {
        at: Verdict(SUMS_UP, max(found.get(at, 0), footer.get(at, 0) - SIGN) >= CERTAIN)
        for at in found | footer
    }


def _by_columns(cells: Any, labels: Any, candidates: Bools) -> dict[int, Verdict]:
    """Judge the rows that are out of place in each column of numbers or categories."""
    rows, numeric, regular = np.flatnonzero(candidates).tolist(), [], []
    for column, sample in enumerate(cells[:SAMPLE_ROWS].T):
        filled = sample[sample != ""]
        if 2 * sum(map(is_number, filled)) > len(filled):
            rows = [at for at in rows if _is_word(cells[at, column])]
            numeric.append(column)
        elif 3 * pd.Series(filled).duplicated(keep=False).sum() > 2 * len(filled):
            once = ~pd.Series(cells[:, column]).duplicated(keep=False).to_numpy()
            rows = [at for at in rows if once[at] and _is_word(cells[at, column])]
        else:
            continue
        regular.append(column)
    if not (regular and rows):
        return {}
    verdicts, width = {}, cells.shape[1]  # an edge without more cells may be a loop
    unusual = _marked(labels, np.isin(np.arange(len(cells)), rows), _UNUSUAL)
    few = candidates.mean() < 0.5
    for at in rows:
        text, *others = set(cells[at]) - {""}
        # People have rare categories and miss exams, so that takes a second sign.
        is_header = numeric and len(set(cells[at, regular])) > 1
        if is_header and (at == 0 or few or unusual[at]):
            certain = at == 0 and few and len(set(cells[at, numeric])) > 1
            verdicts[at] = Verdict("it looks like a second header", certain)
        elif not others and labels[at] in (text, f"{text} {text}" * (width > 1)):
            verdicts[at] = Verdict("it has the same text in every column", False)
    return verdicts


def _is_word(cell: str) -> bool:
    return bool(re.match(r"\W*[^\W\d]", cell)) and not looks_missing(cell)


def _by_footer(cells: Any, labels: Any, candidates: Bools) -> dict[int, Verdict]:
    """Judge the last rows, for numbers below columns of words."""
    numeric, verdicts = np.vectorize(is_number, [bool]), {}
    body = cells[: max(FOOTER, len(cells) - FOOTER)][:SAMPLE_ROWS]
    words = ((body != "") & ~numeric(body)).all(axis=0)
    for at in range(len(cells))[FOOTER:][: -FOOTER - 1 : -1]:
        numbers = numeric(cells[at])
        counts = numbers[words].any() and not any(cells[at, ~numbers])
        if not (candidates[at] and (counts or LABEL.match(labels[at]))):
            break
        verdicts[at] = _IN_FOOTER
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
