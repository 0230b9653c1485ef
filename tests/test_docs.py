"""The manual's examples run, page by page, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from regions.io.download.datasets import archived

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTEBOOK = ROOT / "docs" / "provinces.ipynb"
DOWNLOADS = re.compile("|".join(archived()))


def examples(page, downloaded):
    """A page's examples that name a downloadable data set, or the others."""
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    return [(language, code) for language, code in blocks if bool(DOWNLOADS.search(code)) == downloaded]


def pages_with_examples(downloaded):
    pages = [page for page in PAGES if examples(page, downloaded)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.stem)


def run(blocks, folder):
    """As a reader would in the root of a clone, who has nothing else."""
    for name in ("example", "messy"):
        shutil.copytree(ROOT / "data" / name, folder / "data" / name)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    environment.pop("REGIONS_DATA", None)
    for language, code in blocks:
        command = ["bash", "-eo", "pipefail", "-c", code] if language == "sh" else [sys.executable, "-c", code]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, f"{code}\n{done.stderr}"


@pages_with_examples(downloaded=False)
def test_examples_on_shipped_data_run(page, tmp_path):
    run(examples(page, downloaded=False), tmp_path)


@pages_with_examples(downloaded=True)
@pytest.mark.usefixtures("data")  # its mirror stands in for the host
def test_examples_on_downloaded_data_run(page, tmp_path):
    run(examples(page, downloaded=True), tmp_path)


def test_the_python_examples_pass_a_type_check(tmp_path):
    for page in PAGES:
        blocks = [code for language, code in examples(page, False) + examples(page, True) if language == "python"]
        for number, code in enumerate(blocks, 1):
            # A reader's script need not annotate its functions. Said in each file, that keeps the lint's cache valid.
            code += "# mypy: allow-untyped-defs, check-untyped-defs\n"
            (tmp_path / f"{page.stem.replace('-', '_')}_example_{number}.py").write_text(code, encoding="utf-8")
    done = subprocess.run([sys.executable, "-m", "mypy", *tmp_path.iterdir()], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_readme_starts_with_the_download_pages_example():
    """So they are tested, without running twice."""
    readme = PAGES[0].read_text(encoding="utf-8")
    commands = re.findall(r"^regions (?:download|run) nl2018", readme, re.M)
    _, tested = examples(ROOT / "docs" / "download.md", downloaded=True)[0]
    assert commands == tested.replace(" --out out", "").splitlines()


def test_no_users_page_needs_the_developers_data():
    mentions = [page.name for page in [*PAGES, NOTEBOOK] if "REGIONS_DATA" in page.read_text(encoding="utf-8")]
    assert mentions == ["development.md"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_resolve(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings], anchor


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def tables_and_pictures(notebook):
    shown = [kind for output in outputs(notebook) for kind in output.get("data", ())]
    return shown.count("text/html"), shown.count("image/png")


@pytest.mark.usefixtures("data")
def test_the_notebook_runs_and_shows_tables_and_pictures(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    assert tables_and_pictures(notebook) == (3, 2)


def test_the_notebook_is_stored_with_its_outputs_and_nothing_of_the_machine():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    assert tables_and_pictures(notebook) == (3, 2), "run experiments/studies/store_notebook.py"
    assert all(cell.outputs and not cell.metadata for cell in notebook.cells if cell.cell_type == "code")
    assert not any(output.get("name") == "stderr" for output in outputs(notebook))
    texts = [output.get("text") or output.data["text/plain"] for output in outputs(notebook)]
    assert not re.search(r"(?<!\w)/\w+/", "\n".join(texts))
    assert NOTEBOOK.stat().st_size < 200_000


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in (ROOT / "docs").iterdir() if f"(docs/{page.name})" not in readme] == []
