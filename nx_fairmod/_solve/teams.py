"""The method for teams, whose firm rules may stay violated, in a given order."""

from collections.abc import Sequence

from .._kernels.constraints.penalties import HARD, Priority
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints
from .._promises.base import ConstraintInput, Promise
from .._promises.registry import Promises
from .._search.budget import team_budget
from .._search.loop import optimise
from .._search.presets import TEAMS, adapted
from .._search.problem import Solution
from .._search.search import Search
from .request import Request
from .translate import new_problem

#: Each firm rule, from the lowest priority up, adds this many times as much
#: infeasibility as the one before, and its penalty may be this many times as high.
_INFEASIBILITY_STEP, _WEIGHT_STEP = 2.0**13, 8.0


def search_teams(
    request: Request,
    seed: int,
    executor: Executor,
    start: Ints,
    firm: Sequence[Promise],
    tighter: Promises | None,
) -> Solution | None:
    """Improve on `start`, which keeps the request's promises.

    The gravest `firm` rule comes first. `tighter` promises, which are tried first,
    rule out only teams that miss that rule.
    """
    ranks = range(len(firm))[::-1]
    priorities = [Priority(_INFEASIBILITY_STEP**i, _WEIGHT_STEP**i) for i in ranks]
    hard = HARD._replace(weight=_WEIGHT_STEP ** len(firm))
    edges = request.objective.first_level(request.network).edges
    soft = [
        promise.constraint(ConstraintInput(edges, (), None, executor, priority))
        for promise, priority in zip(firm, priorities, strict=True)
        if promise
    ]

    def search_under(promises: Promises) -> Search:
        asked = request._replace(promises=promises)
        problem = new_problem(asked, executor, *filter(None, soft), priority=hard)
        problem = problem._replace(budget=team_budget(problem.level), planner=None)
        return Search(problem, request.effort, seed, executor)

    search = search_under(request.promises)
    search.evaluate(start)
    preset = adapted(TEAMS, search.problem)
    if tighter:
        optimise(first := search_under(tighter), preset)
        if first.best:
            search.evaluate(first.best.labels)
            if first.best.infeasibility < priorities[0].infeasibility:
                return search.best
    optimise(search, preset)
    return search.best
