"""MkDocs hooks that add what lies outside docs/*.md: the README, the pictures and the stored notebook.

The pages link to each other as files of the repository, so that they can be read without the site.
"""

import base64
import json
import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parent.parent
NOTEBOOK = "docs/provinces.ipynb"
MESSY = "data/messy/README.md"
# The page on the site, by the file in the repository that it is made from.
PAGES = {"README.md": "index.md", MESSY: "messy.md", NOTEBOOK: "provinces.md"}
CODE = re.compile(r"(^```.*?^```|`[^`]+`)", re.M | re.S)
LINK = re.compile(r'(\]\(|<img src=")(?!\w+:)([^)"#]+)')


def on_files(files, config):
    def add(name, **source):
        files.append(File.generated(config, name, **source))

    add("style.css", abs_src_path=str(ROOT / ".mkdocs" / "style.css"))
    for picture in (ROOT / "figures").iterdir():
        add(f"figures/{picture.name}", abs_src_path=str(picture))
    for source in ("README.md", MESSY):
        add(PAGES[source], abs_src_path=str(ROOT / source))
    text, pictures = stored_notebook()
    add(PAGES[NOTEBOOK], content=text)
    for name, picture in pictures.items():
        add(name, content=picture)
    return files


def on_page_markdown(markdown, page, **_):
    sources = {name: source for source, name in PAGES.items()}
    folder = posixpath.dirname(sources.get(page.file.src_uri, f"docs/{page.file.src_uri}"))

    def relink(match):
        path = posixpath.normpath(posixpath.join(folder, match[2]))
        return match[1] + PAGES.get(path, path.removeprefix("docs/"))

    def prose(text):
        # Two of γ* in a paragraph would set what lies between them in italics.
        text = re.sub(r"γ\*(?!\*(?!\*))", "γ&#42;", text)
        return LINK.sub(relink, text)

    def code(text):
        # GitHub needs a table's | escaped even in code, where Python-Markdown would show the backslash.
        return text if text.startswith("```") else text.replace(r"\|", "|")

    return "".join(code(part) if index % 2 else prose(part) for index, part in enumerate(CODE.split(markdown)))


def stored_notebook():
    """The notebook as Markdown, and its pictures by file name. Nothing is run, and no script is needed to show it."""
    blocks, pictures = [], {}
    for cell in json.loads((ROOT / NOTEBOOK).read_text(encoding="utf-8"))["cells"]:
        source = "".join(cell["source"])
        blocks.append(f"```python\n{source}\n```" if cell["cell_type"] == "code" else source)
        for output in cell.get("outputs", ()):
            shown = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
            if "image/png" in shown:
                name = f"figures/notebook_{len(pictures) + 1}.png"
                pictures[name] = base64.b64decode(shown["image/png"])
                blocks.append(f"![What the code above draws](../{name})")
            elif "text/html" in shown:
                # The theme styles only tables without a class.
                table = re.sub(r"<table[^>]*>", "<table>", shown["text/html"])
                blocks.append(f'<div class="output">{re.sub(r"(?s)<style.*?</style>", "", table)}</div>')
            else:
                blocks.append(f"```text\n{''.join(output.get('text') or shown['text/plain']).rstrip()}\n```")
    blocks.append(f'To run this yourself, <a href="{Path(NOTEBOOK).name}" download>download the notebook</a>.')
    return "\n\n".join(blocks), pictures
