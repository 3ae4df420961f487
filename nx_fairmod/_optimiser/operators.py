"""The ways to make a new member of the population. Each has a `Search` to itself."""

from collections.abc import Callable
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
    labels = search.project(search.initial_partition(_resolution_factor(search)))
    move_parts(search, parents._replace(first=labels))


def split(search: Search, parents: Parents) -> None:
    """Split the first parent's communities at a higher resolution, and search on."""
    partition = search.open(parents.first, parents.schedule.initial_penalty)
    partition.level = at_resolution(partition.level, _resolution_factor(search))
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
    _search_contracted(search, partition, partition.parts(refined=True), parents)


def recombine(search: Search, parents: Parents) -> None:
    """Anneal the connected pieces that both parents keep together."""
    partition = search.open(parents.first, parents.schedule.initial_penalty)
    second = search.by_unit(parents.second).astype(np.int64)
    pairs = second * len(partition.communities.sizes) + partition.labels
    overlay = np.unique(pairs, return_inverse=True)[1].astype(np.int32)
    if search.preset.multilevel:
        run_iteration(search, parents.first, parents.schedule, parents.steps, overlay)
        return
    forest = spanning_forest(partition.level.edges, overlay, search.context.executor)
    _search_contracted(search, partition, forest.pieces, parents)


def reheat(search: Search, parents: Parents) -> None:
    """Anneal the first parent again, without contracting it."""
    run_iteration(search, parents.first, parents.schedule, parents.steps)


def _search_contracted(
    search: Search, partition: Partition, parts: Ints | None, parents: Parents
) -> None:
    """Anneal the graph that has a node for each part, and refine on the full graph."""
    _, _, schedule, steps = parents
    if parts is None or search.problem.max_level == 1:
        return reheat(search, parents)
    coarse, swaps = partition.contract(parts), search.preset.swaps
    sweeps = stage_sweeps(coarse.level, POPULATION.coarse_budget * steps, swaps)
    hot = schedule.heated(POPULATION.coarse_heat)
    anneal(coarse, hot, sweeps, swaps, refined=True)
    labels = search.by_node(coarse.labels[parts])
    cool = schedule.heated(POPULATION.refinement_heat)
    run_iteration(search, labels, cool, POPULATION.refinement_budget * steps)


def _resolution_factor(search: Search) -> float:
    return float(POPULATION.max_resolution_factor ** search.context.rng.random())


OPERATORS: dict[str, Callable[[Search, Parents], None]] = {
    "restart": restart,
    "split": split,
    "parts": move_parts,
    "recombine": recombine,
}
