"""Starts, divisions and parameters as users write them, on the command line or in a sweep file."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from pathlib import Path

from regions.epidemic.outbreak import DEFAULT_COUNT, Outbreak
from regions.errors import RegionsError
from regions.io.dataset import read_division, read_state
from regions.network.division import Division
from regions.network.network import Network


def parse_start(
    network: Network,
    outbreak: Sequence[str] | None = None,
    even: float | None = None,
    cases_on: str | None = None,
    state: str | Path | None = None,
    warm_up: int | None = None,
) -> Outbreak:
    """The outbreak meant by exactly one of the four ways to give a start."""
    ways = {"--outbreak": outbreak or None, "--even": even, "--cases-on": cases_on, "--state": state}
    given = [flag for flag, value in ways.items() if value is not None]
    if len(given) != 1:
        found = f"{' and '.join(given)} are different starts" if given else "The start is missing"
        raise RegionsError(
            f"{found}; give one of --outbreak AREA[:COUNT], --even COUNT, --cases-on DATE, --state FILE."
        )
    if outbreak:
        return Outbreak(seeds=tuple(_seed(network, text) for text in outbreak), warm_up=warm_up)
    if even is not None:
        return Outbreak.even(even, warm_up=warm_up)
    if warm_up:
        raise RegionsError(f"--warm-up applies only to --outbreak and --even; leave it out with {given[0]}.")
    return Outbreak.from_cases(str(cases_on)) if state is None else Outbreak.from_state(read_state(state, network))


def _seed(network: Network, text: str) -> tuple[str, float]:
    area, colon, count = text.rpartition(":")
    if not colon or network.find(text):
        return text, DEFAULT_COUNT
    try:
        return area, float(count)
    except ValueError:
        raise RegionsError(f"In --outbreak {text}, {count!r} is not a number; write AREA or AREA:COUNT.") from None


def parse_division(network: Network, text: str) -> Division:
    """A named division or, failing that, a division file."""
    if text not in ("open", "closed", *network.divisions) and Path(text).is_file():
        return read_division(text, network)
    return network.division(text)


def parse_settings(settings: Iterable[str] | None) -> dict[str, float]:
    """`NAME=VALUE` pairs; a value may be a fraction such as 1/15."""
    values: dict[str, float] = {}
    for setting in settings or ():
        name, _, text = (part.strip() for part in setting.partition("="))
        if name in values:
            raise RegionsError(f"--set gives {name} twice; keep one.")
        try:
            values[name] = float(Fraction(text)) if "/" in text else float(text)
        except (ValueError, ZeroDivisionError):
            raise RegionsError(f"--set {setting}: {name} needs a number; write it as NAME=0.5 or NAME=1/15.") from None
    return values
