"""report.html in real Chromium. A test that visits it also fails on a console error, a dialog or a network request."""

import os
import shutil
from pathlib import Path

import pytest

from regions.report import write_report

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
FLAGS += ["--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    absent = pytest.fail if os.environ.get("CI") else pytest.skip
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        absent("Chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def visit(browser, tmp_path):
    faults, pages = [], []

    def open_report(front, fragment="", leaks=None, script="", **device):
        """`front` may also be the path of a report. The `script` runs before the page's own."""
        path = front
        if not isinstance(front, Path):
            write_report(front, path := tmp_path / "report.html", **leaks or {})
        pages.append(page := browser.new_page(**{"viewport": {"width": 1280, "height": 1400}, **device}))
        page.add_init_script(script)
        page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append("dialog"), dialog.dismiss()))
        page.on("request", lambda r: r.url.startswith((path.as_uri(), "blob:", "data:")) or faults.append(r.url))
        page.goto(path.as_uri() + fragment)
        page.wait_for_selector("body.ready")
        return page

    yield open_report
    for page in pages:
        page.close()
    assert faults == []
