"""The public way to read a network."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

import networkx as nx

from ._options import Options

FilePath: TypeAlias = str | os.PathLike[str]


def read_graph(
    path: FilePath,
    nodes: FilePath | None = None,
    *,
    format: str | None = None,
    directed: bool | None = None,
    weight: str | None = "weight",
    source: str | None = None,
    target: str | None = None,
    friends: str | Iterable[str] = (),
    id: str | None = None,
    key: str | None = None,
    bands: Mapping[str, int | Iterable[float]] | None = None,
    missing_value: str | Iterable[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    node_sheet: str | int | None = None,
    keep_case: bool = False,
) -> nx.Graph:
    r"""Read a network, and its nodes' attributes, from files as people keep them.

    This opens whatever the ``nx-fairmod`` command opens. The format is told from the
    file's contents, and anything that had to be assumed is told in a warning.

    Parameters
    ----------
    path : str or path-like
        A table (text, ``.xlsx``, ``.xls`` or ``.ods``) or a graph file, gzipped or not.
    nodes : str or path-like, optional
        A table with a row for each node, whose columns become node attributes.
    format : str, optional
        Settles a file that can be read in two ways. A table is ``"edges"``,
        ``"matrix"``, ``"adjlist"``, ``"nominations"`` or ``"sif"``. The others are
        ``"edgelist"``, ``"mtx"``, ``"pajek"``, ``"json"``, ``"graphml"``, ``"gexf"``
        and ``"gml"``.
    directed : bool, optional
        By default, as the file says. Edge tables and lists that do not say are
        undirected; nominations, and matrices that are not symmetric, are directed.
    weight : str or None, default "weight"
        The column or edge attribute that becomes the attribute ``"weight"``. With
        None, no edge has that attribute.
    source, target : str, optional
        An edge table's columns for the two ends.
    friends : str or iterable of str, optional
        The columns of nominations.
    id : str, optional
        The column of ids in `nodes`, or else in a table of nominations.
    key : str, optional
        What names the nodes of a graph file: ``"id"``, or a node attribute.
    bands : mapping, optional
        Numeric attributes to replace by bands. ``{"age": 3}`` makes three of about
        equal size, and ``{"age": [30, 50]}`` begins new ones at 30 and at 50.
    missing_value : str or iterable of str, optional
        Values, such as ``"NA"``, that mean that a node lacks an attribute.
    encoding : str, optional
        The encoding of files that are not Unicode. By default it is detected.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers leave it open.
    sheet, node_sheet : str or int, optional
        The sheets of `path` and of `nodes`, by name or by number from 1.
    keep_case : bool, default False
        Keep categories that differ only in case or spaces, such as ``F`` and ``f``,
        distinct. By default they draw a warning, and in a table become one.

    Returns
    -------
    networkx.Graph
        A ``Graph`` or ``DiGraph``; a multigraph if an edge is repeated. Nodes are
        strings. A table's column of plain numbers becomes numbers, and an empty cell
        gives no attribute.

    Raises
    ------
    ValueError
        If a file cannot be read, naming the cause and the row.
    OSError
        If a file cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from nx_fairmod import read_graph
    >>> rows = "name,age,friend 1,friend 2\nAl,9,Bo,Cy\nBo,8,Al,none\nCy,9"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "class.csv")
    ...     _ = path.write_text(rows)
    ...     G = read_graph(path)
    >>> list(G.edges), G.nodes["Bo"]
    ([('Al', 'Bo'), ('Al', 'Cy'), ('Bo', 'Al')], {'age': 8})
    """
    # Only now, so that importing the package does not wait for pandas.
    from ._build import as_networkx
    from ._read import read_contents

    options = Options(
        Path(path),
        None if nodes is None else Path(nodes),
        format=format,
        directed=None if directed is None else bool(directed),
        weight=None if weight in (None, "weight") else str(weight),
        unweighted=weight is None,
        source=None if source is None else str(source),
        target=None if target is None else str(target),
        friends=_texts(friends),
        id=None if id is None else str(id),
        key=key,
        missing_value=_texts(missing_value),
        encoding=encoding,
        decimal=decimal,
        sheet=sheet,
        node_sheet=node_sheet,
        keep_case=keep_case,
        numbers=True,
    )
    return as_networkx(read_contents(options), bands or {}, options)


def _texts(values: object) -> list[str]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [str(values)]
    return list(map(str, values))
