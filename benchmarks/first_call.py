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
from statistics import median

import nx_fairmod

from .datasets import load_network
from .timing import duration, header, options, row, seconds

IMPORTS = "import networkx, igraph, scipy.sparse"
ROSTER = Path(__file__).parents[1] / "examples" / "roster.csv"
RULES = "--n-teams", 3, "--balance", "Gender", "--mean", "Reading"
RULES += "--never-alone", "Support=Y"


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


def processor_time() -> float:
    """Return the seconds that all finished child processes have used."""
    return os.times().children_user + os.times().children_system


def programs(data: Path, folder: Path) -> dict[str, str]:
    """Return by name the programs to time, whose inputs are kept in `folder`."""
    path, cora = folder / "nba.pickle", data / "networks" / "cora"
    path.write_bytes(pickle.dumps(load_network("nba", "country", data)))
    start = f"{IMPORTS}, pickle, nx_fairmod as fm"
    nba = f"pickle.load(open({str(path)!r}, 'rb')), 'country'"
    karate = "networkx.karate_club_graph(), 'club', seed=0"
    files = cora / "edges.csv.gz", "--nodes", cora / "nodes.csv.gz"
    detect = partial(command, "detect", *files, "--attr", "label")
    return {
        "Fair Leiden on karate": f"{start}; fm.fair_leiden_communities({karate})",
        "FairFN on nba": f"{start}; fm.fair_greedy_modularity_communities({nba})",
        "Fair Leiden on nba": f"{start}; fm.fair_leiden_communities({nba}, seed=0)",
        "`nx-fairmod teams`, 24 pupils": command("teams", ROSTER, *RULES),
        "`nx-fairmod detect` on cora": detect(),
        "The same with `--connected`": detect("--connected"),
        "`nx-fairmod compile`": command("compile"),
    }


def first_calls(args: argparse.Namespace) -> None:
    """Time each program before and after ``nx-fairmod compile``, over the imports."""
    # pip gives every package its bytecode, which a checkout may lack.
    compileall.compile_dir(Path(nx_fairmod.__file__).parent, quiet=1)
    header("New process", "Empty cache", "Over the imports", "Full cache")
    with tempfile.TemporaryDirectory() as folder:
        run(command("compile"), folder)
        for name, program in programs(args.data, Path(folder)).items():
            # The machine's speed drifts, so the imports are timed before and after.
            calls = [(IMPORTS,), (program,), (IMPORTS,), (program, folder)]
            rounds = [
                [seconds(partial(run, *call), 1, processor_time) for call in calls]
                for _ in range(args.repeats)
            ]
            before, empty, after, full = zip(*rounds, strict=True)
            ratio = median(empty) / median(before + after)
            row(name, duration(median(empty)), f"{ratio:.1f}x", duration(median(full)))


if __name__ == "__main__":
    first_calls(options(__doc__, []))
