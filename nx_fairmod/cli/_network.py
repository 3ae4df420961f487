"""From the flags to the graph, groups and rules that the library takes."""

import math
from argparse import Namespace
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from .._convert import read_attributes, wrap
from .._convert.kinds import Counts, Separately
from .._convert.lookup import suggest
from .._convert.messages import Message, show, show_count, warn
from .._convert.values import intersection
from .._display import captions
from ..io._build import as_igraph
from ..io._contents import Contents
from ..io._errors import UserError
from ..io._nodes.communities import communities_of
from ..io._nodes.groups import categories, counts_of, find_attribute, groups_of
from ..io._options import FORMATS, SHAPES, Options
from ..io._read import lists_people, read_contents, read_people
from ..io._rules.columns import NO_PINS, describe, warn_if_idle
from ..io._rules.network import rule_of
from ..io._tables.numbers import parse_numbers, without_point
from . import _flags
from ._dataset import Dataset
from ._messages import UsageError, say


def load(args: Namespace, columns: Sequence[str] = ()) -> Dataset:
    """Read the network that the flags describe, and say what was read.

    A command that gives the `columns` that it wants takes a table of people too.
    """
    if args.graph is None and args.nodes is None:
        raise UsageError("give a GRAPH, or a table of people as --nodes")
    if (args.source is None) != (args.target is None):
        raise UsageError("--source and --target go together")
    if not args.attr and (args.separately or args.bands):
        other = ", not with --count" if args.count else ""
        raise UsageError(f"--separately and --bands go with --attr{other}")
    given = _flags.given(args, Options._fields)
    given |= {"attr": args.attr or args.count or (), "counted": bool(args.count)}
    given["allow_absent"] = args.missing != "raise"
    options = Options(args.graph or args.nodes, **given)
    may_be_people = columns and not args.nodes
    if not args.graph or (may_be_people and lists_people(options, columns)):
        contents = read_people(options, columns)
    else:
        contents = read_contents(options)
    is_table = contents.format in (*SHAPES, "people")
    reads_numbers = is_table or args.bands or args.count or vars(args).get("means")
    if args.decimal and not reads_numbers:
        raise UserError(f"--decimal is for tables, and {args.graph} is not one")
    listed = len(contents.nodes)
    if args.drop_isolates:
        contents = _without_isolates(contents)
    groups = _groups(contents.nodes, options, args)
    graph = as_igraph(contents)
    kind = FORMATS.get(contents.format, "a table of people")
    say(
        f"read {options.path} as {kind}: "
        f"{show_count(graph.vcount(), 'node')}, {show_count(graph.ecount(), 'edge')}, "
        f"{'directed' if contents.directed else 'undirected'}"
    )
    data = Dataset(args, options, contents, graph, groups, listed - len(contents.nodes))
    _resolve(args, data)
    return data


def _without_isolates(contents: Contents) -> Contents:
    """Drop the nodes without a neighbour; self-loops and weights of 0 give none."""
    tails, heads = contents.end_positions()
    ties = tails != heads
    if contents.weight is not None:
        ties &= contents.edges[contents.weight].to_numpy() != 0
    linked = np.isin(np.arange(len(contents.nodes)), [tails[ties], heads[ties]])
    if not linked.any():
        raise UserError("no node has a neighbour, so --drop-isolates leaves none")
    kept = linked[tails] & linked[heads]
    return contents._replace(
        nodes=contents.nodes[linked],
        edges=contents.edges[kept].reset_index(drop=True),
        sources=list(compress(contents.sources, kept)),
        targets=list(compress(contents.targets, kept)),
        aliases={k: list(compress(ids, linked)) for k, ids in contents.aliases.items()},
    )


def _groups(nodes: pd.DataFrame, options: Options, args: Namespace) -> Any:
    if not options.attr:  # the report needs some group
        return dict.fromkeys(range(len(nodes)), "all")
    if args.count:
        return Counts(counts_of(nodes, options).reset_index(drop=True))
    columns: dict[str, Any] = groups_of(nodes, dict(args.bands), args.missing, options)
    if len(columns) > 1 and not args.separately:
        columns = {" & ".join(columns): intersection(list(columns.values()))}
    series = [pd.Series(v, dtype=object, name=k) for k, v in columns.items()]
    return Separately(*series) if args.separately else series.pop()


def _resolve(args: Namespace, data: Dataset) -> None:
    """Replace the text of each such flag in `args` by what the library takes."""
    if "shares" in args:
        args.shares = _shares(args.shares, data)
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


def _shares(texts: list[str], data: Dataset) -> Any:
    attributes = read_attributes(wrap(data.graph), data.groups, data.args.missing)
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
    if not (finite := np.isfinite(numbers)).all():
        node = finite.idxmin()
        fault = Message("`means` needs numbers, but {}{} is ", where, show(node))
        raise UserError(fault + show(texts[node]))
    return _by_position(numbers.rename(texts.name), data), _number(tolerance, "means")


def _number(text: str, argument: str) -> float | None:
    try:
        return float(text) if text.strip() else None
    except ValueError:
        fault = Message("`{}` needs a number, not {}", argument, show(text))
        raise UsageError(fault) from None
