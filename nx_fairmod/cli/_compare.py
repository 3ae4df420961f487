"""``nx-fairmod compare``."""

import argparse
import json
from functools import partial

from .. import plot
from ..io._write.output import write_page, write_plot
from . import _flags

SUMMARY = "show who moved between two sets of communities"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser, "--before SOURCE --after SOURCE ", needs=())
    _flags.add(parser, "--before", "--after", "--html", "--anonymous")
    _flags.add_output(parser, "write a row for each node (.csv, .tsv, .xlsx)")


def run(args: argparse.Namespace) -> str:
    """Write what the flags ask for, and return the comparison."""
    from ..io._write.communities import write_table
    from . import _network

    data = _network.load(args, [args.before, args.after])
    change = data.compare(data.earlier("before"), data.earlier("after"))
    if args.output is not None:
        write_table(args.output, change.to_pandas().reset_index())
    if args.html is not None:
        write_page(args.html, change.to_html(anonymous=args.anonymous))
    if args.plot is not None:
        write_plot(args.plot, partial(plot.flows, change))
    if args.json:
        return json.dumps(data.facts() | change._as_dict())
    return f"{data.reading()}\n{change._as_text(named=True)}"
