"""Save one of the library's plots."""

from collections.abc import Callable
from pathlib import Path

from ..io._write.output import write_whole


def save_plot(path: Path, draw: Callable[..., object], panels: int = 1) -> None:
    """Call ``draw(ax=...)`` and save the figure, without opening any window."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5 * panels), dpi=150, layout="constrained")
    draw(ax=figure.subplots())
    write_whole(path, lambda file: figure.savefig(file, format=path.suffix[1:].lower()))
