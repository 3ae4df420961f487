"""What the plots share: axes, colours and legends."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .._display import captions
from ..report._composition import Composition

if TYPE_CHECKING:
    from matplotlib.axes import Axes


#: Okabe and Ito's colours, which stay apart under colour blindness.
COLORS = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"
#: The same, darker and paler, for further groups.
_DARK = "#003959", "#735000", "#004F3A", "#663C54", "#2B5A74", "#6A2F00", "#787221"
_PALE = "#A6CEE4", "#F6DDA6", "#A6DDCE", "#EDD0E0", "#C4E5F7", "#F0C7A6", "#FAF6BD"
GREY = "#999999"
#: A longer legend would outgrow a plot of few communities.
_LEGEND_ROWS = 11
#: The share of a panel's height that is left for its title and its axis.
_PANEL_GAP = 0.3


def axes_or_new(ax: "Axes | None", height: float = 4.2) -> "Axes":
    """Return `ax`, or else the axes of a new figure."""
    if ax is not None:
        return ax
    try:
        import matplotlib.pyplot as plt
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "plots need matplotlib; install it with `pip install matplotlib`",
            name="matplotlib",
        ) from error
    return plt.figure(figsize=(6.8, height), layout="constrained").add_subplot()


def panels(
    ax: "Axes | None", compositions: list[Composition], height: float
) -> tuple["Axes", list["Axes"]]:
    """Return the axes, and for each attribute those or, of several, a titled panel."""
    if not compositions[0].communities:
        raise ValueError("G has no nodes, so there is nothing to draw")
    count = len(compositions)
    ax, found = axes_or_new(ax, count * height), []
    if count == 1:
        return ax, [ax]
    ax.set_axis_off()
    for i, title in enumerate(captions([c.label for c in compositions])):
        bottom = (count - 1 - i + _PANEL_GAP / 2) / count
        found.append(ax.inset_axes((0, bottom, 1, (1 - _PANEL_GAP) / count)))
        found[i].set_title(literal(title), loc="left", fontsize="medium")
    return ax, found


def palette(composition: Composition) -> tuple[list[str], list[str]]:
    """Return names and colours; the last stands for all groups from there on."""
    colors = [*COLORS, *_DARK, *_PALE]
    if len(composition.groups) > len(colors):
        colors = [*COLORS, GREY]
    names = composition.legend(len(colors))
    return names, colors[: len(names)]


def literal(text: str) -> str:
    """Keep matplotlib from reading text between two $ as a formula."""
    return text.replace("$", r"\$")


def side_legend(ax: "Axes", handles: Sequence[Any], names: list[str]) -> None:
    """Put a legend to the right of the axes."""
    # Older matplotlib drops a label that starts with _, unless it is set later.
    legend = ax.legend(
        handles,
        ["-"] * len(names),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        ncols=1 + (len(names) > _LEGEND_ROWS),
        handlelength=1,
        columnspacing=1,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(literal(name))
