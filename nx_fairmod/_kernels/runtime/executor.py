"""Share the work of one search among threads, without changing its result."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ..structures.arrays import Ints
from . import batches
from .jit import Runner

R = TypeVar("R")

#: A chunk has at least this many visits, ten times the cost of waking a thread.
SMALLEST_CHUNK = 50_000


@dataclass(frozen=True)
class Executor:
    """Runs a search's kernels on the calling thread, and perhaps on some more.

    Only independent pieces of work are shared out, so the number of threads changes
    nothing but the time.
    """

    run: Runner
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
