"""Regenerate the tables and figures of docs/paper.md."""

import argparse
import time
import warnings
from collections.abc import Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from nx_fairmod import FairnessWarning

from . import comparison, inputs, lfr, matched, page, thresholds, unbalanced

PARTS = ("comparison", "matched", "thresholds", "unbalanced", "lfr")
NEED_DATA = {"comparison", "matched", "thresholds"}


def main(argv: Sequence[str] | None = None) -> None:
    """Run the chosen parts, saving each as soon as it is done."""
    options = _parse(argv)
    images = options.out / "images"
    images.mkdir(parents=True, exist_ok=True)
    parts = {
        "comparison": lambda: comparison.reproduce(options.data, images),
        "matched": lambda: matched.reproduce(options.data),
        "thresholds": lambda: thresholds.reproduce(options.data, images),
        "unbalanced": unbalanced.reproduce,
        "lfr": lambda: lfr.reproduce(images),
    }
    # Small groups are the point of some experiments, and need no advice.
    quietly = warnings.catch_warnings(action="ignore", category=FairnessWarning)
    with threadpool_limits(1), quietly:
        for name in options.only:
            print(f"{name}: ", end="", flush=True)
            start = time.perf_counter()
            page.rewrite(options.out, parts[name]())
            print(f"{time.perf_counter() - start:.0f} s")
    print(f"Wrote {options.out / page.PAGE.name} and its figures in {images}")


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.paper", description=__doc__)
    parser.add_argument(
        "--data",
        type=Path,
        default=Path("data"),
        metavar="DIR",
        help="the folder that holds tables/ (default: data)",
    )
    parser.add_argument(
        "--out",
        type=Path,
        default=page.PAGE.parent,
        metavar="DIR",
        help="where to write paper.md, tables.md and images/ (default: docs)",
    )
    parser.add_argument(
        "--only", nargs="+", choices=PARTS, default=PARTS, help="run only these parts"
    )
    options = parser.parse_args(argv)
    if NEED_DATA.intersection(options.only):
        for name in inputs.REAL:
            if not (path := options.data / "tables" / f"{name}_a.csv.gz").is_file():
                parser.error(
                    f"{path} is missing. Build it as docs/paper.md describes and pass "
                    "--data, or run the parts that need no data: --only unbalanced lfr"
                )
    return options


if __name__ == "__main__":
    main()
