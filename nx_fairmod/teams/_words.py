"""Put people and rules into words that a teacher would use."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain

from .._display import captions
from .._exact.teams.hard_constraints import HardRule
from .._promises.words import Words, listing

#: A message lists at most this many rules.
_MOST_RULES = 12


def name_teams(names: Mapping[int, str], count: int) -> list[str]:
    """Return what to call each team: its name, made safe to print, or its number."""
    return [captions([names.get(t, t + 1)], math.inf)[0] for t in range(count)]


def team_words(people: Sequence[str], teams: Sequence[str]) -> Words:
    """Return what the promises are to call people and teams."""
    kinds = ("person", "people"), ("team", "teams")
    return Words(people.__getitem__, teams.__getitem__, *kinds)


def describe_rule(
    rule: HardRule, names: Sequence[str], teams: Sequence[str] = ()
) -> str:
    """Return a hard rule as a clause. Only a pin needs the names of the `teams`."""
    first, *others = (names[person] for person in rule.people)
    if rule.kind == "pinned":
        return f"{first} is in team {teams[rule.team]}"
    if rule.kind == "together":
        return f"{first} is with {listing(others)}"
    if len(others) == 1:
        return f"{first} is apart from {others[0]}"
    return f"{listing([first, *others])} are all apart"


def describe_rules(rules: Sequence[HardRule], names: Sequence[str]) -> str:
    """Return the hard rules as clauses, or just their people if there are many."""
    if len(rules) > _MOST_RULES:
        people = dict.fromkeys(chain.from_iterable(rule.people for rule in rules))
        concerned = listing(names[person] for person in people)
        return f"{len(rules):,} rules that concern {concerned}"
    clauses = [describe_rule(rule, names) for rule in rules if rule.kind != "pinned"]
    pinned: dict[int, list[str]] = {}
    for rule in rules:
        if rule.kind == "pinned":
            pinned.setdefault(rule.team, []).append(names[rule.people[0]])
    # Teams go unnumbered here, as Python counts them from 0 and files from 1.
    for i, group in enumerate(pinned.values()):
        verb = "is" if len(group) == 1 else "are"
        clauses.append(
            f"{listing(group)} {verb} pinned to {'another' if i else 'one team'}"
        )
    return "; ".join(clauses)
