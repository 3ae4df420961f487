"""Teams as a page; ``teams.html`` lays it out."""

from typing import Any

from .._display import render
from .._promises.balance import Attribute
from . import _views
from ._views import Outcome

#: The style sheet has this many patterns for a bar.
_FILLS = 8


def as_page(outcome: Outcome, private: bool, notebook: bool = False) -> str:
    """Return the page. Only a `private` one says anything of a team but its members.

    In a team of four, a count or a mean can give away one person's attribute.
    """
    most, rules = _views.GLANCE if notebook else None, outcome.rules
    lists = zip(outcome.headings(), outcome.sorted_names(), strict=True)
    details = {
        "unmet": [breach.text for breach in outcome.breaches[:most]],
        "balance": [_balance(outcome, rule, most) for rule in rules.balance],
        "means": [
            _views.as_rows(
                [_views.team_column(outcome), _views.means(outcome, rule)], most
            )
            for rule in rules.means
        ],
    }
    return render(
        "teams.html",
        title=_views.title(outcome),
        notebook=notebook,
        private=private,
        verdict=_views.verdict(outcome),
        teams=list(lists)[:most],
        rules=_views.list_rules(outcome, private)[:most],
        notes=_views.left_out(outcome, most),
        **(details if private else {}),
    )


def _balance(outcome: Outcome, rule: Attribute, most: int | None) -> dict[str, Any]:
    counts = _views.counts(outcome, rule)
    shares = counts / counts.sum(axis=1, keepdims=True).clip(1)
    teams = _views.team_column(outcome)[1:]
    rows = list(zip(teams, counts.tolist(), shares.tolist(), strict=True))
    return {
        "label": rule.label,
        "names": rule.values,
        "rows": rows[:-1][:most] + rows[-1:],
        "bars": len(rule.values) <= _FILLS,
    }
