"""Kinds of `attr` besides one group for each node."""

from typing import Any


class _Parts:
    def __init__(self, *parts: Any) -> None:
        if not parts:
            raise TypeError(f"{type(self).__name__} needs at least one attribute")
        self.parts = parts

    def __repr__(self) -> str:
        shown = (repr(p) if isinstance(p, str) else "..." for p in self.parts)
        return f"{type(self).__name__}({', '.join(shown)})"


class Separately(_Parts):
    """Several protected attributes, each of which is to be fair on its own.

    Pass it as `attr`. The fairness ratio is then the lowest over the attributes, and
    fairness-modularity and AWD are their means. A plain list of names means the
    attributes' intersection, which asks for more.

    Parameters
    ----------
    *parts
        The attributes, each as a name, a list of names, a mapping or a sequence.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import Separately, fairness_ratio
    >>> G, halves = nx.path_graph(4), [{0, 1}, {2, 3}]
    >>> fairness_ratio(G, halves, Separately(list("fmfm"), [1, 2, 2, 1]))
    1.0
    """


class Counts(_Parts):
    """Nodes that each hold several people, such as households or census blocks.

    Pass it as `attr`. Fairness, the limits on size and `slack` then count people
    instead of nodes. With a single column, it gives each node a weight.

    Parameters
    ----------
    *parts
        For each group, the number of its members in each node: a node attribute's
        name, a mapping or a sequence. Or one table, such as a DataFrame, with a row
        for each node and a column for each group. Counts are whole and not negative.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairmod import Counts, fairness_ratio
    >>> people = Counts([[30, 10], [10, 30], [25, 25]])
    >>> fairness_ratio(nx.path_graph(3), [{0, 1}, {2}], people)
    1.0
    """
