"""Read a table's features, row names and groups, with every check."""

from collections.abc import Hashable, Mapping, Sequence, Set
from typing import Any

import numpy as np
import scipy.sparse

from .._kernels.structures.arrays import NONE, Floats
from .messages import show, show_some, warn
from .values import (
    NUMBERS,
    as_list,
    as_mapping,
    as_pandas,
    first_unhashable,
    intersection,
    is_frame,
    is_missing,
)


def read_table(X: Any, groups: Any) -> tuple[Floats, Sequence[Hashable], list[Any]]:
    """Return the finite features of `X`, and each row's node and group."""
    import pandas as pd

    X = as_pandas(X)
    labelled = isinstance(X, pd.DataFrame | pd.Series)
    frame = pd.DataFrame(X if labelled else _as_matrix(X))
    columns = _group_columns(frame, groups) if labelled else []
    if columns:
        values = groups_in(frame[columns])
        frame = frame.drop(columns=columns)
    else:
        values = _row_groups(frame, groups, labelled)
    if (at := first_unhashable(values)) != NONE:
        raise TypeError(
            f"groups gives row {show(frame.index[at])} the group {show(values[at])}, "
            "which is not hashable; use strings, numbers or tuples"
        )
    return _features(frame), _nodes(frame.index), values


def _as_matrix(X: Any) -> Any:
    if scipy.sparse.issparse(X):
        raise TypeError("X must be a dense table; pass X.toarray()")
    # A list of mixed values would otherwise turn into text throughout.
    matrix = np.asanyarray(X, object if isinstance(X, list | tuple) else None)
    if matrix.ndim not in (1, 2):
        raise ValueError(
            "X must be a DataFrame or an array with one row per node and one column "
            f"per feature, not this {type(X).__name__} of shape {matrix.shape}"
        )
    return matrix


def _group_columns(frame: Any, groups: Any) -> list[Hashable]:
    """Return the columns that `groups` names; none if it holds the groups itself."""
    names = groups if isinstance(groups, list) else [groups]
    one_per_row = names is groups and len(names) == len(frame)
    if one_per_row or first_unhashable(names) != NONE or len(set(names)) < len(names):
        return []
    return names if set(names) <= set(frame.columns) else []


def groups_in(table: Any) -> list[Any]:
    """Return each row's group: its one value, or the tuple of them."""
    import pandas as pd

    columns = pd.DataFrame(as_pandas(table)).items()
    return intersection([as_list(column) for _, column in columns])


def _row_groups(frame: Any, groups: Any, labelled: bool) -> list[Any]:
    import pandas as pd

    if isinstance(groups, str | bytes) or not np.iterable(groups):
        known = show_some(frame.columns, 20) if labelled else "no column names"
        raise ValueError(f"groups={show(groups)} is not a column; X has {known}")
    if isinstance(groups, Set) or is_frame(groups) or getattr(groups, "ndim", 1) != 1:
        raise TypeError(
            "groups must be a column's name, a list of names, a mapping or a "
            f"one-dimensional sequence in row order, not this {type(groups).__name__}"
        )
    # An array has lost its index, so a Series beside it can only go by position.
    index = getattr(groups, "index", None)
    realign = labelled and isinstance(index, pd.Index) and not frame.index.equals(index)
    if realign or isinstance(groups, Mapping):
        return _look_up(frame.index, as_mapping(groups, "groups") or {})
    values = as_list(groups)
    if len(values) != len(frame):
        raise ValueError(
            f"groups has {len(values)} values ({show_some(values)}), but X has "
            f"{len(frame)} rows. Give one group per row, or only names of columns"
        )
    return values


def _look_up(index: Any, mapping: Mapping[Hashable, Any]) -> list[Any]:
    rows = index.tolist()
    absent = [row for row in rows if row not in mapping]
    if absent:
        raise ValueError(
            f"groups has no entry for {len(absent)} of the {len(rows)} rows of X "
            f"({show_some(absent)}); pass a list to match them by position"
        )
    return [mapping[row] for row in rows]


def _features(frame: Any) -> Floats:
    if not frame.shape[1]:
        raise ValueError("X has no feature columns")
    features = np.empty(frame.shape)
    for position, (name, column) in enumerate(frame.items()):
        features[:, position] = _numbers(name, column)
    rows, columns = np.nonzero(~np.isfinite(features))
    if len(rows):
        raise ValueError(
            f"X has NaN, missing or infinite values in {len(np.unique(rows))} of "
            f"{len(frame)} rows, first in row {show(frame.index[rows[0]])}, column "
            f"{show(frame.columns[columns[0]])}. Fill them in or drop those rows"
        )
    return features


def _numbers(name: Hashable, column: Any) -> Any:
    if column.dtype.kind in "biuf":
        return column.to_numpy(np.float64, na_value=np.nan)
    values = column.tolist()
    for value in values:
        if not (isinstance(value, NUMBERS) or is_missing(value)):
            raise TypeError(
                f"column {show(name)} of X holds {show(value)}, which is not a "
                "number. Drop the column, or encode it, say with pandas.get_dummies"
            )
    return [np.nan if is_missing(value) else float(value) for value in values]


def _nodes(index: Any) -> Sequence[Hashable]:
    nodes = as_list(index)
    if index.is_unique and not any(map(is_missing, nodes)):
        return nodes
    warn(
        "the index of X has repeated or missing labels, so the nodes are the row "
        "numbers; look them up with X.iloc, or pass X.reset_index(drop=True)"
    )
    return range(len(nodes))
