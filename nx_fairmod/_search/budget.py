"""How many steps a search gets, at an effort of 1."""

from typing import NamedTuple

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
        extra = self.extra + BUDGET.unconfirmed_factor * min(first, self.until_agreed)
        return max(self.base, first) + extra + for_loss + first * in_vain


def leiden_budget(level: Level, constrained: bool, tight: bool = False) -> Budget:
    """Return the budget for communities, `constrained` by more than a ratio or not."""
    tiny = BUDGET.max_per_node * len(level.sizes)
    factor = BUDGET.constrained_factor if constrained else 1
    small = BUDGET.small_constrained_steps if constrained else BUDGET.small_steps
    few = min(len(level.sizes) / BUDGET.few_nodes, 1) ** 2
    share = 1 if constrained or tight else few
    repeated = len(level.sizes) <= ANNEALING.repeat_nodes and not (constrained or tight)
    return Budget(
        max(factor * _linear(level), min(small, factor * tiny)),
        BUDGET.sweeps_for_loss * max(sweep_steps(level), BUDGET.min_sweep_steps),
        min(BUDGET.max_steps_for_loss, share * tiny),
        until_agreed=BUDGET.disagreement_per_node * len(level.sizes) * repeated,
    )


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
