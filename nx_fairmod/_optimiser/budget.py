"""How many steps a search gets, at an effort of 1."""

from .._kernels.multilevel.levels import Level
from .._kernels.multilevel.local_moving import VISIT_STEPS
from .parameters import BUDGET


def community_budget(level: Level, constrained: bool) -> float:
    """Return the steps for communities, `constrained` by more than the ratio or not."""
    n, neighbors = len(level.sizes), len(level.edges.columns)
    small = min(BUDGET.small_steps, BUDGET.max_per_node * n)
    middle = min(BUDGET.middle_sweeps * _sweep_steps(level), BUDGET.middle_steps)
    large = BUDGET.per_neighbor * neighbors + BUDGET.per_node * n
    return max(large, middle, small) * (BUDGET.constrained_factor if constrained else 1)


def budget_for_loss(level: Level, loss: float) -> float:
    """Return further steps for constraints that cost the share `loss` of modularity."""
    for_all = BUDGET.sweeps_for_loss * max(_sweep_steps(level), BUDGET.min_sweep_steps)
    most = min(BUDGET.max_steps_for_loss, BUDGET.max_per_node * len(level.sizes))
    return min(for_all * max(loss - BUDGET.negligible_loss, 0.0), most)


def team_budget(level: Level) -> float:
    """Return the steps for teams."""
    pairs = len(level.sizes) ** 2
    least = min(BUDGET.team_min_steps, BUDGET.team_steps_per_pair * pairs)
    steps = min(BUDGET.team_sweeps * _sweep_steps(level), BUDGET.team_max_steps)
    return max(steps, least)


def _sweep_steps(level: Level) -> int:
    return len(level.edges.columns) + VISIT_STEPS * len(level.sizes)
