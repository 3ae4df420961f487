"""Simulated annealing, during which the penalties adapt."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._kernels.constraints.penalties import PenaltySchedule
from .._kernels.multilevel.levels import Level
from .._kernels.multilevel.local_moving import VISIT_STEPS, LocalMoving
from .._kernels.multilevel.passes import COMMUNITIES, NODES, PARTS, RESTART, Repeats
from .._kernels.structures.arrays import Ints
from .parameters import ANNEALING
from .partition import Partition


class Schedule(NamedTuple):
    """How one iteration anneals. A preset gives it in critical temperatures."""

    #: At 0 there is no annealing, and only moves that reduce a violation are made.
    temperature: float
    min_penalty: float
    #: The penalty of a satisfied constraint falls by this power of its rise.
    decay_exponent: float
    #: Whether nodes swap as well as move, which makes annealing longer.
    swaps: bool = False
    #: Whether the first stage ignores a least size. Otherwise that would keep alive
    #: every community of the start, however little it adds.
    waives_least: bool = False
    #: Whether any feasible partition will do, if rising penalties find none.
    breakout: bool = False

    @property
    def initial_penalty(self) -> float:
        """The penalty that every constraint starts at."""
        return 2 * self.min_penalty

    def heated(self, factor: float) -> "Schedule":
        """Return the schedule with its temperature times `factor`."""
        return self._replace(temperature=self.temperature * factor)

    def scaled(self, scale: float) -> "Schedule":
        """Return the schedule with its temperature and penalty times `scale`."""
        return self.heated(scale)._replace(min_penalty=self.min_penalty * scale)


#: For a partition that is opened without being annealed.
COLD = Schedule(0.0, 0.5, 0.0)


def critical_temperature(level: Level, labels: Ints) -> float:
    """Return the temperature above which such communities dissolve into noise.

    This is the spin-glass transition of a Potts model on a random graph. It sets the
    scale of temperatures and penalties, so that no graph needs constants of its own.
    """
    degrees = np.diff(level.edges.indptr)
    degree = max(degrees.sum() / max(np.count_nonzero(degrees), 1), 2.0)
    strengths = np.bincount(labels, level.out_strength)
    squares = (strengths * strengths).sum()
    count = strengths.sum() ** 2 / squares if squares else 1.0
    # A node chooses among no more communities than it has neighbours.
    choices = max(min(count, 2 * degree), 2.0)
    return 1 / math.log(choices / (math.sqrt(degree) - 1) + 1)


def stage_sweeps(level: Level, work: float, swaps: bool) -> int:
    """Return the sweeps in each stage, for a search with a budget of `work`."""
    n = len(level.sizes)
    # Most nodes with many neighbours have margins too large to be visited.
    sweeps = work / (VISIT_STEPS * n + len(level.edges.columns) / 4)
    length = ANNEALING.length_factor * sweeps**ANNEALING.length_power
    length = min(length / ANNEALING.stages, n / 2)
    length *= ANNEALING.length_with_swaps if swaps else 1
    return int(max(length, ANNEALING.min_sweeps))


def penalty_rise(power: float, sweeps: int) -> float:
    """Return the factor that raises a penalty by about ``e**power`` in all."""
    return min(max(math.exp(power / sweeps), ANNEALING.min_rise), ANNEALING.max_rise)


def cool(
    partition: Partition,
    schedule: Schedule,
    sweeps: int,
    refined: bool,
    again: Sequence[float] = (),
) -> None:
    """Cool over stages of `sweeps` each, with a multilevel pass between them.

    The first pass moves whole communities, which is cheap. If `refined`, later passes
    move Leiden's refined parts. It goes back to its start and cools `again` for each of
    those factors on the penalties, or until such repeats agree.
    """
    swaps = schedule.swaps
    total, is_long = ANNEALING.stages * sweeps, sweeps >= ANNEALING.long_sweeps
    final = (
        ANNEALING.long_final_share if is_long and not swaps else ANNEALING.final_share
    )
    cooling, rise = final ** (1 / total), penalty_rise(ANNEALING.penalty_range, total)
    fall = rise**-schedule.decay_exponent
    ceiling = ANNEALING.repeat_ceiling if again else ANNEALING.penalty_ceiling
    ceiling *= schedule.min_penalty
    penalties = PenaltySchedule(rise, fall, schedule.min_penalty, ceiling)
    start = partition.labels.copy() if again else partition.labels
    if partition.runs_in_one_call:
        later = [PARTS if refined else COMMUNITIES, NODES] * (ANNEALING.stages - 2)
        options = LocalMoving(sweeps, penalties, schedule.temperature, cooling)
        stages = [RESTART, NODES, COMMUNITIES, NODES, *later] * (1 + len(again))
        scores = np.zeros(len(again))
        repeats = Repeats(start, np.array(again, float), scores, *ANNEALING.agreement)
        partition.run_stages(stages[1:], options, repeats=repeats)
        return
    for stage in range(ANNEALING.stages):
        if stage:
            partition.move_aggregates(refined and stage > 1, annealing=True)
        if stage < 2 and schedule.waives_least:
            partition.relax(waive_least=stage == 0)
        temperature = schedule.temperature * cooling ** (stage * sweeps)
        options = LocalMoving(sweeps, penalties, temperature, cooling, swaps=int(swaps))
        partition.move_nodes(options)
    for factor in again:
        partition.return_to(start)
        low = factor * schedule.min_penalty
        partition.move_nodes(LocalMoving(0, PenaltySchedule(floor=low, ceiling=low)))
        cool(partition, schedule._replace(min_penalty=low), sweeps, refined)
