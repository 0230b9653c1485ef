"""A country: areas, their inhabitants and the travel between them."""

import datetime
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing
from regions.network.adjacency import Adjacency, within
from regions.network.arrays import Floats, frozen, reciprocal
from regions.network.burden import Burden, burden
from regions.network.cases import Cases
from regions.network.division import Division
from regions.network.ids import Matcher
from regions.network.losses import Loss
from regions.network.merging import Merger
from regions.network.named import named_division, region_names


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Areas and flows. The areas are put in the order of their ids, so that no result depends on the input's order.

    `flows[i, j]` is the daily number of residents of `i` who visit `j`, self flows included; `daily_flows` holds
    the same per date, if known. `divisions` are the administrative ones. `centres` are (lon, lat) rows and
    `boundaries` shapely polygons in WGS 84. `neighbours`, a matrix, replaces the polygons for contiguity.
    `credit` is printed under figures, and `sources` maps each input file to its SHA-256. `quantities` are
    further numbers per area, such as hospital beds, and `losses` say what the import left out.
    """

    ids: tuple[str, ...]
    population: Floats
    flows: sparse.csr_array
    names: tuple[str, ...] = ()
    divisions: Mapping[str, Division] = field(default_factory=dict)
    centres: Floats | None = None
    boundaries: Any = None
    neighbours: sparse.csr_array | None = None
    cases: Cases | None = None
    daily_flows: Mapping[datetime.date, sparse.csr_array] = field(default_factory=dict)
    title: str = ""
    credit: str = ""
    synthetic: bool = False
    sources: Mapping[str, str] = field(default_factory=dict)
    quantities: Mapping[str, Floats] = field(default_factory=dict)
    losses: tuple[Loss, ...] = ()

    def __post_init__(self) -> None:
        given = [str(area) for area in self.ids]
        if not given:
            raise RegionsError("The network has no areas; give at least one.")
        if twice := [area for area, count in Counter(given).items() if count > 1]:
            raise RegionsError(f"Areas appear twice: {listing(twice)}. Give each area its own id.")
        order = np.array(sorted(range(len(given)), key=given.__getitem__))

        def put(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        def ordered(name: str, values: Any, dtype: Any = np.float64) -> Any:
            if len(values) != len(order):
                raise RegionsError(f"{name} has {len(values)} entries for {len(order)} areas; give one per area.")
            return frozen(np.array(values, dtype=dtype)[order], dtype)

        put("ids", tuple(given[i] for i in order))
        put("names", tuple(map(str, ordered("names", self.names if len(self.names) else given, object))))
        put("population", ordered("population", self.population))
        self._check_population()
        put("flows", self._matrix("flows", self.flows, order))
        put("daily_flows", {d: self._matrix(f"flows of {d}", m, order) for d, m in sorted(self.daily_flows.items())})
        put("divisions", {name: self.check(division) for name, division in self.divisions.items()})
        put("quantities", {name: ordered(name, values) for name, values in self.quantities.items()})
        if self.neighbours is not None:
            put("neighbours", self._matrix("neighbours", self.neighbours, order))
        if self.cases is not None:
            put("cases", Cases(self.cases.first, ordered("cases", self.cases.cumulative.T).T))
        if self.centres is not None:
            put("centres", ordered("centres", self.centres))
        if self.boundaries is not None:
            put("boundaries", self._repaired(ordered("boundaries", self.boundaries, object)))
            if self.centres is None:
                from regions.network.geometry import inner_points

                put("centres", frozen(inner_points(self.boundaries)))

    def _check_population(self) -> None:
        if len(bad := np.flatnonzero(~(np.isfinite(self.population) & (self.population >= 0)))):
            raise RegionsError(f"The population of {listing(map(self.label, bad))} is negative or missing; correct it.")
        if not self.population.any():
            raise RegionsError("No area has any inhabitants; give their populations.")

    def _matrix(self, name: str, values: Any, order: Any) -> sparse.csr_array:
        matrix = sparse.csr_array(values, dtype=np.float64)
        if matrix.shape != (len(order), len(order)):
            raise RegionsError(f"{name} has shape {matrix.shape}; give a row and a column for all {len(order)} areas.")
        matrix = matrix[order][:, order]
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        if len(bad := np.flatnonzero(~(np.isfinite(matrix.data) & (matrix.data >= 0)))):
            origin, destination = self.label(matrix.tocoo().row[bad[0]]), self.label(matrix.indices[bad[0]])
            raise RegionsError(f"{name} from {origin} to {destination} is {matrix.data[bad[0]]}; give 0 or more.")
        return matrix

    def _repaired(self, shapes: Any) -> Any:
        from regions.network.geometry import continuous, repair

        shapes = repair(continuous(shapes))
        if absent := [self.label(i) for i, shape in enumerate(shapes) if shape is None or shape.is_empty]:
            raise RegionsError(f"There is no polygon for {listing(absent)}; give one for every area, or for none.")
        return shapes

    def __len__(self) -> int:
        """The number of areas."""
        return len(self.ids)

    def __repr__(self) -> str:
        return f"Network({len(self)} areas, {self.population.sum():,.0f} people, {self.travel.nnz:,} flows)"

    @cached_property
    def travel(self) -> sparse.csr_array:
        """`flows` without the self flows."""
        travel = sparse.csr_array(self.flows - sparse.diags_array(self.flows.diagonal()))
        travel.eliminate_zeros()
        return travel

    @cached_property
    def mixing(self) -> sparse.csr_array:
        """Travel in both directions, W = F + Fᵀ."""
        return sparse.csr_array(self.travel + self.travel.T)

    @property
    def has_adjacency(self) -> bool:
        return self.neighbours is not None or self.boundaries is not None

    @cached_property
    def adjacency(self) -> Adjacency:
        if self.neighbours is not None:
            return Adjacency.from_pairs(len(self), *self.neighbours.nonzero())
        if self.boundaries is None:
            raise RegionsError(
                "Contiguity needs to know which areas touch: add boundaries.geojson or adjacency.csv to the data set."
            )
        return Adjacency.from_contacts(self.boundaries, self._contacts)

    @cached_property
    def border_lengths(self) -> sparse.csr_array | None:
        """The km of boundary that each two areas share; None without polygons."""
        return None if self.boundaries is None else self._contacts.lengths()

    @cached_property
    def _contacts(self) -> Any:
        from regions.network.contacts import find_contacts

        return find_contacts(self.boundaries)

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher(self.ids, self.names)

    def label(self, area: int | np.integer[Any]) -> str:
        """`Uden (GM0856)`, for messages."""
        return self.ids[area] if self.names[area] == self.ids[area] else f"{self.names[area]} ({self.ids[area]})"

    def find(self, area: str) -> list[int]:
        """The positions of the areas that an id or a name may mean, however it is spelt."""
        return self._matcher.find(str(area).strip())

    def index(self, area: str) -> int:
        """The position of the one area with this id or name."""
        return self._matcher.index(str(area).strip())

    def check(self, division: Division) -> Division:
        """`division`, if it covers exactly these areas."""
        if division.ids != self.ids:
            if unknown := sorted(set(division.ids) - set(self.ids)):
                raise RegionsError(f"The division has unknown areas: {listing(unknown)}. Remove or correct them.")
            missing = sorted(set(self.ids) - set(division.ids))
            raise RegionsError(f"The division lacks {listing(missing)}. Give every area a region.")
        return division

    def division(self, division: "str | Division") -> Division:
        """`open`, `closed`, an administrative division's name, `isolate:AREA_OR_REGION`, or a `Division` itself."""
        return (
            self.check(division)
            if isinstance(division, Division)
            else named_division(self._matcher, self.divisions, division)
        )

    def region_names(self, division: "str | Division") -> tuple[str, ...]:
        """A readable, unique name for each region, in the order of `Division.names`.

        A region that only has a number is called after its most populous area. Other names and official codes stay.

        >>> towns = Network("abc", [10, 30, 20], np.ones((3, 3)), names=["Ashby", "Brill", "Corve"])
        >>> towns.region_names(Division.from_labels("abc", [0, 0, 1]))
        ('Brill', 'Corve')
        """
        return region_names(self._matcher, self.population, self.division(division))

    def merged(self, groups: Iterable[Iterable[object]]) -> "Network":
        """A network in which each of `groups`, a list of ids or names, is one area. Groups that overlap are joined.

        People, flows, cases and quantities add up, and travel within a group becomes a self flow. The new area has
        the id, the centre and the regions of its most populous part.

        >>> towns = Network("abc", [10, 30, 20], np.ones((3, 3)), names=["Ashby", "Brill", "Corve"])
        >>> joined = towns.merged([["Ashby", "Brill"]])
        >>> joined.ids, joined.names, joined.flows.toarray().tolist()
        (('b', 'c'), ('Brill + Ashby', 'Corve'), [[4.0, 2.0], [2.0, 1.0]])
        """
        join = Merger(self._matcher, self.population, groups)
        return replace(
            self,
            ids=join.ids,
            names=join.names(),
            population=join.summed(self.population),
            flows=join.pairs(self.flows),
            daily_flows={day: join.pairs(flows) for day, flows in self.daily_flows.items()},
            divisions={name: join.division(name, division) for name, division in self.divisions.items()},
            quantities={name: join.summed(values) for name, values in self.quantities.items()},
            centres=None if self.centres is None else self.centres[join.leaders],
            boundaries=None if self.boundaries is None else join.polygons(self.boundaries),
            neighbours=None if self.neighbours is None else join.neighbours(self.neighbours),
            cases=self.cases and Cases(self.cases.first, join.summed(self.cases.cumulative)),
        )

    def kept_travel(self, division: Division) -> float:
        """Daily movements between areas of the same region."""
        return float(within(self.travel, self.check(division).labels).sum())

    def burden(self, division: "str | Division") -> Burden:
        """The km of border, the worst-off region's travel and the people cut off."""
        return burden(self.travel, self.border_lengths, self.population, self.division(division).labels)

    def blocked_share(self, division: Division) -> Floats:
        """Per area, the share of its residents' travel to other areas that the division forbids."""
        outflow = self.travel.sum(axis=1)
        return (outflow - within(self.travel, self.check(division).labels).sum(axis=1)) * reciprocal(outflow)
