"""The ways to make a new member of the population. Each has a `Search` to itself."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._kernels.multilevel.levels import renumber
from .._kernels.multilevel.local_moving import LocalMoving
from .._kernels.structures.arrays import Ints
from .._kernels.structures.components import spanning_forest
from .annealing import anneal, stage_sweeps
from .initial import at_resolution
from .iteration import run_iteration
from .parameters import MULTILEVEL, POPULATION, Schedule
from .partition import Partition
from .search import Search


class Parents(NamedTuple):
    """Two members of the population, and how to anneal from the first."""

    first: Ints
    second: Ints
    schedule: Schedule
    #: The budget that sets the length of annealing.
    steps: float


def restart(search: Search, parents: Parents) -> None:
    """Start from a new unconstrained partition."""
    factor = _draw(search, POPULATION.resolution_factors)
    labels = search.project(search.initial_partition(factor))
    move_parts(search, parents._replace(first=labels))


def split(search: Search, parents: Parents) -> None:
    """Split the first parent's communities at a higher resolution, and search on."""
    partition = search.open(parents.first, parents.schedule.initial_penalty)
    factor = _draw(search, POPULATION.resolution_factors)
    partition.level = at_resolution(partition.level, factor)
    for _ in partition.coarse_levels(LocalMoving(MULTILEVEL.coarse_sweeps)):
        pass
    labels = search.project(renumber(search.by_node(partition.labels))[0])
    move_parts(search, parents._replace(first=labels))


def move_parts(search: Search, parents: Parents) -> None:
    """Anneal the first parent's refined parts.

    A part is connected, so this moves whole subtrees that no single node could take
    with it.
    """
    if search.preset.multilevel:  # every iteration moves parts
        return reheat(search, parents)
    partition = search.open(parents.first, parents.schedule.initial_penalty)
    heats = POPULATION.coarse_heat, POPULATION.refinement_heat
    _search_contracted(search, partition, partition.parts(refined=True), parents, heats)


def recombine(search: Search, parents: Parents) -> None:
    """Anneal the connected pieces that both parents keep together."""
    partition = search.open(parents.first, parents.schedule.initial_penalty)
    both = overlay(search.by_unit(parents.second), partition.labels)
    if search.preset.multilevel:
        run_iteration(search, parents.first, parents.schedule, parents.steps, both)
        return
    forest = spanning_forest(partition.level.edges, both, search.context.executor)
    heats = [_draw(search, factors) for factors in POPULATION.recombination_heats]
    _search_contracted(search, partition, forest.pieces, parents, heats)


def graft(search: Search, parents: Parents) -> None:
    """Impose some of the second parent's communities on the first, and recombine.

    Annealing seldom forms a large community anew, since it must lose on the way there.
    """
    rng, (first, second, *_) = search.context.rng, parents
    taken = rng.random(second.max() + 1) < rng.uniform(0, POPULATION.graft_share)
    labels = renumber(np.where(taken[second], first.max() + 1 + second, first))[0]
    both = overlay(first, second)
    recombine(search, parents._replace(first=search.project(labels), second=both))


def overlay(one: Ints, other: Ints) -> Ints:
    """Return a label for each set of nodes that two partitions both keep together."""
    pairs = one.astype(np.int64) * (int(other.max()) + 1) + other
    return np.unique(pairs, return_inverse=True)[1].astype(np.int32)


def reheat(search: Search, parents: Parents) -> None:
    """Anneal the first parent again, without contracting it."""
    run_iteration(search, parents.first, parents.schedule, parents.steps)


def _search_contracted(
    search: Search,
    partition: Partition,
    parts: Ints | None,
    parents: Parents,
    heats: Sequence[float],
) -> None:
    """Anneal the graph that has a node for each part, and refine on the full graph.

    `heats` are the factors on the temperatures of those two steps.
    """
    _, _, schedule, steps = parents
    if parts is None or search.problem.max_level == 1:
        return reheat(search, parents)
    coarse, swaps = partition.contract(parts), search.preset.swaps
    sweeps = stage_sweeps(coarse.level, POPULATION.coarse_budget * steps, swaps)
    hot = schedule.heated(heats[0])
    anneal(coarse, hot, sweeps, swaps, refined=True)
    labels = search.by_node(coarse.labels[parts])
    cool = schedule.heated(heats[1])
    run_iteration(search, labels, cool, POPULATION.refinement_budget * steps)


def _draw(search: Search, factors: tuple[float, float]) -> float:
    """Return a factor from a range, uniformly on a logarithmic scale."""
    low, high = factors
    return float(low * (high / low) ** search.context.rng.random())


OPERATORS: dict[str, Callable[[Search, Parents], None]] = {
    "restart": restart,
    "split": split,
    "parts": move_parts,
    "recombine": recombine,
    "graft": graft,
}
