"""The commuter SIR model of Leemeijer (2021). Equations: docs/models.md."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from math import ceil

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from regions.epidemic.leaks import restricted
from regions.epidemic.model import Model, Run, Runner, Scenario, Settings, check_word
from regions.epidemic.parameters import Parameters
from regions.epidemic.presence import presence
from regions.errors import RegionsError, check_number, warn
from regions.network.arrays import Floats, reciprocal
from regions.network.network import Network

COMPARTMENTS = ("susceptible", "infectious", "recovered", "dead")
PRESETS: dict[str, Settings] = {"thesis": {"residents": "inverse"}}
HIGHEST_RATE = 10.0


@dataclass(frozen=True)
class CommuterSir:
    """The model's parameters: κ, l, w, q and d in the thesis. The default rates give SEI2R2's reproduction number.

    `residents` says how infections in a place become infections of residents. `present` shares them among the
    susceptible people who were there; `inverse` inverts the matrices of effective populations, as M⁻¹(n·ds).
    `printed` is n·M⁻¹·ds, as the thesis prints and programs it, which does not follow from its definitions.
    """

    infection_rate: float = 0.25
    recovery_rate: float = 0.2
    work_fraction: float = 0.28
    infectious_travel: float = 0.24
    survival: float = 0.989
    residents: str = "present"

    def __post_init__(self) -> None:
        check_number("infection_rate", self.infection_rate, 0, HIGHEST_RATE)
        check_number("recovery_rate", self.recovery_rate, 0.001, HIGHEST_RATE)
        for name in ("work_fraction", "infectious_travel", "survival"):
            check_number(name, getattr(self, name), 0, 1)
        check_word("residents", self.residents, ("present", "inverse", "printed"))

    @classmethod
    def of(cls, settings: Settings, preset: str | None = None) -> "CommuterSir":
        """The preset's values, overruled by `settings`."""
        for name in settings:
            check_word("A setting of commuter-sir", name, _SETTINGS)
        if preset is not None:
            check_word("The preset", preset, tuple(PRESETS))
        return cls(**{**PRESETS.get(preset or "", {}), **settings})  # type: ignore[arg-type]


_SETTINGS = tuple(field.name for field in fields(CommuterSir))


class Commute:
    """The model under given travel. A state is `[susceptible or infectious, area]`; `rates` is `[κ or l, area]`.

    Removed people are the rest of each area's population, which is thereby constant.
    """

    def __init__(self, network: Network, travel: sparse.csr_array, constants: CommuterSir) -> None:
        self.population, self.inverse = network.population, constants.residents != "present"
        self.residents = constants.residents
        self.visits = presence(network, travel, constants.work_fraction)
        self.sick_visits = presence(network, travel, constants.infectious_travel * constants.work_fraction)
        self.visitors, self.sick_visitors = self.visits.T.tocsr(), self.sick_visits.T.tocsr()
        self.per_head = reciprocal(self.visitors @ network.population)
        if self.inverse and self.visits.diagonal().min() <= 0.5:
            raise RegionsError(
                f"Residents of {network.label(self.visits.diagonal().argmin())} are away for half of the time or "
                "more, so the effective populations may have no inverse. Lower work_fraction, or set residents=present."
            )

    def effective(self, state: Floats) -> Floats:
        """The susceptible and infectious fractions of the people who are in each area."""
        return np.array([self.visitors @ state[0], self.sick_visitors @ state[1]]) * self.per_head

    @cached_property
    def _solvers(self) -> list[Callable[[Floats], Floats]]:
        return [splu(matrix.tocsc()).solve for matrix in (self.visitors, self.sick_visitors)]

    def slope(self, state: Floats, rates: Floats) -> Floats:
        sick = self.sick_visitors @ state[1]
        risk = rates[0] * sick * self.per_head
        if self.inverse:
            new = risk * (self.visitors @ state[0])
            # In the printed order, the effective populations multiply the solution and not the right-hand side.
            inner, outer = (self.per_head, reciprocal(self.per_head)) if self.residents == "printed" else (1, 1)
            changes = -new, new - rates[1] * sick
            return np.array(
                [outer * solve(inner * change) for solve, change in zip(self._solvers, changes, strict=True)]
            )
        new = state[0] * (self.visits @ risk)
        return np.array([-new, new - rates[1] * state[1]])

    def stages(self, state: Floats, rates: Floats, step: float) -> tuple[Floats, list[Floats]]:
        """One Runge-Kutta step: the next state, and the four states at which it took the slope."""
        points, slopes = [state], [self.slope(state, rates)]
        for part in (0.5, 0.5, 1.0):
            points.append(state + part * step * slopes[-1])
            slopes.append(self.slope(points[-1], rates))
        return state + step / 6 * (slopes[0] + 2 * (slopes[1] + slopes[2]) + slopes[3]), points

    def trajectory(self, start: Floats, rates: Floats, days: int) -> Floats:
        """The states of day 0 to `days`."""
        states, count, cut = [start], steps_per_day(rates), 0.0
        for _ in range(days):
            state = states[-1]
            for _ in range(count):
                free = self.stages(state, rates, 1 / count)[0]
                susceptible = np.clip(free[0], 0, state[0])
                state = np.array([susceptible, np.clip(free[1], 0, np.maximum(self.population - susceptible, 0))])
                cut += np.abs(state - free).sum()
                if self.residents == "printed":  # the thesis's program cuts nothing off
                    state = free
            states.append(state)
        if self.residents == "printed" and not np.abs(states[-1]).max() <= 10 * self.population.sum():
            raise RegionsError("With residents=printed, the equations run away here; use residents=present.")
        if self.inverse and cut > 0.01 * (start[0] - states[-1][0]).sum() + 1e-3:
            kept = "kept" if self.residents == "printed" else "cut off at zero"
            warn(
                f"With residents={self.residents}, the equations give negative numbers of infections here; they were "
                f"{kept}. Do not judge a division by this result: use residents=present, the default."
            )
        return np.array(states)


def steps_per_day(rates: Floats) -> int:
    return max(1, ceil(2 * rates.max()))


def _prepare(scenario: Scenario) -> Runner:
    network, outbreak, settings = scenario.network, scenario.outbreak, dict(scenario.settings)
    tested = settings.pop("tested_fraction", Parameters.tested_fraction)
    constants = CommuterSir.of(settings, scenario.preset)
    rates = np.outer([constants.infection_rate, constants.recovery_rate], np.ones(len(network)))
    state = outbreak.initial(network, Parameters(tested_fraction=tested))  # type: ignore[arg-type]
    start, removed = np.array([state.susceptible, state.active]), state.people[4:].sum(axis=0)
    total = state.people.sum(axis=0)
    free = Commute(network, network.travel, constants)
    if outbreak.is_seeded and outbreak.warm_up:
        start = free.trajectory(start, rates, outbreak.warm_up)[-1]
    limited = Commute(network, restricted(network.travel, scenario.division, scenario.compliance), constants)

    def run(_: np.random.Generator) -> Run:
        states = limited.trajectory(start, rates, scenario.days)
        unrestricted = states if len(scenario.division) == 1 else free.trajectory(start, rates, scenario.days)
        gone = np.maximum(total - states.sum(axis=1), 0)
        dead = (1 - constants.survival) * np.maximum(gone - removed, 0)
        infections, baseline = start[0] - states[-1, 0], start[0] - unrestricted[-1, 0]
        return Run(
            np.stack([states[:, 0], states[:, 1], gone - dead, dead], axis=1),
            infections,
            reproduction_number=constants.infection_rate / constants.recovery_rate,
            per_area={"infections_open": baseline, "change": (infections - baseline) * reciprocal(baseline)},
        )

    return run


MODEL = Model(
    "commuter-sir",
    "SIR with a working day and a night; blocked commuters mix at home",
    _prepare,
    COMPARTMENTS,
    infectious=("infectious",),
    active=("infectious",),
    dead="dead",
    settings=(*_SETTINGS, "tested_fraction"),
    presets=tuple(PRESETS),
)
