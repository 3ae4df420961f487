from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from nx_fairmod._kernels import jit

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _compiled_by_default():
    """Test the path that real graphs take, however small the test's graph is."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jit, "SMALL_GRAPH", -1)
        yield


@pytest.fixture(scope="session")
def data():
    """The folder of real data sets, which a user's clone does not have."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data sets are not beside this checkout")
    return folder
