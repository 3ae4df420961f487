"""Report on a partition: in the terminal, as JSON, and in the files asked for."""

import json
from dataclasses import replace
from functools import partial
from itertools import chain, repeat

import pandas as pd

from .. import plot
from .._convert.messages import show, show_count, warn
from .._display.text import wrapped
from ..io._write.communities import write_communities
from ..report import FairnessReport
from ..report._sentences import unions
from ..report._text import as_text
from ..report._verdict import Verdict
from . import _changes, _plots, _printing
from ._messages import Breach
from ._outcome import Outcome, facts_of, measures, plain_report, report_on
from ._page import save_page


def audit(outcome: Outcome) -> str:
    """Draw and write what the flags ask for, and return the report to print."""
    args, data, labels = outcome.args, outcome.data, outcome.shown_labels()
    report = report_on(data, labels, args)
    report = report._as_optimised() if outcome.searched else report
    finer = (report_on(data, level, args) for level in outcome.finer)
    limits = chain(vars(args).get("max_sizes", ()), repeat(None))
    report = replace(report, _finer=tuple(zip(finer, limits, strict=False)))
    verdict = report._verdict(outcome.promises)
    if outcome.change or not outcome.searched:
        _warn_of_other_names(outcome)
    if getattr(args, "output", None) is not None:
        _write(outcome, report, verdict)
    if args.plot is not None:
        draw = getattr(plot, args.plot_kind or "composition")
        draw = partial(draw, data.graph, labels, data.groups, missing=args.missing)
        _plots.save_plot(args.plot, draw, len(report._parts))
    plain = plain_report(data, [(report.modularity, labels)], args)
    if args.html is not None:
        save_page(outcome, report, plain)
    text = (_as_json if args.json else _as_text)(outcome, report, plain, verdict)
    if not outcome.searched and args.strict and verdict.violations:
        places = show_count(len(verdict.violations), "place")
        raise Breach(f"rules are broken in {places}", text)
    return text


def _warn_of_other_names(outcome: Outcome) -> None:
    """Warn if a pin has the name of one community, but its nodes are in another."""
    names = set(outcome.labels)
    if pins := [(c, x) for c, x in outcome.pin_names().items() if x in names - {c}]:
        community, pin = map(show, pins[0])
        warn(
            f"a node that is pinned to {pin} is in community {community}. --pinned "
            "promises only who is together and who apart, not a community's name"
        )


def _write(outcome: Outcome, report: FairnessReport, verdict: Verdict) -> None:
    args, data, _, labels, *_ = outcome
    table = pd.DataFrame({"node": data.contents.nodes.index, "community": labels})
    table = table.assign(**{f"level_{i}": x for i, x in enumerate(outcome.finer, 1)})
    if names := outcome.pin_names():
        table["pinned_name"] = pd.Series(map(names.get, labels), dtype=object)
    summary = report.to_pandas().round(4).reset_index()
    write_communities(args.output, data.contents, table, summary, _lines(verdict))


def _lines(verdict: Verdict) -> list[str]:
    return [
        line
        for status, rule, details in verdict.rulings()
        for line in (f"{status}: {rule}", *(f"- {text}" for text in details))
    ]


def _is_judged(outcome: Outcome) -> bool:
    """Return whether to print a verdict. Only a page has one without being asked."""
    strict = not outcome.searched and outcome.args.strict
    return bool(outcome.promises or outcome.finer or strict)


def _as_text(
    outcome: Outcome, report: FairnessReport, plain: FairnessReport, verdict: Verdict
) -> str:
    judged, change = _is_judged(outcome), outcome.change
    # Otherwise the difference in ties is not the price of fairness alone.
    ties = plain if outcome.searched and not outcome.is_constrained else None
    table = _printing.table({outcome.name: measures(report)}, measures(plain))
    blocks = [
        as_text(report, ties, verdict.has_least_fair or not judged),
        wrapped(*unions(report)) if outcome.searched else "",
        table if report._edges else "",
        wrapped(outcome.cut_in_words(), *_lines(verdict) * judged),
        _changes.as_text(change, wrapped(*change._sentences())) if change else "",
    ]
    start = _printing.reading(facts_of(outcome.data))
    return f"{start}\n" + "\n\n".join(filter(None, blocks))


def _as_json(
    outcome: Outcome, report: FairnessReport, plain: FairnessReport, verdict: Verdict
) -> str:
    data, facts = outcome.data, report.to_dict()
    if outcome.searched:
        pairs = zip(plain.to_dict()["groups"], facts["groups"], strict=True)
        facts["ties_kept"] = [
            {"name": new["name"], "plain": old["ties_kept"], "fair": new["ties_kept"]}
            for old, new in pairs
        ]
    if _is_judged(outcome):
        ids, saved = data.contents.nodes.index, verdict.through_slack(verdict.promises)
        facts |= {"promises": verdict.kept(), "only_through_slack": int(saved.sum())}
        facts["violations"] = [found._asdict() for found in verdict.named(ids)]
    if "max_sizes" in outcome.args or vars(outcome.args).get("levels"):
        facts["levels"] = [*(measures(x) for x, _ in report._finer), measures(report)]
    facts |= {"cut": outcome.cut()} if "parts" in outcome.args else {}
    facts |= _changes.as_json(outcome.change, data) if outcome.change else {}
    return json.dumps(facts | facts_of(data) | {"plain": measures(plain)})
