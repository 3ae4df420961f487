"""Fill the teams to their sizes, with no regard for who must be apart."""

import random
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ..._exact.teams.hard_constraints import HardConstraints
from ..._kernels.structures.arrays import NONE, Ints


def pack(hard: HardConstraints, rng: random.Random) -> Ints | None:
    """Return a team for each unit, or None if two rules of thumb find none."""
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
