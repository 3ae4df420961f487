"""Read the rules that always hold: sizes, together, apart and pinned."""

from collections import Counter
from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from .._convert import Source, read_search_attributes
from .._convert.lookup import is_collection
from .._convert.messages import Message, show, show_count, show_some
from .._convert.options import check_count
from .._convert.rules import read_places, read_sets
from .._convert.values import as_list
from .._exact.teams.hard_constraints import HardRule, TeamSizes
from .._promises.apart import Apart
from .._promises.pinned import Pinned
from .._promises.registry import Promises, read_promises
from .._promises.together import Together


def read_sizes(n: int, n_teams: Any, size: Any) -> TeamSizes:
    """Return the sizes that `n_teams` or `size` asks for `n` people."""
    if (n_teams is None) == (size is None):
        raise ValueError(Message("give either `n_teams` or `size`, and not both"))
    if is_collection(size):
        return _listed_sizes(n, size)
    if size is not None:
        n_teams = -(-n // check_count("size", size))
    elif (n_teams := check_count("n_teams", n_teams)) > n:
        people = show_count(n, "person", "people")
        raise ValueError(Message("`n_teams={}` is too many for {}", n_teams, people))
    each, left = divmod(n, n_teams or 1)
    return TeamSizes(np.full(n_teams, each), np.full(n_teams, each + (left > 0)))


def _listed_sizes(n: int, size: Any) -> TeamSizes:
    if isinstance(size, Set | Mapping):
        raise TypeError(f"size must be a number or a list, not {show(size)}")
    sizes = [check_count("size", value) for value in as_list(size)]
    if sum(sizes) != n:
        people = show_count(n, "person", "people")
        raise ValueError(
            Message("`size` must add up to the {}, but ", people)
            + f"{show_some(sizes, 12) or 'nothing'} makes {sum(sizes):,}"
        )
    return TeamSizes(np.array(sizes, np.int64), np.array(sizes, np.int64))


def read_team_names(given: Any, n_teams: int) -> dict[int, str]:
    """Return the names by team number; teams without one go by their number."""
    if given is None:
        return {}
    if not is_collection(given) or isinstance(given, Set):
        raise TypeError(f"team_names must be a list or a mapping, not {show(given)}")
    pairs = given.items() if isinstance(given, Mapping) else enumerate(given)
    names = {team: str(name) for team, name in pairs}
    if strangers := [team for team in names if team not in range(n_teams)]:
        team = strangers[0]
        raise ValueError(
            f"team_names has {show(names[team])} for team {show(team)}, but the teams "
            f"are numbered 0 to {n_teams - 1}"
        )
    every = Counter(names.get(team, str(team + 1)) for team in range(n_teams))
    if shared := [name for name, times in every.items() if times > 1]:
        raise ValueError(f"team_names would call several teams {show(shared[0])}")
    return names


def read_hard_rules(
    source: Source, n_teams: int, together: Any, apart: Any, pinned: Any
) -> list[HardRule]:
    """Return the three kinds of rule as one list."""
    rules = [HardRule("together", s) for s in read_sets(source, "together", together)]
    rules += [HardRule("apart", s) for s in read_sets(source, "apart", apart)]
    pins = read_places(source, pinned, n_teams, "team")
    return rules + [HardRule("pinned", [v], team) for v, team in pins.items()]


def as_promises(source: Source, sizes: TeamSizes, rules: list[HardRule]) -> Promises:
    """Return the promises that the sizes and the rules make."""

    def sets(kind: str) -> tuple[Any, ...]:
        return tuple(np.array(rule.people) for rule in rules if rule.kind == kind)

    ranges = tuple(zip(sizes.fewest.tolist(), sizes.most.tolist(), strict=True))
    nobody = read_search_attributes(source, None, "raise", optional=True)
    pins: dict[int, list[int]] = {}
    for rule in rules:
        if rule.kind == "pinned":
            pins.setdefault(rule.team, []).extend(rule.people)
    return read_promises(source, nobody, part_sizes=ranges).replacing(
        Together(sets("together")),
        Apart(sets("apart")),
        Pinned(tuple(map(np.array, pins.values())), tuple(pins), fixed=True),
    )
