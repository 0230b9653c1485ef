"""The parameters of SEI2R2."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from regions.errors import RegionsError, check_number, suggestion


@dataclass(frozen=True)
class Parameters:
    """The parameters of SEI2R2, the model that the search uses.

    The defaults are those of Gösgens et al. (2021), doi:10.1098/rsif.2020.0936, for COVID-19. To let an estimated start
    choose the values that you leave open, give a mapping instead.

    Parameters
    ----------
    tested_fraction : float, default=1/15
        The share of infections that is reported (the paper's a).
    local_fraction : float, default=0.5
        The share of contacts that is made in the home area (p).
    contacts : float, default=13.85
        A person's contacts in a day (c).
    latent_days : float, default=4.0
        The mean days for which people are exposed but not yet infectious (ν).
    infectious_days : float, default=5.0
        The mean days for which they are then infectious (ω).
    reproduction_number : float, default=1.25
        That without restrictions (R).
    transmission_probability : float, default=None
        The chance that a contact infects (ε). It is calibrated to `reproduction_number` unless it is given; then it
        takes precedence.
    contacts_follow_travel : float, default=1.0
        At 1 an area's contacts grow with its travel (h). At 0 people have as many contacts everywhere, and travel only
        decides with whom.

    Examples
    --------
    >>> regions.Parameters(reproduction_number=1.5).updated({"latent_days": 3}).latent_days
    3
    """

    tested_fraction: float = 1 / 15
    local_fraction: float = 0.5
    contacts: float = 13.85
    latent_days: float = 4.0
    infectious_days: float = 5.0
    reproduction_number: float = 1.25
    transmission_probability: float | None = None
    contacts_follow_travel: float = 1.0

    def __post_init__(self) -> None:
        check_number("tested_fraction", self.tested_fraction, 0, 1)
        check_number("local_fraction", self.local_fraction, 0, 1)
        check_number("contacts_follow_travel", self.contacts_follow_travel, 0, 1)
        check_number("contacts", self.contacts, 0.001, 1e6)
        # With daily steps, a period under one day would take more people out of a compartment than it holds.
        check_number("latent_days", self.latent_days, 1, 1e6)
        check_number("infectious_days", self.infectious_days, 1, 1e6)
        check_number("reproduction_number", self.reproduction_number)
        if self.transmission_probability is not None:
            check_number("transmission_probability", self.transmission_probability, 0, 1)

    def updated(self, values: Mapping[str, float]) -> "Parameters":
        """A copy with other values.

        Parameters
        ----------
        values : mapping of str to float
            The new values by name. A new `reproduction_number` drops a given `transmission_probability`.

        Returns
        -------
        Parameters
            The copy.

        Examples
        --------
        >>> Parameters().updated({"contacts": 10}).contacts
        10
        """
        known = [field.name for field in fields(self)]
        for name in values:
            if name not in known:
                raise RegionsError(f"Unknown parameter {name!r}.{suggestion(name, known)} Known: {', '.join(known)}.")
        if {"reproduction_number", "transmission_probability"} <= set(values):
            raise RegionsError("reproduction_number and transmission_probability fix each other; set only one.")
        reset = {"transmission_probability": None} if "reproduction_number" in values else {}
        return replace(self, **reset, **values)  # type: ignore[arg-type]


def as_settings(given: Parameters | Mapping[str, Any] | None) -> dict[str, Any]:
    """The values by name, as every model takes them."""
    if isinstance(given, Parameters):
        unused = "transmission_probability" if given.transmission_probability is None else "reproduction_number"
        return {name: value for name, value in vars(given).items() if name != unused}
    try:
        return {} if given is None else dict(given)
    except (TypeError, ValueError):
        raise RegionsError(f"parameters is {given!r}; give Parameters, or a mapping from names to values.") from None
