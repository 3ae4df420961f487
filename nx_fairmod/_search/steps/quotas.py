"""Choose exact counts for every community first, and move nodes to match them."""

from ..iteration import Iteration
from ..parameters import REPAIR
from ..repair import meet_quotas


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
