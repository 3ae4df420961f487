"""Teams, as one more problem for the search: its constraints, and their priorities."""

import numpy as np
import scipy.sparse

from ..._constraints.base import Constraint
from ..._constraints.means import balanced, even, mean_constraint
from ..._constraints.neighbours import NeighbourConstraint, must_link_sets
from ..._constraints.never_alone import NeverAloneConstraint
from ..._constraints.placement import CannotLinkConstraint, FixedConstraint
from ..._constraints.sizes import SizeConstraint
from ..._constraints.units import new_units, unit_places
from ..._kernels.constraints.penalties import HARD, Priority
from ..._kernels.multilevel.levels import Level, renumber
from ..._kernels.runtime.executor import Executor
from ..._kernels.structures.arrays import NONE, Ints
from ..._kernels.structures.csr import to_csr
from ..._search import presets
from ..._search.budget import team_budget
from ..._search.loop import optimise
from ..._search.parallel import Tick, new_executor
from ..._search.problem import Problem
from ..._search.search import Search
from ..._search.settings import DEFAULTS
from .problem import TeamProblem

#: Each firm rule, from the lowest priority up, adds this many times as much
#: infeasibility as the one before, and its penalty may be this many times as high.
_INFEASIBILITY_STEP, _WEIGHT_STEP = 2.0**13, 8.0
_MEANS, _BALANCE, _NEVER_ALONE, _FRIENDS = (
    Priority(_INFEASIBILITY_STEP**i, _WEIGHT_STEP**i) for i in range(4)
)
_HARD = HARD._replace(weight=_WEIGHT_STEP**4)


def search_teams(
    problem: TeamProblem,
    start: Ints,
    effort: float,
    seed: int,
    tick: Tick,
    threads: int,
) -> Ints:
    """Return each person's team. Like `start`, the result keeps the hard rules."""
    level = _level(problem.wishes)
    with new_executor(len(start) + len(level.edges.columns), tick, threads) as executor:
        return _search(problem, level, start, effort, seed, executor)


def _search(
    problem: TeamProblem,
    level: Level,
    start: Ints,
    effort: float,
    seed: int,
    executor: Executor,
) -> Ints:
    def search_with(units: Ints) -> Search:
        task = Problem(level, _constraints(problem, units), team_budget(level))
        task = task._replace(settings=DEFAULTS.get())
        task = task._replace(units=new_units(level, units, executor))
        return Search(task, effort, seed, executor)

    search, settled = search_with(problem.units), False
    preset = presets.adapted(presets.TEAMS, search.problem)
    search.evaluate(start)
    if (bound := _bound_units(problem)) is not None:
        optimise(first := search_with(bound), preset)
        if first.best:
            search.evaluate(first.best.labels)
            # If everyone has their friends, binding them ruled out no better teams.
            settled = first.best.infeasibility < _FRIENDS.infeasibility
    if not settled:
        optimise(search, preset)
    assert search.best is not None  # `start` keeps the hard rules
    return search.best.labels


def _bound_units(problem: TeamProblem) -> Ints | None:
    """Return the units joined by the wishes of those who need all of theirs.

    Sets that clash with a hard rule stay as they were; if all do, returns None.
    """
    units, wishes, pinned = problem.units, problem.wishes, problem.pinned
    sets = must_link_sets(wishes.indptr, wishes.indices, problem.friends_needed, units)
    clashing = np.bincount(sets) > problem.max_sizes.min()
    one, other = sets[problem.apart.T]
    clashing[one[one == other]] = True
    clashing[sets[(pinned != NONE) & (pinned != unit_places(pinned, sets))]] = True
    joined, count = renumber(np.where(clashing[sets], len(clashing) + units, sets))
    return joined if count <= units.max() else None


def _level(wishes: scipy.sparse.csr_array) -> Level:
    """Return the graph of wishes, without a null model: only kept wishes count."""
    if wishes.nnz:
        wishes = wishes.copy()
        wishes.data /= wishes.data.max()  # so that no sum overflows
    links = wishes + wishes.T
    edges, strength = to_csr(links), links.sum(axis=1) / 2
    if not links.nnz:
        edges = edges._replace(values=np.ones(1))
    return Level(edges, strength, strength, np.ones(len(strength), np.int64), 0.0)


def _constraints(problem: TeamProblem, units: Ints) -> tuple[Constraint, ...]:
    """Return the constraints that the roster uses."""
    wanted, wanted_by = (
        to_csr(matrix)._replace(values=np.ones(1))
        for matrix in (problem.wishes, problem.wishes.T.tocsr())
    )
    scores = zip(problem.scores.T, problem.tolerances.tolist(), strict=True)
    columns = [balanced(codes, _BALANCE) for codes in problem.balance.T]
    columns += [even(values, tolerance, _MEANS) for values, tolerance in scores]
    constraints: list[tuple[Constraint, object]] = [
        (SizeConstraint(problem.min_sizes, problem.max_sizes, _HARD), True),
        (
            FixedConstraint(unit_places(problem.pinned, units)),
            (problem.pinned != NONE).any(),
        ),
        (CannotLinkConstraint(problem.apart, _HARD), len(problem.apart)),
        (
            NeighbourConstraint(wanted, wanted_by, problem.friends_needed, _FRIENDS),
            problem.wishes.nnz,
        ),
        (
            NeverAloneConstraint(problem.never_alone, _NEVER_ALONE),
            problem.never_alone.size,
        ),
        (mean_constraint(columns, len(units)), columns),
    ]
    return tuple(constraint for constraint, used in constraints if used)
