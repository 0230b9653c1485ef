"""Every public name has an example, and every example runs."""

import doctest
import inspect
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import pytest
from matplotlib import pyplot

import regions

PUBLIC = [getattr(owner, name) for owner in (regions, regions.report, regions.fitting) for name in owner.__all__]
WITH_EXAMPLES = [
    module.name
    for module in pkgutil.walk_packages(regions.__path__, "regions.")
    for stem in [Path(module.module_finder.path) / module.name.rpartition(".")[2]]
    if ">>> " in (stem / "__init__.py" if module.ispkg else stem.with_suffix(".py")).read_text(encoding="utf-8")
]


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    found = doctest.testmod(import_module(name), extraglobs={"regions": regions}, optionflags=flags)
    pyplot.close("all")
    assert found.attempted and not found.failed


def test_every_public_name_has_an_example():
    assert [value.__name__ for value in PUBLIC if ">>> " not in (inspect.getdoc(value) or "")] == []


def test_every_public_function_names_its_arguments():
    unnamed = [
        f"{function.__name__}: {name}"
        for function in filter(inspect.isfunction, PUBLIC)
        for name in inspect.signature(function).parameters
        if not re.search(rf"\b{name}\b", inspect.getdoc(function).partition(">>> ")[0])
    ]
    assert unnamed == []
