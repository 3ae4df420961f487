"""Format Markdown tables and write them into the page's marked regions."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from .published import Scores
from .runs import Run

PAGE = Path(__file__).resolve().parents[2] / "docs" / "paper.md"


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a Markdown table."""
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def beside(ours: float, paper: float | None = None) -> str:
    """Return our figure, with the paper's in brackets if it has one."""
    return f"{ours:z.4f}" if paper is None else f"{ours:z.4f} ({paper:.4f})"


def score_headings(scale: int = 100) -> list[str]:
    """Return the headings of `score_cells`."""
    return ["Communities", "FR", "AWD", "Q", f"Qᴾ \N{MULTIPLICATION SIGN} {scale:,}"]


def score_cells(run: Run, paper: Scores | None = None, scale: int = 100) -> list[str]:
    """Return a run's measures, with fairness-modularity multiplied by `scale`."""
    columns = (run.scores,) if paper is None else (run.scores, paper)
    scaled = [(*scores[:3], scale * scores.fairness_modularity) for scores in columns]
    return [str(run.n_communities), *map(beside, *scaled)]


def rewrite(out: Path, regions: dict[str, str]) -> None:
    """Replace the named regions of ``out/paper.md``, which starts as the manual's."""
    target = out / PAGE.name
    text = (target if target.exists() else PAGE).read_text(encoding="utf-8")
    for name, content in regions.items():
        begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
        found = re.search(f"{begin}(.*?){end}", text, flags=re.DOTALL)
        if not found:
            raise ValueError(f"{target} has no region from {begin} to {end}")
        text = f"{text[: found.start(1)]}\n\n{content}\n\n{text[found.end(1) :]}"
    target.write_text(text, encoding="utf-8")
