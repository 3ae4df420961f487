"""A report for a browser or a notebook; ``report.html`` lays it out."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from .._display import captions, render, show_percent, show_ratio
from .._kernels.arrays import Bools, Ints
from .._search.promises import fair_communities
from . import _sentences as say
from . import _tables, _text
from ._census import Census

if TYPE_CHECKING:
    from ._report import FairnessReport

#: A page lists at most this many communities, and this many groups.
MAX_ROWS = 40
#: Of more groups than this, only the one furthest off has its share spelt out.
MAX_SHARES = 4
#: The style sheet has this many fills for bars.
FILLS = 8


def as_html(
    report: "FairnessReport",
    plain: "FairnessReport | None" = None,
    settings: Mapping[str, object] | None = None,
    min_ratio: float | None = None,
    slack: float = 0,
    title: str = "",
    notebook: bool = False,
) -> str:
    """Return the page. Without `min_ratio`, it passes no verdict."""
    census, limit = report._census, _text.MAX_ROWS if notebook else MAX_ROWS
    rows, ties = census.notable(limit), _tables.ties(report, plain, limit)
    findings = [report.summary, say.chance(report)]
    short = report._ratios < (min_ratio or 0)
    if min_ratio and slack and short.any():
        short &= ~fair_communities(census.codes, census.labels, min_ratio, slack)
    if min_ratio is not None and len(census.groups) > 1:
        findings[:0] = (
            say.verdict(census, short, min_ratio, slack),
            say.meaning(min_ratio, slack),
        )
    compared = [report] if plain is None else [report, plain]
    headings = ["value"] if plain is None else ["these", "plain"]
    return render(
        "report.html",
        title=title,
        notebook=notebook,
        size=say.size(report),
        findings=findings,
        legend=census.legend(FILLS),
        communities=_communities(report, rows, short),
        community_notes=[
            say.shown(len(rows), len(census.communities), _tables.COMMUNITIES_SHOWN),
            say.pieces(report),
            say.ignored(census),
        ],
        who_pays=[say.who_pays(report, plain), say.alone(report)],
        ties=ties,
        ties_shown=say.shown(len(ties) - 1, len(census.groups), _tables.GROUPS_SHOWN),
        measures=[["measure", *headings, ""], *_tables.measures(*compared)],
        expected=report.chance.expected,
        settings=settings,
        made_with=report._made_with,
    )


def _communities(
    report: "FairnessReport", rows: Ints, short: Bools
) -> list[dict[str, Any]]:
    """Return a row for the whole network, and one for each of `rows`."""
    census = report._census
    if not census.groups:
        return []
    names, sizes = captions(census.communities), census.sizes
    cells = [["(network)", f"{len(census.labels):,}", "", ""]]
    for i in rows:
        ratio = show_ratio(report._ratios[i], 2)
        cells.append([names[i], f"{sizes[i]:,}", ratio, f"{report._pieces[i]:,}"])
    marks = [False, *short[rows]]
    columns = cells, marks, census.mixes(rows, FILLS).tolist(), _shares(census, rows)
    keys = "cells", "short", "mix", "shares"
    return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]


def _shares(census: Census, rows: Ints) -> list[list[tuple[str, str]]]:
    """Return the groups and shares to write under each bar."""
    names, overall = captions(census.groups), census.overall_shares
    shares = census.shares(rows)
    if len(names) <= MAX_SHARES:
        mixes = overall, *shares
        return [list(zip(names, map(show_percent, x), strict=True)) for x in mixes]
    furthest = [
        [(names[g], f"{show_percent(mix[g])} against {show_percent(overall[g])}")]
        for mix, g in zip(shares, census.furthest_off(rows), strict=True)
    ]
    return [[], *furthest]
