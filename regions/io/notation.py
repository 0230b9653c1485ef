"""Starts, divisions and parameters as users write them, on the command line or in a sweep file."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from regions.epidemic.outbreak import DEFAULT_COUNT, Outbreak
from regions.errors import RegionsError, check_thousands, warn
from regions.io.dataset import read_state
from regions.network.network import Network
from regions.wording import option

REPORTING = ("missing", "zeros_are_real", "drop_last", "jumps_are_real")
_FORMS = {"as_of": "DATE", "outbreak": "AREA[:COUNT]", "even": "COUNT", "cases_on": "DATE", "state": "FILE"}


def parse_start(
    network: Network,
    outbreak: Sequence[str] | None = None,
    even: float | None = None,
    cases_on: str | None = None,
    state: str | Path | None = None,
    warm_up: int | None = None,
    as_of: str | None = None,
    delay: int | None = None,
) -> Outbreak:
    """The outbreak meant by exactly one of the ways to give a start; by none, the estimate as of the last report."""
    ways = {"as_of": as_of, "outbreak": outbreak or None, "even": even, "cases_on": cases_on, "state": state}
    given = [option(name) for name, value in ways.items() if value is not None]
    if not given and network.cases is not None and warm_up is None:
        as_of, given = str(network.cases.last), [option("as_of")]
        warn(f"No start is given, so it is estimated from the reports up to the last day: {option('as_of', as_of)}.")
    if len(given) != 1:
        found = f"{' and '.join(given)} are different starts" if given else "The start is missing"
        raise RegionsError(f"{found}; give one of {', '.join(map(option, _FORMS, _FORMS.values()))}.")
    if delay is not None and as_of is None:
        raise RegionsError(f"{option('delay')} applies only to {option('as_of')}; leave it out with {given[0]}.")
    if outbreak:
        return Outbreak(seeds=tuple(_seed(network, text) for text in outbreak), warm_up=warm_up)
    if even is not None:
        return Outbreak.even(even, warm_up=warm_up)
    if warm_up:
        raise RegionsError(
            f"{option('warm_up')} applies only to {option('outbreak')} and {option('even')}; "
            f"leave it out with {given[0]}."
        )
    if as_of is not None:
        return Outbreak.as_of(str(as_of)) if delay is None else Outbreak.as_of(str(as_of), delay)
    return Outbreak.from_cases(str(cases_on)) if state is None else Outbreak.from_state(read_state(state, network))


def with_reporting(network: Network, arguments: Mapping[str, Any]) -> Network:
    """The network under those of the `arguments` that `Network.with_reporting` takes; itself if there are none."""
    given = {name: arguments[name] for name in REPORTING if arguments.get(name) not in (None, [])}
    return network.with_reporting(**given) if given else network


def start_arguments(outbreak: Outbreak, network: Network) -> dict[str, Any]:
    """The arguments from which `parse_start` makes this outbreak again; a given state stands as its numbers."""
    date = str(outbreak.report_date(network)) if outbreak.uses_cases else None
    arguments = {
        "outbreak": [f"{area}:{count:.17g}" for area, count in outbreak.seeds] or None,
        "even": outbreak.spread,
        "as_of" if outbreak.is_estimated else "cases_on": date,
        "delay": outbreak.delay,
        "state": outbreak.given and outbreak.given.people.T.tolist(),
        "warm_up": outbreak.warm_up,
    }
    return {name: value for name, value in arguments.items() if value is not None}


def _seed(network: Network, text: str) -> tuple[str, float]:
    area, colon, count = text.rpartition(":")
    if not colon or network.find(text):
        return text, DEFAULT_COUNT
    check_thousands(f"In {option('outbreak', text)}, the count", count, people=True)
    try:
        return area, float(count)
    except ValueError:
        raise RegionsError(
            f"In {option('outbreak', text)}, {count!r} is not a number; write AREA or AREA:COUNT."
        ) from None


def _set() -> str:
    return option("parameters", flag="set")


def parse_settings(settings: Iterable[str] | None) -> dict[str, float]:
    """`NAME=VALUE` pairs; a value may be a fraction such as 1/15."""
    values: dict[str, float] = {}
    for setting in settings or ():
        name, _, text = (part.strip() for part in setting.partition("="))
        if name in values:
            raise RegionsError(f"{_set()} gives {name} twice; keep one.")
        try:
            values[name] = float(Fraction(text)) if "/" in text else float(text)
        except (ValueError, ZeroDivisionError):
            raise RegionsError(
                f"{_set()} {setting}: {name} needs a number; write it as NAME=0.5 or NAME=1/15."
            ) from None
    return values
