"""The hard rules as arrays, and the conflicts that show without any search."""

from collections.abc import Iterable, Sequence
from itertools import chain, combinations, pairwise
from typing import Literal, NamedTuple

import numpy as np

from ..._constraints.units import join_units
from ..._convert.messages import show_count, show_some
from ..._kernels.structures.arrays import NONE, Bools, Ints, sum_by


class TeamSizes(NamedTuple):
    """The people in each team; `most` is `fewest`, or one more in every team."""

    fewest: Ints
    most: Ints

    @property
    def n_teams(self) -> int:
        """The number of teams."""
        return len(self.fewest)

    def __str__(self) -> str:
        sizes = np.union1d(self.fewest, self.most)
        span = (
            " or ".join(map(str, sizes)) if len(sizes) < 3 else show_some(self.most, 8)
        )
        return f"{show_count(self.n_teams, 'team')} of {span}"


class HardRule(NamedTuple):
    """One entry of `together`, `apart` or `pinned`, with people by node position."""

    kind: Literal["together", "apart", "pinned"]
    people: list[int]
    team: int = NONE


class Conflict(Exception):
    """It is proved that the rules on the `people` marked (or on all) cannot hold."""

    def __init__(self, reason: str, people: Bools | None = None) -> None:
        super().__init__(reason)
        self.people = people

    def involves(self, rule: HardRule) -> bool:
        """Return whether the proof may rest on `rule`."""
        if self.people is None:
            return True
        return bool(self.people[rule.people].sum() >= min(2, len(rule.people)))


class HardConstraints(NamedTuple):
    """Units to put into teams. A unit is one person, or people who stay together."""

    sizes: TeamSizes
    #: By person: their unit.
    units: Ints
    #: By unit: its number of people, and its team or NONE.
    weights: Ints
    pins: Ints
    #: Distinct pairs of people to keep apart, and of their units.
    apart: Ints
    cannot_link: Ints

    def loads(self, teams: Ints) -> Ints:
        """Return the people in each team, where a unit's team may be NONE."""
        placed = teams != NONE
        people = sum_by(teams[placed], self.weights[placed], self.sizes.n_teams)
        return people.astype(int)


def new_hard_constraints(
    rules: Sequence[HardRule], sizes: TeamSizes, n: int
) -> HardConstraints:
    """Return the rules on `n` people as arrays; raise `Conflict` for a plain one."""
    together, apart, pinned = (
        [rule for rule in rules if rule.kind == kind]
        for kind in ("together", "apart", "pinned")
    )
    links = _pairs(pairwise(rule.people) for rule in together)
    units = join_units(np.arange(n), *links.T).astype(np.int64)
    # Refuse a long list before making the square of its length in pairs.
    if long := [rule.people for rule in apart if len(rule.people) > sizes.n_teams]:
        raise too_few_teams(sizes, np.isin(np.arange(n), long[0]))
    pairs = _pairs(combinations(rule.people, 2) for rule in apart)
    pins, cannot_link = _pins(pinned, units), distinct_sets(units[pairs])
    hard = HardConstraints(sizes, units, np.bincount(units), pins, pairs, cannot_link)
    _check_cannot_link(hard)
    _check_room(hard)
    return hard


def _pairs(batches: Iterable[Iterable[tuple[int, int]]]) -> Ints:
    ends = chain.from_iterable(chain.from_iterable(batches))
    return distinct_sets(np.fromiter(ends, np.int64).reshape(-1, 2))


def distinct_sets(rows: Ints) -> Ints:
    """Return ``np.unique(np.sort(rows), axis=0)``, several times sooner."""
    rows = np.sort(rows)
    rows = rows[np.lexsort(rows.T[::-1])]
    return rows[np.diff(rows, axis=0, prepend=NONE).any(axis=1)]


def too_few_teams(sizes: TeamSizes, people: Bools) -> Conflict:
    """Return the conflict of people who each need a team of their own."""
    reason = f"That takes more teams than the {sizes.n_teams:,} asked for"
    return Conflict(reason, people)


def _pins(pinned: list[HardRule], units: Ints) -> Ints:
    pins = np.full(units.max(initial=NONE) + 1, NONE)
    for rule in pinned:
        unit = units[rule.people[0]]
        if pins[unit] not in (NONE, rule.team):
            raise Conflict("People who stay together need one team", units == unit)
        pins[unit] = rule.team
    return pins


def _check_cannot_link(hard: HardConstraints) -> None:
    first, second = hard.cannot_link.T
    pins = hard.pins
    doomed = (first == second) | ((pins[first] == pins[second]) & (pins[first] != NONE))
    if doomed.any():
        people = np.isin(hard.units, hard.cannot_link[doomed.argmax()])
        raise Conflict("Two people would be both in one team and apart", people)


def _check_room(hard: HardConstraints) -> None:
    sizes, units = hard.sizes, hard.units
    loads = hard.loads(hard.pins)
    if (loads > sizes.most).any():
        team = (loads > sizes.most).argmax()
        reason = f"That is {loads[team]:,} people in a team of {sizes.most[team]:,}"
        raise Conflict(reason, hard.pins[units] == team)
    largest = sizes.most.max(initial=0)
    if (hard.weights > largest).any():
        unit = hard.weights.argmax()
        reason = f"That is {hard.weights[unit]:,} people in a team of {largest:,}"
        raise Conflict(reason, units == unit)
    if np.maximum(loads, sizes.fewest).sum() > len(units):
        overfull = np.flatnonzero(loads > sizes.fewest)
        raise no_room(sizes, np.isin(hard.pins[units], overfull))


def no_room(sizes: TeamSizes, people: Bools | None = None) -> Conflict:
    """Return the conflict of rules with the sizes of the teams."""
    return Conflict(f"They do not fit into {sizes}", people)
