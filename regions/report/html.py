"""report.html: one file that works offline. Its markup, style and scripts are in page/."""

import base64
import gzip
import re
from collections.abc import Iterable
from html import escape
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from string import Template

from regions import __version__
from regions.errors import check_number
from regions.io.output import write_text
from regions.report import payload
from regions.report.canvas import base_map
from regions.report.style import footer
from regions.report.wording import benchmark_label, people, rivals, scenario, travel_kept
from regions.search.front import Front
from regions.wording import counted

SCRIPTS = ("format.js", "model.js", "colouring.js", "map.js", "plot.js", "tables.js", "downloads.js", "app.js")
COMPLIANCE_LEVELS = (1.0, 0.95, 0.9, 0.75, 0.5)
LIMITS = (
    "These figures come from a model. They are meant for comparing divisions, not as a forecast.",
    "The start is uncertain, most of all the number of untested infections. The command “regions sensitivity” "
    "tries other values.",
    "Travel is the same every day. A blocked trip does not happen: it is not moved to another place.",
    "Nothing else changes over the horizon: no other measures, no change in behaviour, no infections from abroad. "
    "Everybody in an area is alike, and chance plays no part.",
    "Every trip and every infection counts the same. The cost and the legality of enforcing a border are not counted.",
)


def write_report(front: Front, path: str | Path, *, compliance: float = 1.0) -> None:
    """The interactive report. With `compliance` below 1 it opens with the figures for leaky borders shown too."""
    check_number("compliance", compliance, 0, 1)
    problem, network = front.problem, front.problem.network
    page = files("regions.report") / "page"
    library, licence = _plotly()
    alerts = ["Synthetic data: this is not a real country or outbreak."] * network.synthetic
    alerts += ["The search was stopped early; a full one may find better divisions."] * (not front.complete)
    size = f"{counted(len(network), 'area')}, {network.population.sum():,.0f} inhabitants."
    text = Template((page / "report.html").read_text("utf-8")).substitute(
        title=escape(f"Lockdown regions{': ' + network.title if network.title else ''}"),
        summary=escape(f"{size} {scenario(problem)}"),
        alerts=_each("p", alerts),
        findings=_findings(front),
        levels="".join(
            f'<option value="{level!r}"{" selected" * (level == compliance)}>{100 * level:.10g}%</option>'
            for level in sorted({*COMPLIANCE_LEVELS, float(compliance)}, reverse=True)
        ),
        benchmarks=_benchmarks(front, compliance),
        level=f"{100 * compliance:.10g}%",
        strict="strict" * (compliance == 1),
        assumptions=_each("li", _assumptions(front)),
        limits=_each("li", [_optimality(front), *LIMITS]),
        credit=escape(footer(network)),
        version=__version__,
        style=(page / "report.css").read_text("utf-8"),
        script="\n".join((page / name).read_text("utf-8") for name in SCRIPTS),
        licence=escape(licence, quote=False),
        plotly=_packed(library),
        data=_packed(payload.describe(front, base_map(network), compliance)),
        memberships=_packed(payload.memberships(front)),
        geometries=_packed(payload.geometries(network)),
    )
    write_text(path, text)


def _plotly() -> tuple[bytes, str]:
    """plotly.js as the Python package ships it, and its notice and licence."""
    package = distribution("plotly")
    library = Path(str(package.locate_file("plotly/package_data/plotly.min.js"))).read_bytes()
    terms = package.read_text("licenses/LICENSE.txt") or package.read_text("LICENSE.txt") or ""
    notice = re.match(rb"\s*/\*.*?\*/", library, re.DOTALL)
    return library, f"{notice[0].decode() if notice else ''}\n{terms}"


def _packed(content: bytes) -> str:
    # A low level, since every run waits for this. Base64 also keeps users' text out of the markup.
    return base64.b64encode(gzip.compress(content, compresslevel=3, mtime=0)).decode()


def _each(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def _findings(front: Front) -> str:
    """What the front offers against each existing division, with buttons that show it."""
    cards = []
    for benchmark in rivals(front):
        offer, position = front.offer(benchmark), len(front) + front.benchmarks.index(benchmark)
        buttons = [f'<button data-choose="{position}">Show it</button>'] + [
            f'<button data-choose="{front.points.index(answer)}" data-compare="{position}">{words}</button>'
            for words, answer in [("Fewer infections", offer.same_travel), ("More travel", offer.same_infections)]
            if answer is not None
        ]
        label = escape(benchmark_label(front.problem.network, benchmark.name))
        cards.append(
            f"<li><h3>{label} <small>{counted(benchmark.regions, 'region')}</small></h3><p>The front offers "
            + re.sub(r"([\d.]+% \w+ \w+)", r"<strong>\1</strong>", escape(str(offer)))
            + f'.</p><div class="buttons">{"".join(buttons)}</div></li>'
        )
    return "".join(cards)


def _benchmarks(front: Front, compliance: float) -> str:
    problem, rows = front.problem, []
    for position, strict in enumerate(front.benchmarks, len(front)):
        leaky = strict if compliance == 1 else problem.evaluate(strict.division, compliance=compliance)
        rows.append(
            f'<tr data-division="{position}"><th scope="row"><button class="link" data-choose="{position}">'
            f"{escape(benchmark_label(problem.network, strict.name))}</button></th><td>{strict.regions:,}</td>"
            f"<td>{travel_kept(problem, strict):.1%}</td><td>{people(strict.infections)}</td>"
            f'<td class="leaky">{travel_kept(problem, leaky):.1%}</td><td class="leaky">{people(leaky.infections)}</td>'
            f'<td class="words">{escape(str(front.offer(strict)))}</td></tr>'
        )
    return "".join(rows)


def _assumptions(front: Front) -> list[str]:
    problem, parameters = front.problem, front.problem.parameters
    rules = [] if front.constraints is None else front.constraints.describe()
    return [
        "Travel inside a region is free, and travel between regions stops. Travel kept counts movements between "
        f"areas: {problem.open.movements:,.0f} in {counted(problem.horizon, 'day')} without restrictions.",
        f"At the start {people(problem.state.active.sum())} people are exposed or infectious. "
        "Infections are the new ones from then on, tested or not.",
        "The model is SEI2R2 (Gösgens et al. 2021). Without restrictions its reproduction number is "
        f"{problem.open.reproduction_number:.3g}; the latent period is {parameters.latent_days:g} days and the "
        f"infectious period {parameters.infectious_days:g}.",
        f"{parameters.tested_fraction:.1%} of infectious people are tested, and then do not travel. Of "
        f"{parameters.contacts:g} contacts a day, {parameters.local_fraction:.1%} are in the home area and the rest "
        f"come with travel; a contact infects with probability {problem.rates.transmission_probability:.3g}.",
        f"Constraints on the front's divisions: {'; '.join(rules)}. Benchmarks need not meet them."
        if rules
        else "There are no constraints on the regions: one may lie in several pieces.",
        *front.notes,
    ]


def _optimality(front: Front) -> str:
    found = "are proven optimal" if front.proven else "are the best that the search found, not proven optimal"
    return f"The front's divisions {found}. They were chosen for borders that do not leak."
