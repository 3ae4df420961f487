"""The way of every request: refute, search, fall back, verify and warn."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from .._exact.counting import refute
from .._exact.integer_program import Infeasible
from .._exact.last_resort import last_resort, no_counts
from .._kernels.multilevel.levels import renumber
from .._kernels.runtime.executor import Executor
from .._kernels.structures.arrays import Ints
from .._kernels.structures.network import graph_size
from .._search.parallel import Tick, new_executor, run_searches
from .._search.problem import Solution
from .caveats import warn_of_caveats
from .request import Request

#: Runs one search from a seed. It returns only what `Request.accepts` has verified.
#: Each stands at module level, so that it pickles.
Method: TypeAlias = Callable[[Request, int, Executor], Solution | None]


def solve(request: Request, method: Method, seeds: Sequence[int], **how: Any) -> Ints:
    """Return the best partition over one search per seed; it keeps every promise."""
    [outcome] = solve_each([request], method, seeds, **how)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def solve_each(
    requests: Sequence[Request],
    method: Method,
    seeds: Sequence[int],
    n_jobs: Any = None,
    progress: bool = False,
    description: str = "Fair communities",
    warns: bool = True,
) -> list[Ints | Exception]:
    """Return for each request its labels, or the error that says why it has none."""
    outcomes = {
        i: known for i, r in enumerate(requests) if (known := _settle(r)) is not None
    }
    pending = [i for i in range(len(requests)) if i not in outcomes]
    # Other processes may do the work, and the caller's nodes need not pickle.
    bare = (requests[i]._replace(nodes=()) for i in pending)
    searches = [partial(_search, each, method, seed) for each in bare for seed in seeds]
    found = iter(run_searches(searches, n_jobs, progress, description))
    for i in pending:
        outcomes[i] = _conclude(requests[i], list(islice(found, len(seeds))))
    solved = [
        (requests[i], x) for i in pending if isinstance(x := outcomes[i], np.ndarray)
    ]
    warn_of_caveats(solved if warns else [])
    return [
        x if isinstance(x := outcomes[i], Exception) else request.in_callers_order(x)
        for i, request in enumerate(requests)
    ]


def _settle(request: Request) -> Ints | Exception | None:
    """Return the outcome, if that takes no search."""
    if refutation := refute(request.promises, request.network):
        return request.error_for(refutation)
    return None if len(request.order) else np.zeros(0, np.int64)


def _search(
    request: Request, method: Method, seed: int, tick: Tick, threads: int
) -> Solution | Exception | None:
    with new_executor(graph_size(request.network), tick, threads) as executor:
        try:
            return method(request, seed, executor)
        except Infeasible:
            return no_counts(request.promises)


def _conclude(
    request: Request, found: list[Solution | Exception | None]
) -> Ints | Exception:
    """Return the best that was found, or else fall back on a proof or enumeration."""
    if solutions := [one for one in found if isinstance(one, Solution)]:
        return renumber(max(solutions, key=lambda one: one.score).labels)[0]
    proof = next((one for one in found if isinstance(one, Exception)), None)
    return proof or last_resort(request.promises, request.network, request.value)
