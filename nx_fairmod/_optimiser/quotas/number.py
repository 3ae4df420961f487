"""Choose a number of communities, where the limits rule out small ones.

If most communities of a start are too small ever to be allowed, the first to grow large
enough swallows the rest. A search for a fixed number of them cannot end that way.
"""

import numpy as np

from ..._kernels.structures.arrays import Ints
from ..parameters import QUOTAS
from ..promises import Promises
from .bounds import share_bounds
from .counts import fair_sizes


def candidate_k(promises: Promises, start: Ints, found: Ints) -> list[int]:
    """Return the numbers of communities to try, if `found` has fewer than would fit."""
    limits = promises.sizes
    n, present = len(start), np.count_nonzero(np.bincount(found))
    enough = QUOTAS.plenty if limits.min_size > 1 else QUOTAS.enough
    if limits.n_communities or present >= enough:
        return []
    least = _least_size(promises, int(np.median(np.bincount(start)[start])))
    if not least:
        return []
    most = n // least
    if most > QUOTAS.plenty and limits.min_size == 1:  # the edges keep the number down
        return []
    counts = {min(round(most / QUOTAS.roomy_factor), QUOTAS.plenty)}
    if most <= QUOTAS.few:
        counts.add(most)
    return sorted(count for count in counts if count > present)


def _least_size(promises: Promises, usual: int) -> int:
    """Return the least size allowed if that is above `usual`, and else 0."""
    [groups], limits = promises.attributes, promises.sizes
    bounds = share_bounds(groups, promises)
    if fair_sizes(bounds, usual)[-1] >= limits.min_size:
        return 0
    sizes = fair_sizes(bounds, len(groups) // 2)
    return int(next(iter(sizes[sizes >= limits.min_size]), 0))
