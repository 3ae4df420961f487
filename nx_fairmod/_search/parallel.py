"""Share `n_jobs` between independent searches, through joblib, and within each."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from numbers import Integral
from typing import Any, TypeVar

from .._convert.messages import Either, Message, show
from .._kernels.runtime.executor import Executor
from .._kernels.runtime.jit import Runner
from .progress import progress_bar

Result = TypeVar("Result")
Tick = Callable[[], object]


class _Cancellation:
    """Stops worker threads, which Ctrl-C does not reach, at their next tick."""

    cancelled = False

    def tick(self) -> None:
        if self.cancelled:
            raise KeyboardInterrupt


@contextmanager
def new_executor(graph_size: int, tick: Tick, threads: int) -> Iterator[Executor]:
    """Yield the executor of one search. A fork between searches finds no threads."""
    cancellation = _Cancellation()

    def checked_tick() -> None:
        cancellation.tick()
        tick()

    with ThreadPoolExecutor(threads - 1) if threads > 1 else nullcontext() as pool:
        try:
            yield Executor(Runner(graph_size), checked_tick, threads, pool)
        finally:
            cancellation.cancelled = True


def check_n_jobs(n_jobs: Any) -> None:
    """Refuse a number of jobs that joblib would not take."""
    if n_jobs is not None and not (isinstance(n_jobs, Integral) and n_jobs):
        raise ValueError(
            Message(
                "`n_jobs` must be {}a non-zero integer, not {}",
                Either("None or ", ""),
                show(n_jobs),
            )
        )


def run_searches(
    searches: Sequence[Callable[[Tick, int], Result]],
    n_jobs: Any,
    progress: bool,
    description: str,
) -> list[Result]:
    """Return each search's result, in order.

    A search gets a function to call often, and the number of threads it may use.
    """
    check_n_jobs(n_jobs)
    if len(searches) <= 1:
        with progress_bar(progress, description, "step") as advance:
            return [one(lambda: advance(1), _threads(n_jobs, 1)) for one in searches]

    import joblib

    cancellation, results = _Cancellation(), []
    parallel = joblib.Parallel(n_jobs, prefer="threads", return_as=_return_as())
    threads = _threads(n_jobs, len(searches))
    calls = (joblib.delayed(search)(cancellation.tick, threads) for search in searches)
    try:
        with progress_bar(progress, description, "search", len(searches)) as advance:
            for result in parallel(calls):
                results.append(result)
                advance(1)
    finally:
        cancellation.cancelled = True
    return results


def _threads(n_jobs: Any, searches: int) -> int:
    """Return the threads for each search, so that all together fit the cores."""
    if n_jobs is None or n_jobs == 1:
        return 1
    import joblib

    backend, _ = joblib.parallel.get_active_backend(prefer="threads")
    # In a worker, or with searches sent to workers, others have the other cores.
    here = searches == 1 or getattr(backend, "uses_threads", False)
    if backend.nesting_level or not here:
        return 1
    cores = joblib.cpu_count()
    wanted = min(n_jobs, cores) if n_jobs > 0 else cores + 1 + n_jobs
    return max(int(wanted) // searches, 1)


def _return_as() -> str:
    """Return results one by one, for the progress bar, if the backend can."""
    import joblib

    backend, _ = joblib.parallel.get_active_backend(prefer="threads")
    return "generator" if backend.supports_return_generator else "list"
