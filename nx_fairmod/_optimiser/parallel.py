"""Share `n_jobs` between independent searches, through joblib, and within each."""

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any, TypeVar

from .._convert.messages import Either, Message, show
from .progress import progress_bar

Result = TypeVar("Result")
Tick = Callable[[], object]


class _Brake:
    """Stops worker threads, which Ctrl-C does not reach, at their next tick."""

    pulled = False

    def tick(self) -> None:
        if self.pulled:
            raise KeyboardInterrupt


def run_searches(
    searches: Sequence[Callable[[Tick, int], Result]],
    n_jobs: Any,
    progress: bool,
    description: str,
) -> list[Result]:
    """Return each search's result, in order.

    A search gets a function to call often, and the number of threads it may use.
    """
    if n_jobs is not None and not (isinstance(n_jobs, Integral) and n_jobs):
        raise ValueError(
            Message(
                "`n_jobs` must be {}a non-zero integer, not {}",
                Either("None or ", ""),
                show(n_jobs),
            )
        )
    if len(searches) == 1:
        with progress_bar(progress, description, "step") as advance:
            return [searches[0](lambda: advance(1), _threads(n_jobs, 1))]

    import joblib

    brake, results = _Brake(), []
    parallel = joblib.Parallel(n_jobs, prefer="threads", return_as=_return_as())
    threads = _threads(n_jobs, len(searches))
    calls = (joblib.delayed(search)(brake.tick, threads) for search in searches)
    try:
        with progress_bar(progress, description, "search", len(searches)) as advance:
            for result in parallel(calls):
                results.append(result)
                advance(1)
    finally:
        brake.pulled = True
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
