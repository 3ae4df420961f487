"""Settle whether the hard rules can hold, by methods that give a proof."""

from itertools import islice

import networkx as nx
import numpy as np
import scipy.sparse

from ..._kernels.structures.arrays import NONE, Ints
from ..integer_program import Infeasible, Rows, solve_integer_program
from .hard_constraints import HardConstraints, no_room, too_few_teams

#: Listing cliques can take exponential time, so no more than these are looked at.
_MOST_CLIQUES = 20_000
#: A larger integer program would fill the memory before it gave an answer.
_MOST_ENTRIES = 5_000_000
#: Nodes of branch and bound.
_MOST_NODES = 1_000_000


class Undecided(Exception):
    """The integer program was too large, or ran out of time."""


def refuse_cliques(hard: HardConstraints) -> None:
    """Raise `Conflict` for a clique of cannot-link pairs that needs too many teams."""
    count = hard.sizes.n_teams
    core = nx.k_core(nx.Graph(hard.cannot_link.tolist()), count)
    for clique in islice(nx.find_cliques(core), _MOST_CLIQUES):
        if len(clique) > count:
            people = np.isin(hard.units, sorted(clique)[: count + 1])
            raise too_few_teams(hard.sizes, people)


def solve(hard: HardConstraints, seconds: float) -> Ints:
    """Return a team for each unit, or raise `Conflict` or `Undecided`.

    Free units are of one kind if they have one size and no cannot-link pair. The
    unknowns are the number of each kind in each team.
    """
    teams, count = hard.pins.copy(), hard.sizes.n_teams
    free = np.flatnonzero(teams == NONE)
    if not len(free):
        return teams
    keys = np.where(np.isin(free, hard.cannot_link), free, -hard.weights[free])
    _, first, kinds = np.unique(keys, return_index=True, return_inverse=True)
    if 2 * (len(first) + len(hard.cannot_link)) * count > _MOST_ENTRIES:
        raise Undecided
    kind_of = np.full(len(teams), NONE)
    kind_of[free] = kinds
    try:
        found = solve_integer_program(
            np.zeros(len(first) * count),
            _constraints(hard, kind_of, hard.weights[free[first]]),
            upper=_most(hard, kind_of).ravel(),
            max_nodes=_MOST_NODES,
            max_seconds=seconds,
        )
    except Infeasible:
        raise no_room(hard.sizes) from None
    if found is None:
        raise Undecided
    seats = np.repeat(np.arange(len(found.x)) % count, found.x)
    teams[free[np.argsort(kinds, kind="stable")]] = seats
    return teams


def _most(hard: HardConstraints, kind_of: Ints) -> Ints:
    """Return how many of each kind a team may take, given its pinned units."""
    supply = np.bincount(kind_of[kind_of != NONE])
    most = np.repeat(supply[:, None], hard.sizes.n_teams, axis=1)
    for unit, avoided in hard.cannot_link.T, hard.cannot_link.T[::-1]:
        barred = hard.pins[avoided] != NONE
        barred &= kind_of[unit] != NONE
        most[kind_of[unit[barred]], hard.pins[avoided[barred]]] = 0
    return most


def _constraints(hard: HardConstraints, kind_of: Ints, weights: Ints) -> list[Rows]:
    """Return the rows by which all are placed, sizes hold and pairs are apart."""
    sparse, sizes = scipy.sparse, hard.sizes
    each_kind = sparse.eye_array(len(weights), format="csr")
    each_team = sparse.eye_array(sizes.n_teams)
    supply, loads = np.bincount(kind_of[kind_of != NONE]), hard.loads(hard.pins)
    pairs = kind_of[hard.cannot_link]
    first, second = pairs[(pairs != NONE).all(axis=1)].T
    in_pair = each_kind[first] + each_kind[second]
    people = sparse.kron(weights[None], each_team, "csr")
    return [
        (sparse.kron(each_kind, np.ones((1, sizes.n_teams)), "csr"), supply, supply),
        (people, sizes.fewest - loads, sizes.most - loads),
        (sparse.kron(in_pair, each_team, "csr"), 0, 1),
    ]
