"""Flows from population and location alone: the gravity and radiation models.

Both send a fixed share of each area's inhabitants elsewhere, and differ in how they choose destinations. An area
considers its nearest areas and the country's largest, and keeps its strongest flows, so nothing is dense.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, sparse, spatial, special

from regions.errors import RegionsError, check_number
from regions.network.arrays import Floats, Ints, reciprocal
from regions.network.geography.geometry import on_sphere
from regions.network.losses import MODELLED
from regions.network.network import Network

NEAREST, LARGEST, KEPT = 400, 50, 100
TRAVEL_SHARE = 0.2
_EARTH_KM = 6371.0
_CLOSEST_KM = 0.1


@dataclass(frozen=True)
class Gravity:
    """A destination attracts in proportion to population^`population_power` / distance^`distance_power`."""

    travel_share: float = TRAVEL_SHARE
    population_power: float = 1.0
    distance_power: float = 2.0

    def __post_init__(self) -> None:
        check_number("The travel share", self.travel_share, 0, 1)
        check_number("The population power", self.population_power, 0, 10)
        check_number("The distance power", self.distance_power, 0, 10)


@dataclass(frozen=True)
class _Choices:
    """A batch of origins, with a row each: `NEAREST` destinations by distance, then the `LARGEST`."""

    origins: Ints
    destinations: Ints
    km: Floats
    allowed: np.ndarray


def gravity(network: Network, model: Gravity | None = None) -> Network:
    """`network` with the flows of the production-constrained gravity model in place of its own.

    `model` gives the share that travels and the two powers; `fit_gravity` finds them from known flows.

    >>> towns = Network("abc", [1000, 1000, 4000], np.zeros((3, 3)), centres=[[5, 0], [5.1, 0], [5.2, 0]])
    >>> gravity(towns).flows.toarray()[1].round().tolist()
    [40.0, 0.0, 160.0]
    """
    model = model or Gravity()

    def pull(batch: _Choices) -> Floats:
        return network.population[batch.destinations] ** model.population_power / batch.km**model.distance_power

    return _with_flows(network, pull, model.travel_share, "gravity")


def radiation(network: Network, travel_share: float = TRAVEL_SHARE) -> Network:
    """`network` with the flows of the radiation model (Simini et al., 2012), in which distance counts only by rank.

    The weight of a destination with n people, from an origin with m, is m n / ((m + s)(m + n + s)), where s people
    live nearer to the origin. `travel_share` of each area's people travel.

    >>> towns = Network("abc", [1000, 1000, 4000], np.zeros((3, 3)), centres=[[5, 0], [5.1, 0], [5.2, 0]])
    >>> radiation(towns).flows.toarray()[0].round().tolist()
    [0.0, 120.0, 80.0]
    """
    check_number("The travel share", travel_share, 0, 1)

    def pull(batch: _Choices) -> Floats:
        m = network.population[batch.origins, None]
        n = (network.population[batch.destinations] * batch.allowed)[:, : NEAREST + 1]
        # Areas at the same distance do not shield each other.
        further = np.diff(batch.km[:, : NEAREST + 1], axis=1, prepend=0) > 1e-6
        s = np.maximum.accumulate((n.cumsum(axis=1) - n) * further, axis=1)
        weights = m * n * reciprocal((m + s) * (m + n + s))
        return np.pad(weights, ((0, 0), (0, batch.km.shape[1] - n.shape[1])))

    return _with_flows(network, pull, travel_share, "radiation")


def fit_gravity(network: Network) -> Gravity:
    """The powers under which the network's travellers most likely chose their destinations, and their share.

    Areas from which no travel is known are left out, so flows from a part of the country will do.

    >>> towns = Network("abc", [1000, 1000, 4000], np.zeros((3, 3)), centres=[[5, 0], [5.1, 0], [5.2, 0]])
    >>> fitted = fit_gravity(gravity(towns, Gravity(distance_power=1.5)))
    >>> round(fitted.population_power, 2), round(fitted.distance_power, 2)
    (1.0, 1.5)
    """
    batches, observed = [], np.zeros(2)
    for batch in _choices(network):
        rows = np.repeat(batch.origins, batch.destinations.shape[1])
        counts = network.travel[rows, batch.destinations.ravel()].reshape(batch.km.shape) * batch.allowed
        people = np.where(batch.allowed, network.population[batch.destinations], 1)
        traits = np.stack([np.log(people), -np.log(batch.km)]).astype(np.float32)
        observed += (traits * counts).sum(axis=(1, 2))
        useful = counts.any(axis=1)
        batches.append((traits[:, useful], batch.allowed[useful], counts.sum(axis=1)[useful]))
    travellers = sum(outflow.sum() for *_, outflow in batches)
    if not travellers or np.count_nonzero(network.population) < 3:
        raise RegionsError("A gravity fit needs travel between at least three inhabited areas; give more flows.")

    def loss(powers: Floats) -> tuple[float, Floats]:
        value, slope = -powers @ observed, -observed
        for traits, allowed, outflow in batches:
            score = np.where(allowed, np.tensordot(powers, traits, 1), -np.inf)
            norm = special.logsumexp(score, axis=1)
            value += outflow @ norm
            slope = slope + (traits * np.exp(score - norm[:, None])).sum(axis=2) @ outflow
        return value / travellers, slope / travellers

    best = optimize.minimize(loss, [1.0, 2.0], jac=True, bounds=[(0, 10)] * 2, tol=1e-12)
    outflow = network.travel.sum(axis=1)
    share = outflow.sum() / network.population[outflow > 0].sum()
    return Gravity(min(float(share), 1.0), *best.x.tolist())


def common_part(first: Network, second: Network) -> float:
    """The share of travel on which two networks of the same areas agree (the Sørensen index), from 0 to 1.

    >>> common_part(Network("ab", [9, 9], [[0, 3], [1, 0]]), Network("ab", [9, 9], [[0, 1], [3, 0]]))
    0.5
    """
    total = first.travel.sum() + second.travel.sum()
    return float(2 * first.travel.minimum(second.travel).sum() / total) if total else 1.0


def _choices(network: Network) -> Iterator[_Choices]:
    if network.centres is None or not np.isfinite(network.centres).all():
        raise RegionsError("Modelled flows need each area's location: give columns lon and lat, or boundaries.")
    points = on_sphere(network.centres)
    tree, size = spatial.KDTree(points), len(network)
    largest = np.argsort(-network.population, kind="stable")[: LARGEST if size > NEAREST + 1 else 0]
    for origins in np.array_split(np.arange(size), -(-size // 1000)):
        near = tree.query(points[origins], k=np.arange(min(NEAREST + 1, size)) + 1)[1]
        destinations = np.hstack([near, np.broadcast_to(largest, (len(origins), len(largest)))])
        chord = np.linalg.norm(points[destinations] - points[origins, None], axis=2)
        km = np.maximum(2 * _EARTH_KM * np.arcsin(np.minimum(chord / 2, 1)), _CLOSEST_KM)
        allowed = (destinations != origins[:, None]) & (network.population[destinations] > 0)
        allowed[:, near.shape[1] :] &= ~(near[:, :, None] == largest).any(axis=1)
        yield _Choices(origins, destinations, km, allowed)


def _with_flows(network: Network, pull: Callable[[_Choices], Floats], share: float, name: str) -> Network:
    blocks = []
    for batch in _choices(network):
        weights = pull(batch) * batch.allowed
        strongest = np.argsort(-weights, axis=1, kind="stable")[:, :KEPT]
        weights, columns = (np.take_along_axis(values, strongest, 1) for values in (weights, batch.destinations))
        counts = weights * (share * network.population[batch.origins] * reciprocal(weights.sum(axis=1)))[:, None]
        starts = np.arange(len(counts) + 1) * counts.shape[1]
        blocks.append(sparse.csr_array((counts.ravel(), columns.ravel(), starts), shape=(len(counts), len(network))))
    credit = f"{network.credit} {MODELLED} ({name}), not observed.".strip()
    return replace(network, flows=sparse.vstack(blocks, format="csr"), daily_flows={}, credit=credit)
