"""From input files to a network, with findings on the way."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing
from regions.io.inputs import audit
from regions.io.inputs.areas import Areas, name_column, one_row_each, read_areas, read_population
from regions.io.inputs.boundaries import Features, are_points, is_geographic, polygons_of, read_features
from regions.io.inputs.cases import read_cases
from regions.io.inputs.crosswalk import read_crosswalk
from regions.io.inputs.divisions import divisions_in, read_neighbours
from regions.io.inputs.findings import Findings
from regions.io.inputs.flows import read_flows
from regions.io.inputs.locate import Locator
from regions.io.inputs.quantities import quantities_in
from regions.io.inputs.source import Source
from regions.io.table import Table
from regions.network.arrays import Ints
from regions.network.division import Division
from regions.network.ids import Matcher
from regions.network.network import Network


@dataclass(frozen=True)
class Inputs:
    """`named_divisions` maps a division's name to its column; the rest are as the flags of `regions import`."""

    areas: Source
    flows: Source | None = None
    cases: Source | None = None
    boundaries: Source | None = None
    adjacency: Source | None = None
    population: Source | None = None
    crosswalk: Source | None = None
    divisions: Sequence[Source] = ()
    named_divisions: Mapping[str, str] = field(default_factory=dict)
    crosswalk_for: Sequence[str] = ()
    transpose: bool = False
    scale: float | None = None
    case_counts: str | None = None


def assemble(inputs: Inputs, findings: Findings, **about: Any) -> Network:
    """`about` are the network's title, credit and the like."""
    source = inputs.areas
    features = read_features(source, findings) if is_geographic(source.path) else None
    table = features.table if features else source.table(findings)
    areas = read_areas(source, table, findings, with_population=inputs.population is None)
    # In the order of their ids, so that neither a sum nor a message depends on the order of the rows.
    order = np.array(sorted(range(len(areas.ids)), key=areas.ids.__getitem__))
    ids = [areas.ids[k] for k in order]
    locator = Locator(Matcher(ids, _ordered(areas.names, order)), findings, areas.ids, unpopulated=areas.unpopulated)
    for group in locator.areas.twins()[:1]:
        twins = listing(ids[k] for k in group)
        message = f"{source.path}: {twins} are read as different areas. If they are one, keep one row."
        findings.warning("duplicate-areas", f"{twins} read as different areas", message)

    parts: dict[str, Any] = {"centres": None if areas.centres is None else areas.centres[order]}
    named: list[tuple[Source, Table, str, Ints]] = []
    with findings.step():
        if inputs.boundaries is not None:
            shapes = read_features(inputs.boundaries, findings)
            key = locator.id_column(inputs.boundaries, shapes.table)
            rows, where = locator.rows_of(inputs.boundaries, shapes.table, key, extra_allowed=True)
            parts["boundaries"] = polygons_of(inputs.boundaries, shapes, rows, where, locator)
            findings.note("columns", f"{inputs.boundaries.path}: polygons; id from {key!r}.")
            named.append((inputs.boundaries, rows, key, where))
        elif features is not None:
            parts |= _own_shapes(source, features, areas, order, locator)
    forced = [areas.table.find(column) for column in inputs.named_divisions.values()]
    quantities = quantities_in(areas.table, [*areas.used, *forced], findings)
    parts["quantities"] = {name: values[order] for name, values in quantities.items()}
    divisions = _divisions(inputs, areas, locator, named, quantities)
    if areas.names is None and source.foreign:
        locator = replace(locator, areas=Matcher(ids, _borrowed_names(named, ids)))

    population = None if areas.population is None else areas.population[order]
    if inputs.crosswalk is not None:
        if inputs.population is not None and "population" not in inputs.crosswalk_for:
            population = _direct_population(inputs.population, locator)
        crosswalk = read_crosswalk(inputs.crosswalk, locator, population, inputs.crosswalk_for)
        locator = replace(locator, crosswalk=crosswalk)
    if inputs.population is not None:
        population = read_population(inputs.population, locator)
    assert population is not None
    if not population.any():
        raise RegionsError(f"{(inputs.population or source).path}: no area has inhabitants; give their populations.")

    with findings.step():
        if inputs.flows is not None:
            flows = read_flows(inputs.flows, locator, inputs.transpose, inputs.scale)
            parts |= {"flows": flows.mean, "daily_flows": flows.daily}
    with findings.step():
        if inputs.cases is not None:
            parts["cases"] = read_cases(inputs.cases, locator, inputs.case_counts)
    with findings.step():
        if inputs.adjacency is not None:
            parts["neighbours"] = read_neighbours(inputs.adjacency, locator)
    has_flows = "flows" in parts
    parts.setdefault("flows", sparse.csr_array((len(ids), len(ids))))
    network = Network(tuple(ids), population, names=tuple(locator.areas.names), divisions=divisions, **parts, **about)
    audit.audit_areas(network, (inputs.population or source).path, findings, inputs.flows is not None)
    if inputs.flows is not None and has_flows:
        audit.audit_flows(network, inputs.flows.path, findings)
    if inputs.cases is not None:
        audit.audit_cases(network, inputs.cases.path, findings)
    return network


def _ordered(names: list[str] | None, order: Ints) -> list[str]:
    return [names[k] for k in order] if names else []


def _direct_population(source: Source, locator: Locator) -> Any:
    """The populations if they need no crosswalk, so that the crosswalk can split by them."""
    try:
        return read_population(source, replace(locator, findings=Findings()))
    except RegionsError:
        return None


def _own_shapes(source: Source, features: Features, areas: Areas, order: Ints, locator: Locator) -> dict[str, Any]:
    """The geometry of an areas file that has some."""
    if are_points(features):
        return {"centres": np.array([point.coords[0] for point in features.of(areas.table)])[order]}
    # An area in several features has one row left in `areas.table`, and needs them all here.
    key, table = areas.used[0], features.table
    position = dict(zip(areas.table.texts(key), np.argsort(order).tolist(), strict=True))
    where = np.array([position.get(label, -1) for label in table.texts(key)])
    return {"boundaries": polygons_of(source, features, table.take(where >= 0), where[where >= 0], locator)}


def _divisions(
    inputs: Inputs,
    areas: Areas,
    locator: Locator,
    named: list[tuple[Source, Table, str, Ints]],
    numeric: Collection[str],
) -> dict[str, Division]:
    findings, wanted = locator.findings, inputs.named_divisions
    choosy = inputs.areas.foreign and not {"id", "population"} <= set(areas.table.columns)
    found = divisions_in(areas.table, areas.ids, areas.used, findings, wanted, choosy, numeric)
    for source in inputs.divisions:
        table = source.table(findings)
        key = locator.id_column(source, table)
        table, where = locator.rows_of(source, table, key, extra_allowed=True)
        once = one_row_each(source, table, where, key, [], findings)
        table, where = table.take(once), where[once]
        named.append((source, table, key, where))
        # The one column beside the ids is a division whatever it holds.
        only = {column: column for column in table.columns if column != key and len(table.columns) == 2}
        forced = wanted if any(table.find(column) for column in wanted.values()) else only
        ids = [locator.areas.ids[k] for k in where]
        more = divisions_in(table, ids, [key, name_column(source, table, key)], findings, forced, choosy=True)
        if not more:
            raise RegionsError(
                f"{source.path} has no column that groups the areas; name it with --division NAME=COLUMN."
            )
        findings.note("columns", f"{source.path}: id from {key!r}; divisions {listing(more)}.")
        for name, division in more.items():
            found[name if found.get(name, division) == division else f"{source.path.stem}_{name}"] = division
    if inputs.areas.foreign and (absent := [column for name, column in wanted.items() if name not in found]):
        raise RegionsError(f"Neither --areas nor --divisions has a further column {absent[0]!r}; correct --division.")
    return found


def _borrowed_names(tables: list[tuple[Source, Table, str, Ints]], ids: list[str]) -> list[str]:
    """Names from the first other file that has them."""
    for source, table, key, where in tables:
        if (column := name_column(source, table, key)) is not None:
            names = dict(zip(where.tolist(), table.texts(column), strict=True))
            return [names[k] or area for k, area in enumerate(ids)]
    return ids
