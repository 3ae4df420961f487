"""``nx-fairmod compare``."""

import argparse
import json
from functools import partial

from .. import plot
from . import _flags, _plots

SUMMARY = "show who moved between two sets of communities"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    _flags.add_network(parser, "--before SOURCE --after SOURCE ", needs=())
    _flags.add_partition(parser, "--before", "the earlier communities")
    _flags.add_partition(parser, "--after", "the later ones")
    _flags.add_page(parser)
    _flags.add_output(parser, graphs=False)


def run(args: argparse.Namespace) -> str:
    """Write what the flags ask for, and return the comparison."""
    from ..io._write.communities import write_table
    from ..io._write.output import write_page
    from . import _changes, _outcome, _people, _printing

    data = _people.load(args, [args.before, args.after])
    both = (_changes.earlier(data, args, name) for name in ("before", "after"))
    change = _changes.compare(data, args, *both)
    if args.output is not None:
        write_table(args.output, _changes.table(change, data))
    if args.html is not None:
        write_page(args.html, change.to_html(anonymous=args.anonymous))
    if args.plot is not None:
        _plots.save_plot(args.plot, partial(plot.flows, change))
    facts = _outcome.facts_of(data)
    if args.json:
        return json.dumps(facts | _changes.as_json(change, data))
    return f"{_printing.reading(facts)}\n{_changes.as_text(change, str(change))}"
