"""The ways to make a new member of the population. Each has a `Search` to itself."""

from collections.abc import Sequence

import numpy as np

from .._constraints.connected import ConnectedConstraint
from .._constraints.sizes import SizeConstraint
from .._constraints.sums import SumConstraint
from .._kernels.multilevel.levels import renumber
from .._kernels.structures.arrays import Ints
from .._kernels.structures.components import spanning_forest
from .annealing import cool, stage_sweeps
from .iteration import Iteration, Operator, Parents, run_iteration
from .louvain import at_resolution
from .parameters import POPULATION, REPAIR
from .partition import Partition
from .repair import raise_penalties
from .search import Search
from .subtrees import anneal_subtrees


def reheat(search: Search, parents: Parents) -> None:
    """Run another iteration from the first parent."""
    run_iteration(search, parents.preset, parents.first, parents.schedule, parents.work)


def move_parts(search: Search, parents: Parents) -> None:
    """Anneal the first parent's refined parts.

    A part is connected, so this moves whole subtrees that no single node could take
    with it.
    """
    partition = search.open(parents.first, parents.schedule, scored=False)
    _search_contracted(search, partition, partition.parts(refined=True), parents)


def restart(search: Search, parents: Parents, then: Operator = move_parts) -> None:
    """Start from a new unconstrained partition."""
    factor = search.context.draw_factor(POPULATION.resolution_factors)
    starts = parents.preset.starts
    start = starts[search.context.rng.integers(len(starts))](search, factor)
    then(search, parents._replace(first=search.project(start)))


def split(search: Search, parents: Parents, then: Operator = move_parts) -> None:
    """Split or merge the first parent's communities at another resolution."""
    partition = search.open(parents.first, parents.schedule, scored=False)
    factor = search.context.draw_factor(POPULATION.resolution_factors)
    partition.level = at_resolution(partition.level, factor)
    partition.move_aggregates()
    labels = search.project(renumber(search.by_node(partition.labels))[0])
    then(search, parents._replace(first=labels))


def recombine(search: Search, parents: Parents) -> None:
    """Anneal the connected pieces that both parents keep together."""
    partition = search.open(parents.first, parents.schedule, scored=False)
    both = overlay(search.by_unit(parents.second), partition.labels)
    forest = spanning_forest(partition.level.edges, both, search.context.executor)
    heats = [
        search.context.draw_factor(factors)
        for factors in POPULATION.recombination_heats
    ]
    _search_contracted(search, partition, forest.pieces, parents, heats)


def recombine_levels(search: Search, parents: Parents) -> None:
    """Run an iteration in which no coarse node spans a boundary of either parent."""
    first, second, preset, schedule, work = parents
    partition = search.open(first, schedule)
    both = overlay(search.by_unit(second), partition.labels)
    run_iteration(search, preset, first, schedule, work, both)


def regroup(search: Search, parents: Parents) -> None:
    """Merge some communities of the first parent, which may be too many or too small.

    A union of fair communities is fair, so this succeeds where single moves cannot.
    """
    labels, _, _, schedule, work = parents
    if search.problem.max_level == 1:
        return reheat(search, parents._replace(first=search.project(labels)))
    partition = search.open(search.project(labels), schedule)
    parts, executor = renumber(partition.labels)[0], search.context.executor
    if search.problem.has(ConnectedConstraint):  # no coarse node spans components
        parts = spanning_forest(partition.level.edges, parts, executor).pieces
    coarse = partition.contract(parts)
    sweeps = stage_sweeps(coarse.level, POPULATION.coarse_budget * work, schedule.swaps)
    cool(coarse, schedule, sweeps, refined=True)
    raise_penalties(Iteration(search, coarse, schedule, work, sweeps), REPAIR.rounds)
    _keep_and_refine(search, (coarse.best() or coarse).labels[parts], parents)


def recut(search: Search, parents: Parents) -> None:
    """Let the connected communities of the first parent exchange subtrees.

    They also split and merge that way. Only the refinement heeds all constraints.
    """
    labels, _, _, schedule, work = parents
    kinds = SumConstraint, SizeConstraint, ConnectedConstraint
    heeded = [c for c in search.problem.constraints if isinstance(c, kinds)]
    partition = search.open(search.project(labels), schedule, heeded)
    anneal_subtrees(partition, schedule.temperature, work)
    _keep_and_refine(search, (partition.best() or partition).labels, parents)


def _keep_and_refine(search: Search, by_unit: Ints, parents: Parents) -> None:
    labels = search.project(search.by_node(renumber(by_unit)[0]))
    search.evaluate(labels)  # single moves may lose a feasible partition for good
    heat = search.context.draw_factor(POPULATION.recombination_heats[1])
    work = POPULATION.refinement_budget * parents.work
    run_iteration(search, parents.preset, labels, parents.schedule.heated(heat), work)


def overlay(one: Ints, other: Ints) -> Ints:
    """Return a label for each set of nodes that two partitions both keep together."""
    pairs = one.astype(np.int64) * (int(other.max()) + 1) + other
    if pairs.max() < 8 * len(pairs):  # a table of them is quicker than sorting
        return renumber(pairs)[0]
    return np.unique(pairs, return_inverse=True)[1].astype(np.int32)


def _search_contracted(
    search: Search,
    partition: Partition,
    parts: Ints | None,
    parents: Parents,
    heats: Sequence[float] = POPULATION.heats,
) -> None:
    """Anneal the graph that has a node for each part, and refine on the full graph.

    `heats` are the factors on the temperatures of those two steps.
    """
    _, _, preset, schedule, work = parents
    if parts is None or search.problem.max_level == 1:
        return reheat(search, parents)
    coarse = partition.aggregate(parts)
    assert coarse is not None  # only disconnected parts are ever refused
    sweeps = stage_sweeps(coarse.level, POPULATION.coarse_budget * work, schedule.swaps)
    low = schedule.min_penalty * search.context.draw_factor(POPULATION.coarse_penalties)
    lenient = schedule.heated(heats[0])._replace(min_penalty=low)
    cool(coarse, lenient, sweeps, refined=True)
    labels = search.by_node(coarse.labels[parts])
    work *= POPULATION.refinement_budget
    run_iteration(search, preset, labels, schedule.heated(heats[1]), work)
