"""The run of the property tests with bounds checking really checks bounds."""

import os

import numpy as np
import pytest

from nx_fairmod._kernels.runtime import jit


@jit.jitable
def helper(values, index):
    return values[index]


def kernel(values, index):
    return helper(values, index)


@pytest.mark.skipif(
    os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="needs NUMBA_BOUNDSCHECK=1"
)
def test_an_overrun_in_a_compiled_helper_raises():
    with pytest.raises(IndexError, match=r"^index is out of bounds$"):
        jit.Runner(jit.SMALL_GRAPH + 1)(kernel, np.zeros(4)[:3], 3)
