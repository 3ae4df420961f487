"""Share the work of one search among threads, without changing its result."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, Generic, TypeVar

import numpy as np

from ..structures.arrays import Ints
from . import batches

R = TypeVar("R")
S = TypeVar("S")

#: With fewer visits in a chunk, waking a thread can cost more than it saves.
SMALLEST_CHUNK = 60_000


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
        """Cut items into ranges of equal cost; `work` is its running total."""
        total = int(work[-1] - work[0])
        # This weighs the cost of each chunk against the wait for the last one.
        each = max(math.isqrt(total // (SMALLEST_CHUNK * self.threads)), 2)
        shares = min(total // SMALLEST_CHUNK, each * self.threads)
        shares -= shares % self.threads if shares > self.threads else 0
        count = max(total // batches.VISITS + 1, shares if self.pool else 1)
        if count == 1:
            return [(0, len(work) - 1)]
        cuts = work.searchsorted(work[0] + np.arange(1, count) * total // count)
        return list(pairwise(sorted({0, *cuts.tolist(), len(work) - 1})))

    def map(
        self,
        task: Callable[[S, int, int], R],
        chunks: Sequence[tuple[int, int]],
        new_scratch: Callable[[], S],
    ) -> Iterator[R]:
        """Start ``task(scratch, start, stop)`` for each chunk; yield results in order.

        Each thread has scratch space of its own. The calling thread may do other work
        first, and takes its part once it asks for a result.
        """
        scratch: dict[int, S] = {}

        def run(chunk: tuple[int, int], executor: Executor) -> R:
            executor.tick()
            if (thread := threading.get_ident()) not in scratch:
                scratch[thread] = new_scratch()
            return task(scratch[thread], *chunk)

        if not self.pool or len(chunks) == 1:
            return (run(chunk, self) for chunk in chunks)
        queue: TaskQueue[R] = TaskQueue(self, parallel=True)
        for chunk in chunks:
            queue.submit(partial(run, chunk))
        return (queue.next_result() for _ in chunks)

    def share(self, task: Callable[[int, int], object], work: Ints) -> None:
        """Run ``task(start, stop)`` on all the `chunks` of `work`."""
        list(self.map(lambda _, *chunk: task(*chunk), self.chunks(work), tuple))

    def start(self, task: Callable[[], R], size: int) -> Callable[[], R]:
        """Let another thread begin a task of `size` steps; return what waits for it."""
        if not self.pool or size < SMALLEST_CHUNK:
            return task
        future = self.pool.submit(task)
        return lambda: task() if future.cancel() else future.result()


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
