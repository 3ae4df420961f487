"""Find the best small teams exactly, by listing all teams and choosing among them.

Each team is grown along its members' wishes, so tight rules leave a short list.
Choosing teams that hold everyone exactly once is then a set partitioning problem.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse

from ..._kernels.structures.arrays import NONE, Bools, Floats, Ints
from ..._promises.base import Promise
from ..integer_program import Infeasible, IntegerSolution, Rows, solve_integer_program
from .hard_constraints import HardConstraints, distinct_sets

#: A lower effort counts as this one, at which tiny rosters are still solved quickly.
_LEAST_EFFORT = 0.05
#: The solver's rounding hides a wish that is lighter than this share of the heaviest.
_LIGHTEST_WISH = 1e-6
#: Bounds on the work: the people; the partial teams that are listed, times the people;
#: the teams to choose among; and the nodes of branch and bound.
_MAX_PEOPLE, _MAX_CELLS, _MAX_COLUMNS, _MAX_NODES = 400, 40_000_000, 4_000, 3_000


class TeamProblem(NamedTuple):
    """The wishes and the rules that every listed team keeps."""

    #: Row ``u`` has the wishes of ``u``, with positive weights and no diagonal.
    wishes: scipy.sparse.csr_array
    friends_needed: Ints
    hard: HardConstraints


class Exact(NamedTuple):
    """What the exact method established. By default, nothing."""

    labels: Ints | None = None
    #: Whether no teams rank higher, by the soft rules in order and then by wishes.
    optimal: bool = False
    #: If the soft rules are proved not to hold together: those to loosen.
    conflicting: tuple[str, ...] = ()


class _TooLarge(Exception):
    """The work would pass its bound."""


def solve_exactly(
    problem: TeamProblem, firm: Sequence[Promise], effort: float
) -> Exact:
    """Return the best teams, or as much as a bounded amount of work shows.

    The `firm` rules are the others, by falling priority. An effort below 1 lowers
    every bound in proportion.
    """
    effort = min(max(effort, _LEAST_EFFORT), 1)
    try:
        teams = _list_teams(problem, effort * _MAX_CELLS)
    except _TooLarge:
        return Exact()
    program = _SetPartitioning(problem, teams, effort)
    total = scipy.sparse.csr_array(teams, dtype=np.int64).dot
    violations = {p.keywords[0]: p.missed(total).sum(axis=0) for p in firm if p}
    valid = sum(violations.values(), np.zeros(len(teams))) == 0
    try:
        return program.most_wishes(valid)
    except _TooLarge:
        return Exact()
    except Infeasible:
        pass
    try:
        return _give_way(program, violations)
    except _TooLarge:
        return Exact(conflicting=tuple(violations) or ("min_friends",))
    except Infeasible:  # every listed team gives its members their friends
        return Exact(conflicting=("min_friends",))


def _give_way(program: "_SetPartitioning", violations: dict[str, Ints]) -> Exact:
    """Violate each rule as little as the ones before it allow."""
    allowed, conflicting = np.ones(len(program.teams), bool), []
    for rule, counts in violations.items():
        try:
            program.solve(allowed & (counts == 0), 0 * counts)
            allowed &= counts == 0
        except Infeasible:
            fewest = program.solve(allowed, counts)
            if not fewest.optimal:
                raise _TooLarge from None
            program.limit(counts, int(counts[allowed] @ fewest.x))
            conflicting.append(rule)
    return program.most_wishes(allowed)._replace(conflicting=tuple(conflicting))


class _SetPartitioning:
    """The choice of listed teams, so that each person is in one and the sizes hold."""

    def __init__(self, problem: TeamProblem, teams: Bools, effort: float) -> None:
        self._max_columns = effort * _MAX_COLUMNS
        self._max_nodes = round(effort * _MAX_NODES)
        self.teams, self._problem, sizes = teams, problem, teams.sum(axis=1)
        ranges = np.column_stack(problem.hard.sizes)
        ranges, needed = np.unique(ranges, axis=0, return_counts=True)
        in_range = (ranges[:, :1] <= sizes) & (sizes <= ranges[:, 1:])
        self._rows: list[Rows] = [(teams.T, 1, 1), (in_range, needed, needed)]

    def limit(self, counts: Ints, most: int) -> None:
        """From now on, keep the total of `counts` at or below `most`."""
        self._rows.append((counts[None], 0, most))

    def solve(self, allowed: Bools, cost: Floats | Ints) -> IntegerSolution:
        """Return the cheapest choice among the `allowed` teams."""
        if not allowed.any():
            raise Infeasible
        if np.count_nonzero(allowed) > self._max_columns:
            raise _TooLarge
        rows = [
            (scipy.sparse.csr_array(matrix[:, allowed], dtype=float), low, high)
            for matrix, low, high in self._rows
        ]
        costs = cost[allowed].astype(float)
        # Presolve would prove no optimum, and here it takes longer than it saves.
        found = solve_integer_program(
            costs, rows, upper=1, max_nodes=self._max_nodes, presolve=False
        )
        if found is None:
            raise _TooLarge
        return found

    def most_wishes(self, allowed: Bools) -> Exact:
        """Return the choice that keeps the most weight of wishes."""
        wishes, members = self._problem.wishes, self.teams[allowed]
        kept, lightest = np.zeros(len(allowed)), wishes.data.min(initial=np.inf)
        unit = max(lightest, _LIGHTEST_WISH * wishes.data.max(initial=0))
        if len(members) <= self._max_columns:
            kept[allowed] = ((members @ wishes) * members).sum(axis=1) / unit
        found = self.solve(allowed, -kept)
        labels = _number_teams(self._problem.hard, members[found.x > 0])
        return Exact(labels, found.optimal and bool(unit == lightest))


def _number_teams(hard: HardConstraints, chosen: Bools) -> Ints:
    """Return each person's team, so that pins and the sizes of teams hold."""
    numbers = np.where(chosen, hard.pins[hard.units], NONE).max(axis=1)
    free = np.setdiff1d(np.arange(len(chosen)), numbers)
    unpinned = np.flatnonzero(numbers == NONE)
    by_size = unpinned[chosen[unpinned].sum(axis=1).argsort(kind="stable")]
    numbers[by_size] = free[hard.sizes.most[free].argsort(kind="stable")]
    return np.asarray(numbers[chosen.argmax(axis=0)])


def _list_teams(problem: TeamProblem, max_cells: float) -> Bools:
    """Return a row for each team that keeps the hard rules and `min_friends`."""
    hard, units = problem.hard, problem.hard.units
    n, largest, pins = len(units), int(hard.sizes.most.max()), hard.pins[units]
    if n > _MAX_PEOPLE:
        raise _TooLarge
    both_pinned = np.outer(pins != NONE, pins != NONE)
    together = (units[:, None] == units) | (both_pinned & (pins[:, None] == pins))
    apart = both_pinned & (pins[:, None] != pins)
    apart[tuple(hard.apart.T)] = apart[tuple(hard.apart.T[::-1])] = True
    # Each demand says from whom, and how many of them, a person needs in their team.
    demands = [
        (together, together.sum(axis=1)),
        (problem.wishes.toarray() > 0, problem.friends_needed),
    ]
    members, found, work = np.arange(n)[:, None], [], 0
    for size in range(1, largest + 1):
        options, complete = _next_members(members, demands, largest - size)
        found.append(_as_rows(members[complete & _fits(hard, members)], n))
        if size == largest:
            break
        # The first member has the lowest number, so each team is reached from one.
        options &= np.arange(n) > members[:, :1]
        for column in members.T:
            options &= ~apart[column]
            options[np.arange(len(members)), column] = False
        if (work := work + int(options.sum())) * n > max_cells:
            raise _TooLarge
        rows, added = options.nonzero()
        members = distinct_sets(np.column_stack([members[rows], added]))
    return np.vstack(found)


def _next_members(
    members: Ints, demands: list[tuple[Bools, Ints]], seats: int
) -> tuple[Bools, Bools]:
    """Return who may join each partial team next, and which have no demand unmet.

    While a member lacks someone, only those whom that member lacks may join.
    """
    options = np.ones((len(members), len(demands[0][1]) if seats else 0), bool)
    complete = np.ones(len(members), bool)
    for wanted, needs in demands:
        for column in members.T:
            lacking = needs[column] - wanted[column[:, None], members].sum(axis=1)
            first = np.flatnonzero(complete & (lacking > 0))
            options[first] = wanted[column[first], : options.shape[1]]
            options[lacking > seats] = False
            complete[first] = False
    return options, complete


def _fits(hard: HardConstraints, members: Ints) -> Bools:
    """Return which teams have a size that is asked for: that of their pin, if any."""
    size, pins = members.shape[1], hard.pins[hard.units[members]].max(axis=1)
    fitting = (hard.sizes.fewest <= size) & (size <= hard.sizes.most)
    return np.asarray(np.where(pins == NONE, fitting.any(), fitting[pins]))


def _as_rows(members: Ints, n: int) -> Bools:
    rows = np.zeros((len(members), n), bool)
    np.put_along_axis(rows, members, True, axis=1)
    return rows
