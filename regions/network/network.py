"""A country: areas, their inhabitants and the travel between them."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from regions import hooks
from regions.errors import RegionsError, check_number, warn
from regions.iso_dates import as_date
from regions.network.arrays import Floats, reciprocal
from regions.network.burden import Burden, burden
from regions.network.cases import Cases
from regions.network.division import Division, numbered, on_areas
from regions.network.geography.adjacency import Adjacency, within
from regions.network.given import DivisionLike, is_division_like, unwrapped
from regions.network.intake.checks import checked
from regions.network.intake.ids import Matcher, as_text
from regions.network.intake.no_population import NoPopulation
from regions.network.intake.nodes import given_nodes
from regions.network.losses import Loss
from regions.network.merging import Merger
from regions.network.named import STAND_IN_TRAVEL, main_column, means_file, means_zones, named_division, region_names
from regions.network.reporting.known import declared_gaps, reports_on
from regions.network.reporting.settings import Reporting
from regions.network.reporting.snapshots import changed
from regions.network.zones.labelling import default_trips, zone_labels
from regions.wording import counted, option


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Areas and flows. The areas are put in the order of their ids, so that no result depends on the input's order.

    `flows[i, j]` is the daily number of residents of `i` who visit `j`, self flows included; `daily_flows` holds
    the same per date, if known. `population` has each area's inhabitants, and `divisions` are the administrative
    ones, by name. `title` names the data set in reports, which also say if it is `synthetic`. `centres` are (lon, lat)
    rows and `boundaries` shapely polygons in WGS 84. `neighbours`, a matrix, replaces the polygons for contiguity.
    `credit` is printed under figures, and `sources` maps each input file to its SHA-256. `quantities` are
    further numbers per area, such as hospital beds, and `losses` say what the import left out. `snapshots` are the
    `cases` as they were known on earlier dates, and `reporting` is what `with_reporting` was told.

    Lists and arrays are in the order of `ids`, which become text. Mappings and pandas objects go by their labels,
    which are matched to the ids and names as those of a file are. `flows` may also be a DataFrame with `origin`,
    `destination` and `count`.

    >>> towns = Network([2, 1], {1: 500, 2: 800}, [[0, 30], [10, 0]], names=["Brill", "Ashby"])
    >>> towns.ids, towns.population.tolist(), towns.flows.toarray().tolist()
    (('1', '2'), [500.0, 800.0], [[0.0, 10.0], [30.0, 0.0]])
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
    snapshots: Mapping[datetime.date, Cases] = field(default_factory=dict)
    reporting: Reporting = field(default_factory=Reporting)

    def __post_init__(self) -> None:
        given = self.divisions if isinstance(self.divisions, Mapping) else {}
        # A name, a path or a result can only be looked up once the areas are known.
        later = [name for name, one in given.items() if is_division_like(one) and not isinstance(one, Division)]
        if later:
            vars(self)["divisions"] = {name: one for name, one in given.items() if name not in later}
        vars(self).update(checked(vars(self)))
        if later:
            known = {**self.divisions, **{str(name): self.division(given[name]) for name in later}}
            vars(self)["divisions"] = {str(name): known[str(name)] for name in given}

    def __len__(self) -> int:
        """The number of areas."""
        return len(self.ids)

    def __repr__(self) -> str:
        people = f"{self.population.sum():,.0f} people" if self.has_population else "no population"
        return f"Network({len(self)} areas, {people}, {counted(self.travel.nnz, 'flow')})"

    @property
    def nodes(self) -> tuple[Any, ...]:
        """The ids as you gave them, in your order: a graph's own nodes. For a data set from files they are `ids`."""
        return given_nodes(self.ids)

    @property
    def has_population(self) -> bool:
        """Whether populations were given. Without them, whatever needs `population` refuses."""
        return not isinstance(self.population, NoPopulation)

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
        """Which areas count as neighbours: `neighbours`, or else polygons that meet and links over water."""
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
    def surfaces(self) -> Floats | None:
        """Each area's km²; None without polygons."""
        from regions.network.geography.geometry import surfaces

        return None if self.boundaries is None else surfaces(self.boundaries)

    @cached_property
    def _contacts(self) -> Any:
        from regions.network.geography.contacts import find_contacts

        return find_contacts(self.boundaries)

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher(self.ids, self.names)

    def label(self, area: int | np.integer[Any]) -> str:
        """`Uden (GM0856)`, for messages."""
        return self._matcher.label(area)

    def find(self, area: object) -> list[int]:
        """The positions of the areas that an id or a name may mean, however it is spelt."""
        return self._matcher.find(as_text(area))

    def index(self, area: object) -> int:
        """The position of the one area with this id or name.

        >>> towns = Network(["GM0003", "GM0014"], [500, 800], np.ones((2, 2)), names=["Ashby", "Brill"])
        >>> towns.index("brill"), towns.index(14)
        (1, 1)
        """
        return self._matcher.index(area)

    def check(self, division: DivisionLike) -> Division:
        """The same as `division`."""
        return self.division(division)

    def division(self, division: DivisionLike) -> Division:
        """The `Division` that `division` stands for, which must cover exactly these areas.

        It may be a `Division`, the name of a column of the areas, `open`, `closed`, `zones`,
        `isolate:AREA_OR_REGION`, the path of a division file, a result that has a division, or a mapping or a Series
        from ids to regions. A column goes before a file of the same name, unless you give a `Path`. Whatever takes a
        division takes all of these.

        >>> Network("abc", [10, 30, 20], np.ones((3, 3))).division("isolate:b").groups()
        {'rest': ('a', 'c'), 'isolated': ('b',)}
        """
        given = unwrapped(division)
        if isinstance(given, Division):
            return on_areas(given, self._matcher)
        if means_zones(self.divisions, given):
            return self.zones()
        if isinstance(given, str) and not means_file(self.divisions, given):
            return named_division(self._matcher, self.divisions, given)
        return hooks.read_division(given, self)

    def zones(self, count: int | None = None, *, against: DivisionLike | None = None) -> Division:
        """Commuting zones: contiguous groups of areas with much travel inside, made from the flows alone.

        `count` is their number. Without it, they keep half of the travel of the division `against`, or 30% if a finer
        column exists. By default `against` is the coarsest column with more than three regions. Method: docs/brief.md.

        >>> len(regions.example().zones(30))
        30
        """
        if count is not None:
            check_number(option("zones"), count, 1, len(self), whole=True)
            key = (int(count), np.inf)
        else:
            against = main_column(self.divisions) if against is None else against
            trips = STAND_IN_TRAVEL * self.travel.sum() if against is None else self.kept_travel(against)
            key = (1, default_trips(trips, map(self.kept_travel, self.divisions.values())))
        if key not in self._zones:
            found = numbered(self.ids, zone_labels(self.mixing, self.adjacency if self.has_adjacency else None, *key))
            self._zones[key] = self._zones[len(found), np.inf] = found
            if count is not None and len(found) > count:
                warn(f"There are {len(found):,} zones, not {count:,}: the areas form that many unconnected groups.")
        return self._zones[key]

    @cached_property
    def _zones(self) -> dict[tuple[int, float], Division]:
        return {}

    def region_names(self, division: DivisionLike) -> tuple[str, ...]:
        """A readable, unique name for each region, in the order of `Division.names`.

        A region that only has a number takes its name in one of the `divisions`, if it is a region there too. Otherwise
        it is called after its most populous area or, if it holds most of the country, "The rest of the country".
        Other names and official codes stay.

        >>> towns = Network("abc", [10, 30, 20], np.ones((3, 3)), names=["Ashby", "Brill", "Corve"])
        >>> towns.region_names(Division.from_labels("abc", [0, 0, 1]))
        ('The rest of the country', 'Corve')
        """
        if not self.has_population:
            return self.division(division).names
        return region_names(self._matcher, self.population, self.division(division), self.divisions)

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
            cases=self.cases and _merged_cases(join, self.cases),
            snapshots=changed(self.snapshots, partial(_merged_cases, join)),
        )

    def with_reporting(
        self,
        missing: str | Iterable[str] = (),
        *,
        zeros_are_real: bool = False,
        drop_last: int | None = None,
        jumps_are_real: bool = False,
    ) -> "Network":
        """The network with what you know about its reports, for every start, fit and backtest. See docs/reports.md.

        Each of `missing` is `AREA_OR_REGION:FIRST:LAST`; without `:LAST` the reports have not come back, and `all` is
        the whole country. With `zeros_are_real`, no other day without cases is taken for missing. `drop_last` leaves
        out that many of the last days before a decision; 0 says that they are complete. With `jumps_are_real`, a day
        far above the days around it holds new cases, and no backlog.

        >>> regions.example().with_reporting(drop_last=2).gaps()[0]["first"]
        '2030-03-20'
        """
        if self.cases is None:
            raise RegionsError("There are no reports to call missing or real; add cases.csv to the data set.")
        reporting = Reporting(missing, zeros_are_real, drop_last, jumps_are_real)  # type: ignore[arg-type]
        network = replace(self, reporting=reporting)
        declared_gaps(network, self.cases)  # refuses an unknown area or a wrong date now
        return network

    def gaps(self, date: str | datetime.date | None = None) -> list[dict[str, Any]]:
        """The reports that are missing or incomplete, largest first, as known on `date` or at the end of the cases.

        Each has a `name`, its `areas` (None for all), the `first` and `last` day, the `reason`, and the cases that
        were `reported` and that are `added`.

        >>> regions.example().gaps()
        []
        """
        if self.cases is None:
            return []
        known = reports_on(self, None if date is None else as_date(date, "The date"))
        return known.records(self, known.account.between(0, len(known.account)))

    def kept_travel(self, division: DivisionLike) -> float:
        """Daily movements between areas of the same region."""
        return float(within(self.travel, self.division(division).labels).sum())

    def burden(self, division: DivisionLike) -> Burden:
        """The km of border, the worst-off region's travel and the people cut off.

        >>> Network("abc", [10, 30, 20], np.ones((3, 3))).burden("isolate:b")
        Burden(border_km=None, least_region_travel=0.0, people_cut_off=30.0, least_roundness=None)
        """
        return burden(self.travel, self.border_lengths, self.surfaces, self.population, self.division(division).labels)

    def blocked_share(self, division: DivisionLike) -> Floats:
        """Per area, the share of its residents' travel to other areas that the division forbids."""
        outflow = self.travel.sum(axis=1)
        return (outflow - within(self.travel, self.division(division).labels).sum(axis=1)) * reciprocal(outflow)


def _merged_cases(join: Merger, cases: Cases) -> Cases:
    return Cases(cases.first, join.summed(cases.cumulative))
