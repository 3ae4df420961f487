"""Cut a long loop into pieces, so that Python sees Ctrl-C between them."""

import time
from collections.abc import Iterator

#: Seconds that a batch should take.
_PACE = 0.05
#: Caps the wait when the steps suddenly become slower.
_LARGEST = 4096
#: About the most nodes plus neighbours that one kernel call visits.
VISITS = 2_000_000


def batches(count: int) -> Iterator[tuple[int, int]]:
    """Yield ranges that cover `count` steps, sized by how long the last one took."""
    start, size = 0, 256
    while start < count:
        stop, began = min(start + size, count), time.perf_counter()
        yield start, stop
        slow = time.perf_counter() - began > _PACE
        start, size = stop, max(size // 2, 1) if slow else min(size * 2, _LARGEST)
