"""The first call of a new process: ``python -m benchmarks.first_call``."""

import argparse
import compileall
import os
import pickle
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import nx_fairmod

from .datasets import load_network
from .timing import duration, header, in_turns, options, row, seconds

IMPORTS = "import networkx, igraph, scipy.sparse"
CALLS = {
    "FairFN": "fair_greedy_modularity_communities(G, 'country')",
    "Fair Leiden": "fair_leiden_communities(G, 'country', seed=0)",
}
ROSTER = Path(__file__).parents[1] / "examples" / "roster.csv"
RULES = [
    "--n-teams",
    "3",
    "--balance",
    "Gender",
    "--mean",
    "Reading",
    "--never-alone",
    "Support=Y",
]


def command(*arguments: object) -> str:
    """Return the program that runs ``nx-fairmod`` with these arguments."""
    given = list(map(str, arguments))
    return f"from nx_fairmod.cli import main; assert not main({given})"


def run(program: str, cache: str | None = None) -> None:
    """Run `program` in a new process, with an empty cache unless one is given."""
    # igraph imports matplotlib if it can, and a plain install does not have it.
    program = f"import sys; sys.modules['matplotlib'] = None; {program}"
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache or empty}
        python = [sys.executable, "-c", program]
        subprocess.run(python, env=environment, check=True, capture_output=True)


def compare(args: argparse.Namespace, title: str, cache: str | None) -> None:
    """Time each search on nba, against a process that only imports."""
    # pip gives every package its bytecode, which a checkout may lack.
    compileall.compile_dir(Path(nx_fairmod.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "nba.pickle")
        path.write_bytes(pickle.dumps(load_network("nba", "country", args.data)))
        load = f"import pickle; G = pickle.load(open({str(path)!r}, 'rb'))"
        programs = {f"`{IMPORTS}`": IMPORTS} | {
            name: f"{IMPORTS}, nx_fairmod; {load}; nx_fairmod.{call}"
            for name, call in CALLS.items()
        }
        programs["`nx-fairmod teams`, 24 pupils"] = command("teams", ROSTER, *RULES)
        programs["`nx-fairmod compile`"] = command("compile")
        runs = [partial(run, program, cache) for program in programs.values()]
        times = in_turns(runs, args.repeats)
    header(title, "Time", "Over the imports")
    for name, time in zip(programs, times, strict=True):
        row(name, duration(time), f"{time / times[0]:.1f}x")


def empty_cache(args: argparse.Namespace) -> None:
    """Time what a newcomer meets."""
    compare(args, "New process, empty cache", None)


def full_cache(args: argparse.Namespace) -> None:
    """Time the same after ``nx-fairmod compile``."""
    with tempfile.TemporaryDirectory() as cache:
        run(command("compile"), cache)
        compare(args, "New process, full cache", cache)


def other_promise(args: argparse.Namespace) -> None:
    """Time a promise's first use, after other promises have compiled the search."""
    folder = args.data / "networks" / "deezer_europe"
    files = folder / "edges.csv.gz", "--nodes", folder / "nodes.csv.gz"
    detect = partial(command, "detect", *files, "--attr", "gender")
    header("Flags", "Time")
    with tempfile.TemporaryDirectory() as cache:
        for flags in "--connected --max-size 9000", *["--min-neighbors 1"] * 2:
            time = seconds(partial(run, detect(*flags.split()), cache), 1)
            row(f"`{flags}`", duration(time))


def long_search(args: argparse.Namespace) -> None:
    """Time a small graph's long search against a large graph's, both compiling."""
    header("Fair Leiden, empty cache", "Processor time", "Over deezer_europe")
    times = []
    for name, attr in ("deezer_europe", "gender"), ("cora", "label"):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "graph.pickle")
            path.write_bytes(pickle.dumps(load_network(name, attr, args.data)))
            load = f"import pickle; G = pickle.load(open({str(path)!r}, 'rb'))"
            call = f"nx_fairmod.fair_leiden_communities(G, {attr!r}, seed=0)"
            program = partial(run, f"import nx_fairmod; {load}; {call}")
            times.append(seconds(program, 1, lambda: os.times().children_user))
        row(name, duration(times[-1]), f"{times[-1] / times[0]:.2f}x")


if __name__ == "__main__":
    parts = {
        f.__name__: f for f in (empty_cache, full_cache, other_promise, long_search)
    }
    arguments = options(__doc__, parts)
    for part in arguments.parts:
        parts[part](arguments)
