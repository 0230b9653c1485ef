"""Two ways from a period's susceptible and infectious people to the commuter SIR's rates `[κ or l, area]`."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize, nnls
from scipy.special import expit, logit

from regions.epidemic.model import check_word
from regions.epidemic.models.commuter_sir import HIGHEST_RATE, Commute, steps_per_day
from regions.errors import check_number
from regions.network.arrays import Floats, reciprocal

ROUNDS = 4


def spline_equations(commute: Commute, states: Floats) -> tuple[Floats, Floats]:
    """The thesis's A and b (equations 32 to 35), as `[area, day, equation, rate]` and `[area, day, equation]`."""
    fractions = np.array([commute.effective(state) for state in states])
    days = np.arange(len(states))
    susceptible, infectious = fractions.transpose(1, 2, 0)
    meetings = susceptible * infectious
    left = np.array([[-meetings, 0 * meetings], [meetings, -infectious]])
    return left.transpose(2, 3, 0, 1), CubicSpline(days, fractions)(days, 1).transpose(2, 0, 1)


def spline_rates(left: Floats, right: Floats) -> Floats:
    """κ and l, neither negative, that solve these equations best."""
    size = np.abs(left).max() or 1.0
    return np.minimum(nnls(left.reshape(-1, 2) / size, right.ravel() / size)[0], HIGHEST_RATE)


@dataclass(frozen=True)
class Penalty:
    """The second term of equation 37: `regularisation` scales α, and the weights are those of κ and l.

    `shrink_to=zero` penalises the rates themselves, as printed; `country` their distance from the country's rates.
    """

    regularisation: float = 1.0
    infection_weight: float = 1.0
    recovery_weight: float = 1.0
    shrink_to: str = "country"

    def __post_init__(self) -> None:
        for name in ("regularisation", "infection_weight", "recovery_weight"):
            check_number(name, getattr(self, name), 0, 1e9)
        check_word("shrink_to", self.shrink_to, ("country", "zero"))


def regularised_rates(commute: Commute, start: Floats, data: Floats, country: Floats, penalty: Penalty) -> Floats:
    """The rates that minimise equation 37 for a run from `start`; `country` holds the whole country's κ and l."""
    usual = max(float(country.max()), 0.01)
    highest = min(5 * usual, HIGHEST_RATE)
    rates = np.outer(np.clip(country, 0.01 * highest, 0.9 * highest), np.ones(start.shape[1]))
    centre = country[:, None] if penalty.shrink_to == "country" else np.zeros((len(country), 1))
    weights = penalty.regularisation * np.array([penalty.infection_weight, penalty.recovery_weight]) / (usual / 2) ** 2
    # Infectious people at the end stand for the cases that they go on to cause, or the next period would start astray.
    emphasis, days = np.ones((len(data), 3, 1)), len(data) - 1
    emphasis[-1, 1] = np.sqrt(1 + days * (usual * days) ** 2 / 3)
    scale = emphasis * reciprocal(commute.population)
    for _ in range(ROUNDS):
        # α follows each area's noise: its distance from the data, which shrinks as the fit improves.
        noise = (_errors(scale, commute.trajectory(start, rates, days), data) ** 2).sum(axis=(0, 1))
        rates = _descend(Period(commute, start, data, scale, centre, np.outer(weights, noise)), rates, highest)
    return rates


@dataclass(frozen=True, eq=False)
class Period:
    """One period's problem. `scale[day, S or I or R, area]` multiplies errors; `penalties[κ or l, area]` is α·w."""

    commute: Commute
    start: Floats
    data: Floats
    scale: Floats
    centre: Floats
    penalties: Floats

    def cost(self, rates: Floats) -> tuple[float, Floats]:
        """Equation 37 and its gradient, from one run forwards and one backwards."""
        commute, count, states, points = self.commute, steps_per_day(rates), [self.start], []
        for _ in range(count * (len(self.data) - 1)):
            state, visited = commute.stages(states[-1], rates, 1 / count)
            states.append(state)
            points.append(visited)
        errors = _errors(self.scale, np.array(states[::count]), self.data)
        pulls = 2 * self.scale * errors
        pulls = pulls[:, :2] - pulls[:, 2:]
        gradient, back = self.penalties * (rates - self.centre), np.zeros_like(self.start)
        value = (errors**2).sum() + (gradient * (rates - self.centre)).sum() / 2
        for step in reversed(range(len(points))):
            if (step + 1) % count == 0:
                back = back + pulls[(step + 1) // count]
            after, through = back, np.zeros_like(back)
            for point, share, onward in zip(points[step][::-1], (1, 2, 2, 1), (0, 1, 0.5, 0.5), strict=True):
                pull = (share / 6 * after + onward * through) / count
                through, by_rate = _slope_backwards(commute, point, rates, pull)
                back, gradient = back + through, gradient + by_rate
        return float(value), gradient


def _errors(scale: Floats, states: Floats, data: Floats) -> Floats:
    errors = states - data
    return scale * np.concatenate([errors, -errors.sum(axis=1, keepdims=True)], axis=1)


def _slope_backwards(commute: Commute, state: Floats, rates: Floats, pull: Floats) -> tuple[Floats, Floats]:
    """The gradient of `pull · commute.slope(state, rates)` in the state and in the rates."""
    met = (commute.sick_visitors @ state[1]) * commute.per_head
    on_new = pull[1] - pull[0]
    on_risk = commute.visitors @ (on_new * state[0])
    by_susceptible = on_new * (commute.visits @ (rates[0] * met))
    by_infectious = commute.sick_visits @ (on_risk * rates[0] * commute.per_head) - pull[1] * rates[1]
    return np.array([by_susceptible, by_infectious]), np.array([on_risk * met, -pull[1] * state[1]])


def _descend(period: Period, rates: Floats, highest: float) -> Floats:
    """L-BFGS on the rates' logits. Each area's pair is rescaled by its curvature: κ − l matters far more than κ + l."""
    first = period.cost(rates)[0]
    if not first:
        return rates
    commute, origin = period.commute, logit(np.clip(rates / highest, 1e-7, 1 - 1e-7))
    base, *nudged = (
        commute.trajectory(period.start, highest * expit(origin + nudge[:, None]), len(period.data) - 1)
        for nudge in np.array([[0, 0], [1e-6, 0], [0, 1e-6]])
    )
    response = np.array([_errors(period.scale, states, base) for states in nudged]) * 1e6
    curvature = 2 * np.einsum("pdca,qdca->apq", response, response)
    # The floor keeps the steps short in areas about which the data say little.
    curvature[:, [0, 1], [0, 1]] += (period.penalties * rates**2).T + first / rates.size + 1e-12 * curvature.max()
    stretch = np.linalg.inv(np.linalg.cholesky(curvature / first))

    def shares(x: Floats) -> Floats:
        return expit(origin + np.einsum("apq,pa->qa", stretch, x.reshape(2, -1)))

    def objective(x: Floats) -> tuple[float, Floats]:
        share = shares(x)
        value, gradient = period.cost(highest * share)
        return value / first, np.einsum("apq,qa->pa", stretch, gradient * highest * share * (1 - share)).ravel() / first

    limits = {"maxiter": 30, "ftol": 1e-4, "maxcor": 30}
    return highest * shares(minimize(objective, np.zeros(rates.size), jac=True, method="L-BFGS-B", options=limits).x)
