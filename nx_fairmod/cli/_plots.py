"""Check the files to write, and save one of the library's plots."""

import importlib.util
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from ..io._errors import UserError
from ..io._write.output import check_output, write_whole
from ._messages import UsageError

SUFFIXES = ".png", ".svg", ".pdf"


def check_outputs(args: Namespace, *more_inputs: Path) -> None:
    """Refuse ``-o``, ``--plot`` and ``--html`` early if they cannot work."""
    inputs = [args.graph, args.nodes, *more_inputs]
    if getattr(args, "output", None) is not None:
        from ..io._write import communities

        check_output(args.output, "-o", communities.SUFFIXES, inputs)
    if getattr(args, "html", None) is not None:
        check_output(args.html, "--html", (".html", ".htm"), inputs)
    if args.plot is None:
        if getattr(args, "plot_kind", None):
            raise UsageError("--plot-kind needs --plot")
        return
    check_output(args.plot, "--plot", SUFFIXES, inputs)
    if importlib.util.find_spec("matplotlib") is None:
        raise UserError("--plot needs matplotlib: python -m pip install matplotlib")


def save_plot(path: Path, draw: Callable[..., object], panels: int = 1) -> None:
    """Call ``draw(ax=...)`` and save the figure, without opening any window."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5 * panels), dpi=150, layout="constrained")
    draw(ax=figure.subplots())
    write_whole(path, lambda file: figure.savefig(file, format=path.suffix[1:].lower()))
