"""Turn the nodes' attributes into groups."""

import unicodedata
from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd

from ..._convert.attributes import MAX_PEOPLE
from ..._convert.groups import IF_MISSING
from ..._convert.messages import Message, show, show_some, warn
from .._contents import Contents
from .._errors import UserError
from .._options import Options
from .._tables.categories import (
    blank_test,
    is_categorical,
    spellings,
    warn_of_lookalikes,
    warn_of_missing,
)
from .._tables.cells import as_text, cleaned, find_name, plain_name
from .._tables.numbers import is_fractional, mark_of_whole_numbers, parse_numbers
from .bands import Bands, in_bands, offer_bands
from .node_table import LABEL_NAMES


def normalised(
    contents: Contents, bands: Mapping[str, Bands], options: Options
) -> pd.DataFrame:
    """Return every attribute, with the bands made and one spelling of each category."""
    nodes = contents.nodes.copy()
    for name, rule in bands.items():
        column = find_attribute(nodes, name, "bands", options)
        text = cleaned(as_texts(nodes[column], column, options.missing_value))
        nodes[column] = in_bands(text, column, rule, options.decimal)
    for name, values in () if options.keep_case else nodes.items():
        texts = [v for v in values if type(v) is str and v not in options.missing_value]
        if name and plain_name(name) not in LABEL_NAMES and is_categorical(texts):
            # What a graph file stores has to come back as it was written.
            found = spellings(texts, name, merge=name in contents.from_tables)
            if found and name in contents.from_tables:
                merged = [found.get(value, value) for value in values]
                nodes[name] = pd.Series(merged, nodes.index, object)
    return nodes


def groups_of(
    nodes: pd.DataFrame, bands: Mapping[str, Bands], missing: str, options: Options
) -> dict[str, list[str | None]]:
    """Return each node's group for each of `options.attr`; None if it has none."""
    rules = {find_attribute(nodes, k, "bands", options): v for k, v in bands.items()}
    names = [find_attribute(nodes, name, "attr", options) for name in options.attr]
    if unused := [name for name in rules if name not in names]:
        raise UserError(Message("`bands` of {} need `attr={}`", *[show(unused[0])] * 2))
    columns = {}
    for name in names:
        values = categories(nodes[name], name, options)
        if name in rules:
            values = in_bands(values, name, rules[name], options.decimal)
        _check_missing(values, show(name), missing)
        offer_bands(values, name)
        warn_of_lookalikes(values.unique(), name)
        columns[name] = [value or None for value in values]
    return columns


def counts_of(nodes: pd.DataFrame, options: Options) -> pd.DataFrame:
    """Return the attributes `options.attr` as numbers of people."""
    names = [find_attribute(nodes, name, "count", options) for name in options.attr]
    blanks, table = options.missing_value, pd.DataFrame(index=nodes.index)
    texts = {name: cleaned(as_texts(nodes[name], name, blanks)) for name in names}
    mark = options.decimal or mark_of_whole_numbers(set().union(*texts.values()))
    for name, typed in texts.items():
        where = partial("{}, node {}".format, show(name))
        table[name] = numbers = parse_numbers(typed, where, mark, ";")
        # A number that the file stores as 1.125 is never 1,125.
        bad = nodes[name].map(is_fractional) | ~numbers.between(0, MAX_PEOPLE)
        if (bad := bad | (numbers % 1 != 0)).any():
            node = bad.idxmax()
            raise UserError(
                f"node {show(node)} has {show(typed[node])} in {show(name)}, but a "
                f"count must be a whole number from 0 to {MAX_PEOPLE:,}"
            )
    for name in texts:
        if len(texts) > 2 and (2 * table[name] == table.sum(axis=1)).all():
            fault = "`count` {} is the sum of the others, so everyone counts twice"
            warn(Message(fault, show(name)))
    return table


def find_attribute(
    nodes: pd.DataFrame, name: str, argument: str, options: Options
) -> str:
    """Return the column that `argument` calls `name`."""
    column = find_name(nodes.columns, name)
    if column is None:
        known = show_some(nodes.columns, 20) or Message("none; give them with `nodes`")
        raise UserError(
            Message("`{}` {} is not a node attribute of ", argument, show(name))
            + f"{options.path}, which has "
            + known
        )
    return column


def as_texts(values: pd.Series, name: str, blanks: Sequence[str]) -> pd.Series:
    """Return values as text, empty where missing."""
    for node, value in values.items():
        if isinstance(value, list | dict):
            raise UserError(
                f"{show(name)} changes over time, or has several values, for node "
                f"{show(node)}: {show(value)}. A node needs one"
            )
    texts = (unicodedata.normalize("NFC", as_text(value)) for value in values)
    typed = pd.Series(texts, values.index, object)
    return typed.mask(typed.map(blank_test(blanks)).astype(bool), "")


def categories(values: pd.Series, name: str, options: Options) -> pd.Series:
    """Return values as text, empty where missing, with one spelling for each."""
    typed = as_texts(values, name, options.missing_value)
    return cleaned(typed if options.keep_case else typed.map(spellings(typed, name)))


def _check_missing(values: pd.Series, name: str, missing: str) -> None:
    absent = values.index[values == ""]
    if len(absent) == len(values):
        raise UserError(f"{name} is missing for every node")
    if len(absent) and missing == "raise":
        raise UserError(
            f"{name} is missing for {len(absent):,} of {len(values):,} nodes "
            f"({show_some(absent)}). " + IF_MISSING
        )
    advice = Message(" `missing='ignore'`")
    warn_of_missing(values.unique(), f"a group of {name}", advice)
