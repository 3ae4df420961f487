"""What a search is given, and what it finds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from .._constraints.base import Constraint
from .._constraints.forms import form_for
from .._constraints.units import Units
from .._kernels.multilevel.levels import Level
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints
from .budget import Budget, sweep_steps
from .links import Links
from .objective import Objective, winsorised
from .parallel import Tick
from .parameters import MULTILEVEL
from .settings import Settings

Kind = TypeVar("Kind", bound=Constraint)

#: Scores that differ by less than this share are those of equally good partitions.
_ROUNDING = 1e-12
#: The mean weight is taken from about this many edges.
_SAMPLED_WEIGHTS = 100_000


class Quotas(NamedTuple):
    """Exact group counts that stand in for the ratio and the size limits."""

    start: Ints
    constraints: tuple[Constraint, ...]
    #: Meets the counts outright, at any loss of modularity.
    force: Callable[[Ints], Ints]


class Planner(Protocol):
    """Chooses exact counts for every community, where single moves find no way."""

    def near(self, labels: Ints) -> Quotas | None:
        """Return quotas that are close to those of `labels`."""

    def anywhere(self, labels: Ints, tick: Tick) -> Quotas | None:
        """Return any quotas, or raise on proof that there are none."""


class Problem(NamedTuple):
    """What to partition, and under which constraints."""

    level: Level
    constraints: tuple[Constraint, ...]
    budget: Budget
    #: An independent check that labels keep every promise.
    accepts: Callable[[Ints], bool] = lambda labels: True
    planner: Planner | None = None
    #: The sets of nodes that must stay together.
    units: Units | None = None
    max_level: int | None = None
    start_factor: float = Objective.start_factor
    #: Pairs of nodes that it may take paths to join or part.
    links: Links | None = None
    settings: Settings = Settings()
    #: The same with larger units, which few good partitions divide.
    contracted: "Problem | None" = None

    def has(self, kind: type[Kind]) -> Kind | None:
        """Return the constraint of this kind, if there is one."""
        return next((c for c in self.constraints if isinstance(c, kind)), None)

    @property
    def needs_coarse_moves(self) -> bool:
        """Whether single moves tend to pass a violation on instead of ending it."""
        return any(constraint.needs_coarse_moves for constraint in self.constraints)


class Solution(NamedTuple):
    """A partition, its infeasibility, and its modularity in weight, less a constant."""

    labels: Ints
    infeasibility: float
    score: float

    def beats(self, other: "Solution | None", margin: float = _ROUNDING) -> bool:
        """Return whether it is less infeasible, or else scores higher by `margin`."""
        if other is None or self.infeasibility != other.infeasibility:
            return other is None or self.infeasibility < other.infeasibility
        return self.score > other.score + margin * abs(other.score)

    def ties(self, other: "Solution") -> bool:
        """Return whether the two are equally good."""
        return not (self.beats(other) or other.beats(self))


@dataclass
class Context:
    """What all the partitions of one search share."""

    rng: np.random.Generator
    executor: Executor
    #: The winsorised mean edge weight, in which penalties and temperatures are given.
    unit: float
    max_level: int | None = None
    #: Whether setting up a level in Python would take longer than searching it.
    small: bool = False
    #: The simplest form that local moving may take, lest a second one be compiled.
    form: int = 0
    #: The steps taken so far.
    work: int = 0

    def draw_factor(self, factors: tuple[float, float]) -> float:
        """Return a factor from a range, uniformly on a logarithmic scale."""
        return self.draw_factors(factors, 1)[0]

    def draw_factors(self, factors: tuple[float, float], count: int) -> list[float]:
        """Return several such factors."""
        low, high = factors
        return list((low * (high / low) ** self.rng.random(count)).tolist())

    def shuffled(self, n: int) -> Ints:
        """Return the nodes in random order, in runs if there are many."""
        length = MULTILEVEL.run_length if n > MULTILEVEL.runs_above else 1
        starts = self.rng.permutation(-(-n // length)).astype(np.int32)
        if length == 1:
            return starts
        order = np.add.outer(starts * length, np.arange(length, dtype=np.int32)).ravel()
        return np.asarray(order[order < n])


def new_context(
    level: Level,
    seed: int,
    executor: Executor,
    max_level: int | None = None,
    constraints: Sequence[Constraint] = (),
) -> Context:
    """Return the context for a search of `level`, under any `constraints`."""
    weights = level.edges.values[:: len(level.edges.values) // _SAMPLED_WEIGHTS + 1]
    unit = float(winsorised(weights).mean() if len(weights) > 1 else weights[0])
    small = sweep_steps(level) < MULTILEVEL.small_graph
    medium = sweep_steps(level) < MULTILEVEL.medium_graph
    form = form_for(constraints if medium else ())
    rng = np.random.default_rng(seed)
    return Context(rng, executor, unit, max_level, small, form)
