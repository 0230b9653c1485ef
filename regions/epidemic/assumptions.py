"""Which parameters a start gets, where each comes from, and how every output says so."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from regions.epidemic.estimate.forecast import forecast
from regions.epidemic.estimate.from_reports import DEFAULTS, SETS_GROWTH, estimated_parameters
from regions.epidemic.model import check_word
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.parameters import Parameters, as_settings
from regions.network.arrays import Floats
from regions.network.network import Network
from regions.wording import counted, option

PAPER = "paper"
GIVEN, ESTIMATED, ASSUMED = "given", "estimated", "assumed"


@dataclass(frozen=True)
class Assumptions:
    """SEI2R2's `parameters`, and by name their `origins`: given, estimated or assumed.

    `from_reports` says that those which were not given are an estimated start's own, and not the paper's.
    """

    parameters: Parameters
    origins: Mapping[str, str]
    from_reports: bool = False

    @property
    def unsettled(self) -> set[str]:
        """The names of the values that an estimated start chose itself."""
        return {name for name, origin in self.origins.items() if self.from_reports and origin != GIVEN}

    def to_dict(self) -> dict[str, dict[str, Any]]:
        """The `value` and the `origin` of each parameter that is in use."""
        values = as_settings(self.parameters)
        return {name: {"value": float(value), "origin": self.origins[name]} for name, value in values.items()}

    def __str__(self) -> str:
        """The values in words, with a sentence for each origin: given, estimated from the reports, or assumed."""
        assumed = "Assumed" if self.from_reports else "Assumed, as in the paper"
        sentences = []
        for origin, opening in [(GIVEN, "Given"), (ESTIMATED, "Estimated from the reports"), (ASSUMED, assumed)]:
            if phrases := [text for name, text in _phrases(self.parameters).items() if self.origins[name] == origin]:
                sentences.append(f"{opening}: {', '.join(phrases)}.")
        return " ".join(sentences)


def _phrases(parameters: Parameters) -> dict[str, str]:
    """Words for each value that affects the figures."""
    if parameters.transmission_probability is None:
        phrases = {"reproduction_number": f"R {parameters.reproduction_number:.3g} without immunity"}
    else:
        phrases = {
            "transmission_probability": f"a chance of {parameters.transmission_probability:.3g} that a contact infects",
            "contacts": f"{parameters.contacts:g} contacts a day",
        }
    follow = parameters.contacts_follow_travel
    contacts = {0.0: "equal contacts in every area", 1.0: "more contacts where there is more travel"}
    return phrases | {
        "tested_fraction": f"{100 * parameters.tested_fraction:.3g}% of infections reported",
        "local_fraction": f"{100 * parameters.local_fraction:.3g}% of contacts local",
        "contacts_follow_travel": contacts.get(follow, f"contacts that follow travel by {follow:.0%}"),
        "latent_days": f"{parameters.latent_days:.3g} days latent",
        "infectious_days": f"{parameters.infectious_days:.3g} days infectious",
    }


def check_preset(preset: str | None) -> str | None:
    """The preset in lower case, if it is one of SEI2R2's."""
    if preset is None:
        return None
    check_word(option("preset"), name := str(preset).strip().casefold(), (PAPER,))
    return name


def assume(
    network: Network,
    outbreak: Outbreak,
    given: Parameters | Mapping[str, Any] | None,
    preset: str | None = None,
    transmission: Floats | None = None,
) -> Assumptions:
    """The `given` values, and the rest: from the reports for an estimated start, and else the paper's.

    `Parameters` leave nothing open, and with the `preset` paper an estimated start takes the paper's values too.
    `transmission` has each area's factor, if those differ.
    """
    names, preset = asdict(Parameters()), check_preset(preset)
    if isinstance(given, Parameters):
        return Assumptions(given, dict.fromkeys(names, GIVEN))
    settings = as_settings(given)
    origins = {name: GIVEN if name in settings else ASSUMED for name in names}
    if SETS_GROWTH & set(settings):
        origins |= dict.fromkeys(SETS_GROWTH, GIVEN)
    if outbreak.delay is None or preset == PAPER or ASSUMED not in origins.values():
        return Assumptions(Parameters().updated(settings), origins)
    DEFAULTS.updated(settings)  # refuses a wrong setting before the slow forecast
    found = forecast(network, outbreak.report_date(network))
    parameters = estimated_parameters(network, found, outbreak.delay, settings, transmission)
    if origins["reproduction_number"] != GIVEN:
        origins |= dict.fromkeys(SETS_GROWTH, ESTIMATED)
    if origins["tested_fraction"] != GIVEN and parameters.tested_fraction > DEFAULTS.tested_fraction:
        origins["tested_fraction"] = ESTIMATED
    return Assumptions(parameters, origins, from_reports=True)


@dataclass(frozen=True)
class ImpliedCases:
    """The `infections` of some `days` as the `reported_cases` that they imply, beside `last_week`'s cases a day."""

    infections: float
    reported_cases: float
    days: int
    last_week: float

    @classmethod
    def of(
        cls, network: Network, outbreak: Outbreak, parameters: Parameters, infections: float, days: int
    ) -> "ImpliedCases | None":
        """The cases that these `infections` imply; None unless the start is estimated."""
        if (incidence := outbreak.incidence(network)) is None:
            return None
        return cls(infections, parameters.tested_fraction * infections, int(days), float(incidence[0].sum()))

    def __str__(self) -> str:
        """A sentence that sets the implied cases a day beside last week's."""
        a_day, before = (f"{n:,.{0 if n >= 10 else 1}f}" for n in (self.reported_cases / self.days, self.last_week))
        return (
            f"{counted(self.infections, 'infection')} would be reported as {counted(self.reported_cases, 'case')}: "
            f"{a_day} a day, against {before} a day in the last week."
        )


def as_json(assumptions: Assumptions, implied: ImpliedCases | None) -> dict[str, Any]:
    """The two keys that every result has in its JSON."""
    return {"assumptions": assumptions.to_dict(), "implied_cases": None if implied is None else asdict(implied)}
