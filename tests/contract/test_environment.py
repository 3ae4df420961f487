"""Calls from several threads, and an install that nothing may write to."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import nx_fairmod as fm
from tests.strategies import GRAPH_CLASSES

from .calls import CAVEATS, answers, sample

pytestmark = CAVEATS

FIRST_CALLS_AT_ONCE = """
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from nx_fairmod._kernels.runtime import cache, jit
from nx_fairmod._kernels.tiny import double

assert Path(jit.__file__).is_relative_to(Path.cwd())
compiled = []
cache.log.info = lambda *message: compiled.append(message)
run = jit.Runner(jit.SMALL_GRAPH + 1)
with ThreadPoolExecutor(4) as pool:
    assert list(pool.map(run, [double] * 4, range(4))) == [0, 2, 4, 6]
print(len(compiled), cache.holds(double))
"""


def test_threads_that_share_graphs_get_the_serial_answers():
    graphs = [sample(kind) for kind in GRAPH_CLASSES]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(answers, graphs * 2))
    assert found == list(map(answers, graphs)) * 2


@pytest.fixture
def package(tmp_path):
    """A copy of the package, as if installed in `tmp_path`, with one quick kernel."""
    package, caches = tmp_path / "nx_fairmod", shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(fm.__file__).parent, package, ignore=caches)
    (package / "_kernels/tiny.py").write_text("def double(x):\n    return 2 * x\n")
    return package


def test_the_cache_stays_with_the_install_but_out_of_the_package(package):
    installed, site = set(package.rglob("*")), package.parent
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], os.devnull)
    printed = subprocess.check_output(
        [sys.executable, "-B", "-c", FIRST_CALLS_AT_ONCE],
        cwd=site,
        env={**os.environ, **homes, "NUMBA_CACHE_DIR": ""},
    )
    assert printed.split() == [b"1", b"True"]
    assert set(package.rglob("*")) == installed


@pytest.mark.usefixtures("package")
def test_kernels_compile_with_or_without_a_cache_folder(tmp_path):
    # Root ignores permissions, but nobody can make a folder where a file is.
    blocked = tmp_path / "__pycache__"
    blocked.touch()

    def run(cache):
        homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], str(blocked))
        return subprocess.check_output(
            [sys.executable, "-c", FIRST_CALLS_AT_ONCE],
            cwd=tmp_path,
            env={**os.environ, **homes, "NUMBA_CACHE_DIR": str(cache)},
            text=True,
        ).split()

    assert run(blocked) == ["1", "False"]
    assert run(tmp_path / "cache") == ["1", "True"]
