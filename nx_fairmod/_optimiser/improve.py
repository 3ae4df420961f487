"""Search on from a partition that keeps the promises, and never return a worse one."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from .._kernels.multilevel.levels import renumber
from .._kernels.structures.arrays import Ints
from .integer_program import Infeasible
from .parallel import run_searches
from .request import Request
from .solve import leiden, run_search

#: Any will do: it is fixed so that the caller needs none.
_SEED = 0


def improve(request: Request, labels: Ints, counts: range, progress: bool) -> Ints:
    """Return a better partition with one of these `counts` of communities, or `labels`.

    `labels` keep the promises.
    """
    labels, present = renumber(labels)
    promises, score = request.promises, request.value(labels[request.names])
    # No promise takes a range of counts, so the second try is for the present one.
    for wanted in 0, present:
        limits = promises.replacing(replace(promises.sizes, n_communities=wanted))
        method = partial(leiden, start=labels)
        search = partial(run_search, request._replace(promises=limits), method, _SEED)
        best = None
        # A ratio that was rounded up to a float can rule out `labels` themselves.
        with suppress(Infeasible):
            [best] = run_searches([search], None, progress, "Refining")
        if best is None or request.value(best.labels) <= score:
            break
        found, count = renumber(best.labels)
        if count in counts:
            return request.in_callers_order(found)
    return labels
