"""Exchange units between full teams until no cannot-link pair shares one."""

import math
import random
from collections import Counter

import numpy as np

from ..._exact.teams.hard_constraints import HardConstraints
from ..._kernels.structures.arrays import NONE, Ints

#: A step looks at no more teams than this, and at no more units in the one it picks.
_SAMPLE = 12
#: No one temperature suits all, so it rises and falls between these, this often
#: within the patience. At 0.25, 1 in 50 exchanges that add a conflict is made.
_COLD, _HOT, _WAVES = 0.2, 0.7, 2
#: Give up after this much work without progress, for each cannot-link pair and at most.
#: Work is counted in pairs visited, to which a step adds about `_SAMPLE` of its own.
_PATIENCE = 4_000
_MOST_PATIENCE = 4_000_000


def min_conflicts(
    hard: HardConstraints, teams: Ints, rng: random.Random
) -> Ints | None:
    """Return `teams` with all cannot-link pairs apart and sizes still kept, or None."""
    if not len(hard.cannot_link):
        return teams
    state = _State(hard, teams, rng)
    patience = min(_PATIENCE * len(hard.cannot_link), _MOST_PATIENCE)
    fewest, limit = state.conflicts, patience
    while state.conflicts and state.work < limit:
        wave = math.sin(math.pi * _WAVES * state.work / patience) ** 2
        state.step(_COLD + (_HOT - _COLD) * wave)
        if state.conflicts < fewest:
            fewest, limit = state.conflicts, state.work + patience
    return None if state.conflicts else np.array(state.teams)


class _State:
    """The teams, and the conflicts in them: cannot-link pairs that share one."""

    def __init__(self, hard: HardConstraints, teams: Ints, rng: random.Random) -> None:
        self.rng, self.sizes, self.work = rng, hard.sizes, 0
        self.teams: list[int] = teams.tolist()
        self.weights: list[int] = hard.weights.tolist()
        self.loads: list[int] = hard.loads(teams).tolist()
        self.free: list[bool] = (hard.pins == NONE).tolist()
        self.members: list[list[int]] = [[] for _ in self.loads]  # the free ones
        for unit in np.flatnonzero(self.free).tolist():
            self.members[self.teams[unit]].append(unit)
        self.cannot_link: list[list[int]] = [[] for _ in self.teams]
        for one, other in hard.cannot_link.tolist():
            self.cannot_link[one].append(other)
            self.cannot_link[other].append(one)
        #: By unit and team: how many of the units that it must avoid are there.
        self.met = [Counter(self.teams[v] for v in row) for row in self.cannot_link]
        self.conflicts = sum(map(self._at_home, range(len(teams)))) // 2
        #: Holds every unit in a conflict, and some that no longer are.
        self.candidates = [unit for unit in range(len(teams)) if self._at_home(unit)]
        self.listed = set(self.candidates)

    def step(self, temperature: float) -> None:
        """Try to send one conflicted unit to a team where it has fewer conflicts."""
        self.work += _SAMPLE
        unit = self._conflicted_unit()
        home, met = self.teams[unit], self.met[unit]
        others = [team for team in self._sample(len(self.loads)) if team != home]
        if not others:
            return
        target = min(others, key=lambda team: met[team] + self._noise())
        leavers = self._make_room(unit, target)
        shift = self.weights[unit] - sum(self.weights[leaver] for leaver in leavers)
        if not (self._fits(home, -shift) and self._fits(target, shift)):
            return
        before = self.conflicts
        self._exchange(unit, leavers, home, target)
        if self.conflicts - before > self._noise() * temperature:
            self._exchange(unit, leavers, target, home)

    def _at_home(self, unit: int) -> int:
        return self.met[unit][self.teams[unit]]

    def _noise(self) -> float:
        return -math.log1p(-self.rng.random())

    def _sample(self, count: int) -> list[int]:
        return self.rng.sample(range(count), min(count, _SAMPLE))

    def _fits(self, team: int, change: int) -> bool:
        load = self.loads[team] + change
        return bool(self.sizes.fewest[team] <= load <= self.sizes.most[team])

    def _conflicted_unit(self) -> int:
        """Draw a free unit that is in a conflict, of which each conflict has one."""
        while True:
            at = self.rng.randrange(len(self.candidates))
            unit = self.candidates[at]
            if self.free[unit] and self._at_home(unit):
                return unit
            self.candidates[at] = self.candidates[-1]
            self.candidates.pop()
            self.listed.remove(unit)

    def _make_room(self, unit: int, target: int) -> list[int]:
        """Return units of `target` to take the seats that `unit` leaves."""
        home, members = self.teams[unit], self.members[target]

        def cost(other: int) -> float:
            return self.met[other][home] - self.met[other][target] + self._noise()

        seats, leavers = self.weights[unit], []
        # Now and then a spare seat changes teams as well.
        if self._fits(home, 1) and self._fits(target, -1):
            seats += self.rng.getrandbits(1)
        elif self._fits(home, -1) and self._fits(target, 1):
            seats -= self.rng.getrandbits(1)
        for other in sorted((members[i] for i in self._sample(len(members))), key=cost):
            if self.weights[other] <= seats:
                leavers.append(other)
                seats -= self.weights[other]
        return leavers

    def _exchange(self, unit: int, leavers: list[int], home: int, target: int) -> None:
        self._move(unit, home, target)
        for leaver in leavers:
            self._move(leaver, target, home)

    def _move(self, unit: int, source: int, target: int) -> None:
        self.conflicts += self.met[unit][target] - self.met[unit][source]
        self.work += len(self.cannot_link[unit])
        self.teams[unit] = target
        self.loads[source] -= self.weights[unit]
        self.loads[target] += self.weights[unit]
        self.members[source].remove(unit)
        self.members[target].append(unit)
        for avoided in self.cannot_link[unit]:
            self.met[avoided][source] -= 1
            self.met[avoided][target] += 1
            if self.teams[avoided] == target:
                self.candidates.extend(sorted({unit, avoided} - self.listed))
                self.listed.update((unit, avoided))
