"""Teams, as one more problem for the search: its constraints, and their priorities."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.sparse

from .._kernels.constraints.penalties import HARD, Priority
from .._kernels.multilevel.levels import Level, renumber
from .._kernels.runtime.executor import Executor
from .._kernels.runtime.jit import Runner
from .._kernels.structures.arrays import NONE, Bools, Floats, Ints
from .._kernels.structures.csr import to_csr
from . import population
from .budget import team_budget
from .constraints.base import Constraint
from .constraints.cohesion import Neighbours, must_link_sets
from .constraints.means import balanced, even, mean_constraint
from .constraints.placement import CannotLink, FixedNodes
from .constraints.totals import NeverAlone, Sizes
from .must_link import new_units
from .parameters import INITIAL
from .problem import Problem
from .search import Search

#: Each soft constraint, from the lowest priority up, adds this many times as much
#: infeasibility as the one before, and its penalties may rise this many times as high.
_INFEASIBILITY_STEP, _WEIGHT_STEP = 2.0**13, 8.0
_MEANS, _BALANCE, _NEVER_ALONE, _FRIENDS = (
    Priority(_INFEASIBILITY_STEP**i, _WEIGHT_STEP**i) for i in range(4)
)
_HARD = HARD._replace(weight=_WEIGHT_STEP**4)


class TeamProblem(NamedTuple):
    """The wishes and rules of ``n`` people."""

    #: Row ``u`` has the wishes of ``u``, with positive weights and no diagonal.
    wishes: scipy.sparse.csr_array
    #: By team.
    min_sizes: Ints
    max_sizes: Ints
    #: By person, numbered from 0: people who must be together share one.
    units: Ints
    #: By person: a team, or NONE.
    pinned: Ints
    #: A row for each pair of people.
    apart: Ints
    #: By person.
    friends_needed: Ints
    #: A row for each person. A column marks a kind of people who need company...
    never_alone: Bools
    #: ...or has the codes of an attribute, with NONE for no value...
    balance: Ints
    #: ...or has a score, with NaN for none.
    scores: Floats
    #: By score.
    tolerances: Floats


def search_teams(
    problem: TeamProblem,
    start: Ints,
    effort: float,
    seed: int,
    tick: Callable[[], object],
) -> Ints:
    """Return each person's team. Like `start`, the result keeps the hard rules."""
    level, n = _level(problem.wishes), len(start)
    executor = Executor(Runner(n + len(level.edges.columns)), tick)
    steps = team_budget(level)

    def new_search(units: Ints) -> Search:
        task = Problem(
            level,
            _constraints(problem, units),
            steps,
            units=new_units(level, units, executor),
        )
        return population.new_search(task, effort, seed, executor)

    search, settled = new_search(problem.units), False
    search.evaluate(start)
    if (bound := _bound_units(problem)) is not None:
        first = new_search(bound)
        population.improve(first, first.initial_partition(INITIAL.resolution_factor))
        if first.best:
            search.evaluate(first.best.labels)
            # If everyone has their friends, binding them ruled out no better teams.
            settled = first.best.infeasibility < _FRIENDS.infeasibility
    if not settled:
        population.improve(search, search.initial_partition(INITIAL.resolution_factor))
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
    clashing[sets[(pinned != NONE) & (pinned != _places(pinned, sets))]] = True
    joined, count = renumber(np.where(clashing[sets], len(clashing) + units, sets))
    return joined if count <= units.max() else None


def _places(pinned: Ints, units: Ints) -> Ints:
    """Return by person a team that someone of their unit is pinned to, or NONE."""
    places = np.full(len(units), NONE)
    np.maximum.at(places, units, pinned)
    return places[units]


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
    """Return every rule, even if empty, so that all rosters share one compilation."""
    wanted, wanted_by = (
        to_csr(matrix)._replace(values=np.ones(1))
        for matrix in (problem.wishes, problem.wishes.T.tocsr())
    )
    scores = zip(problem.scores.T, problem.tolerances.tolist(), strict=True)
    columns = [balanced(codes, _BALANCE) for codes in problem.balance.T]
    columns += [even(values, tolerance, _MEANS) for values, tolerance in scores]
    return (
        Sizes(problem.min_sizes, problem.max_sizes, _HARD),
        FixedNodes(_places(problem.pinned, units)),
        CannotLink(problem.apart, _HARD),
        Neighbours(wanted, wanted_by, problem.friends_needed, _FRIENDS),
        NeverAlone(problem.never_alone, _NEVER_ALONE),
        mean_constraint(columns, len(units)),
    )
