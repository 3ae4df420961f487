"""How many steps a search gets, at an effort of 1."""

from collections.abc import Sequence
from typing import NamedTuple

from .._constraints.base import Constraint
from .._constraints.sizes import SizeConstraint
from .._constraints.sums import SumConstraint
from .._kernels.multilevel.levels import Level
from .._kernels.multilevel.local_moving import VISIT_STEPS
from .parameters import ANNEALING, BUDGET


class Budget(NamedTuple):
    """The steps of a search, and those that it may add if constraints cost much."""

    base: float
    per_loss: float = 0.0
    max_for_loss: float = 0.0
    #: Steps that only the population gets.
    extra: float = 0.0
    #: The steps that a tiny graph may be annealed for, until the repeats agree.
    until_agreed: float = 0.0
    #: The steps that its tabu search may take besides.
    tabu: float = 0.0

    def first(self, effort: float) -> float:
        """Return the work that sets the length of the first iteration."""
        return min(effort, 1) * self.base if effort else BUDGET.zero_effort_steps

    def total(self, first: int, in_vain: bool, loss: float, move_cost: float) -> float:
        """Return the work of a search whose first iteration took `first`.

        Constraints that cost the share `loss` of the score call for a longer search,
        and a first iteration that left a violation does not count.
        """
        excess = max(loss - BUDGET.negligible_loss, 0.0)
        for_loss = min(self.per_loss * excess, self.max_for_loss) / move_cost
        return max(self.base, first) + self.extra + for_loss + first * in_vain


def leiden_budget(level: Level, constrained: bool) -> Budget:
    """Return the budget for communities, `constrained` by more than a ratio or not."""
    tiny = BUDGET.max_per_node * len(level.sizes)
    factor = BUDGET.constrained_factor if constrained else 1
    small = BUDGET.small_constrained_steps if constrained else BUDGET.small_steps
    return Budget(
        max(factor * _linear(level), min(small, factor * tiny)),
        BUDGET.sweeps_for_loss * max(sweep_steps(level), BUDGET.min_sweep_steps),
        min(BUDGET.max_steps_for_loss, tiny),
    )


def for_tiny_graph(budget: Budget, n: int, constraints: Sequence[Constraint]) -> Budget:
    """Return the budget with the work that only a tiny graph of `n` nodes gets."""
    simple = all(isinstance(c, SumConstraint | SizeConstraint) for c in constraints)
    if n > ANNEALING.repeat_nodes or not simple:
        return budget
    budget = budget._replace(tabu=BUDGET.tabu_per_node * n)
    if any(c.needs_swaps for c in constraints):
        return budget
    # Repeats then run in one call, and find more in the same time than a population.
    steps, more = BUDGET.repeats_per_pair * n**2, BUDGET.population_per_triple * n**3
    return budget._replace(base=steps, until_agreed=steps, max_for_loss=more)


def with_connectedness(budget: Budget, level: Level) -> Budget:
    """Return the budget for connected communities, which have fewer moves open."""
    most, per_node = BUDGET.connected_steps_for_loss
    return budget._replace(
        per_loss=budget.per_loss * (1 + sparsity(level) ** 2),
        max_for_loss=min(most, per_node * len(level.sizes)),
    )


def cut_budget(level: Level, connected: bool) -> Budget:
    """Return the budget for parts of limited size, where only the cut counts."""
    n = len(level.sizes)
    total = min(BUDGET.cut_steps, BUDGET.max_per_node * n)
    if connected:
        more = min(BUDGET.connected_cut_steps, BUDGET.connected_cut_per_node * n)
        return Budget(max(_linear(level), total), extra=more)
    base = max(_linear(level), min(BUDGET.cut_iteration, total))
    return Budget(base, extra=max(total - base, 0))


def louvain_budget(level: Level) -> Budget:
    """Return a budget that is in step with the graph's size, however small that is."""
    sweep = sweep_steps(level)
    middle = min(BUDGET.louvain_sweeps * sweep, BUDGET.small_steps)
    per_loss = BUDGET.louvain_sweeps_for_loss * sweep
    return Budget(max(_linear(level), middle), per_loss, BUDGET.max_steps_for_loss)


def team_budget(level: Level) -> Budget:
    """Return the budget for teams."""
    n, (least, most) = len(level.sizes), BUDGET.team_steps
    steps = min(max(BUDGET.team_steps_per_pair * n**2, least), most)
    return Budget(min(steps, BUDGET.team_steps_per_triple * n**3))


def _linear(level: Level) -> int:
    """Return the budget of a large graph."""
    neighbors, n = len(level.edges.columns), len(level.sizes)
    return BUDGET.per_neighbor * neighbors + BUDGET.per_node * n


def sparsity(level: Level) -> float:
    """Return more than 1 if the graph is so sparse that cut vertices are common."""
    return BUDGET.sparse_degree * len(level.sizes) / max(len(level.edges.columns), 1)


def sweep_steps(level: Level) -> int:
    """Return the steps of a visit to every node."""
    return len(level.edges.columns) + VISIT_STEPS * len(level.sizes)
