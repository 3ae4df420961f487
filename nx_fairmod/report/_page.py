"""A report for a browser or a notebook; ``report.html`` lays it out."""

from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import numpy as np

from .._display import captions, render, show_percent, show_ratio
from .._kernels.structures.arrays import Bools, Ints
from .._optimiser.verify import fair_communities
from . import _sentences as say
from . import _tables, _text
from ._composition import Composition
from ._findings import Findings
from ._verdict import Verdict

#: A page lists at most this many communities, and this many groups.
MAX_ROWS = 40
#: Of more groups than this, only the one furthest off has its share spelt out.
MAX_SHARES = 4
#: The style sheet has this many fills for bars.
FILLS = 8


def as_html(
    report: Findings,
    plain: Findings | None = None,
    settings: Mapping[str, object] | None = None,
    verdict: Verdict | None = None,
    title: str = "",
    notebook: bool = False,
) -> str:
    """Return the page. A notebook's has no `verdict`."""
    min_ratio, slack = None, 0.0
    others = verdict.sentences(with_ratio=False) if verdict else []
    if verdict and (verdict.promises.ratio or not others):
        min_ratio, slack = astuple(verdict.promises.ratio)
    limit, several = _text.MAX_ROWS if notebook else MAX_ROWS, len(report._parts) > 1
    sections: list[dict[str, Any]] = [
        _section(section, baseline, min_ratio, slack, limit)
        | {"heading": say.heading(section) if several else ""}
        for section, baseline in _tables.sections(report, plain)
    ]
    overall = [say.least_fair_attribute(report)] if several else []
    if several and min_ratio is not None:
        short = np.any([section["short"] for section in sections], axis=0)
        overall.insert(0, say.verdict(report._census, short, min_ratio, slack))
    (overall if several else sections[0]["findings"])[:0] = others
    return render(
        "report.html",
        title=title,
        notebook=notebook,
        size=say.size(report),
        overall=overall,
        overall_measures=_measures(report, plain),
        sections=sections,
        settings=settings,
        made_with=report._made_with,
    )


def _section(
    report: Findings,
    plain: Findings | None,
    min_ratio: float | None,
    slack: float,
    limit: int,
) -> dict[str, Any]:
    """Return what the page shows of one attribute."""
    composition = report._census
    rows, ties = composition.notable(limit), _tables.ties(report, plain, limit)
    findings = [say.least_fair(composition), say.chance(report)]
    short = report._ratios < (min_ratio or 0)
    if min_ratio and slack and short.any():
        short &= ~fair_communities(
            composition.codes, composition.labels, min_ratio, slack
        )
    if min_ratio is not None and len(composition.groups) > 1:
        findings[:0] = (
            say.verdict(composition, short, min_ratio, slack),
            say.meaning(min_ratio, slack),
        )
    n_communities, n_groups = len(composition.communities), len(composition.groups)
    return {
        "short": short,
        "findings": findings,
        "legend": composition.legend(FILLS),
        "communities": _communities(report, rows, short),
        "community_notes": [
            say.shown(len(rows), n_communities, _tables.COMMUNITIES_SHOWN),
            say.pieces(report),
            say.ignored(composition),
        ],
        "who_pays": [say.who_pays(report, plain), say.alone(report)],
        "ties": ties,
        "ties_shown": say.shown(len(ties) - 1, n_groups, _tables.GROUPS_SHOWN),
        "measures": _measures(report, plain),
        "chance": report.chance,
    }


def _measures(report: Findings, plain: Findings | None) -> list[list[str]]:
    if plain is None:
        return [["measure", "value", ""], *_tables.measures(report)]
    return [["measure", "these", "plain", ""], *_tables.measures(report, plain)]


def _communities(report: Findings, rows: Ints, short: Bools) -> list[dict[str, Any]]:
    """Return a row for the whole network, and one for each of `rows`."""
    composition = report._census
    if not composition.groups:
        return []
    names, sizes = captions(composition.communities), composition.sizes
    cells = [["(network)", f"{sizes.sum():,}", "", ""]]
    for i in rows:
        ratio = show_ratio(report._ratios[i], 2)
        cells.append([names[i], f"{sizes[i]:,}", ratio, f"{report._pieces[i]:,}"])
    marks = [False, *short[rows]]
    columns = (
        cells,
        marks,
        composition.mixes(rows, FILLS).tolist(),
        _shares(composition, rows),
    )
    keys = "cells", "short", "mix", "shares"
    return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]


def _shares(composition: Composition, rows: Ints) -> list[list[tuple[str, str]]]:
    """Return the groups and shares to write under each bar."""
    names, overall = captions(composition.groups), composition.overall_shares
    shares = composition.shares(rows)
    if len(names) <= MAX_SHARES:
        mixes = overall, *shares
        return [list(zip(names, map(show_percent, x), strict=True)) for x in mixes]
    furthest = [
        [(names[g], f"{show_percent(mix[g])} against {show_percent(overall[g])}")]
        for mix, g in zip(shares, composition.furthest_off(rows), strict=True)
    ]
    return [[], *furthest]
