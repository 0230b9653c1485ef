"""Check what a `Network` is made from, and put it in the order of the ids."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from regions import limits
from regions.errors import RegionsError, listing
from regions.iso_dates import as_date
from regions.network.arrays import Floats, frozen
from regions.network.cases import Cases
from regions.network.division import Division, aligned_regions, from_values, on_areas
from regions.network.intake.graph_libraries import is_clustering
from regions.network.intake.ids import Matcher
from regions.network.intake.labelled import Aligner, by_id, counts_up, is_pandas, is_table
from regions.network.intake.no_population import NoPopulation
from regions.network.intake.nodes import sorted_ids
from regions.network.partitions import from_partition, is_communities, listed
from regions.network.reporting.snapshots import Snapshots, changed

_LON_LAT = (("lon", "lat"), ("longitude", "latitude"), ("lng", "lat"), ("x", "y"))


def checked(given: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a `Network` that describe its areas, as it holds them."""
    intake = _Intake(given["ids"], given["names"])
    days = {as_date(day, "A key of daily_flows"): flows for day, flows in given["daily_flows"].items()}
    if len(days) < len(given["daily_flows"]):
        raise RegionsError("daily_flows has a date twice; give one matrix per day.")
    fields = {
        "ids": intake.areas.ids,
        "names": intake.areas.names,
        "population": intake.population(given["population"]),
        "flows": intake.matrix("flows", given["flows"]),
        "daily_flows": {day: intake.matrix(f"flows of {day}", days[day]) for day in sorted(days)},
        "divisions": {str(name): intake.division(name, value) for name, value in by_id(given["divisions"]).items()},
        "quantities": {str(name): intake.quantity(name, value) for name, value in by_id(given["quantities"]).items()},
        "losses": tuple(given["losses"]),
        "snapshots": intake.snapshots(given["snapshots"]),
    }
    for name in ("neighbours", "cases", "centres", "boundaries"):
        fields[name] = None if given[name] is None else getattr(intake, name)(given[name])
    if fields["centres"] is None and fields["boundaries"] is not None:
        from regions.network.geography.geometry import inner_points

        fields["centres"] = frozen(inner_points(fields["boundaries"]))
    return fields


class _Intake:
    def __init__(self, ids: Any, names: Any) -> None:
        self.given = given = Aligner(ids, names)
        if not given.ids:
            raise RegionsError("The network has no areas; give at least one.")
        self.order = np.array(order := sorted(range(len(given.ids)), key=given.ids.__getitem__))
        self.areas = Matcher(sorted_ids(given.nodes, "network"), tuple(given.areas.names[k] for k in order))

    def _which(self, wrong: Any) -> str:
        return listing(map(self.areas.label, np.flatnonzero(wrong)))

    def population(self, values: Any) -> Floats | NoPopulation:
        if values is None or isinstance(values, NoPopulation):
            return NoPopulation()
        people = self.given.values("population", values)[self.order]
        if (bad := ~(np.isfinite(people) & (people >= 0))).any():
            raise RegionsError(f"The population of {self._which(bad)} is negative or missing; correct it.")
        if (bad := people > limits.MAX_PEOPLE).any():
            raise RegionsError(f"The population of {self._which(bad)} is over {limits.MAX_PEOPLE:,}; correct it.")
        if not people.any():
            raise RegionsError("No area has any inhabitants; give their populations.")
        return frozen(people)

    def quantity(self, name: str, values: Any) -> Floats:
        amounts = self.given.values(name, values)[self.order]
        if (bad := ~np.isfinite(amounts)).any():
            raise RegionsError(f"{name} is missing for {self._which(bad)}; give a number for every area.")
        return frozen(amounts)

    def matrix(self, name: str, values: Any) -> sparse.csr_array:
        matrix = self.given.matrix(name, values)[self.order][:, self.order]
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        for k in np.flatnonzero(~(np.isfinite(matrix.data) & (matrix.data >= 0)))[:1]:
            origin, destination = self.areas.label(matrix.tocoo().row[k]), self.areas.label(matrix.indices[k])
            raise RegionsError(f"{name} from {origin} to {destination} is {matrix.data[k]}; give 0 or more.")
        return matrix

    def neighbours(self, values: Any) -> sparse.csr_array:
        if is_table(values) and "neighbour" in values and "id" in values:
            pairs = values[["id", "neighbour"]].dropna(subset="neighbour")
            values = pairs.set_axis(["origin", "destination"], axis=1).assign(count=1)
        return self.matrix("neighbours", values)

    def division(self, name: str, values: Any) -> Division:
        items = listed(values)
        if is_clustering(values) or (items and is_communities(items)):
            values = from_partition(items or values)
        if not isinstance(values, Division):
            regions = aligned_regions(self.given, f"the division {name}", values if items is None else items)
            values = from_values(self.given.ids, regions.tolist())
        return on_areas(values, self.areas)

    def cases(self, cases: Any) -> Cases:
        if is_table(cases) and len(cases):
            cases = Cases(min(as_date(day, "A row label of cases") for day in cases.index), cases)
        if not isinstance(cases, Cases):
            raise RegionsError("cases must be a Cases, or a DataFrame of running totals with a row for each date.")
        columns = (
            self.given.values("cases", range(cases.cumulative.shape[1]), int)
            if cases.ids is None
            else self.given.order("cases", cases.ids)
        )
        return Cases(cases.first, cases.cumulative[:, columns[self.order]])

    def snapshots(self, given: Any) -> Mapping[datetime.date, Cases]:
        if isinstance(given, Snapshots):  # they are not read yet, and stay so
            return given if self.given.ids == self.areas.ids else changed(given, self.cases)
        found = {as_date(date, "A key of snapshots"): self.cases(cases) for date, cases in given.items()}
        for date, cases in found.items():
            if cases.last > date:
                raise RegionsError(
                    f"The snapshot of {date} has reports up to {cases.last}; give it that date or later."
                )
        return dict(sorted(found.items()))

    def centres(self, values: Any) -> Floats:
        values = by_id(values)
        if hasattr(values, "crs"):
            points = _in_degrees(values)
            if not (points.isna() | (points.geom_type == "Point")).all():
                raise RegionsError("centres must be points; give polygons as boundaries.")
            values = points.x.to_frame("lon").assign(lat=points.y.to_numpy())
        if is_table(values) and not counts_up(values.columns):
            columns = {str(column).casefold(): column for column in values.columns}
            if (names := next((pair for pair in _LON_LAT if set(pair) <= set(columns)), None)) is None:
                raise RegionsError(f"centres has the columns {listing(values.columns)}; call them lon and lat.")
            values = values[[columns[name] for name in names]]
        centres = self.given.values("centres", values, ndim=2)[self.order]
        if centres.shape[1] != 2:
            raise RegionsError(f"centres has {centres.shape[1]} columns; give a longitude and a latitude per area.")
        self._check_degrees(centres)
        return frozen(centres)

    def boundaries(self, values: Any) -> Any:
        import shapely

        from regions.network.geography.geometry import continuous, polygonal, repair

        values = _in_degrees(by_id(values)) if hasattr(values, "crs") else values
        shapes = self.given.values("boundaries", values, object)[self.order]
        shapes = polygonal(np.where(shapely.is_geometry(shapes), shapes, None))
        self._check_degrees(shapely.bounds(shapes))
        shapes = repair(continuous(shapes))
        if (absent := shapely.is_missing(shapes) | shapely.is_empty(shapes)).any():
            raise RegionsError(f"There is no polygon for {self._which(absent)}; give one for every area, or for none.")
        return shapes

    def _check_degrees(self, places: Floats) -> None:
        """Refuse coordinates that are not degrees, or look swapped. Each row holds one or more (lon, lat)."""
        lon, lat = np.abs(places[:, 0::2]), np.abs(places[:, 1::2])
        if (wrong := ((lon > 360) | (lat > 90)).any(axis=1)).any():
            problem = "are not degrees" if (lon > 90).any() or (lat > 180).any() else "look swapped"
            raise RegionsError(
                f"The coordinates of {self._which(wrong)} {problem}; give longitude and then latitude, in WGS 84."
            )


def _in_degrees(values: Any) -> Any:
    """The geometry of a geopandas object, converted if it states its CRS."""
    geometry = values.geometry if is_pandas(values) else values
    return geometry if geometry.crs is None else geometry.to_crs("EPSG:4326")
