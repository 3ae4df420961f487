"""One iteration of the search: the steps of a preset, applied to one partition."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from .._kernels.constraints.penalties import PenaltySchedule
from .._kernels.multilevel.local_moving import LocalMoving
from .._kernels.structures.arrays import Ints
from .annealing import Schedule, critical_temperature, stage_sweeps
from .parameters import POPULATION, REPAIR
from .partition import Partition
from .problem import Solution
from .search import Search


@dataclass
class Iteration:
    """What the steps of one iteration work on."""

    search: Search
    partition: Partition
    schedule: Schedule
    #: The budget, and the length of a stage of annealing that follows from it.
    work: float
    sweeps: int
    #: Sets of nodes, finer than the communities, that a coarse node may not span.
    within: Ints | None = None
    #: Where single moves first stalled, in whichever step they did.
    stalled: Solution | None = None

    def descent(self, sweeps: int, penalties: PenaltySchedule) -> LocalMoving:
        """Return the options for sweeps at temperature 0."""
        return LocalMoving(
            sweeps,
            penalties,
            tolerance=REPAIR.tolerance,
            repair_only=not self.schedule.temperature,
            swaps=REPAIR.swaps,
        )


class Parents(NamedTuple):
    """Two members of the population, and how to search on from the first."""

    first: Ints
    second: Ints
    preset: "Preset"
    schedule: Schedule
    #: The budget that sets the length of annealing.
    work: float


#: Changes the iteration's partition, or does nothing if it is not called for. It
#: returns False if it has failed in a way that no repetition would mend.
Step: TypeAlias = Callable[[Iteration], bool | None]
#: Makes a new member of the population, with a `Search` to itself.
Operator: TypeAlias = Callable[[Search, Parents], None]


@dataclass(frozen=True)
class Repeat:
    """Steps that run in turn until the partition is feasible, or one of them fails."""

    steps: tuple[Step, ...]
    times: int

    def __call__(self, iteration: Iteration) -> None:
        """Run them as one step."""
        for _ in range(self.times):
            if not iteration.partition.infeasibility:
                break
            if any(step(iteration) is False for step in self.steps):
                break


class Preset(NamedTuple):
    """How to search one kind of problem."""

    #: The first begins the search, and a restart takes any of them.
    starts: tuple[Callable[[Search, float], Ints], ...]
    steps: tuple[Step, ...]
    #: For the first iteration, for those of the population, and for the only one at an
    #: effort of 0.
    first: Schedule
    later: Schedule
    only: Schedule
    #: What fills the population, in turn, and then each operator with its probability.
    restarts: tuple[Operator, ...]
    operators: tuple[tuple[Operator, float], ...]
    #: The later minimum penalty rises by this much for a loss of all modularity.
    penalty_for_loss: float = 0.0
    #: Each child varies that penalty by up to this factor.
    penalty_variation: float = POPULATION.variation
    #: The least share of a small budget that goes on restarts.
    restart_share: float = 0.0
    #: What is applied once to the answer that has no limits on size, if there is one.
    guided: tuple[Operator, ...] = ()
    #: What starts again without a population, if the only iteration has lost much.
    second_try: Operator | None = None
    #: While nothing feasible is known, the search may take this many budgets more.
    persistence: float = 0.0

    def later_schedule(self, search: Search, scale: float, loss: float) -> Schedule:
        """Return the population's schedule, if constraints cost the share `loss`."""
        schedule = self.later.scaled(scale)
        if not self.penalty_for_loss:
            return schedule
        # The best partition has larger communities than the start, so it needs a
        # higher temperature.
        heat = self.later.temperature * critical_temperature(search.level, search.last)
        penalty = schedule.min_penalty + self.penalty_for_loss * loss * scale
        return schedule._replace(temperature=heat, min_penalty=penalty)


def run_iteration(
    search: Search,
    preset: Preset,
    labels: Ints,
    schedule: Schedule,
    work: float,
    within: Ints | None = None,
) -> float:
    """Search from `labels`, as part of a budget of `work`; return their own score."""
    partition = search.open(labels, schedule)
    score, sweeps = partition.score, stage_sweeps(search.level, work, schedule.swaps)
    iteration = Iteration(search, partition, schedule, work, sweeps, within)
    for step in preset.steps:
        step(iteration)
    search.finish(iteration.partition)
    return score
