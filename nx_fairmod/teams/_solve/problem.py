"""The wishes and rules of a roster, as arrays."""

from typing import NamedTuple

import scipy.sparse

from ..._kernels.structures.arrays import Bools, Floats, Ints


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
    #: A row for each person. A column marks a kind of people who are never alone...
    never_alone: Bools
    #: ...or has the codes of an attribute, with NONE for no value...
    balance: Ints
    #: ...or has a score, with NaN for none.
    scores: Floats
    #: By score.
    tolerances: Floats
