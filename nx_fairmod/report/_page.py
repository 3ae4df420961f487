"""A report for a browser or a notebook; ``report.html`` lays it out."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._convert.names import natural_key
from .._display import captions, render, show_percent
from .._kernels.structures.arrays import Ints
from .._promises.tallies import by_label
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
#: The marks for `Verdict.at_fault` and `Verdict.through_slack`, and what they mean.
_MARKS = {"▼": "breaks a rule", "▽": "passes only through the slack"}


def as_html(
    report: Findings,
    plain: Findings | None = None,
    settings: Mapping[str, object] | None = None,
    verdict: Verdict | None = None,
    title: str = "",
    change: CommunityComparison | None = None,
    second_seed: CommunityComparison | None = None,
    earlier: CommunityComparison | None = None,
    members: bool = False,
) -> str:
    """Return the page, or without a `verdict` the fragment for a notebook."""
    limit, several = MAX_ROWS if verdict else _text.MAX_ROWS, len(report._parts) > 1
    worst = not verdict or verdict.has_least_fair
    sections = [
        _section(section, baseline, verdict, limit)
        | {"heading": say.heading(section) if several else ""}
        | {"findings": say.findings(section, worst)}
        for section, baseline in _tables.sections(report, plain)
    ]
    findings = say.findings(report, worst)
    findings = [say.least_fair_attribute(report) * worst] if several else findings
    arbitrary = second_seed is not None and second_seed.ari < say.LOW_AGREEMENT
    agreement = say.second_seed(second_seed)
    unions = say.unions(report) if verdict else []
    named = bool(verdict and not verdict.candidate.words.anonymous)
    facts: dict[str, Any] = {"Promises": verdict and verdict.promises.describe()}
    facts |= {"Measured with": report._made_with}
    return render(
        "report.html",
        title=title,
        notebook=not verdict,
        size=say.size(report),
        rulings=verdict.rulings() if verdict else [],
        findings=[*unions, say.singletons(report), *findings, agreement * arbitrary],
        overall_measures=_measures(report, plain) if several else [],
        sections=sections,
        earlier=earlier and earlier._views(named),
        change=change and change._views(False),
        second_seed="" if arbitrary else agreement,
        members=_members(report) if members else [],
        settings=[*(settings or {}).items(), *((k, x) for k, x in facts.items() if x)],
    )


def _section(
    report: Findings, plain: Findings | None, verdict: Verdict | None, limit: int
) -> dict[str, Any]:
    """Return what the page shows of one attribute."""
    composition, (listed, row_of) = report._census, _tables.folded(report)
    rows, ties = listed._census.notable(limit), _tables.ties(report, plain, limit)
    marks = [""] * len(rows)
    if verdict:
        masks = verdict.at_fault(composition.label), verdict.through_slack()
        marked = [np.isin(rows, row_of[mask]) for mask in masks]
        marks = np.select(marked, list(_MARKS), "").tolist()
    return {
        "legend": composition.legend(FILLS),
        "communities": _communities(listed, rows, marks),
        "community_notes": [
            *(f"{m} marks a community that {_MARKS[m]}." for m in _MARKS if m in marks),
            _tables.communities_shown(row_of, rows),
            say.pieces(report),
            say.ignored(composition),
        ],
        "who_pays": [say.who_pays(report, plain), say.alone(report)],
        "ties": ties,
        "ties_shown": say.shown(
            len(ties) - 1, len(composition.groups), _tables.GROUPS_SHOWN
        ),
        "measures": _measures(report, plain),
        "chance": report.chance,
    }


def _members(report: Findings) -> list[tuple[str, list[str]]]:
    """Return each community's name, and those of its members in alphabetical order."""
    census, names = report._census, np.array(report._node_names, object)
    headings = captions(census.communities, math.inf)
    found = by_label(names, census.labels)
    return [(headings[c], sorted(some, key=natural_key)) for c, some in found]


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
