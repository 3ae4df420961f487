"""``nx-fairmod teams``."""

import argparse
import json
import warnings
from pathlib import Path

import nx_fairmod

from .._convert.messages import show, show_count, warn
from ..io._options import Options
from ..io._write.output import write_page
from . import _flags
from ._messages import say

SUMMARY = "form classes or teams from a roster"

_COLUMNS = {
    "id": "column that identifies people; repeat it to join several",
    "friends": "column of the people whom each person wishes to be with",
    "apart": "column or table of those to keep apart, by name or shared label",
    "together": "column or table of those to keep together, likewise",
    "pinned": "column or table of the team, by number or name, that they must be in",
    "ignore": "column that seems to name people, but holds no wishes or rules",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    parser.usage = "%(prog)s ROSTER (--n-teams N | --size N) [options]"
    add = parser.add_argument
    add("roster", type=Path, metavar="ROSTER", help="table with a row for each person")
    text = "write the roster with a column 'team' to a .csv, .tsv or .xlsx file"
    _flags.add_output(parser, text)
    _flags.add(parser, "--json", "--seed", "--html")
    add(
        "--private-html",
        type=Path,
        metavar="PAGE",
        help="write the organiser's page, with every rule and each team's figures",
    )
    add(
        "--strict",
        action="store_true",
        help="fail if a rule is unmet, or a column of names is unused",
    )
    _flags.add_options(parser, ["effort", "n_jobs"])
    _add_rules(parser)
    _add_reading(parser)


def _add_rules(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "rules", "A flag that names a column may be repeated."
    )
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("--n-teams", type=int, metavar="N", help="form N teams of about equal size")
    add(
        "--size",
        type=_sizes,
        metavar="N",
        help="form teams of at most N people, or give each size, as in 24,26,30",
    )
    group.add_argument(
        "--min-friends",
        type=int,
        default=1,
        metavar="N",
        help="give everyone at least N of the friends they named, or all if they "
        "named fewer (default: 1)",
    )
    for flag, metavar, text in (
        ("--never-alone", "COL=VALUE", "no team has just one of these people"),
        ("--balance", "COL", "each team gets its share of every value"),
        ("--mean", "COL[=TOLERANCE]", "each team's mean is near everyone's"),
    ):
        group.add_argument(
            flag, action="append", default=[], metavar=metavar, help=text
        )


def _add_reading(parser: argparse.ArgumentParser) -> None:
    text = "Columns with recognised headers are found without flags. Pass '' for none."
    group = parser.add_argument_group("reading the roster", text)
    for role, text in _COLUMNS.items():
        group.add_argument(f"--{role}", action="append", metavar="COL", help=text)
    _flags.add(group, *_flags.TABLES)


def _sizes(text: str) -> int | list[int]:
    try:
        sizes = _flags.whole_numbers(text)
    except ValueError:
        message = f"{show(text)} is not a whole number, or several with commas between"
        raise argparse.ArgumentTypeError(message) from None
    return sizes if len(sizes) > 1 else sizes[0]


def run(args: argparse.Namespace) -> str:
    """Form the teams, write the files asked for, and return the teams as text."""
    from ..io._roster import asking, loading
    from ..io._write.teams import write_teams

    names = "missing_value", "sheet", "encoding", "decimal", "keep_case"
    roster = loading.load_roster(
        Options(args.roster, **_flags.given(args, names)),
        _flags.given(args, _COLUMNS),
        asked_for=[*args.balance, *args.mean, *args.never_alone],
    )
    say(asking.reading(roster))
    sizes = asking.sizes(roster, args.n_teams, args.size)
    rules = asking.firm_rules(roster, args.balance, args.mean, args.never_alone)
    with warnings.catch_warnings():  # the unmet rules are printed in full below
        warnings.simplefilter("ignore", nx_fairmod.FairnessWarning)
        teams = nx_fairmod.form_teams(
            roster.graph,
            min_friends=args.min_friends,
            strict=args.strict,
            seed=args.seed,
            **_flags.given(args, ["effort", "n_jobs"]),
            **sizes,
            **rules,
            **roster.rules,
        )
    if teams.unmet:
        warn(f"rules are unmet in {show_count(len(teams.unmet), 'place')}")
    if args.output is not None:
        write_teams(args.output, roster, teams)
    if args.html is not None:
        write_page(args.html, teams.to_html())
    if args.private_html is not None:
        write_page(args.private_html, teams.to_html(private=True))
    if args.json:
        return json.dumps(teams.to_dict() | {"columns": roster.graph.graph["columns"]})
    return str(teams)
