"""Small areas with so many visitors that the calibration of the paper's SEI2R2 rests on them."""

from dataclasses import dataclass

import numpy as np

from regions.epidemic.models.sei2r2.equations import rates_at
from regions.epidemic.parameters import Parameters
from regions.network.arrays import Floats, reciprocal
from regions.network.division import numbered
from regions.network.network import Network

_SMALL = 0.05  # of all people
_BUSY, _EXTREME = 2.5, 8.0  # times the country's travel per head
_VISITORS = 0.4  # a hub's least daily visitors a head; not asked of an extreme one, since flows may count a sample
_DROP = 0.07  # of the reproduction number
_TRIES = 3


@dataclass(frozen=True)
class Hubs:
    """The `areas` that are hubs, and the `reproduction_number` that closing them leaves in the paper's model."""

    areas: tuple[int, ...]
    reproduction_number: float


def dominant_hubs(network: Network) -> Hubs | None:
    """The small, busy areas whose closing alone takes over 7% off the reproduction number, if there are any."""
    people, mixing, default = network.population, network.mixing, Parameters()
    usual, per_head = mixing.sum() / people.sum(), mixing.sum(axis=1) * reciprocal(people)
    suspect = (per_head > _BUSY * usual) & (people < _SMALL * people.sum())
    suspect &= (network.travel.sum(axis=0) > _VISITORS * people) | (per_head > _EXTREME * usual)
    if not suspect.any() or len(network) < 3:
        return None
    closed = np.zeros(len(network), bool)
    rates = rates_at(network, default, 1.0)

    def spread() -> tuple[float, Floats]:
        """The reproduction number but for a factor, and each area's share in it."""
        division = numbered(network.ids, np.where(closed, np.arange(len(network)), -1))
        return rates.under(division).next_generation().sources()

    whole, weight = spread()
    before, found = whole, None
    # One hub can hide behind another, so that closing the first changes little.
    for _ in range(_TRIES):
        if (weight := weight * suspect * ~closed).max() < 0.02:
            break
        closed[hub := weight.argmax()] = True
        if per_head[hub] > _EXTREME * usual:
            closed |= suspect & (per_head > per_head[hub] / 2)
        after, weight = spread()
        if after < (1 - _DROP) * before:
            areas = sorted(np.flatnonzero(closed).tolist(), key=lambda area: -per_head[area])
            found = Hubs(tuple(areas), default.reproduction_number * after / whole)
        before = after
    return found
