"""The tables that the text and the page share. The first row holds the headings."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import compress, zip_longest
from typing import Any

import numpy as np

from .._display import captions, show_percent, show_ratio, show_small
from .._display.text import aligned
from .._kernels.structures.arrays import Ints
from ._composition import some_of
from ._findings import Findings
from ._sentences import shown

GROUPS_SHOWN = "groups' ties, of those that fare worst and the largest"
#: This many communities of one node make one row.
_MANY_SINGLE = 5


def sections(
    report: Findings, plain: Findings | None
) -> Iterable[tuple[Findings, Findings | None]]:
    """Return the findings for each attribute, each with those of `plain`."""
    return zip_longest(report._parts, plain._parts if plain else ())


def figures(result: Any) -> dict[str, float]:
    """Return the figures of a report, or of a point on the frontier."""
    names = "modularity", "fairness_ratio", "fairness_modularity", "awd"
    values = {name: float(getattr(result, name)) for name in names}
    return {"communities": len(result.communities)} | values


def beside_plain(results: dict[str, Any], plain: Any) -> str:
    """Return those of each result as text, below those of plain modularity."""
    rows = [
        [name, f"{len(result.communities):,}", *_shown_measures(result)]
        for name, result in ({"plain modularity": plain} | results).items()
    ]
    return aligned([["", "communities", "Q", "FR", "QP", "AWD"], *rows])


def _shown_measures(result: Any) -> list[str]:
    return [
        f"{result.modularity:z.4f}",
        show_ratio(result.fairness_ratio, 4),
        show_small(result.fairness_modularity),
        show_small(result.awd),
    ]


def measures(*reports: Findings) -> list[list[str]]:
    """Return each measure's name, its value in each report, and how to read it."""
    names = (
        "Modularity (Q)",
        "Fairness ratio (FR)",
        "Fairness-modularity (QP)",
        "Wasserstein distance (AWD)",
    )
    readings = "higher is better", "1 is fair", "0 is fair", "0 is fair"
    values = map(_shown_measures, reports)
    rows = list(map(list, zip(names, *values, readings, strict=True)))
    return rows if reports[0]._edges else rows[1:]


def folded(report: Findings) -> tuple[Findings, Ints]:
    """Return the findings with many single nodes as one row, and each community's row.

    That row has their lowest ratio.
    """
    census = report._census
    single = np.bincount(census.labels) == 1
    if single.sum() < _MANY_SINGLE or census.of_people:
        return report, np.arange(len(single))
    rows = np.where(single, (~single).sum(), (~single).cumsum() - 1)
    names = [*compress(census.communities, ~single), f"({single.sum():,} single nodes)"]
    return replace(
        report,
        _census=census.under(rows[census.labels], names),
        _ratios=np.append(report._ratios[~single], report._ratios[single].min()),
        _pieces=np.bincount(rows, report._pieces).astype(np.int64),
    ), rows


def communities(report: Findings, rows: Ints) -> list[list[str]]:
    """Return the whole network's size, and some communities' size, ratio and pieces."""
    composition, judged = report._census, report._judged
    names, sizes = captions(composition.communities), composition.sizes
    table = [
        ["community", "size", "ratio", "pieces"],
        ["(network)", f"{sizes.sum():,}", "", ""],
    ]
    for i in rows:
        ratio = show_ratio(report._ratios[i], 2) if judged[i] else "-"
        table.append([names[i], f"{sizes[i]:,}", ratio, f"{report._pieces[i]:,}"])
    return table if report._edges else [row[:-1] for row in table]


def communities_shown(row_of: Ints, rows: Ints) -> str:
    """Say if these rows of `folded` findings leave out some communities."""
    which = "communities, the least fair and the largest"
    return shown(int(np.isin(row_of, rows).sum()), len(row_of), which)


def ties(report: Findings, plain: Findings | None, limit: int) -> list[list[str]]:
    """Return up to `limit` groups' ties; nothing if the report does not know them."""
    composition, known = report._census, report._ties
    if known is None or not (composition.groups and report._edges):
        return []
    sizes, standing = composition.table.group_sizes, known.kept
    columns = {
        "group": captions(composition.groups),
        "size": [f"{size:,}" for size in sizes],
        "alone": [f"{count:,}" for count in known.alone_by_group],
        "ties kept": list(map(show_percent, known.kept)),
    }
    if plain is not None and plain._ties is not None:
        before = np.array(list(map(plain.ties_kept.get, composition.groups)), float)
        standing = known.kept - before
        columns["under plain"] = list(map(show_percent, before))
        columns["change"] = list(map(_show_points, standing))
    rows = some_of(sizes, np.argsort(standing, kind="stable"), limit)
    return [list(columns), *([cells[i] for cells in columns.values()] for i in rows)]


def _show_points(change: float) -> str:
    """Show a difference of two shares in percentage points."""
    return "-" if math.isnan(change) else f"{100 * change:+z.1f}"
