import os
import shutil

import pytest

from motiflow.report.page import write_report
from report.runs import planted_network, run_stages
from support import IN_CI

PROGRAMS = {"chromium": ["chromium", "chromium-browser"], "firefox": ["firefox-esr", "firefox"]}
QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def planted(tmp_path_factory):
    """A run with findings of every kind."""
    folder = tmp_path_factory.mktemp("planted")
    return run_stages(folder, planted_network(), replicates=60, parts_test=True)


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    name = os.environ.get("MOTIFLOW_BROWSER", "chromium")
    program = next(filter(None, map(shutil.which, PROGRAMS[name])), None)
    if program is None:
        (pytest.fail if IN_CI else pytest.skip)(f"there is no {name} on PATH")
    # Playwright 1.60 drives Firefox 153 by this channel. 1.66 sends a command that it lacks.
    options = {"channel": "moz-firefox"} if name == "firefox" else {"args": QUIET_BROWSER}
    with playwright.sync_playwright() as driver:
        launched = getattr(driver, name).launch(executable_path=program, **options)
        yield launched
        launched.close()


@pytest.fixture
def open_report(browser, tmp_path):
    """Write a folder's report and open it offline. An error or a request fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1400, "height": 900})
    trouble = []

    def opened(folder, view="", **names):
        path = tmp_path / "report.html"
        write_report(folder, path, **names)
        page = context.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda r: r.url.startswith(path.as_uri()) or trouble.append(r))
        page.goto(path.as_uri() + view)
        page.wait_for_selector("#matches[aria-busy=false], body:not(:has(#cards))")
        return page

    yield opened
    context.close()
    assert trouble == []
