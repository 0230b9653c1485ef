import ast
from pathlib import Path

import regions

LAYERS = ["network", "epidemic", "fitting", "search", "io", "report", "studies", "cli"]


def test_each_layer_imports_only_from_earlier_ones():
    for rank, layer in enumerate(LAYERS):
        for path in (Path(regions.__file__).parent / layer).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("regions"):
                    names = [node.module.split(".")[1]] if "." in node.module else [a.name for a in node.names]
                    assert not set(names) & set(LAYERS[rank + 1 :]), f"{path} imports {node.module}"


def test_every_public_name_resolves():
    assert all(getattr(regions, name).__name__ == name for name in regions.__all__)
