"""The one way to solve an integer program: checked, bounded and interruptible."""

import pickle
import subprocess
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._kernels.structures.arrays import Floats, Ints

#: A sparse matrix, and the least and the greatest value of each of its rows.
Rows = tuple[Any, Any, Any]

#: HiGHS, which SciPy calls, does not notice Ctrl-C. So a program runs in this process
#: only if it is small, and only briefly. Then it starts again in a process that can be
#: killed. The solver is deterministic, so the answer is the same in both.
_SMALL_ENTRIES, _BRIEF_SECONDS = 30_000, 0.7
_CHILD = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from scipy.optimize import milp
result = milp(**pickle.load(sys.stdin.buffer))
sys.stdout.buffer.write(pickle.dumps((result.status, result.x)))
"""
#: The statuses of `milp`.
_OPTIMAL, _INFEASIBLE = 0, 2
_TOLERANCE = 1e-6


class Infeasible(Exception):
    """It is proved that there is no solution."""


class IntegerSolution(NamedTuple):
    """Whole numbers that meet every constraint."""

    x: Ints
    #: Whether their cost is proved to be within the gap that was allowed.
    optimal: bool


def solve_integer_program(
    cost: Floats,
    constraints: Sequence[Rows],
    *,
    max_nodes: int,
    upper: Any = np.inf,
    gap: float = 0.0,
    max_seconds: float = np.inf,
    presolve: bool = True,
) -> IntegerSolution | None:
    """Minimise ``cost @ x`` over whole numbers from 0 to `upper`.

    Returns None if branch and bound decides nothing in `max_nodes` nodes, and raises
    `Infeasible` on a proof. Pass `max_seconds` only where None leads to an error, or
    else a seed would not repeat.
    """
    from scipy.optimize import milp

    options = {"node_limit": max_nodes, "mip_rel_gap": gap, "time_limit": max_seconds}
    options["presolve"] = presolve
    program = {"c": cost, "constraints": list(constraints), "bounds": (0, upper)}
    program |= {"integrality": 1, "options": options}
    status, x = None, None
    if sum(matrix.nnz for matrix, _, _ in constraints) <= _SMALL_ENTRIES:
        brief = options | {"time_limit": min(_BRIEF_SECONDS, max_seconds)}
        result = milp(**program | {"options": brief})
        if "Time limit" not in result.message or max_seconds <= _BRIEF_SECONDS:
            status, x = result.status, result.x
    if status is None:
        status, x = _solve_in_child(program)
    if status == _INFEASIBLE:
        raise Infeasible
    if x is None or not _is_feasible(x := x.round(), constraints, upper):
        return None
    return IntegerSolution(x.astype(np.int64), status == _OPTIMAL)


def _solve_in_child(program: dict[str, Any]) -> tuple[int, Any]:
    """Return the status and the solution. `subprocess.run` kills it on Ctrl-C."""
    child = subprocess.run(
        [sys.executable, "-I", "-c", _CHILD],
        input=pickle.dumps(sys.path) + pickle.dumps(program),
        capture_output=True,
    )
    if child.returncode:
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise RuntimeError(
            f"SciPy's integer solver ended with status {child.returncode}: {cause}"
        )
    # HiGHS may print a line of its own first.
    answer: tuple[int, Any] = pickle.loads(child.stdout[child.stdout.index(b"\x80") :])
    return answer


def _is_feasible(x: Floats, constraints: Sequence[Rows], upper: Any) -> bool:
    ranges = [(matrix @ x, low, high) for matrix, low, high in constraints]
    return all(
        np.all((low - _TOLERANCE <= values) & (values <= high + _TOLERANCE))
        for values, low, high in [(x, 0, upper), *ranges]
    )
