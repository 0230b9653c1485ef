"""Every public name has an example, every example runs, and every parameter is explained."""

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


def documented_parameters(function):
    """The names in a numpy-style `Parameters` section that have a type and an indented sentence."""
    section = re.search(r"^Parameters\n-{10}\n(.*?)(?=\n\n\S|\Z)", inspect.getdoc(function) or "", re.M | re.S)
    entries = re.findall(r"^(?:\*+(\w+)(?: : .+)?|(\w+) : .+)\n {4}\S", section[1] if section else "", re.M)
    return {starred or plain for starred, plain in entries}


def callables(value):
    """A public function, or a class with its public methods, by name."""
    found = {value.__name__: value}
    if inspect.isclass(value):
        # Python 3.13 also counts a cached property as a routine.
        for name, member in inspect.getmembers(value, lambda one: inspect.isroutine(one) and callable(one)):
            if name[0] != "_" and (getattr(member, "__module__", None) or "").startswith("regions."):
                found[f"{value.__name__}.{name}"] = member
    return found


def parameters_of(function):
    if inspect.isclass(function) and not inspect.isfunction(function.__init__):
        return set()  # it takes what the built-in class that it extends takes
    return set(inspect.signature(function).parameters) - {"self"}


@pytest.mark.parametrize("value", PUBLIC, ids=lambda value: value.__name__)
def test_every_parameter_has_its_own_entry(value):
    """And nothing has one that is no parameter."""
    odd = {name: parameters_of(one) ^ documented_parameters(one) for name, one in callables(value).items()}
    assert {name: sorted(parameters) for name, parameters in odd.items() if parameters} == {}
