"""What a user knows about the reports, which overrules what the data suggest."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from regions.errors import RegionsError, check_number
from regions.limits import MAX_DAYS
from regions.wording import option


@dataclass(frozen=True)
class Reporting:
    """The arguments of `Network.with_reporting`."""

    missing: tuple[str, ...] = ()
    zeros_are_real: bool = False
    drop_last: int | None = None
    jumps_are_real: bool = False

    def __post_init__(self) -> None:
        given: Any = self.missing or ()
        missing = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
        if not all(isinstance(text, str) for text in missing):
            raise RegionsError(f"{option('missing')} takes text, such as 'West:2021-10-09:2021-10-10'.")
        object.__setattr__(self, "missing", missing)
        if self.drop_last is not None:
            check_number(option("drop_last"), self.drop_last, 0, MAX_DAYS, whole=True)

    def arguments(self) -> dict[str, Any]:
        """Those that were given."""
        given = {"missing": list(self.missing) or None, "zeros_are_real": bool(self.zeros_are_real) or None}
        given["drop_last"] = self.drop_last  # type: ignore[assignment]
        given["jumps_are_real"] = bool(self.jumps_are_real) or None
        return {name: value for name, value in given.items() if value is not None}
