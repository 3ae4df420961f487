"""Turn the flags that name groups, attributes or tables into arguments."""

import math
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx
import pandas as pd

from .._convert import read_attributes, wrap
from .._convert.lookup import suggest
from .._convert.messages import Message, show, show_count, show_some, warn
from .._display import captions
from ..io._errors import UserError
from ..io._nodes.communities import communities_of
from ..io._nodes.groups import categories, find_attribute
from ..io._rules.columns import NO_PINS, describe, warn_if_idle
from ..io._rules.network import rule_of
from ..io._tables.numbers import parse_numbers, without_point
from ._dataset import Dataset
from ._messages import UsageError, say


def resolve(args: Namespace, data: Dataset) -> None:
    """Replace the text of each such flag in `args` by what the library takes."""
    if "shares" in args:
        args.shares = _shares(args.shares, data, args.missing)
    _resolve_rules(args, data)
    if "never_alone" in args:
        args.never_alone = [_minority(text, data) for text in args.never_alone]
    if "means" in args:
        args.means = [_score(text, data) for text in args.means]


def _resolve_rules(args: Namespace, data: Dataset) -> None:
    """Read --pinned, --together and --apart, and say what was understood."""
    # An earlier partition, and the rules that went with it, may name leavers.
    earlier = vars(args).get("initial") or vars(args).get("communities")
    leavers = args.drop_isolates or args.command == "rebalance" or "initial" in args
    understood = []
    if "pinned" in args:
        source, others = args.pinned, args.drop_isolates or args.pinned == earlier
        found = communities_of(data.contents, source, data.options, "pinned", others)
        args.pinned = {v: label for v, label in enumerate(found) if label is not None}
        places = show_count(len(args.pinned), "fixed place")
        understood.append(f"{places} from {show(source)}")
        if not args.pinned:
            warn(NO_PINS)
    for role in filter(args.__contains__, ["together", "apart"]):
        rules = [
            rule_of(data.contents, source, data.options, role, leavers)
            for source in dict.fromkeys(getattr(args, role))
        ]
        warn_if_idle(role, rules)
        setattr(args, role, [members for rule in rules for members in rule.sets])
        understood.append(describe(role, rules))
    if understood:
        say("read " + "; ".join(understood))


@contextmanager
def naming_nodes(data: Dataset) -> Iterator[None]:
    """Add to the error for a clash the names that its nodes have in the files."""
    try:
        yield
    except nx.NetworkXUnfeasible as error:
        if positions := vars(error).get("positions"):
            names = show_some(data.contents.nodes.index[positions])
            error.args = (error.args[0] + f" ({names})",)
        raise


def _shares(texts: list[str], data: Dataset, missing: Any) -> Any:
    attributes = read_attributes(wrap(data.graph), data.groups, missing)
    known: dict[str, list[tuple[int, Any]]] = {}
    for i, (_, names, label) in enumerate(attributes):
        for name, caption in zip(names, captions(names, math.inf), strict=True):
            for spelling in [caption] + [f"{label}={caption}"] * (label is not None):
                known.setdefault(spelling, []).append((i, name))
    shares: list[dict[Any, Any]] = [{} for _ in attributes]
    for text in texts:
        name, _, ends = text.rpartition("=")
        if not name or ends.count(",") != 1:
            raise UsageError(f"--shares {show(text)} is not like f=0.3,0.6 or f=0.3,")
        if name not in known:
            hint = suggest(name, known)
            raise UserError(f"--shares: no group is {show(name)}; {hint}")
        (i, group), *others = known[name]
        if others or group in shares[i]:
            advice = f"write {attributes[i].label}={text}" if others else "give it once"
            raise UserError(f"--shares has two readings of {show(name)}; {advice}")
        shares[i][group] = tuple(_number(end, "shares") for end in ends.split(","))
    return shares if len(shares) > 1 else shares[0]


def _column(name: str, argument: str, data: Dataset) -> pd.Series:
    """Return an attribute's texts, without the nodes that have none."""
    nodes = data.contents.nodes
    name = find_attribute(nodes, name, argument, data.options)
    texts = categories(nodes[name], name, data.options).rename(name)
    return texts[texts != ""]


def _by_position(values: pd.Series, data: Dataset) -> pd.Series:
    return values.reindex(data.contents.nodes.index).reset_index(drop=True)


def _minority(text: str, data: Dataset) -> tuple[pd.Series, str]:
    name, _, value = text.partition("=")
    texts = _column(name, "never_alone", data)
    known = dict.fromkeys(texts)
    alike = (text for text in known if without_point(text) == without_point(value))
    if value not in known and (value := next(alike, value)) not in known:
        fault = Message("`never_alone`: no node has {} in {}", show(value), show(name))
        raise UserError(fault + "; " + suggest(value, known))
    return _by_position(texts, data), value


def _score(text: str, data: Dataset) -> tuple[pd.Series, float | None]:
    name, _, tolerance = text.partition("=")
    texts, where = _column(name, "means", data), f"{show(name)} of node "
    numbers = parse_numbers(texts, lambda v: where + show(v), data.options.decimal, "")
    for node in numbers.index[~(numbers.abs() < math.inf)][:1]:
        fault = Message("`means` needs numbers, but {}{} is ", where, show(node))
        raise UserError(fault + show(texts[node]))
    return _by_position(numbers.rename(texts.name), data), _number(tolerance, "means")


def _number(text: str, argument: str) -> float | None:
    try:
        return float(text) if text.strip() else None
    except ValueError:
        fault = Message("`{}` needs a number, not {}", argument, show(text))
        raise UsageError(fault) from None
