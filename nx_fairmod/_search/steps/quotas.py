"""Choose exact counts for every community first, and move nodes to match them."""

from ..annealing import Schedule, cool, critical_temperature, stage_sweeps
from ..iteration import Iteration
from ..parameters import REPAIR
from ..problem import Quotas
from ..repair import raise_penalties
from ..search import Search

#: The start is nearly right, so the temperature is low.
_SCHEDULE = Schedule(0.4, 1.0, 0.04, swaps=True)


def quotas(iteration: Iteration) -> None:
    """Try quotas near where single moves stalled, if much has been lost since."""
    search, stalled = iteration.search, iteration.stalled
    if not (stalled and (planner := search.problem.planner)):
        return
    search.finish(iteration.partition)
    if stalled.beats(search.best, REPAIR.quota_threshold):
        plan = planner.near(search.by_node(stalled.labels))
        if (ended := meet_quotas(search, iteration.schedule, plan)) is not None:
            iteration.partition = ended.partition


def meet_quotas(
    search: Search, usual: Schedule, plan: Quotas | None
) -> Iteration | None:
    """Run a short, cool iteration towards exact counts, and force them if need be."""
    if plan is None:
        return None
    labels = search.project(plan.start, plan.constraints)
    schedule = _SCHEDULE.scaled(critical_temperature(search.level, labels))
    schedule = schedule.heated(usual.temperature > 0)
    work = REPAIR.quota_budget * min(search.effort, 1) * search.problem.budget.base
    partition = search.open(labels, schedule, plan.constraints)
    sweeps = stage_sweeps(search.level, work, usual.swaps)
    if schedule.temperature:
        cool(partition, schedule, sweeps, refined=search.effort > 0)
    iteration = Iteration(search, partition, schedule, work, sweeps)
    raise_penalties(iteration, REPAIR.few_rounds)
    search.finish(partition)
    if partition.infeasibility:
        search.evaluate(plan.force(search.last))
    return iteration
