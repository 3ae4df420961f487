"""Find any teams that keep the hard rules, or name the rules that conflict.

The problem holds both bin packing and graph colouring, so quick methods go first and
an integer program settles what they leave open.
"""

import random
import time
from collections import defaultdict
from collections.abc import Callable, Sequence

import networkx as nx
import numpy as np

from ..._exact.teams.feasibility import Undecided, refuse_cliques, solve
from ..._exact.teams.hard_constraints import (
    Conflict,
    HardConstraints,
    HardRule,
    TeamSizes,
    new_hard_constraints,
)
from ..._kernels.structures.arrays import NONE, Ints
from .._words import describe_rules
from .min_conflicts import min_conflicts

#: How long the integer program may try before the question is called undecided.
_SECONDS_TO_DECIDE = 120.0
#: How long to spend on shortening the message about a conflict that is already proved.
_SECONDS_TO_EXPLAIN = 5.0


def first_teams(
    rules: Sequence[HardRule], sizes: TeamSizes, names: Sequence[str], seed: int
) -> tuple[HardConstraints, Ints]:
    """Return the rules as arrays, and a team for each person that keeps them all."""
    hard = None
    try:
        hard = new_hard_constraints(rules, sizes, len(names))
        return hard, _place(hard, random.Random(seed))[hard.units]
    except Undecided:
        raise nx.NetworkXUnfeasible(
            f"no way was found to keep everyone together, apart and pinned in {sizes}, "
            "though one may exist. Drop some of those rules, or change the sizes"
        ) from None
    except Conflict as found:
        conflict = found

    def test(some: Sequence[HardRule]) -> None:
        fewer = new_hard_constraints(some, sizes, len(names))
        if hard is not None:  # the conflict was not a plain one
            refuse_cliques(fewer)
            solve(fewer, _SECONDS_TO_EXPLAIN)

    candidates = [rule for rule in rules if conflict.involves(rule)]
    conflict_set, conflict = _reduce_conflict_set(candidates, conflict, test)
    raise nx.NetworkXUnfeasible(
        f"these rules cannot all hold: {describe_rules(conflict_set, names)}. "
        f"{conflict}; drop or change one of them"
    )


def _place(hard: HardConstraints, rng: random.Random) -> Ints:
    """Return a team for each unit."""
    teams = pack(hard, rng)
    if teams is None:
        # Without cannot-link pairs, units of one size are alike: a small program.
        sizes_only = hard._replace(cannot_link=hard.cannot_link[:0])
        teams = solve(sizes_only, _SECONDS_TO_DECIDE)
    teams = min_conflicts(hard, teams, rng)
    if teams is None:
        refuse_cliques(hard)
        teams = solve(hard, _SECONDS_TO_DECIDE)
    return teams


def pack(hard: HardConstraints, rng: random.Random) -> Ints | None:
    """Return a team for each unit, whoever must be apart, or None if none is found."""
    order = np.flatnonzero(hard.pins == NONE).tolist()
    rng.shuffle(order)
    order.sort(key=hard.weights.tolist().__getitem__, reverse=True)
    # The roomiest team spreads large units out; the tightest wastes fewer seats.
    for choose in max, min:
        teams = _fill(hard, order, choose)
        if teams is not None:
            return teams
    return None


def _fill(
    hard: HardConstraints, order: list[int], choose: Callable[[list[int]], int]
) -> Ints | None:
    """Seat the units in order, each in a team with the room that `choose` picks."""
    teams, weights = hard.pins.copy(), hard.weights.tolist()
    rooms = hard.sizes.fewest - hard.loads(teams)
    # Where sizes may differ by one, this many more teams take one over their fewest.
    spare_seats = int(sum(weights[unit] for unit in order) - rooms.clip(0).sum())
    with_room = defaultdict(list)
    for team, room in enumerate(rooms.tolist()):
        with_room[room].append(team)
    for unit in order:
        need = weights[unit]
        fitting = [room for room in with_room if room >= need]
        if not fitting and not (spare_seats and need - 1 in with_room):
            return None
        room = choose(fitting or [need - 1])
        spare_seats -= room < need
        teams[unit] = team = with_room[room].pop()
        if not with_room[room]:
            del with_room[room]
        with_room[room - need].append(team)
    return teams


def _reduce_conflict_set(
    rules: list[HardRule], conflict: Conflict, test: Callable[[list[HardRule]], None]
) -> tuple[list[HardRule], Conflict]:
    """Drop ever shorter runs of rules, while the rest are proved to conflict."""
    deadline = time.monotonic() + _SECONDS_TO_EXPLAIN
    run = len(rules)
    while run > 1:
        run, start = (run + 1) // 2, 0
        while start < len(rules) and time.monotonic() < deadline:
            rest = rules[:start] + rules[start + run :]
            try:
                test(rest)
            except Conflict as found:
                rules, conflict = rest, found
                continue
            except Undecided:
                pass
            start += run
    return rules, conflict
