"""Keeps the released names of arguments working."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from regions.errors import RegionsError

Function = TypeVar("Function", bound=Callable[..., Any])


def formerly(**names: str) -> Callable[[Function], Function]:
    """With `days="horizon"`, the function takes `days=` for its `horizon`. Its signature shows today's name alone."""

    def decorate(function: Function) -> Function:
        @wraps(function)
        def call(*arguments: Any, **named: Any) -> Any:
            for former, name in names.items():
                if former in named and name in named:
                    raise RegionsError(f"{former} is the former name of {name}; give only {name}.")
            return function(*arguments, **{names.get(key, key): value for key, value in named.items()})

        vars(call)["former_names"] = names
        return cast(Function, call)

    return decorate
