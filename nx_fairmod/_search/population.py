"""A small population of partitions that are perturbed and recombined.

This is a steady-state memetic algorithm. Each child is planned from the population as
it was a fixed number of children earlier. So several can be made at once, and the
result is the same for any number of threads.
"""

import math
from bisect import bisect
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .._kernels.runtime.executor import Executor, Task, TaskQueue
from .._kernels.structures.arrays import Ints
from .annealing import Schedule
from .iteration import Operator, Parents, Preset
from .operators import overlay, recombine, recombine_levels
from .parameters import BUDGET, POPULATION
from .problem import Problem, Solution
from .search import Search

_TWO_PARENTS = {recombine, recombine_levels}


class Child(NamedTuple):
    """The outcome of one operator."""

    #: None if it found nothing that keeps the hard constraints.
    solution: Solution | None
    work: int


def evolve(search: Search, preset: Preset, schedule: Schedule, work: float) -> None:
    """Improve the incumbent of `search` until it has done `work` in all."""
    context, cost = search.context, search.context.work
    population = Population(search, preset, schedule, work)
    in_flight = min(population.size, max(population.size // 2, 2))
    parallel = in_flight > 1 and cost > search.problem.settings.parallel_steps
    queue: TaskQueue[Child] = TaskQueue(context.executor, parallel)
    patience, most = math.ceil(search.effort), search.effort * BUDGET.max_steps_in_vain
    longest = max(work, min((1 + preset.persistence) * work, most))
    while patience:
        while (
            len(queue) < in_flight and context.work + (len(queue) + 0.5) * cost < work
        ):
            queue.submit(population.plan_child())
        if not queue:
            break
        child, best = queue.next_result(), search.best
        context.work, cost = context.work + child.work, child.work
        work = work if best else min(work + cost, longest)
        population.insert(child)
        if search.best is not best:
            patience = math.ceil(search.effort)
        if population.has_converged():  # start again, to see if others end there too
            # Agreement on a single community shows only that all have merged too much.
            patience -= population.agrees() and population.is_divided()
            population.keep_only_best()
    queue.cancel()


class Population:
    """The members, best first. It keeps the incumbent of its search up to date."""

    def __init__(
        self, search: Search, preset: Preset, schedule: Schedule, work: float
    ) -> None:
        self._search, self._preset, self._schedule = search, preset, schedule
        affordable = work / search.context.work
        largest = round(POPULATION.size_factor * affordable ** (1 / 3))
        restarts = min(round(preset.restart_share * affordable), POPULATION.few_members)
        usual = min(int(affordable**0.5), largest, POPULATION.max_size)
        self.size = max(usual, restarts, 1)
        self._work = work / math.sqrt(self.size)
        self.keep_only_best()

    def keep_only_best(self) -> None:
        """Drop all members but the incumbent; restarts will replace them."""
        self._members = [self._search.best] if self._search.best else []
        self._restarts = self.size - 1
        #: The children in a row that have replaced no member.
        self._rejected = 0

    def plan_child(self) -> Task[Child]:
        """Choose an operator and parents, and return the task that applies it."""
        search, members = self._search, self._members
        rng = search.context.rng
        if self._restarts > 0 or not members:
            self._restarts, restarts = self._restarts - 1, self._preset.restarts
            operator = restarts[self._restarts % len(restarts)]
            first = second = search.last if search.guide is None else search.guide
        else:
            operator = self._draw_operator()
            one = int(rng.integers(len(members), size=2).min())  # a tournament of two
            step = 1 + int(rng.integers(max(len(members) - 1, 1)))
            other = (one + step) % len(members)
            if operator in _TWO_PARENTS:
                one, other = sorted((one, other))
            first, second = members[one].labels, members[other].labels
        usual, of_penalty = POPULATION.variation, self._preset.penalty_variation
        factors = [most ** rng.uniform(-1, 1) for most in (usual, of_penalty, usual)]
        heat, penalty, decay = np.multiply(self._schedule[:3], factors).tolist()
        schedule = self._schedule._replace(
            temperature=heat, min_penalty=penalty, decay_exponent=decay
        )
        # A rare feasible partition is found sooner by one long child than by several.
        work = self._work * (1 if members else 1 + self._preset.persistence)
        parents = Parents(first, second, self._preset, schedule, work)
        problem = search.problem
        if problem.contracted and rng.random() < POPULATION.contracted_share:
            problem = problem.contracted
        seed = int(rng.integers(2**53))
        return partial(_make_child, problem, operator, parents, search.effort, seed)

    def _draw_operator(self) -> Operator:
        weights = dict(self._preset.operators)
        if len(self._members) < 2:
            weights = {k: w for k, w in weights.items() if k not in _TWO_PARENTS}
        totals = list(accumulate(weights.values()))
        draw = self._search.context.rng.random() * totals[-1]
        return list(weights)[bisect(totals, draw)]

    def insert(self, child: Child) -> None:
        """Add a child, or let it replace the most similar member if it is better.

        This is known as crowding. It keeps one good member's children from taking over.
        """
        search, members, found = self._search, self._members, child.solution
        if found is None:
            return
        if found.beats(search.best):
            if not search.problem.accepts(found.labels):
                return
            search.best = found
        if len(members) < self.size:
            members.append(found)
        else:
            nearest = np.argmin([_distance(found.labels, m.labels) for m in members])
            self._rejected += 1
            if found.beats(members[nearest]):
                members[nearest], self._rejected = found, 0
        members.sort(key=lambda member: (member.infeasibility, -member.score))

    def has_converged(self) -> bool:
        """Return whether the members agree, or a generation has replaced none."""
        enough = len(self._members) >= POPULATION.min_converged
        return enough and (self.agrees() or self._rejected >= self.size)

    def is_divided(self) -> bool:
        """Return whether the best member has several communities."""
        return bool(np.ptp(self._members[0].labels))

    def agrees(self) -> bool:
        """Return whether all members have the same score."""
        return self._members[0].ties(self._members[-1])


def _make_child(
    problem: Problem,
    operator: Operator,
    parents: Parents,
    effort: float,
    seed: int,
    executor: Executor,
) -> Child:
    # Only a new incumbent needs the independent check, which `insert` makes.
    budget = problem.budget._replace(until_agreed=0.0)
    problem = problem._replace(accepts=lambda labels: True, budget=budget)
    own = Search(problem, effort, seed, executor)
    if problem.units and problem.units.divides(parents.first):
        parents = parents._replace(first=own.project(parents.first))
    operator(own, parents)
    return Child(own.best, own.context.work)


def _distance(one: Ints, other: Ints) -> int:
    """Return the number of pairs of nodes that only one partition keeps together."""
    sizes = map(np.bincount, (one, other, overlay(one, other)))
    in_one, in_other, in_both = (int(counts @ counts) for counts in sizes)
    return (in_one + in_other - 2 * in_both) // 2
