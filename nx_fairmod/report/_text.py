"""A report for a terminal."""

import numpy as np

from .._display import captions, show_percent
from .._display.text import WIDTH, aligned, text_width, wrapped
from .._kernels.structures.arrays import Ints
from . import _sentences as say
from . import _tables
from ._findings import Findings

#: A printed report lists at most this many communities, and this many groups' ties.
MAX_ROWS = 20
MAX_GROUPS = 10


def as_text(report: Findings, plain: Findings | None, worst: bool = True) -> str:
    """Return the report in lines that fit, with or without the `worst` community."""
    size = wrapped(say.size(report))
    advice = " A search with min_neighbors prevents that." if report.alone else ""
    cohesion = say.singletons(report), say.pieces(report), say.alone(report) + advice
    if len(report._parts) == 1:
        return f"{size}\n\n{_section(report, plain, worst, *cohesion)}"
    blocks = [size, aligned(_tables.measures(report), "<><")]
    blocks.append(wrapped(say.least_fair_attribute(report) * worst, *cohesion))
    for section, baseline in _tables.sections(report, plain):
        heading = say.heading(section)
        blocks += [
            f"{heading}\n{'-' * len(heading)}",
            _section(section, baseline, worst),
        ]
    return "\n\n".join(blocks)


def _section(report: Findings, plain: Findings | None, worst: bool, *notes: str) -> str:
    composition, (listed, row_of) = report._census, _tables.folded(report)
    rows = listed._census.notable(MAX_ROWS)
    table = _tables.communities(listed, rows)
    shares = _shares(listed, rows, room=WIDTH - text_width(table))
    n_groups = len(composition.groups)
    # Of many groups, a sentence names the extremes, unless a comparison was asked for.
    has_table = plain or n_groups <= MAX_GROUPS
    ties = _tables.ties(report, plain, MAX_GROUPS) if has_table else []
    blocks = [
        aligned(_tables.measures(report), "<><"),
        wrapped(*say.findings(report, worst)),
        aligned([[*row, *more] for row, *more in zip(table, *shares, strict=True)]),
        aligned(ties) if ties else "",
        wrapped(
            _tables.communities_shown(row_of, rows),
            say.shown(len(shares), n_groups, "groups"),
            say.shown(len(ties) - 1, n_groups, _tables.GROUPS_SHOWN) if ties else "",
            say.who_pays(report, plain) if plain or not ties else "",
            *notes,
            say.ignored(composition),
        ),
    ]
    return "\n\n".join(filter(None, blocks))


def _shares(report: Findings, rows: Ints, room: int) -> list[list[str]]:
    """Return columns: the group that the summary names, and the largest that fit."""
    composition = report._census
    shares = np.vstack([composition.overall_shares, composition.shares(rows)])
    headings = captions(composition.groups)
    first = [composition.worst()[1]] if report.fairness_ratio < 1 else []
    columns: dict[int, list[str]] = {}
    for group in dict.fromkeys([*first, *range(len(headings))]):
        column = [headings[group], *map(show_percent, shares[:, group])]
        room -= text_width([["", cell] for cell in column])
        if room < 0 and len(columns) >= 2:
            break
        columns[group] = column
    return [columns[group] for group in sorted(columns)]
