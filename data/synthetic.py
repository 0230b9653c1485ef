"""A synthetic country of any size. `python -m data.synthetic` writes the shipped example to data/example."""

import datetime
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyproj
import shapely
from numpy.random import Generator
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from data import geography, names
from regions import Cases, Division, Network, Outbreak, Parameters, Problem, write_dataset
from regions.errors import check_number
from regions.network.arrays import Floats, Ints, with_short_indices

EXAMPLE_AREAS, EXAMPLE_SEED = 380, 3
# Open water in the North Atlantic, so that the country covers no real one.
PLACE = pyproj.Proj("+proj=laea +lon_0=-38 +lat_0=47 +datum=WGS84 +units=km")
FIRST_DAY, CASE_DAYS, REPRODUCTION_NUMBER = datetime.date(2030, 3, 1), 21, 2.5


def country(areas: int = EXAMPLE_AREAS, seed: int = EXAMPLE_SEED) -> Network:
    """A country with polygons, provinces, districts, commuting and the first weeks of an outbreak.

    With more areas the country grows while its areas shrink: 12 million people at 380, 107 million at 30,000.
    """
    check_number("areas", areas, 30, 100_000, whole=True)
    rng = np.random.default_rng(seed)
    growth = areas / EXAMPLE_AREAS
    lands = geography.lands(38_000 * growth**0.6, rng)
    everywhere = shapely.MultiPolygon(lands)
    towns = geography.scatter(lands[0], areas // 16, rng)
    sizes = 1 / np.arange(1, len(towns) + 1) ** 0.7
    spacing = np.sqrt(everywhere.area / areas)

    def density(points: Floats) -> Floats:
        """Countryside, and suburbs round the nearest towns."""
        distance, town = KDTree(towns).query(points, k=list(range(1, min(8, len(towns)) + 1)))
        pull = sizes[town] / sizes.mean()
        return 1 + (9 * np.sqrt(pull) * np.exp(-distance / (0.9 * spacing * pull**0.25))).sum(axis=1)

    counts = [max(1, round(areas * land.area / everywhere.area)) for land in lands[1:]]
    sites, shapes = [], []
    for land, count in zip(lands, [areas - sum(counts), *counts], strict=True):
        points = geography.scatter(land, 15 * count, rng)
        sites.append(geography.even_out(points, density(points) ** 0.7, count, rng))
        shapes.append(geography.parcels(land, sites[-1], rng))
    # Numbered from north to south.
    order = np.argsort(-np.concatenate(sites)[:, 1])
    centres, polygons = np.concatenate(sites)[order], np.concatenate(shapes)[order]

    spread = density(centres) * shapely.area(polygons) * rng.lognormal(0, 0.45, areas)
    cores = np.bincount(KDTree(centres).query(towns)[1], sizes, areas)
    population = np.ceil(12e6 * growth**0.5 * (0.68 * spread / spread.sum() + 0.32 * cores / cores.sum()))
    degrees = shapely.transform(polygons, lambda xy: np.column_stack(PLACE(*xy.T, inverse=True)))
    network = Network(
        tuple(f"A{number:0{len(str(areas))}}" for number in range(1, areas + 1)),
        population,
        _commuting(centres, population, spacing, rng),
        names=tuple(names.invent(areas, names.TOWNS, rng)),
        boundaries=shapely.set_precision(degrees, 1e-4),
        title="Veldmark (synthetic)",
        credit="Made by the generator of lockdown-regions.",
        synthetic=True,
    )
    return replace(
        network, centres=None, divisions=_administration(network, centres, rng), cases=_outbreak(network, rng)
    )


def _commuting(centres: Floats, population: Floats, spacing: float, rng: Generator) -> sparse.csr_array:
    """Gravity flows to the 36 nearest areas and the 8 nearest cities; the smallest are left out, as offices do."""
    size = len(centres)
    cities = np.argsort(-population)[: max(8, round(size**0.5))]
    near = KDTree(centres).query(centres, k=min(37, size))[1]
    targets = np.c_[near, cities[KDTree(centres[cities]).query(centres, k=8)[1]]]
    origin, destination = np.divmod(np.unique(np.arange(size)[:, None] * size + targets), size)
    distance = np.hypot(*(centres[origin] - centres[destination]).T)
    pull = population[destination] ** 1.1 / (distance + 0.6 * spacing) ** 2.6 * rng.lognormal(0, 0.35, len(origin))
    counts = rng.poisson(0.42 * population[origin] * pull / np.bincount(origin, pull)[origin])
    counts[counts < population.mean() / 3000] = 0
    return sparse.csr_array((counts, (origin, destination)), shape=(size, size))


def _administration(network: Network, centres: Floats, rng: Generator) -> dict[str, Division]:
    """Districts grown from seats over shared borders, and provinces grown from districts; all are contiguous."""
    size = len(network)
    first, second = network.adjacency.matrix.nonzero()

    def grow(unit: Ints, count: int) -> Ints:
        middles = np.column_stack([np.bincount(unit, values) / np.bincount(unit) for values in centres.T])
        weights = np.sqrt(np.bincount(unit, network.population))
        seats = np.unique(KDTree(middles).query(geography.even_out(middles, weights, count, rng))[1])
        start, end = np.unique(np.c_[unit[first], unit[second]], axis=0).T
        lengths = np.hypot(*(middles[start] - middles[end]).T) * rng.lognormal(0, 0.2, len(start))
        roads = with_short_indices(sparse.csr_array((lengths, (start, end))))
        seat = dijkstra(roads, directed=False, indices=seats, min_only=True, return_predecessors=True)[2]
        return np.searchsorted(seats, seat)[unit]

    district = grow(np.arange(size), round(0.85 * size**0.6))
    province = grow(district, round(0.93 * size**0.4))
    capitals = {district[area]: network.names[area] for area in np.argsort(network.population)}
    provinces = names.invent(province.max() + 1, names.LANDS, rng)
    return {
        "province": Division.from_mapping({a: provinces[p] for a, p in zip(network.ids, province, strict=True)}),
        "district": Division.from_mapping(
            {a: f"{capitals[d]} district" for a, d in zip(network.ids, district, strict=True)}
        ),
    }


def _outbreak(network: Network, rng: Generator) -> Cases:
    """Reported cases, with Poisson noise, after a gathering in an inland city and imports all over the country."""
    cities = np.argsort(-network.population)[2:12]
    inland = cities[np.hypot(*(network.centres[cities] - network.centres.mean(axis=0)).T).argmin()]
    exposed = 8 * rng.multinomial(50, network.population / network.population.sum())
    exposed[inland] += 1200
    start = Outbreak.concentrated({network.ids[a]: float(exposed[a]) for a in np.flatnonzero(exposed)}, warm_up=0)
    problem = Problem(network, start, Parameters(reproduction_number=REPRODUCTION_NUMBER), CASE_DAYS - 1)
    tested = problem.trajectory()[:, [2, 4]].sum(axis=1)
    return Cases(FIRST_DAY, rng.poisson(np.maximum(np.diff(tested, axis=0, prepend=0), 0)).cumsum(axis=0))


def write_example(folder: Path) -> None:
    """Replace the files in `folder`, without the copy that write_dataset would keep of the old ones."""
    with tempfile.TemporaryDirectory() as scratch:
        write_dataset(country(), scratch)
        for path in Path(scratch).iterdir():
            shutil.copyfile(path, folder / path.name)


if __name__ == "__main__":
    write_example(Path(__file__).parent / "example")
