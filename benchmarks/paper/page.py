"""Format Markdown tables and write them into the page's marked regions."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from . import inputs
from .published import Scores
from .runs import Run

PAGE = Path(__file__).resolve().parents[2] / "docs" / "paper.md"
#: The long tables stand beside the code, and these are their regions.
TABLES, _LONG = Path(__file__).with_name("tables.md"), {"comparison", "machine"}


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a Markdown table."""
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def draws_note() -> str:
    """Return the caption of a table with synthetic rows."""
    return (
        "A synthetic row gives the median and [range] over draws of the groups: "
        f"{inputs.FAIR_FN_DRAWS} for FairFN at the paper's "
        f"\N{GREEK SMALL LETTER ALPHA}, and {inputs.DRAWS} otherwise."
    )


def spread(values: Sequence[float], spec: str = "z.4f") -> str:
    """Return the median, and the range if there is one."""
    figures = np.percentile(values, [50, 0, 100])
    median, low, high = (format(figure, spec) for figure in figures)
    return median if low == high else f"{median} [{low}, {high}]"


def score_headings(scale: int = 100) -> list[str]:
    """Return the headings of `score_cells`."""
    return ["Communities", "FR", "AWD", "Q", f"Qᴾ \N{MULTIPLICATION SIGN} {scale:,}"]


def score_cells(
    runs: Sequence[Run], paper: Scores | None = None, scale: int = 100
) -> list[str]:
    """Return the measures of one run per draw, with the paper's in round brackets.

    Fairness-modularity is multiplied by `scale`.
    """
    factors = np.array([1, 1, 1, scale])
    cells = list(map(spread, (factors * [run.scores for run in runs]).T))
    if paper is not None:
        cells = list(map("{} ({:.4f})".format, cells, factors * paper))
    return [spread([run.n_communities for run in runs], "g"), *cells]


def rewrite(out: Path, regions: dict[str, str]) -> None:
    """Replace the named regions of both pages, or of their copies in `out`."""
    for name, content in regions.items():
        page = TABLES if name in _LONG else PAGE
        target = page if out.resolve() == PAGE.parent else out / page.name
        text = (target if target.exists() else page).read_text(encoding="utf-8")
        begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
        found = re.search(f"{begin}(.*?){end}", text, flags=re.DOTALL)
        if not found:
            raise ValueError(f"{target} has no region from {begin} to {end}")
        text = f"{text[: found.start(1)]}\n\n{content}\n\n{text[found.end(1) :]}"
        target.write_text(text, encoding="utf-8")
