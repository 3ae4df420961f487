"""The lines that the commands print around the library's report."""

from typing import Any

import pandas as pd

from .._convert.messages import show, show_count
from .._display import show_ratio, show_small


def reading(facts: dict[str, Any]) -> str:
    """Return a line on how the files were understood, for the user to check."""
    weight, isolated = facts["weight"], facts["isolated_nodes"]
    parts = [
        "directed" if facts["directed"] else "undirected",
        "unweighted" if weight is None else f"weighted by {show(weight)}",
    ]
    if isolated:
        parts.append(f"with {show_count(isolated, 'isolated node')}")
    return f"Read as {', '.join(parts)}"


def table(results: dict[str, dict[str, float]], plain: dict[str, float]) -> str:
    """Return the measures of each result, below those of plain modularity."""
    rows = {
        name: {
            "communities": f"{row['communities']:,}",
            "Q": f"{row['modularity']:z.4f}",
            "FR": show_ratio(row["fairness_ratio"], 4),
            "QP": show_small(row["fairness_modularity"]),
            "AWD": show_small(row["awd"]),
        }
        for name, row in ({"plain modularity": plain} | results).items()
    }
    return str(pd.DataFrame.from_dict(rows, orient="index").to_string())
