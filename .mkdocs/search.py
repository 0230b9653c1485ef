"""MkDocs hooks that let the site's search find a flag. They go with search.js, and the `separator` in mkdocs.yml."""

import json
import re
from pathlib import Path

FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


def on_post_build(config, **_):
    site = Path(config.site_dir)
    path = site / "search" / "search_index.json"
    index = json.loads(path.read_text(encoding="utf-8"))
    flags = sorted({flag for section in index["docs"] for flag in FLAG.findall(section["text"])})
    for section in index["docs"]:
        section["text"] = FLAG.sub(with_its_words, section["text"])
    path.write_text(json.dumps(index), encoding="utf-8")

    script = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    (site / "search.js").write_text(f"const FLAGS = {json.dumps(flags)};\n{script}", encoding="utf-8")


def with_its_words(flag):
    """The index holds a flag as one word, so a search for "threads" would miss --threads."""
    return f"{flag[0]}<span hidden>{flag[0].replace('-', ' ')}</span>"
