"""Show teams as a table, as text, and as the page that ``teams.html`` lays out."""

import textwrap
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._convert.messages import show_count
from .._convert.names import natural_key
from .._convert.rules import Score
from .._display import render, show_percent
from .._display.text import WIDTH, aligned, text_width
from .._exact.teams.hard_constraints import HardRule
from .._kernels.structures.arrays import Floats, Ints, sum_by
from .._promises.balance import Attribute
from .._promises.base import Violation
from ._firm import FirmRules
from ._words import describe_rule, name_teams, team_words

T = TypeVar("T")

#: At a prompt or in a notebook, show no more teams, or unmet rules, than this.
GLANCE = 30
#: The style sheet has this many patterns for a bar.
_FILLS = 8

_RULE_WORDS = {
    "min_friends": "the minimum of friends",
    "never_alone": "the rule that nobody is alone",
    "balance": "the balance",
    "means": "the tolerance of the means",
}


class Outcome(NamedTuple):
    """All that is known of finished teams. Lists and arrays are by person."""

    nodes: list[Hashable]
    names: list[str]
    teams: Ints
    made: Ints
    kept: Ints
    rules: FirmRules
    breaches: list[Violation]
    # Teams that 0.2.0 pickled have none of these, and read the defaults.
    hard: Sequence[HardRule] = ()
    given_names: Mapping[int, str] = {}
    unused_columns: Sequence[str] = ()
    optimal: bool = False
    #: The firm rules to loosen, if it is proved that not all can hold.
    conflicting: Sequence[str] = ()
    #: Whether some wishes count for more than others.
    weighted: bool = False

    @property
    def n_teams(self) -> int:
        """The number of teams, none of which is empty."""
        return int(self.teams.max(initial=-1)) + 1

    @property
    def team_names(self) -> list[str]:
        """Each team's name, or else its number from 1."""
        return [self.given_names.get(t, str(t + 1)) for t in range(self.n_teams)]

    def headings(self) -> list[str]:
        """Return ``Team 1`` or the like for each team."""
        names = name_teams(self.given_names, self.n_teams)
        return [name if " " in name else f"Team {name}" for name in names]

    def sorted_names(self) -> list[list[str]]:
        """Return each team's members in alphabetical order."""
        return [sorted(names, key=natural_key) for names in self.by_team(self.names)]

    def by_team(self, items: Sequence[T]) -> list[list[T]]:
        """Deal out one item for each person to the teams."""
        lists: list[list[T]] = [[] for _ in range(self.n_teams)]
        for item, team in zip(items, self.teams.tolist(), strict=True):
            lists[team].append(item)
        return lists

    def total(self, values: Any) -> Any:
        """Return the sum of a value for each person over each team."""
        return sum_by(self.teams, values, self.n_teams)

    def wishes_by_team(self) -> list[list[int]]:
        """Return the wishes that each team's members made, and those kept."""
        return [self.total(by).astype(int).tolist() for by in (self.made, self.kept)]

    def means(self, score: Score) -> Floats:
        """Return each team's mean; NaN where nobody in it has a score."""
        sizes = self.total(~np.isnan(score.values))
        totals = self.total(np.nan_to_num(score.values))
        return np.asarray(totals / np.where(sizes, sizes, np.nan))


def title(outcome: Outcome) -> str:
    """Return how many people are in how many teams."""
    people = show_count(len(outcome.nodes), "person", "people")
    return f"{people} in {show_count(outcome.n_teams, 'team')}"


def verdict(outcome: Outcome) -> list[str]:
    """Return a sentence on the rules and some on the wishes, with no names."""
    missed = show_count(len(outcome.breaches), "place")
    lines = [f"Rules are unmet in {missed}."] if outcome.breaches else []
    if outcome.conflicting:
        rules = " or ".join(_RULE_WORDS[rule] for rule in outcome.conflicting)
        lines.append(f"It is proved that the rules cannot all hold; loosen {rules}.")
    if outcome.unused_columns:
        lines.append(unused_sentence(outcome.unused_columns))
    lines = lines or ["Every rule is met."]
    made, kept = outcome.made, outcome.kept
    if made.any():
        share = show_percent(kept.sum() / made.sum())
        wishers = show_count((made > 0).sum(), "person", "people")
        lines += [
            f"Wishes kept: {kept.sum():,} of {made.sum():,} ({share}).",
            f"With a friend: {(kept > 0).sum():,} of the {wishers} who named any.",
        ]
        if outcome.optimal and (kept < made).any():
            more = "a greater weight of wishes" if outcome.weighted else "more"
            lines.append(f"It is proved that no teams keep {more} under these rules.")
    return lines


def unused_sentence(headers: Sequence[str]) -> str:
    """Say that these columns of a roster went unread."""
    return (
        f"Wishes or rules may be missing: {show_count(len(headers), 'column')} of the "
        f"roster may name people, but went unused ({', '.join(map(repr, headers))})."
    )


def list_rules(outcome: Outcome, private: bool) -> list[str]:
    """Return a sentence for each rule. Only `private` ones name people or values."""
    sizes = np.unique(np.bincount(outcome.teams)).tolist()
    lines = [f"Each team has {' or '.join(map(str, sizes)) or 0} people."]
    if private:
        teams = name_teams(outcome.given_names, outcome.n_teams)
        lines += [f"{describe_rule(r, outcome.names, teams)}." for r in outcome.hard]
    elif outcome.hard:
        lines.append("Requests for a place, or to be together or apart, are followed.")
    words = team_words((), ())._replace(anonymous=not private)
    rules = outcome.rules
    if not outcome.made.any():
        rules = rules._replace(min_friends=0)
    for promise in filter(None, rules.promises()):
        lines += promise.in_words(words)
    return list(dict.fromkeys(lines))


def figures(outcome: Outcome) -> list[list[str]]:
    """Return columns: a heading, a figure for each team, and one for everyone."""
    sizes = np.bincount(outcome.teams).tolist()
    columns = [team_column(outcome), ["People", *map(str, [*sizes, sum(sizes)])]]
    if outcome.made.any():
        made, kept = ([*row, sum(row)] for row in outcome.wishes_by_team())
        columns.append(["Wishes kept", *map("{} of {}".format, kept, made)])
    for rule in outcome.rules.balance:
        for value, column in zip(rule.values, counts(outcome, rule).T, strict=True):
            columns.append([f"{rule.label} {value}", *map(str, column)])
    return columns + [means(outcome, rule) for rule in outcome.rules.means]


def summary_rows(outcome: Outcome) -> tuple[list[list[str]], list[str]]:
    """Return the table of figures, and the sentences with names to put below it."""
    unmet = [breach.text for breach in outcome.breaches]
    rules = ["Rules", *list_rules(outcome, private=True), ""]
    return as_rows(figures(outcome), None), [*rules, *verdict(outcome), *unmet]


def team_column(outcome: Outcome) -> list[str]:
    """Return the column of the teams' names."""
    return ["Team", *name_teams(outcome.given_names, outcome.n_teams), "All"]


def counts(outcome: Outcome, rule: Attribute) -> Ints:
    """Return how many have each value, in each team and then in all."""
    table = rule.counts(outcome.total)
    return np.vstack([table, table.sum(axis=0)])


def means(outcome: Outcome, rule: Score) -> list[str]:
    """Return the column of each team's mean, and everyone's."""
    found = [*outcome.means(rule), np.nanmean(rule.values)]
    digits = rule.decimals()
    cells = ("-" if np.isnan(mean) else f"{mean:.{digits}f}" for mean in found)
    return [f"Mean {rule.label}", *cells]


def as_rows(columns: list[list[str]], most: int | None) -> list[list[str]]:
    """Turn columns into a table of the heading, the first teams, and everyone."""
    heading, *teams, everyone = map(list, zip(*columns, strict=True))
    return [heading, *teams[:most], everyone]


def left_out(outcome: Outcome, most: int | None) -> list[str]:
    """Say that only the first `most` of a list are shown, if one is longer."""
    if most is None or max(outcome.n_teams, len(outcome.breaches)) <= most:
        return []
    return [f"This shows the first {most} of each list; print() shows them all."]


def as_text(outcome: Outcome, most: int | None = None) -> str:
    """Return everything for a terminal, or the first `most` of each list."""
    first, *columns = figures(outcome)
    tables = [[first]]
    for column in columns:  # a wide table goes on below
        width = text_width(as_rows([*tables[-1], column], most))
        if len(tables[-1]) > 1 and width > WIDTH:
            tables.append([first])
        tables[-1].append(column)
    lists = zip(outcome.headings()[:most], outcome.sorted_names(), strict=False)
    blocks = [
        [title(outcome)],
        *([aligned(as_rows(table, most))] for table in tables),
        [_members(heading, names) for heading, names in lists],
        list(map(_wrap, verdict(outcome))),
        [_wrap(f"- {breach.text}") for breach in outcome.breaches[:most]],
        left_out(outcome, most),
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def _members(heading: str, names: list[str]) -> str:
    """Return a team's list, with no name broken over two lines."""
    comma = ";" if any("," in name for name in names) else ","
    lines = [f"{heading}:"]
    for name in names:
        if len(f"{lines[-1]} {name}{comma}") > WIDTH:
            lines.append(" ")
        lines[-1] += f" {name}{comma}"
    return "\n".join(lines)[:-1]


def _wrap(line: str) -> str:
    return textwrap.fill(line, WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def as_page(outcome: Outcome, private: bool, notebook: bool = False) -> str:
    """Return the page. Only a `private` one says anything of a team but its members.

    In a team of four, a count or a mean can give away one person's attribute.
    """
    most, rules = GLANCE if notebook else None, outcome.rules
    lists = zip(outcome.headings(), outcome.sorted_names(), strict=True)
    details = {
        "unmet": [breach.text for breach in outcome.breaches[:most]],
        "balance": [_balance(outcome, rule, most) for rule in rules.balance],
        "means": [
            as_rows([team_column(outcome), means(outcome, rule)], most)
            for rule in rules.means
        ],
    }
    return render(
        "teams.html",
        title=title(outcome),
        notebook=notebook,
        private=private,
        verdict=verdict(outcome),
        teams=list(lists)[:most],
        rules=list_rules(outcome, private)[:most],
        notes=left_out(outcome, most),
        **(details if private else {}),
    )


def _balance(outcome: Outcome, rule: Attribute, most: int | None) -> dict[str, Any]:
    table = counts(outcome, rule)
    shares = table / table.sum(axis=1, keepdims=True).clip(1)
    teams = team_column(outcome)[1:]
    rows = list(zip(teams, table.tolist(), shares.tolist(), strict=True))
    return {
        "label": rule.label,
        "names": rule.values,
        "rows": rows[:-1][:most] + rows[-1:],
        "bars": len(rule.values) <= _FILLS,
    }
