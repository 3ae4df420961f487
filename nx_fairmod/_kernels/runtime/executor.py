"""Share the work of one search among threads, without changing its result."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Generic, TypeVar

import numpy as np

from ..structures.arrays import Ints
from . import batches

R = TypeVar("R")

#: With fewer visits in a chunk, waking a thread can cost more than it saves.
SMALLEST_CHUNK = 250_000


@dataclass(frozen=True)
class Executor:
    """Runs a search's kernels on the calling thread, and perhaps on some more.

    Only independent pieces of work are shared out, so the number of threads changes
    nothing but the time.
    """

    #: A `Runner`, or anything else that calls a kernel with its arguments.
    run: Callable[..., Any]
    #: Called between kernel calls, to show progress or to stop the search.
    tick: Callable[[], object]
    threads: int = 1
    #: Holds the threads besides the calling one.
    pool: ThreadPoolExecutor | None = None

    def chunks(self, work: Ints) -> list[tuple[int, int]]:
        """Cut items into ranges of equal cost; `work` is its running total, from 0."""
        total = int(work[-1])
        turns = total // (batches.VISITS * self.threads) + 1
        count = min(turns * self.threads, max(total // SMALLEST_CHUNK, turns))
        if count == 1:
            return [(0, len(work) - 1)]
        cuts = np.searchsorted(work, np.arange(1, count) * total // count).tolist()
        return list(pairwise(sorted({0, *cuts, len(work) - 1})))

    def map(
        self, task: Callable[[int, int], R], chunks: Sequence[tuple[int, int]]
    ) -> list[R]:
        """Return ``task(start, stop)`` for each chunk, in order."""
        results = []
        for first in range(0, len(chunks), self.threads):
            self.tick()
            own, *others = chunks[first : first + self.threads]
            futures = [self.pool.submit(task, *c) for c in others] if self.pool else []
            results += [task(*own), *(future.result() for future in futures)]
        return results


Task = Callable[[Executor], R]


class TaskQueue(Generic[R]):
    """Tasks whose results are taken in the order of submission.

    If `parallel`, each task gets one thread, and several run at once. Otherwise they
    run when their result is asked for, and each may use all the threads.
    """

    def __init__(self, executor: Executor, parallel: bool) -> None:
        self._pool = executor.pool if parallel else None
        self._executor = (
            Executor(executor.run, executor.tick) if self._pool else executor
        )
        self._entries: deque[tuple[Task[R], Future[R]]] = deque()

    def __len__(self) -> int:
        return len(self._entries)

    def submit(self, task: Task[R]) -> None:
        """Add a task."""
        future = self._pool.submit(task, self._executor) if self._pool else Future()
        self._entries.append((task, future))

    def next_result(self) -> R:
        """Return the oldest task's result. Meanwhile, run those that have not begun."""
        for i, (task, future) in enumerate(list(self._entries)):
            if self._entries[0][1].done():
                break
            if future.cancel():
                self._entries[i] = task, (future := Future())
                future.set_result(task(self._executor))
        return self._entries.popleft()[1].result()

    def cancel(self) -> None:
        """Drop the tasks that have not begun."""
        while self._entries:
            self._entries.pop()[1].cancel()
