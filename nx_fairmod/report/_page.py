"""A report for a browser or a notebook; ``report.html`` lays it out."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._display import captions, render, show_percent
from .._kernels.structures.arrays import Ints
from . import _sentences as say
from . import _tables, _text
from ._comparison import CommunityComparison
from ._composition import Composition
from ._findings import Findings
from ._verdict import Verdict

#: A page lists at most this many communities, and this many groups.
MAX_ROWS = 40
#: Of more groups than this, only the one furthest off has its share spelt out.
MAX_SHARES = 4
#: The style sheet has this many fills for bars.
FILLS = 8
#: The marks for the two results of `Verdict.below_ratio`, and what they mean.
_MARKS = {"▼": "falls short", "▽": "passes only through the slack"}


def as_html(
    report: Findings,
    plain: Findings | None = None,
    settings: Mapping[str, object] | None = None,
    verdict: Verdict | None = None,
    title: str = "",
    change: CommunityComparison | None = None,
    second_seed: CommunityComparison | None = None,
    notebook: bool = False,
) -> str:
    """Return the page. A notebook's has no `verdict`."""
    limit, several = _text.MAX_ROWS if notebook else MAX_ROWS, len(report._parts) > 1
    sections = [
        _section(section, baseline, verdict, limit)
        | {"heading": say.heading(section) if several else ""}
        for section, baseline in _tables.sections(report, plain)
    ]
    findings = [say.least_fair_attribute(report)] if several else say.findings(report)
    arbitrary = second_seed is not None and second_seed.ari < say.LOW_AGREEMENT
    agreement = say.second_seed(second_seed)
    findings = [say.singletons(report), *findings, agreement if arbitrary else ""]
    if verdict:
        findings = [*verdict.sentences(report), *findings, verdict.meaning(report)]
    return render(
        "report.html",
        title=title,
        notebook=notebook,
        size=say.size(report),
        findings=findings,
        overall_measures=_measures(report, plain) if several else [],
        sections=sections,
        moves=change._sentences() if change else [],
        moved=change._who_moved() if change and change.moved else [],
        second_seed="" if arbitrary else agreement,
        settings=settings or {},
        made_with=report._made_with,
    )


def _section(
    report: Findings, plain: Findings | None, verdict: Verdict | None, limit: int
) -> dict[str, Any]:
    """Return what the page shows of one attribute."""
    composition = report._census
    rows, ties = composition.notable(limit), _tables.ties(report, plain, limit)
    headline, marks = [], [""] * len(rows)
    if verdict and verdict.promises.ratio:
        headline = verdict.on_ratio(report)
        marks = np.select(verdict.below_ratio(report), list(_MARKS), "")[rows].tolist()
    n_communities, n_groups = len(composition.communities), len(composition.groups)
    return {
        "findings": [*headline, *say.findings(report)],
        "legend": composition.legend(FILLS),
        "communities": _communities(report, rows, marks),
        "community_notes": [
            *(f"{m} marks a community that {_MARKS[m]}." for m in _MARKS if m in marks),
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


def _communities(
    report: Findings, rows: Ints, marks: list[str]
) -> list[dict[str, Any]]:
    """Return a row for the whole network, and one for each of `rows`."""
    composition = report._census
    if not composition.groups:
        return []
    columns = (
        _tables.communities(report, rows)[1:],
        ["", *marks],
        composition.mixes(rows, FILLS).tolist(),
        _shares(composition, rows),
    )
    keys = "cells", "mark", "mix", "shares"
    return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]


def _shares(composition: Composition, rows: Ints) -> list[list[tuple[str, str]]]:
    """Return the groups and shares to write under each bar."""
    names, overall = captions(composition.groups), composition.overall_shares
    shares = composition.shares(rows)
    if len(names) <= MAX_SHARES:
        mixes = overall, *shares
        return [list(zip(names, map(show_percent, x), strict=True)) for x in mixes]
    texts: list[list[tuple[str, str]]] = [[]]
    for mix, g in zip(shares, composition.furthest_off(rows), strict=True):
        text = f"{show_percent(mix[g])} against {show_percent(overall[g])}"
        texts.append([] if np.isnan(mix[g]) else [(names[g], text)])
    return texts
