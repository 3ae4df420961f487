"""Rosters: a row for each person, with their attributes, wishes and rules."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import networkx as nx

from .._options import Options


def read_roster(
    path: str | os.PathLike[str],
    *,
    id: str | Sequence[str] | None = None,
    friends: str | Sequence[str] | None = None,
    apart: str | Sequence[str] | None = None,
    together: str | Sequence[str] | None = None,
    pinned: str | Sequence[str] | None = None,
    ignore: str | Sequence[str] = (),
    missing_value: str | Sequence[str] = (),
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    keep_case: bool = False,
) -> tuple[nx.DiGraph, dict[str, Any]]:
    r"""Read a spreadsheet with a row for each person, for :func:`form_teams`.

    A column is found by itself if its whole header is one of a fixed set of phrases,
    such as ``Name``, ``Friend 1``, ``Not with`` and ``Fixed class``. Any other column
    that seems to name people is reported, and is not used. A cell names people by id
    or by name, in any case, spacing or order, or by a part of a name that fits only one
    of them.

    Parameters
    ----------
    path : str or path
        A CSV or other delimited file, or a workbook.
    id : str or list of str, optional
        The column that tells people apart, or several to join with spaces.
    friends : str or list of str, optional
        The columns that name whom each person wishes to be with. An empty list takes
        none, here and for the rules.
    apart, together : str or list of str, optional
        Columns that name other people or hold shared labels, or the paths of tables
        with a person and a label, or a set of people, in each row. ``"Family=labels"``
        or ``"Family=names"`` settles a doubt.
    pinned : str or list of str, optional
        The columns or tables of fixed places: team numbers that count from 1, or names.
    ignore : str or list of str, optional
        Columns that hold no wishes or rules, whatever their headers and cells suggest.
        They become attributes.
    missing_value : str or list of str, optional
        Text that stands for no value in any column, as a blank does.
    sheet : str or int, optional
        A workbook's sheet, by name or by number from 1; by default the roster.
    encoding, decimal, keep_case
        As in :func:`read_graph`.

    Returns
    -------
    G : networkx.DiGraph
        A node for each row, in order, and an edge for each wish. Nodes are the ids
        or else the names, as text. Every other column is a node attribute, and
        people who have an id also have the attribute ``name``. ``G.graph["columns"]``
        says which columns were taken for what, and ``G.graph["unused_columns"]`` lists
        those that seem to name people but were not used.
    rules : dict
        ``together``, ``apart`` and ``pinned``, and ``team_names`` if the fixed places
        are names. Pass them on as ``**rules``.

    Raises
    ------
    ValueError
        Naming the row and column, if two rows are for one person, or a hard rule
        names nobody or several people.

    Warns
    -----
    UserWarning
        For each wish that is dropped because it fits nobody or several people, each
        unused column, and each row that is left out or may not be a person.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from nx_fairmod import read_roster
    >>> rows = ["Name,Friend 1,Not with", "Ann Lee,ben,", "Ben Ray,,Lee Ann"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "roster.csv")
    ...     _ = path.write_text("\n".join(rows))
    ...     G, rules = read_roster(path)
    >>> list(G.edges), rules["apart"]
    ([('Ann Lee', 'Ben Ray')], [('Ben Ray', 'Ann Lee')])
    """
    from .loading import load_roster

    options = Options(
        Path(path),
        missing_value=missing_value,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        keep_case=keep_case,
    )
    named = {"id": id, "friends": friends, "apart": apart, "together": together}
    roster = load_roster(options, named | {"pinned": pinned, "ignore": ignore})
    return roster.graph, roster.rules
