"""A country: areas, their inhabitants and the travel between them."""

import datetime
import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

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

    Lists and arrays are in the order in which you give `ids`. Mappings and pandas objects go by their labels, which are
    matched to the ids and names as those of a file are. The network's own arrays are in the order of its `ids`.

    Parameters
    ----------
    ids : sequence of hashable
        The areas. They become text and are sorted; `nodes` keeps them as you gave them.
    population : array_like, mapping, Series or None
        Each area's inhabitants. With None, modularity works and whatever needs people refuses.
    flows : matrix or DataFrame
        `flows[i, j]` is the daily number of residents of `i` who visit `j`, self flows included. A DataFrame may
        instead have the columns `origin`, `destination` and `count`.
    names : array_like, mapping or Series, default=()
        What the output calls each area; by default its id.
    divisions : mapping or DataFrame, optional
        The administrative divisions by name, each in any form that `Network.division` takes.
    centres : array_like, DataFrame or GeoSeries, default=None
        Each area's longitude and latitude; by default a point inside its polygon.
    boundaries : array_like, GeoSeries or GeoDataFrame, default=None
        Each area's shapely polygon, in WGS 84 unless it states another CRS.
    neighbours : matrix or DataFrame, default=None
        Which areas touch. It replaces the polygons for contiguity.
    cases : Cases or DataFrame, default=None
        The running totals of reported cases.
    daily_flows : mapping of date to matrix, optional
        The flows on each date, for the models that use days.
    title : str, default=""
        Names the data set in reports.
    credit : str, default=""
        Is printed under figures.
    synthetic : bool, default=False
        Whether reports say that the data are made up.
    sources : mapping of str to str, optional
        Each input file with its SHA-256, for the summaries.
    quantities : mapping or DataFrame, optional
        Further numbers for each area by name, such as hospital beds.
    losses : tuple of Loss, default=()
        What the import left out, which results then mention.
    snapshots : mapping of date to Cases, optional
        The cases as they were known on earlier dates.
    reporting : Reporting, optional
        What `with_reporting` was told.

    Examples
    --------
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

    if TYPE_CHECKING:  # it takes more kinds of values than it keeps

        def __init__(
            self,
            ids: Iterable[Hashable],
            population: Any,
            flows: Any,
            names: Any = ...,
            divisions: Any = ...,
            centres: Any = None,
            boundaries: Any = None,
            neighbours: Any = None,
            cases: Any = None,
            daily_flows: Mapping[Any, Any] = ...,
            title: str = "",
            credit: str = "",
            synthetic: bool = False,
            sources: Mapping[str, str] = ...,
            quantities: Any = ...,
            losses: Iterable[Loss] = (),
            snapshots: Mapping[Any, Any] = ...,
            reporting: Reporting = ...,
        ) -> None: ...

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
        """An area's name with its id, for messages.

        Parameters
        ----------
        area : int
            The area's position in `ids`.

        Returns
        -------
        str
            Such as `Uden (GM0856)`, or the id alone if the area has no other name.

        Examples
        --------
        >>> Network("ab", [500, 800], np.ones((2, 2)), names=["Ashby", "Brill"]).label(1)
        'Brill (b)'
        """
        return self._matcher.label(area)

    def find(self, area: object) -> list[int]:
        """The areas that an id or a name may mean, however it is spelt.

        Parameters
        ----------
        area : hashable
            An id, a name or one of your nodes.

        Returns
        -------
        list of int
            Their positions in `ids`: none, one or, if it is ambiguous, several.

        Examples
        --------
        >>> Network("abc", [5, 8, 3], np.ones((3, 3)), names=["Ashby", "Brill", "Brill"]).find("brill")
        [1, 2]
        """
        return self._matcher.find(as_text(area))

    def index(self, area: object) -> int:
        """The position of one area. An unknown or ambiguous one is refused.

        Parameters
        ----------
        area : hashable
            An id, a name or one of your nodes.

        Returns
        -------
        int
            Its position in `ids`, and so in the network's arrays.

        Examples
        --------
        >>> towns = Network(["GM0003", "GM0014"], [500, 800], np.ones((2, 2)), names=["Ashby", "Brill"])
        >>> towns.index("brill"), towns.index(14)
        (1, 1)
        """
        return self._matcher.index(area)

    def check(self, division: DivisionLike) -> Division:
        """The same as `division`.

        Parameters
        ----------
        division : division
            In any form that `Network.division` takes.

        Returns
        -------
        Division
            On this network's areas.

        Examples
        --------
        >>> Network("ab", [500, 800], np.ones((2, 2))).check("open")
        Division(2 areas in 1 regions)
        """
        return self.division(division)

    def division(self, division: DivisionLike) -> Division:
        """The `Division` that any form of one stands for. Whatever takes a division takes all of these forms.

        Parameters
        ----------
        division : Division, str, Path, result, list of sets, clustering, mapping, Series or list of labels
            It must put each area in exactly one region. Text is the name of a column of the areas, `open`, `closed`,
            `zones`, `isolate:AREA_OR_REGION` or the path of a division file; a column goes before a file of the same
            name, unless you give a `Path`. A result stands for its division. Sets hold the areas of a region, as
            networkx gives them. An igraph or leidenalg clustering goes by its vertices' names, and a mapping or a
            Series by its keys. Labels without keys are refused where their order is in doubt, as when `nodes` and `ids`
            differ in order.

        Returns
        -------
        Division
            On this network's areas. It knows the network's `nodes`.

        Examples
        --------
        >>> towns = Network("abc", [10, 30, 20], np.ones((3, 3)))
        >>> towns.division("isolate:b").groups()
        {'rest': ('a', 'c'), 'isolated': ('b',)}
        >>> towns.division([{"a", "c"}, {"b"}]) == towns.division("isolate:b")
        True
        """
        given = unwrapped(division)
        if isinstance(given, Division):
            return on_areas(given, self._matcher)
        if means_zones(self.divisions, given):
            return self.zones()
        if isinstance(given, str) and not means_file(self.divisions, given):
            return named_division(self._matcher, self.divisions, given)
        return self._read_division(given)

    def _read_division(self, path: str | os.PathLike[str]) -> Division:
        from regions.io.dataset import read_division

        return read_division(os.fspath(path), self)

    def zones(self, count: int | None = None, *, against: DivisionLike | None = None) -> Division:
        """Commuting zones: contiguous groups of areas with much travel inside, made from the flows alone.

        Method: docs/brief.md.

        Parameters
        ----------
        count : int, default=None
            Their number. Without it, they keep half of the travel of `against`, or 30% if a finer column exists.
        against : division, default=None
            The existing division that sets their size where `count` does not; by default the coarsest column with more
            than three regions.

        Returns
        -------
        Division
            The zones.

        Examples
        --------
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
        """A readable, unique name for each region.

        A region that only has a number takes its name in one of the `divisions`, if it is a region there too. Otherwise
        it is called after its most populous area or, if it holds most of the country, "The rest of the country". Other
        names and official codes stay, and so do all names in a network without populations.

        Parameters
        ----------
        division : division
            In any form that `Network.division` takes.

        Returns
        -------
        tuple of str
            In the order of `Division.names`.

        Examples
        --------
        >>> towns = Network("abc", [10, 30, 20], np.ones((3, 3)), names=["Ashby", "Brill", "Corve"])
        >>> towns.region_names(Division.from_labels("abc", [0, 0, 1]))
        ('The rest of the country', 'Corve')
        """
        if not self.has_population:
            return self.division(division).names
        return region_names(self._matcher, self.population, self.division(division), self.divisions)

    def merged(self, groups: Iterable[Iterable[object]]) -> "Network":
        """A network in which some areas are joined into one.

        People, flows, cases and quantities add up, and travel within a group becomes a self flow. The new area has the
        id, the centre and the regions of its most populous part.

        Parameters
        ----------
        groups : iterable of iterables
            The ids or names of the areas that become one. Groups that overlap are joined.

        Returns
        -------
        Network
            With one area for each group.

        Examples
        --------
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

        Parameters
        ----------
        missing : str or iterable of str, default=()
            Reports that are missing, each as `AREA_OR_REGION:FIRST:LAST`. Without `:LAST` they have not come back, and
            `all` is the whole country.
        zeros_are_real : bool, default=False
            Whether no other day without cases is taken for missing.
        drop_last : int, default=None
            How many of the last days before a decision are left out; 0 says that they are complete. By default the
            reports decide.
        jumps_are_real : bool, default=False
            Whether a day far above the days around it holds new cases, and no backlog.

        Returns
        -------
        Network
            A copy that has these as its `reporting`.

        Examples
        --------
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
        """The reports that are missing or incomplete, largest first.

        Parameters
        ----------
        date : str or date, default=None
            The day on which they are judged, from what was known then; by default the end of the cases.

        Returns
        -------
        list of dict
            Each has a `name`, its `areas` (None for all), the `first` and `last` day, the `reason`, and the cases that
            were `reported` and that are `added`.

        Examples
        --------
        >>> regions.example().gaps()
        []
        """
        if self.cases is None:
            return []
        known = reports_on(self, None if date is None else as_date(date, "The date"))
        return known.records(self, known.account.between(0, len(known.account)))

    def kept_travel(self, division: DivisionLike) -> float:
        """The travel that a division allows.

        Parameters
        ----------
        division : division
            In any form that `Network.division` takes.

        Returns
        -------
        float
            Daily movements between different areas of the same region.

        Examples
        --------
        >>> Network("abc", [10, 30, 20], np.ones((3, 3))).kept_travel("isolate:b")
        2.0
        """
        return float(within(self.travel, self.division(division).labels).sum())

    def burden(self, division: DivisionLike) -> Burden:
        """What a division asks of people and of those who enforce it.

        Parameters
        ----------
        division : division
            In any form that `Network.division` takes.

        Returns
        -------
        Burden
            The km of border, the worst-off region's travel, the people cut off and the least roundness.

        Examples
        --------
        >>> Network("abc", [10, 30, 20], np.ones((3, 3))).burden("isolate:b")
        Burden(border_km=None, least_region_travel=0.0, people_cut_off=30.0, least_roundness=None)
        """
        return burden(self.travel, self.border_lengths, self.surfaces, self.population, self.division(division).labels)

    def blocked_share(self, division: DivisionLike) -> Floats:
        """The share of each area's travel that a division forbids.

        Parameters
        ----------
        division : division
            In any form that `Network.division` takes.

        Returns
        -------
        ndarray
            In the order of `ids`, as shares of the residents' trips to other areas; 0 where there are none.

        Examples
        --------
        >>> Network("abc", [10, 30, 20], np.ones((3, 3))).blocked_share("isolate:b").tolist()
        [0.5, 1.0, 0.5]
        """
        outflow = self.travel.sum(axis=1)
        return (outflow - within(self.travel, self.division(division).labels).sum(axis=1)) * reciprocal(outflow)


def _merged_cases(join: Merger, cases: Cases) -> Cases:
    return Cases(cases.first, join.summed(cases.cumulative))
