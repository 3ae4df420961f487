"""Save one of the library's plots to a file."""

import importlib.util
from collections.abc import Callable
from pathlib import Path

from ._messages import UserError
from ._output import write_whole

SUFFIXES = ".png", ".svg", ".pdf"


def require_matplotlib() -> None:
    """Refuse ``--plot`` early if it cannot work."""
    if importlib.util.find_spec("matplotlib") is None:
        raise UserError("--plot needs matplotlib: python -m pip install matplotlib")


def save_plot(path: Path, draw: Callable[..., object]) -> None:
    """Call ``draw(ax=...)`` and save the figure, without opening any window."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5), dpi=150, layout="constrained")
    draw(ax=figure.subplots())
    write_whole(path, lambda file: figure.savefig(file, format=path.suffix[1:].lower()))
