"""Judge finished teams by the rules as they were given, with nothing of the search."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from .._convert.messages import show_count
from .._convert.rules import Minority, Score, mean_leeway
from .._kernels.structures.arrays import NONE, Floats, Ints, sum_by
from .._promises.words import listing
from ._firm import Attribute, FirmRules
from ._hard import HardRule, TeamSizes

#: A sentence about balance names at most this many of the attribute's values.
_MOST_VALUES = 4


class Violation(NamedTuple):
    """A firm rule that one person or one team misses."""

    rule: Literal["min_friends", "never_alone", "balance", "means"]
    team: int
    text: str
    #: Unused, but teams that 0.2.0 pickled have this field.
    public_text: str = ""


def keeps_hard_rules(teams: Ints, sizes: TeamSizes, rules: Sequence[HardRule]) -> bool:
    """Return whether the sizes hold, and all are together, apart and pinned."""
    found, team_of = np.bincount(teams, minlength=sizes.n_teams), teams.tolist()

    def holds(rule: HardRule) -> bool:
        places = {team_of[person] for person in rule.people}
        if rule.kind == "pinned":
            return places == {rule.team}
        return len(places) == (len(rule.people) if rule.kind == "apart" else 1)

    return (
        len(found) == sizes.n_teams
        and bool(np.all((sizes.fewest <= found) & (found <= sizes.most)))
        and all(map(holds, rules))
    )


def count_wishes(teams: Ints, wishes: Any) -> tuple[Ints, Ints]:
    """Return how many wishes each person made, and how many of them are kept."""
    wishers, wanted = wishes.nonzero()
    happy = wishers[teams[wishers] == teams[wanted]]
    made, kept = (np.bincount(some, minlength=len(teams)) for some in (wishers, happy))
    return made, kept


def count_values(teams: Ints, count: int, attribute: Attribute) -> Ints:
    """Return a table of how many in each of `count` teams have each value."""
    known, width = attribute.codes != NONE, len(attribute.values)
    cells = teams[known] * width + attribute.codes[known]
    return np.bincount(cells, minlength=count * width).reshape(count, width)


def team_means(teams: Ints, count: int, score: Score) -> Floats:
    """Return each team's mean; NaN where nobody in it has a score."""
    known = ~np.isnan(score.values)
    sizes = np.bincount(teams[known], minlength=count)
    totals = sum_by(teams[known], score.values[known], count)
    return np.asarray(totals / np.where(sizes, sizes, np.nan))


def find_violations(
    teams: Ints,
    wishes: Any,
    rules: FirmRules,
    names: Sequence[str],
    team_names: Sequence[str],
) -> list[Violation]:
    """Return every breach of a firm rule, the gravest kind first."""
    breaches = list(_friendless(teams, team_names, wishes, rules.min_friends, names))
    for minority in rules.never_alone:
        breaches += _alone(teams, team_names, minority, names)
    for attribute in rules.balance:
        breaches += _unbalanced(teams, team_names, attribute)
    for score in rules.means:
        breaches += _uneven(teams, team_names, score)
    return breaches


def _friendless(
    teams: Ints,
    called: Sequence[str],
    wishes: Any,
    min_friends: int,
    names: Sequence[str],
) -> Iterator[Violation]:
    made, kept = count_wishes(teams, wishes)
    for person in np.flatnonzero((kept < min_friends) & (kept < made)).tolist():
        asked, due = show_count(made[person], "friend"), min(min_friends, made[person])
        text = (
            f"{names[person]} in team {called[teams[person]]} asked for {asked} and "
            + (f"has only {kept[person]}, not {due}." if kept[person] else "has none.")
        )
        yield Violation("min_friends", int(teams[person]), text)


def _alone(
    teams: Ints, called: Sequence[str], minority: Minority, names: Sequence[str]
) -> Iterator[Violation]:
    members = np.flatnonzero(minority.members)
    found = np.bincount(teams[members], minlength=len(called))
    trait = f"{minority.label} {minority.value}"
    for person in members[found[teams[members]] == 1].tolist():
        team = int(teams[person])
        text = f"{names[person]} is the only one in team {called[team]} with {trait}."
        yield Violation("never_alone", team, text)


def _unbalanced(
    teams: Ints, called: Sequence[str], attribute: Attribute
) -> Iterator[Violation]:
    table = count_values(teams, len(called), attribute)
    # A whole number is less than 1 from a share if it is that share rounded either way.
    low, remainder = np.divmod(np.outer(table.sum(1), table.sum(0)), table.sum())
    high = low + (remainder > 0)
    missed = (table < low) | (table > high)
    for team in np.flatnonzero(missed.any(axis=1)).tolist():
        parts = []
        for code in np.flatnonzero(missed[team]).tolist():
            share = " or ".join(map(str, range(low[team, code], high[team, code] + 1)))
            found = (
                f"{table[team, code]} with {attribute.label} {attribute.values[code]}"
            )
            parts.append(f"{found} (a fair share is {share})")
        text = f"Team {called[team]} has {listing(parts, _MOST_VALUES)}."
        yield Violation("balance", team, text)


def _uneven(teams: Ints, called: Sequence[str], score: Score) -> Iterator[Violation]:
    means, overall = team_means(teams, len(called), score), np.nanmean(score.values)
    allowed = mean_leeway(score.values, score.tolerance)
    for team in np.flatnonzero(abs(means - overall) > allowed).tolist():
        gap = means[team] - overall
        digits = score.decimals(abs(gap) - score.tolerance)
        text = (
            f"Team {called[team]} has a mean {score.label} of "
            f"{means[team]:.{digits}f}, which is more than "
            f"{round(score.tolerance, digits):g} "
            f"{'above' if gap > 0 else 'below'} the overall {overall:.{digits}f}."
        )
        yield Violation("means", team, text)
