import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from nx_fairmod._kernels.runtime import jit

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _compiled_by_default():
    """Test the path that real graphs take, however small the test's graph is."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jit, "SMALL_GRAPH", -1)
        yield


@pytest.fixture
def uncompiled(monkeypatch):
    """Run kernels as Python, for tests of more rules than are worth compiling."""
    monkeypatch.setattr(jit, "SMALL_GRAPH", float("inf"))
    monkeypatch.setattr(jit, "PATIENCE", float("inf"))


@pytest.fixture
def without_search(monkeypatch):
    """Leave the request to the proofs, which a lucky search would hide."""
    monkeypatch.setattr("nx_fairmod._solve.run.run_searches", lambda *_: [])


@pytest.fixture
def without_enumeration(monkeypatch):
    """Leave the request to the search, for which enumeration would cover."""
    monkeypatch.setattr("nx_fairmod._exact.last_resort.MOST_NODES", 0)


@pytest.fixture(scope="session")
def data():
    """The folder of real data sets, which a user's clone does not have."""
    folder = Path(__file__).resolve().parents[1] / "data"
    if not folder.is_dir():
        pytest.skip("the real data sets are not in the folder data")
    return folder


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. Playwright holds an event loop, so no other module sees it."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("there is no chromium on PATH")
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=["--disable-gpu", "--disable-quic"]
        )


@pytest.fixture
def open_page(browser, tmp_path):
    """Open HTML from a file, in a window `width` pixels wide, as a Playwright page.

    The test fails if the page loads anything else, opens a dialog, logs an error or
    is wider than its window.
    """
    context, faults = browser.new_context(offline=True), []

    def open_page(html, width=1000):
        file = tmp_path / f"page{len(context.pages)}.html"
        file.write_text(html, "utf-8")
        page, url = context.new_page(), file.as_uri()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("request", lambda got: got.url == url or faults.append(got.url))
        page.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
        page.on("console", lambda log: log.type != "error" or faults.append(log.text))
        page.goto(url)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    yield open_page
    context.close()
    assert not faults


def pytest_itemcollected(item):
    if item.path.parent.name == "benchmarks":
        item.add_marker("benchmarks")
