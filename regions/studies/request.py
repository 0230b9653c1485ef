"""A search as users write it down, in flags or a sweep file: data set, parameters, constraints and goal."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from regions.epidemic.estimate.from_reports import SETS_GROWTH
from regions.epidemic.model import Settings
from regions.epidemic.parameters import Parameters, as_settings
from regions.epidemic.registry import find_model
from regions.errors import RegionsError, check_thousands, listing
from regions.io.dataset import load, read_adjacency
from regions.io.notation import parse_settings
from regions.network.named import ZONES
from regions.network.network import Network
from regions.search.constraints import KINDS, Constraints
from regions.wording import option


def load_with(dataset: Path, adjacency: Path | None) -> Network:
    network = load(dataset)
    return network if adjacency is None else replace(network, neighbours=read_adjacency(adjacency, network))


def parse_parameters(settings: Sequence[str] | None, fit: Path | None = None) -> dict[str, float]:
    """The values that the user gives: all those of a fit, changed by `NAME=VALUE` settings."""
    given = parse_settings(settings)
    Parameters().updated(given)  # refuses a wrong name or value
    return _fitted_values(fit, given) | given


def with_fit(settings: Settings, fit: Path | None, models: Sequence[str]) -> Settings:
    """The `settings` for some `models`, with the values of a fit for each of them that is SEI2R2."""
    if fit is None:
        return settings
    found = [find_model(label.partition(":")[0]) for label in models]
    if not any(model.is_sei2r2 for model in found):
        raise RegionsError(f"{option('fit')} holds parameters of sei2r2; leave it out with {listing(models)}.")
    merged = dict(settings)
    for name in [model.name for model in found if model.is_sei2r2]:
        # Beside other models, a parameter needs its model's name.
        prefix = f"{name}." if len(found) > 1 else ""
        overruled = [key.removeprefix(f"{name}.") for key in settings]
        merged |= {prefix + key: value for key, value in _fitted_values(fit, overruled).items()}
    return merged


def _fitted_values(fit: Path | None, overruled: Collection[str]) -> dict[str, float]:
    """Every parameter of a fit but the `overruled` ones. A fit that lacks one was made with the paper's value."""
    if fit is None:
        return {}
    from regions.studies.fit.files import read_fit

    left_out = {*overruled, *(SETS_GROWTH if SETS_GROWTH.intersection(overruled) else ())}
    values = as_settings(Parameters().updated(read_fit(fit)))
    return {name: value for name, value in values.items() if name not in left_out}


def parse_constraints(network: Network, **given: Any) -> Constraints:
    """The constraints from a value for each kind, in that kind's form. None leaves a kind out."""
    parsers: dict[str, Callable[[str, Any], Any]] = {
        "share": parse_share,
        "amounts": _amounts,
        "caps": _caps,
        "groups": lambda _, groups: [_areas(network, group) for group in groups],
        "division": lambda _, text: text if text in (*network.divisions, ZONES) else network.division(text),
    }
    return Constraints(
        **{
            name: parsers[form](name, value) if (form := KINDS[name].form) in parsers else value
            for name, value in given.items()
            if value is not None
        }
    )


def _areas(network: Network, group: str | Sequence[object]) -> list[str]:
    """A group's areas. Text is split at commas, but not within a known name such as `Kings County, New York`."""
    if not isinstance(group, str):
        return [str(area) for area in group]
    parts, areas, names = group.split(","), [], {name.casefold() for name in network.names}
    while parts:
        size = next((n for n in (3, 2) if ",".join(parts[:n]).strip().casefold() in names), 1)
        areas.append(",".join(parts[:size]).strip())
        parts = parts[size:]
    return areas


def _amounts(name: str, given: Any, form: str = "COLUMN=N, such as beds=50") -> dict[str, float]:
    """Numbers by name, from `NAME=N` texts or from one or more tables of them."""
    amounts: dict[str, float] = {}
    for item in [given] if isinstance(given, Mapping) else given:
        for column, text in [item.rpartition("=")[::2]] if isinstance(item, str) else item.items():
            if (column := column.strip()) in amounts:
                raise RegionsError(f"{option(name)} gives {column} twice; keep one.")
            try:
                amounts[column] = float(text if column else "")
            except (TypeError, ValueError):
                raise RegionsError(f"{option(name)} is {item}; write it as {form}.") from None
            check_thousands(f"{option(name)} {column}:", str(text), people=isinstance(text, str))
    return amounts


def _caps(name: str, given: Any) -> dict[float, float]:
    amounts = _amounts(name, given, "SHARE=PEOPLE, such as 90%=200000")
    caps = {round(parse_share(name, share), 12): people for share, people in amounts.items()}
    if len(caps) < len(amounts):
        raise RegionsError(f"{option(name)} gives one share twice; keep one.")
    return caps


def parse_share(name: str, given: str | float) -> float:
    """A share from 0 to 1, from `80%` or `0.8`."""
    text = str(given).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = -1
    if not 0 <= share <= 1:
        raise RegionsError(f"{option(name)} is {given}; give a share from 0% to 100%, as 80% or 0.8.")
    return share


def parse_ranges(texts: Sequence[str] | None) -> dict[str, tuple[float, float]]:
    """Each parameter's (low, high), from `NAME=LOW:HIGH` texts. An end may be a fraction such as 1/30."""
    ranges: dict[str, tuple[float, float]] = {}
    flag = option("ranges", flag="range")
    for text in texts or ():
        name, _, ends = (part.strip() for part in text.partition("="))
        if name in ranges:
            raise RegionsError(f"{flag} gives {name} twice; keep one.")
        try:
            low, high = (parse_settings([f"end={end}"])["end"] for end in ends.split(":"))
        except ValueError:
            raise RegionsError(f"{flag} {text} is not a range; write it as NAME=LOW:HIGH, with two numbers.") from None
        ranges[name] = low, high
    return ranges
