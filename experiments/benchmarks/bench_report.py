"""What the pictures and the page cost, and how soon the page answers.

Name the countries for the page (default: nl2018 3000 30000); a number stands for a synthetic one with that many areas.
It needs Playwright, and Chromium on PATH.
"""

import argparse
import shutil
import statistics
import tempfile
import time
from pathlib import Path

import regions
import regions.report
from data.synthetic import country
from experiments.shared.common import dutch, network
from experiments.shared.table import header, row

FILES = {"pareto.png": "plot_front", "map.png": "plot_choices", "report.html": "write_report"}
# Milliseconds from each of nine actions to the frame that shows it.
WAITS = """async (kind) => {
    const report = await loaded, { map } = report.atlas, box = () => map.canvas.getBoundingClientRect();
    const fire = (id, type) => byId(id).dispatchEvent(new Event(type));
    const actions = {
        choose(k) {
            byId("slider").value = Math.round((k / 9) * byId("slider").max);
            fire("slider", "input");
        },
        edit(k) {
            byId("target").value = NEW;
            fire("target", "change");
            const [x, y] = map.geometry.place(report.divisions.byPopulation[k], map.sight).map((at) => at / map.ratio);
            map.canvas.dispatchEvent(new MouseEvent("click", { clientX: box().left + x, clientY: box().top + y }));
        },
    };
    const waits = [];
    for (let k = 0; k < 9; k++) {
        await new Promise((resume) => setTimeout(resume, 2 * PAUSE));
        const began = performance.now();
        actions[kind](k);
        await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
        waits.push(performance.now() - began);
    }
    return waits;
}"""


def spent(function, *arguments):
    began = time.process_time()
    function(*arguments)
    return time.process_time() - began


def drawing():
    """Processor seconds for each file, and the page's MB."""
    front = regions.pareto_front(dutch("2020-03-10"), effort=0.3, threads=1, like=True)
    _ = front.savings  # the summary needs these too
    with tempfile.TemporaryDirectory() as folder:
        seconds = [spent(getattr(regions.report, name), front, Path(folder) / file) for file, name in FILES.items()]
        return seconds, (Path(folder) / "report.html").stat().st_size / 1e6


def answering(browser, name, folder):
    """The page's MB and seconds to open; the median ms to choose another division, and to move an area."""
    if name.isdigit():
        made = country(int(name), 1)
        problem = regions.Problem(made, regions.Outbreak.from_cases(made.cases.last))
    else:
        problem = regions.Problem(network(name), regions.Outbreak.even(1000))
    regions.report.write_report(regions.pareto_front(problem, effort=0.1), path := Path(folder) / "report.html")
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.goto(path.as_uri())
    opening = page.evaluate("async () => (await loaded, performance.now() / 1000)")
    choosing = page.evaluate(WAITS, "choose")
    page.locator("#benchmarks button").nth(2).click()
    page.click("#edit")
    editing = page.evaluate(WAITS, "edit")
    assert page.evaluate("async () => (await loaded).chosen.moved.length") > 0
    page.close()
    return path.stat().st_size / 1e6, opening, statistics.median(choosing), statistics.median(editing)


if __name__ == "__main__":
    from playwright.sync_api import sync_playwright

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("countries", nargs="*", default=["nl2018", "3000", "30000"])
    countries = parser.parse_args().countries

    header("nl2018, processor s", *FILES, "together", "page MB")
    seconds, size = drawing()
    row("", *(f"{part:.2f}" for part in (*seconds, sum(seconds), size)))

    header("country", "page MB", "opens, s", "another division, ms", "an edit, ms")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        for name in countries:
            size, opening, choosing, editing = answering(browser, name, folder)
            row(name, f"{size:.2f}", f"{opening:.1f}", f"{choosing:.0f}", f"{editing:.0f}")
