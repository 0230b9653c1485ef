"""The parameters of SEIHR, and its four scenarios."""

from dataclasses import dataclass

from regions.epidemic.model import check_word
from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError, check_number

_PERSONAL = {"stage1_transmission": 0.55, "stage2_transmission": 0.26}
_TRAVEL = {"stage1_travel": 0.75, "stage2_travel": 0.6}
PRESETS = {"M0": {}, "M1": _PERSONAL, "M2": _TRAVEL, "M12": _PERSONAL | _TRAVEL}

# The least and the most of each whole number.
_WHOLE = {
    "visit_contacts": (0, 10_000),
    "home_contacts": (0, 10_000),
    "latent_days": (1, 365),
    "infectious_days": (1, 365),
    "admission_days": (0, 365),
    "hospital_days": (1, 365),
    "trigger_days": (1, 365),
    "measure_days": (1, 3_650),
}


@dataclass(frozen=True)
class SeihrParameters:
    """The parameters of SEIHR.

    In the thesis's symbols: Pv, Ph, Cv, Ch, Ti, Tr, Ts, Th and Hp; M1 (transmission) and M2 (travel) per stage.
    `home_contacts` is 16, as in its algorithm 9 and its results; its text has 4.
    """

    visit_probability: float = 0.07
    home_probability: float = 0.101
    visit_contacts: int = 16
    home_contacts: int = 16
    latent_days: int = 5
    infectious_days: int = 5
    admission_days: int = 1
    hospital_days: int = 25
    hospital_fraction: float = 0.2
    admissions: str = "floor"
    stage1_threshold: float = 0.0001
    stage2_threshold: float = 0.001
    stage1_transmission: float = 1.0
    stage2_transmission: float = 1.0
    stage1_travel: float = 1.0
    stage2_travel: float = 1.0
    trigger_days: int = 8
    measure_days: int = 14
    measures_by: str = "area"
    tested_fraction: float = Parameters.tested_fraction

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            if name in _WHOLE:
                whole = int(value) if isinstance(value, float) and value.is_integer() else value
                check_number(f"{name} of seihr", whole, *_WHOLE[name], whole=True)
                object.__setattr__(self, name, whole)
            elif name not in ("admissions", "measures_by"):
                check_number(name, value, 0, 1)
        check_word("admissions", self.admissions, ("floor", "binomial"))
        for low, high in (("admission_days", "infectious_days"), ("stage1_threshold", "stage2_threshold")):
            if getattr(self, low) > getattr(self, high):
                raise RegionsError(
                    f"{low} ({getattr(self, low):g}) is above {high} ({getattr(self, high):g}); set it no higher."
                )

    @property
    def transmission(self) -> tuple[float, float, float]:
        """The factor on the chance of infection at stage 0, 1 and 2."""
        return 1.0, self.stage1_transmission, self.stage2_transmission

    @property
    def travel(self) -> tuple[float, float, float]:
        """The factor on visits and home contacts at stage 0, 1 and 2."""
        return 1.0, self.stage1_travel, self.stage2_travel

    @property
    def has_measures(self) -> bool:
        return min(self.transmission + self.travel) < 1
