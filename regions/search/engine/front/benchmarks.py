"""What a front is compared with: benchmarks, each of one kind, and series of divisions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from itertools import count
from numbers import Number
from typing import Any, Literal, get_args

from regions.errors import RegionsError, warn
from regions.network.division import Division
from regions.network.given import is_division_like, is_pair, named_divisions
from regions.network.network import Network
from regions.search.evaluation import Evaluation

Kind = Literal["open", "closed", "existing", "isolation"]


def kind_of(network: Network, name: str, division: Division) -> Kind:
    """Which kind of benchmark a division is. Its name alone cannot tell, since the user may give any name."""
    if len(division) == 1:
        return "open"
    if len(division) == len(network):
        return "closed"
    if name.strip().casefold().startswith("isolate:"):
        with suppress(RegionsError):
            if network.division(name) == division:
                return "isolation"
    return "existing"


def existing_among(
    network: Network, benchmarks: Iterable[Evaluation], kinds: Mapping[str, Kind] | None = None
) -> list[Evaluation]:
    """The existing divisions, the user's own first. `kinds` are the benchmarks', by name, if those are known."""
    marks = list(benchmarks)
    if kinds is None:
        kinds = {mark.name: kind_of(network, mark.name, mark.division) for mark in marks}
    existing = [mark for mark in marks if kinds[mark.name] == "existing"]
    return sorted(existing, key=lambda mark: mark.name in network.divisions)


def add_benchmark(named: dict[str, Division], name: str, division: Division) -> str:
    """Add `division` to `named` without pushing another one out. Returns the name that it has there."""
    free = next(one for one in _numbered(name) if named.get(one, division) == division)
    if free != name and free not in named:
        warn(f"Another benchmark is called {name!r}, so the division that you gave this name is called {free!r}.")
    named[free] = division
    return free


def _numbered(name: str) -> Iterator[str]:
    yield name
    for number in count(2):
        yield f"{name} {number}"


def split_comparisons(network: Network, compare: Any) -> tuple[list[tuple[str, Division]], dict[str, list[Division]]]:
    """The single divisions in `compare`, each with its name, and its series by name."""
    if compare is None:
        return [], {}
    if isinstance(compare, Mapping):
        compare = [(str(name), item) for name, item in compare.items()]
    series = {}
    if isinstance(compare, list | tuple | Iterator):
        singles = []
        for item in compare:
            if is_pair(item):
                item = item[0], _listed(item[1])
            if not (is_pair(item) and _is_series(item[1])):
                singles.append(item)
            elif item[0] in series:
                raise RegionsError(f"Two series are called {item[0]!r}; give each its own name.")
            else:
                series[item[0]] = series_divisions(network, *item)
        compare = singles
    return named_divisions(network, compare, "compare"), series


def _listed(given: Any) -> Any:
    """`given` as a list if it is a generator or a collection of divisions or results, and otherwise unchanged."""
    if isinstance(given, Iterator):
        return list(given)
    if isinstance(given, Iterable) and not isinstance(given, Mapping) and not is_division_like(given):
        items = list(given)
        if items and all(isinstance(getattr(item, "division", item), Division) for item in items):
            return items
    return given


def _is_series(given: object) -> bool:
    """Whether `given` is a list of divisions. A list of sets of nodes, or of numbers, is one division."""
    return isinstance(given, list | tuple) and not any(isinstance(item, Set | Number) for item in given)


def series_divisions(network: Network, name: str, given: Any) -> list[Division]:
    """The divisions of the series of this `name`. One division by itself is a series of one."""
    given = _listed(given)
    members = given if _is_series(given) else [given]
    if not members:
        raise RegionsError(f"The series {name!r} is empty; give it at least one division, or leave it out.")
    return [network.division(member) for member in members]


def check_series_names(names: Iterable[str], taken: Sequence[str]) -> None:
    """Refuse a series whose name is in use, since a plot's labels and colours go by name."""
    for name in names:
        if name in (*taken, *get_args(Kind), "front", "like"):
            raise RegionsError(f"Another part of the front is called {name!r}; give this series another name.")
