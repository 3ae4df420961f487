"""Settle whether the hard rules can hold, by methods that give a proof."""

from itertools import islice

import networkx as nx
import numpy as np
import scipy.sparse

from ..._kernels.arrays import NONE, Ints
from ..._kernels.counts.integer_program import Infeasible, Rows, solve_integer_program
from .seating import Seating, no_room, too_few_teams

#: Listing cliques can take exponential time, so no more than these are looked at.
_MOST_CLIQUES = 20_000
#: A larger integer program would fill the memory before it gave an answer.
_MOST_ENTRIES = 5_000_000
#: Nodes of branch and bound.
_MOST_NODES = 1_000_000


class Undecided(Exception):
    """The integer program was too large, or ran out of time."""


def refuse_cliques(seating: Seating) -> None:
    """Raise `Clash` for more mutual rivals than teams, which `solve` is slow to see."""
    count = seating.sizes.n_teams
    core = nx.k_core(nx.Graph(seating.rivals.tolist()), count)
    for clique in islice(nx.find_cliques(core), _MOST_CLIQUES):
        if len(clique) > count:
            people = np.isin(seating.units, sorted(clique)[: count + 1])
            raise too_few_teams(seating.sizes, people)


def solve(seating: Seating, seconds: float) -> Ints:
    """Return a team for each unit, or raise `Clash` or `Undecided`.

    Free units are of one kind if they have one size and no rivals. The unknowns are
    the number of each kind in each team.
    """
    teams, count = seating.pins.copy(), seating.sizes.n_teams
    free = np.flatnonzero(teams == NONE)
    if not len(free):
        return teams
    keys = np.where(np.isin(free, seating.rivals), free, -seating.heads[free])
    _, first, kinds = np.unique(keys, return_index=True, return_inverse=True)
    if 2 * (len(first) + len(seating.rivals)) * count > _MOST_ENTRIES:
        raise Undecided
    kind_of = np.full(len(teams), NONE)
    kind_of[free] = kinds
    try:
        found = solve_integer_program(
            np.zeros(len(first) * count),
            _constraints(seating, kind_of, seating.heads[free[first]]),
            upper=_most(seating, kind_of).ravel(),
            max_nodes=_MOST_NODES,
            max_seconds=seconds,
        )
    except Infeasible:
        raise no_room(seating.sizes) from None
    if found is None:
        raise Undecided
    seats = np.repeat(np.arange(len(found.x)) % count, found.x)
    teams[free[np.argsort(kinds, kind="stable")]] = seats
    return teams


def _most(seating: Seating, kind_of: Ints) -> Ints:
    """Return how many of each kind a team may take: none beside a pinned rival."""
    supply = np.bincount(kind_of[kind_of != NONE])
    most = np.repeat(supply[:, None], seating.sizes.n_teams, axis=1)
    for unit, rival in seating.rivals.T, seating.rivals.T[::-1]:
        barred = seating.pins[rival] != NONE
        barred &= kind_of[unit] != NONE
        most[kind_of[unit[barred]], seating.pins[rival[barred]]] = 0
    return most


def _constraints(seating: Seating, kind_of: Ints, heads: Ints) -> list[Rows]:
    """Return (matrix, low, high) triples: all are placed, sizes hold, rivals part."""
    sparse, sizes = scipy.sparse, seating.sizes
    each_kind, each_team = sparse.eye_array(len(heads)), sparse.eye_array(sizes.n_teams)
    supply, loads = np.bincount(kind_of[kind_of != NONE]), seating.loads(seating.pins)
    pairs = kind_of[seating.rivals]
    first, second = pairs[(pairs != NONE).all(axis=1)].T
    in_pair = each_kind.tocsr()[first] + each_kind.tocsr()[second]
    return [
        (sparse.kron(each_kind, np.ones((1, sizes.n_teams)), "csr"), supply, supply),
        (
            sparse.kron(heads[None], each_team, "csr"),
            sizes.fewest - loads,
            sizes.most - loads,
        ),
        (sparse.kron(in_pair, each_team, "csr"), 0, 1),
    ]
