"""What every file format is read into."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from types import MappingProxyType
from typing import NamedTuple

import pandas as pd

from .._kernels.structures.arrays import Ints


class Contents(NamedTuple):
    """A network with all its attributes, as its files gave them."""

    #: A key of `FORMATS`.
    format: str
    #: Node attributes, indexed by id. Ids are text.
    nodes: pd.DataFrame
    #: Edge attributes, one row for each edge, repeated or not.
    edges: pd.DataFrame
    sources: list[str]
    targets: list[str]
    directed: bool
    #: The column of `edges` that holds the weights, as floats.
    weight: str | None
    #: Whether the file declares its nodes. If not, a node table may add some.
    declared: bool = False
    #: Whether the nodes have no names, only the numbers 1, 2, ...
    numbered: bool = False
    #: What names the nodes: "id", or one of their attributes.
    key: str = "id"
    #: Other names that a table may use for the nodes, in node order, by their kind.
    aliases: Mapping[str, Sequence[str]] = MappingProxyType({})
    #: The node attributes that were typed in a table.
    from_tables: Collection[str] = ()

    def namings(self) -> list[set[str]]:
        """Return the nodes in each way that a table may name them."""
        return [set(ids) for ids in (self.nodes.index, *self.aliases.values())]

    def end_positions(self) -> tuple[Ints, Ints]:
        """Return the positions among `nodes` of the sources and of the targets."""
        ids = self.nodes.index
        return ids.get_indexer(self.sources), ids.get_indexer(self.targets)

    def renamed(self, ids: Sequence[str]) -> "Contents":
        """Return the network with other ids, given in node order; equal ones merge."""
        new = dict(zip(self.nodes.index, ids, strict=True))
        index = pd.Index(ids, dtype=object)
        return self._replace(
            nodes=self.nodes.set_axis(index)[~index.duplicated()],
            sources=list(map(new.__getitem__, self.sources)),
            targets=list(map(new.__getitem__, self.targets)),
            numbered=False,
        )


def bare_nodes(*ids: Iterable[str]) -> pd.DataFrame:
    """Return nodes without attributes, in order of first appearance."""
    return pd.DataFrame(index=pd.Index(list(dict.fromkeys(chain(*ids))), dtype=object))


def numbers_to(n: int) -> list[str]:
    """Return the ids of `n` nodes that have no names."""
    return list(map(str, range(1, n + 1)))
