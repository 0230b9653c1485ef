"""Lets a command take a group of options as one argument, which Typer cannot do by itself."""

import inspect
from collections.abc import Callable, Iterator
from inspect import Parameter
from typing import Any

from regions.errors import check_thousands
from regions.wording import option

Arguments = dict[str, Any]
"""A command's parameter of this type gets all its options by name, for summary.json."""


class Group:
    """A dataclass whose fields are options, or groups themselves."""

    @classmethod
    def options(cls) -> list[Parameter]:
        return list(inspect.signature(cls).parameters.values())


class Amount(float):
    """An option's number that remembers how it was written, since 100.000 may be a hundred thousand."""

    people = False

    def __init__(self, text: Any):
        self.text = str(text)

    def checked(self, name: str) -> float:
        check_thousands(option(name), self.text, people=self.people)
        return float(self)


class People(Amount):
    people = True


def _is_group(parameter: Parameter) -> bool:
    return inspect.isclass(parameter.annotation) and issubclass(parameter.annotation, Group)


def _leaves(parameters: list[Parameter]) -> Iterator[Parameter]:
    for parameter in parameters:
        if _is_group(parameter):
            yield from _leaves(parameter.annotation.options())
        elif parameter.annotation is not Arguments:
            yield parameter.replace(kind=Parameter.KEYWORD_ONLY)


def _filled(parameters: list[Parameter], given: Arguments) -> Arguments:
    def value(parameter: Parameter) -> Any:
        if _is_group(parameter):
            return parameter.annotation(**_filled(parameter.annotation.options(), given))
        return given if parameter.annotation is Arguments else given[parameter.name]

    return {parameter.name: value(parameter) for parameter in parameters}


def flattened(command: Callable[..., None]) -> Callable[..., None]:
    """`command` with each group in its signature replaced by the group's options."""
    parameters = list(inspect.signature(command).parameters.values())
    leaves = list(_leaves(parameters))

    def run(**given: Any) -> None:
        given = {name: value.checked(name) if isinstance(value, Amount) else value for name, value in given.items()}
        command(**_filled(parameters, given))

    run.__doc__, run.__annotations__ = command.__doc__, {leaf.name: leaf.annotation for leaf in leaves}
    run.__signature__ = inspect.Signature(leaves)  # type: ignore[attr-defined]
    return run
