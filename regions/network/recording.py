"""Keep a call's arguments in its result, with other libraries' partitions as `Division`s."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, ParamSpec, TypeVar, get_args

from regions.network.given import DivisionLike, is_division_like, network_of, with_partitions_read
from regions.results import Recorded

Parameters = ParamSpec("Parameters")
Made = TypeVar("Made", bound=Recorded)


def recorded(function: Callable[Parameters, Made]) -> Callable[Parameters, Made]:
    """Stores each call's arguments, but the first, in its result. Those that the function put there itself stay."""
    signature = inspect.signature(function)

    @wraps(function)
    def call(*arguments: Parameters.args, **named: Parameters.kwargs) -> Made:
        bound = signature.bind(*arguments, **named)
        subject = next(iter(bound.arguments.values()), None)
        for name, value in bound.arguments.items():
            bound.arguments[name] = _read_argument(subject, signature.parameters[name].annotation, value)
        result = function(*bound.args, **bound.kwargs)
        bound.apply_defaults()
        given = list(bound.arguments.items())[1:]
        plain = {name: value for name, value in given if not callable(value)}
        return replace(result, arguments={**plain, **result.arguments})

    return call


def _read_argument(subject: Any, annotation: Any, value: Any) -> Any:
    """An argument with its partitions as `Division`s, if its `annotation` says that it takes one division or several.

    So a generator can be used twice, and a result records the division rather than another library's object.
    """
    accepted = set(get_args(annotation))
    if value is None or is_division_like(value) or not accepted >= set(get_args(DivisionLike)):
        return value
    network = network_of(subject)
    takes_several = bool(accepted - {*get_args(DivisionLike), type(None)})
    return with_partitions_read(network, value) if takes_several else network.division(value)
