"""A MkDocs hook that fills the two reference pages from the code, so that no name or option is listed by hand."""

import html
import re
from importlib import import_module
from pathlib import Path

import typer

from regions.cli.app import app, build
from regions.cli.headings import sections

DOCS = Path(__file__).parent.parent / "docs"
PUBLIC = ("regions", "regions.report", "regions.fitting")


def on_page_markdown(markdown, page, **_):
    generate = {"command-reference.md": commands, "python-reference.md": python}.get(page.file.src_uri)
    if not generate:
        return markdown
    page.meta["search"] = {"boost": 0.3}  # a search should first find the page that explains
    return "\n\n".join([markdown, *generate()])


def commands():
    for name in typer.main.get_command(app).commands:
        command = build(name, with_help=True)
        context = typer.Context(command, info_name=f"regions {name}")
        yield f"## `regions {name}`"
        yield as_markdown(command.help)
        yield f"```text\nregions {name} {' '.join(command.collect_usage_pieces(context))}\n```"
        for heading, records in sections(command, context).items():
            if rows := [f"| `{usage}` | {as_markdown(meaning)} |" for usage, meaning in records if usage != "--help"]:
                yield "\n".join([f"| {heading} | meaning |", "|---|---|", *rows])
        if command.epilog:
            yield "```text\n" + command.epilog.replace("\b\n", "") + "\n```"


def as_markdown(text):
    """Help is plain text, in which *, < and | stand for themselves."""
    text = html.escape(text, quote=False).replace("*", "&#42;").replace("|", "&#124;")
    return re.sub(r"`[^`]*`|--[a-z][a-z-]*", lambda code: f"`{html.unescape(code[0]).strip('`')}`", text)


def python():
    for module in PUBLIC:
        yield f"## `{module}`"
        yield from (f"::: {module}.{name}" for name in sorted(import_module(module).__all__, key=str.lower))
    yield "## Other names in this manual"
    yield from (f"::: {path}" for path in sorted(deep_paths()))


def deep_paths():
    """The names that a page imports from a module that is not in `PUBLIC`, or gives with such a module's path."""
    text = "\n".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
    imports = re.findall(r"^from (regions[\w.]+) import ([\w, ]+)", text, re.M)
    named = [(module, name.strip()) for module, names in imports for name in names.split(",")]
    named += re.findall(r"`(regions(?:\.[a-z_0-9]+)+)\.(\w+)[`(]", text)
    return {f"{module}.{name}" for module, name in named if module not in PUBLIC}
