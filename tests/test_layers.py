"""The layout that docs/development.md describes."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import regions

PACKAGE = Path(regions.__file__).parent
LAYERS = ["network", "epidemic", "fitting", "search", "io", "report", "studies", "cli"]
SOURCES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for path in PACKAGE.rglob("*.py")
}
ALIASES = {name for name, tree in SOURCES.items() if "A released import path" in (ast.get_docstring(tree) or "")}


def imports(node, inside=()):
    """Each imported module of the package, with the classes, functions and typing blocks round the import."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from ((alias.name, inside) for alias in child.names if alias.name in SOURCES)
        elif isinstance(child, ast.ImportFrom) and child.module in SOURCES:
            names = (f"{child.module}.{alias.name}" for alias in child.names)
            yield from ((name if name in SOURCES else child.module, inside) for name in names)
        elif isinstance(child, ast.If) and "TYPE_CHECKING" in ast.unparse(child.test):
            yield from imports(child, (*inside, "TYPE_CHECKING"))
        else:
            yield from imports(child, (*inside, child.name) if hasattr(child, "name") else inside)


def rank(module):
    """The modules beside the layers come before all of them."""
    layer = [*module.split("."), ""][1]
    return LAYERS.index(layer) if layer in LAYERS else len(LAYERS) if layer == "__main__" else -1


EDGES = [(source, *found) for source, tree in SOURCES.items() if source not in ALIASES for found in imports(tree)]
# Methods of `Network` and `Problem` take a path for a division or for tiers.
READERS = [
    ("regions.network.network", "regions.io.dataset", ("Network", "_read_division")),
    ("regions.epidemic.contact_cuts", "regions.io.tier_file", ("_from_file",)),
]


def test_every_folder_is_a_layer():
    assert {name.split(".")[1] for name in SOURCES if name.count(".") > 1} == set(LAYERS)


def test_only_a_results_plot_and_save_and_two_readers_import_from_a_later_layer():
    upward = [edge for edge in EDGES if rank(edge[1]) > rank(edge[0]) and edge not in READERS]
    assert [edge for edge in upward if edge[2][1:] not in [("plot",), ("save",)] or "cli" in edge[1]] == []


def test_nothing_of_ours_uses_a_released_alias():
    root = PACKAGE.parent
    ours = [*PACKAGE.rglob("*.py"), *(root / "experiments").rglob("*.py"), *(root / "docs").glob("*.*")]
    alias = re.compile("|".join(rf"{re.escape(name)}\b" for name in ALIASES))
    assert len(ALIASES) == 6
    assert [path.name for path in ours if alias.search(path.read_text(encoding="utf-8"))] == []


def test_files_share_a_name_only_if_they_have_the_same_job():
    """Each study has its own text.py, each model its model.py, and so on."""
    same_job = {"compute", "files", "plots", "reading", "text", "result", "model", "parameters"}
    modules = [name for name in SOURCES if name not in ALIASES]
    files = [name.split(".")[-1] for name in modules if not any(other.startswith(f"{name}.") for other in SOURCES)]
    assert {name for name in files if files.count(name) > 1} <= same_job


def test_no_folder_is_a_heap():
    sizes = Counter(name.rpartition(".")[0] for name in SOURCES if name not in ALIASES)
    assert {folder: size for folder, size in sizes.items() if size >= 20} == {}


def test_the_engine_is_private_to_the_search():
    outside = {source for source, target, _ in EDGES if ".engine" in target and ".search" not in source}
    assert outside == set()


def test_there_are_no_circles():
    graph = {source: set() for source in SOURCES}
    for source, target, inside in set(EDGES) - set(READERS):
        if source != target and "TYPE_CHECKING" not in inside and inside[1:] not in [("plot",), ("save",)]:
            graph[source].add(target)
    assert len(list(TopologicalSorter(graph).static_order())) == len(SOURCES)


def test_only_the_command_line_spells_flags():
    """Elsewhere `option` names an argument, so that Python users see their own."""
    found = [
        f"{source}: {node.value[:60]}"
        for source, tree in SOURCES.items()
        if rank(source) < LAYERS.index("cli") and source != "regions.wording"
        for docstrings in [{id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}]
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in docstrings
        if re.search(r"--[a-z]{2}", re.sub(r"[`“]regions [^`”]*", "", node.value))
    ]
    assert found == []


def test_no_command_prints_or_saves_by_itself():
    """That is the job of cli/delivery.py."""
    found = [
        f"{source}: {ast.unparse(node.func)}"
        for source, tree in SOURCES.items()
        if source.startswith("regions.cli.commands.")
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and re.fullmatch(r"print\w*|show|.*\.save", ast.unparse(node.func))
    ]
    assert found == []


def test_every_result_class_is_public():
    for name, tree in SOURCES.items():
        for node in tree.body:
            bases = {ast.unparse(base) for base in getattr(node, "bases", ())}
            if bases & {"Displayed", "Recorded", "Fit"} and name != "regions.results":
                assert node.name in (*regions.__all__, *regions.fitting.__all__)


def test_every_public_name_resolves():
    assert all(getattr(regions, name).__name__ == name for name in regions.__all__)
