"""The search of the built manual, in real Chromium."""

import re
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import typer

from regions.cli.app import app, build
from tests.report.conftest import browser  # noqa: F401

ROOT = Path(__file__).parent.parent
# Types a query, and gives each section that is then listed: its address, and the words that are marked in it.
SEARCH = """async (query) => {
    const box = document.querySelector(".md-search__input");
    const meta = document.querySelector(".md-search-result__meta");
    box.focus();
    await new Promise((resolve, reject) => {
        new MutationObserver(resolve).observe(meta, { childList: true });
        setTimeout(() => reject(new Error(`The search does not answer ${query}`)), 10_000);
        box.value = query;
        box.dispatchEvent(new KeyboardEvent("keyup"));
    });
    // The list grows by a few pages whenever it is scrolled to its end.
    const list = document.querySelector(".md-search__scrollwrap");
    const pages = parseInt(meta.textContent) || 0;
    for (let turn = 0; turn < 200 && list.querySelectorAll(".md-search-result__item").length < pages; turn++) {
        list.scrollTop = turn % 2 ? 0 : list.scrollHeight;
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    }
    const marked = (link) => [...link.querySelectorAll("mark")].map((mark) => mark.textContent.replace(/[.:]$/, ""));
    return [...list.querySelectorAll("a")].map((link) => [link.pathname + link.hash, marked(link)]);
}"""


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):  # noqa: F811
    pytest.importorskip("material", reason="`make docs` installs MkDocs and its theme")
    site = tmp_path_factory.mktemp("site")
    # The Python reference has no flags, and takes most of a build's time.
    settings = f"INHERIT: {ROOT / 'mkdocs.yml'}\nexclude_docs: python-reference.md\nstrict: false"
    command = [sys.executable, "-m", "mkdocs", "build", "--config-file", "-", "--site-dir", site]
    done = subprocess.run(command, input=settings, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page = browser.new_page(viewport={"width": 1280, "height": 900})
            page.goto(f"http://127.0.0.1:{server.server_port}/index.html")
            page.click(".md-search__input")
            page.get_by_text("Type to start searching").wait_for()
            yield page
        finally:
            server.shutdown()


def sections_with(page, query, word):
    return {address for address, marked in page.evaluate(SEARCH, query) if word in marked}


def test_every_flag_is_found_under_each_command_that_takes_it(page):
    sections = {}
    for name in typer.main.get_command(app).commands:
        for parameter in build(name, with_help=True).params:
            if not getattr(parameter, "hidden", False):
                for flag in filter(re.compile("--").match, parameter.opts + parameter.secondary_opts):
                    sections.setdefault(flag, set()).add(f"/command-reference.html#regions-{name}")
    assert "--as-of" in sections and "--no-contiguous" in sections
    for flag, expected in sections.items():
        assert sections_with(page, flag, flag) >= expected, flag


@pytest.mark.parametrize(
    ("query", "word", "section"),
    [
        ("--as-of", "--as-of", "/as-of.html"),
        ("as-of", "--as-of", "/as-of.html"),
        ("--max-mov", "--max-moves", "/planning.html#the-least-change"),
        ("optimise --from", "--from", "/planning.html#updating-a-result"),
        ("transpose", "transpose", "/command-reference.html#regions-import"),
        ("hot-spot", "spot", "/commands.html#regions-propose"),
    ],
)
def test_a_flag_may_be_typed_in_part_and_other_words_are_still_found(page, query, word, section):
    assert section in sections_with(page, query, word)
