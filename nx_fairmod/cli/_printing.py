"""The lines that the commands print around the library's report."""

from types import SimpleNamespace
from typing import Any

from .._convert.messages import show, show_count
from .._display.text import aligned
from ..report._tables import shown_measures


def reading(facts: dict[str, Any]) -> str:
    """Return a line on how the files were understood, for the user to check."""
    weight, isolated = facts["weight"], facts["isolated_nodes"]
    if not facts["edges"]:
        return "Read as nodes without any edges"
    parts = [
        "directed" if facts["directed"] else "undirected",
        "unweighted" if weight is None else f"weighted by {show(weight)}",
    ]
    if isolated:
        parts.append(f"with {show_count(isolated, 'isolated node')}")
    if dropped := facts.get("dropped_isolates"):
        parts.append(f"after dropping {show_count(dropped, 'isolated node')}")
    return f"Read as {', '.join(parts)}"


def table(results: dict[str, dict[str, float]], plain: dict[str, float]) -> str:
    """Return the measures of each result, below those of plain modularity."""
    rows = [
        [name, f"{row['communities']:,}", *shown_measures(SimpleNamespace(**row))]
        for name, row in ({"plain modularity": plain} | results).items()
    ]
    return aligned([["", "communities", "Q", "FR", "QP", "AWD"], *rows])
