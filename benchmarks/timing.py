"""What the benchmark commands share: options, timing and tables."""

import argparse
import gc
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

Clock = Callable[[], float]


def options(
    description: str | None,
    parts: Iterable[str],
    parents: Sequence[argparse.ArgumentParser] = (),
    optional: Sequence[str] = (),
) -> argparse.Namespace:
    """Parse ``[PART ...] [--data DIR] [--repeats N]``; no part means all usual ones.

    `parents` add flags, and `optional` parts run only if they are named.
    """
    parts = list(parts)
    parser = argparse.ArgumentParser(description=description, parents=parents)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}")
    parser.add_argument(
        "--data",
        type=Path,
        default=Path("data"),
        metavar="DIR",
        help="the folder that holds networks/ and tables/ (default: data)",
    )
    parser.add_argument("--repeats", type=int, default=3)
    parsed = parser.parse_args()
    if set(parsed.parts) - set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    parsed.parts = parsed.parts or [part for part in parts if part not in optional]
    return parsed


def seconds(
    call: Callable[[], object], repeats: int, clock: Clock = time.perf_counter
) -> float:
    """Return the median time. A call of over five seconds runs only once."""
    times: list[float] = []
    while len(times) < repeats and max(times, default=0) < 5:
        gc.collect()
        start = clock()
        call()
        times.append(clock() - start)
    return statistics.median(times)


def in_turns(
    calls: Sequence[Callable[[], object]],
    repeats: int,
    clock: Clock = time.perf_counter,
) -> list[float]:
    """Return each call's median time. They take turns, after one untimed run each."""
    for call in calls:
        call()
    rounds = [[seconds(call, 1, clock) for call in calls] for _ in range(repeats)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def header(*titles: str) -> None:
    """Start a Markdown table."""
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def row(*cells: object) -> None:
    """Print one row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def duration(time: float) -> str:
    """Return a time to about three digits."""
    if time < 0.1:
        return f"{1000 * time:.1f} ms"
    return f"{time:.3f} s" if time < 1 else f"{time:.3g} s"
