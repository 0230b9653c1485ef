"""report.html: one file that works offline. Its markup, style and scripts are in assets/."""

from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from regions import __version__
from regions.io.output import format_of, write_text
from regions.report.brief import words
from regions.report.drawing.style import footer
from regions.report.maps.canvas import base_map
from regions.report.page import payload, sections
from regions.report.page.opening import opening
from regions.search.front import Front

SCRIPTS = (
    *("format", "focus", "unpack", "model", "burden", "colouring", "divisions", "draft", "geometry", "magnify", "map"),
    *("naming", "navigation", "shading", "atlas", "plot", "slider", "losing", "tables", "finder", "csv", "downloads"),
    *("commands", "loading", "shelf", "keeping", "editor", "app"),
)
COMPLIANCE_LEVELS, SUBSTITUTION_LEVELS = (1.0, 0.95, 0.9, 0.8, 0.75, 0.5), (0.0, 0.25, 0.5, 0.75, 1.0)


def write_report(
    front: Front, path: str | Path, *, compliance: float | None = None, substitution: float | None = None
) -> None:
    """Write the interactive report on a front, with its editor.

    Parameters
    ----------
    front : Front
        What `pareto_front` or `read_front` gave.
    path : str or path
        The file to write. Any ending but `.html` or `.htm` is refused.
    compliance : float, optional
        The share of travel between regions that stops. If it is not the problem's own, the report opens with those
        figures beside the front's.
    substitution : float, optional
        The share of the blocked contacts that is made at home, likewise.

    Examples
    --------
    >>> flows, centres = [[0, 25, 5], [5, 0, 9], [30, 2, 0]], [(5, 52), (5.2, 52), (5.1, 52.1)]
    >>> towns = regions.Network("abc", [900, 400, 700], flows, centres=centres)
    >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
    >>> write_report(regions.pareto_front(problem), "report.html", compliance=0.8)
    """
    format_of(path, ["html", "htm"], "the report")
    problem, network = front.problem, front.problem.network
    what_if = problem.with_leaks(compliance, substitution)
    base_map(network)  # warns of what the map lacks
    page = files("regions.report.page") / "assets"
    text = Template((page / "report.html").read_text("utf-8")).substitute(
        title=escape(words.title(problem)),
        opening=opening(front),
        terms=sections.terms(front),
        compliances=_options(
            sorted({*COMPLIANCE_LEVELS, problem.compliance, what_if.compliance}, reverse=True), what_if.compliance
        ),
        substitutions=_options(
            sorted({*SUBSTITUTION_LEVELS, problem.substitution, what_if.substitution}), what_if.substitution
        ),
        compliance=_level(what_if.compliance),
        substitution=_level(what_if.substitution),
        strict="strict" if what_if is problem else "",
        rivals=sections.rivals(front),
        doubts=sections.doubts(front),
        benchmarks=sections.benchmarks(front, what_if),
        unmeasured=sections.unmeasured(network),
        assumptions=sections.assumptions(front),
        limits=sections.limits(front),
        credit=escape(footer(network)),
        version=__version__,
        style=(page / "report.css").read_text("utf-8"),
        script="\n".join((page / f"{name}.js").read_text("utf-8") for name in SCRIPTS),
        fingerprint=payload.fingerprint(front),
        run=payload.of_run(front),
        **payload.of_network(network),
    )
    write_text(path, text)


def _level(share: float) -> str:
    return f"{100 * share:.10g}%"


def _options(levels: list[float], chosen: float) -> str:
    return "".join(f'<option value="{x!r}"{" selected" if x == chosen else ""}>{_level(x)}</option>' for x in levels)
