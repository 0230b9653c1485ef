"""From input files to a network, with findings on the way."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing
from regions.io.inputs.areas.area_table import Areas, name_column, read_areas
from regions.io.inputs.areas.boundaries import Features, are_points, polygons_of, read_features
from regions.io.inputs.areas.inhabitants import read_population
from regions.io.inputs.areas.quantities import quantities_in
from regions.io.inputs.areas.subtotals import Restart, check_subtotals, idle_areas
from regions.io.inputs.cases.case_table import read_cases
from regions.io.inputs.cases.snapshot_files import read_snapshots
from regions.io.inputs.columns import DIVISION_NAMES
from regions.io.inputs.divisions.division_table import read_neighbours
from regions.io.inputs.divisions.existing import About, existing_divisions
from regions.io.inputs.divisions.placing import Placer
from regions.io.inputs.findings import Findings
from regions.io.inputs.flows.flow_table import read_flows
from regions.io.inputs.roles.choice import note_columns
from regions.io.inputs.rows.crosswalk import areas_on_map, read_crosswalk
from regions.io.inputs.rows.locate import Finder, Locator
from regions.io.inputs.rows.table_or_map import features_of, table_of
from regions.io.inputs.source import Inputs, Source
from regions.io.reading.grid import fold
from regions.io.reading.profile import profiles
from regions.network.arrays import Ints
from regions.network.intake.ids import Matcher
from regions.network.intake.nodes import ids_of_file
from regions.network.network import Network
from regions.wording import counted


def assemble(inputs: Inputs, findings: Findings, **about: Any) -> Network:
    """`about` are the network's title, credit and the like."""
    sums: dict[str, str] = {}
    while True:
        attempt = Findings(findings.keep_going)
        try:
            network = _read(inputs, attempt, sums, about)
        except Restart as found:
            sums |= found.names
            attempt = Findings()
        else:
            break
        finally:
            findings.items.extend(attempt.items)
            findings.losses.extend(attempt.losses)
    if sums:
        said = f"{counted(len(sums), 'subtotal row')} left out"
        findings.warning("total-rows", said, f"{inputs.areas.path}: {said}: {listing(sums.values(), 8)}.")
    if inputs.merge and not findings.failed:
        before, network = len(network), network.merged(_rejoined(network, group) for group in inputs.merge)
        findings.note("merge", f"Merging left {len(network):,} of {counted(before, 'area')}.")
    if findings.losses:
        network = replace(network, losses=tuple(findings.losses))
    return network


def _read(inputs: Inputs, findings: Findings, sums: dict[str, str], about: Mapping[str, Any]) -> Network:
    """`sums` are the ids and names of the rows that are known to be subtotals."""
    source = inputs.areas
    features = features_of(source, findings)
    table = features.table if features else source.table(findings)
    others = [inputs.flows, inputs.cases, inputs.boundaries, inputs.population, inputs.crosswalk]
    areas = read_areas(source, table, findings, [*filter(None, others)], inputs.population is None, sums)
    # In the order of their ids, so that neither a sum nor a message depends on the order of the rows.
    order = np.array(sorted(range(len(areas.ids)), key=areas.ids.__getitem__))
    ids = [areas.ids[k] for k in order]
    totals = Matcher(list(sums), list(sums.values())) if sums else None
    aliases = [_ordered(areas.table.texts(column), order) for column in areas.aliases]
    finder = Finder(ids, _ordered(areas.names, order), aliases)
    locator = Locator(finder, findings, areas.ids, None, areas.unpopulated, totals)
    if areas.population is not None:  # before the files that have nothing for a subtotal
        check_subtotals(inputs, areas, areas.population, None, findings)
    for group in locator.areas.twins()[:1]:
        twins = listing(ids[k] for k in group)
        message = f"{source.path}: {twins} are read as different areas. If they are one, keep one row."
        findings.warning("duplicate-areas", f"{twins} read as different areas", message)

    parts: dict[str, Any] = {"centres": None if areas.centres is None else areas.centres[order]}
    named: list[About] = []
    with findings.step():
        if inputs.boundaries is not None:
            shapes = read_features(inputs.boundaries, findings)
            key = locator.id_column(inputs.boundaries, shapes.table)
            units = areas_on_map(inputs, shapes.table.labels(key)[0], locator)
            drawn = np.isin(np.argsort(order), units)
            if areas.population is not None and drawn.any() and not drawn.all():  # a subtotal has no polygon either
                check_subtotals(inputs, areas, areas.population, ~drawn, Findings())
            rows, where = locator.rows_of(inputs.boundaries, shapes.table, key, extra_allowed=True, units=units)
            parts["boundaries"] = polygons_of(inputs.boundaries, shapes, rows, key, where, locator)
            findings.note("columns", f"{inputs.boundaries.path}: polygons; id from {key!r}.")
            named.append((inputs.boundaries, rows, key, where))
        elif features is not None:
            parts |= _own_shapes(source, features, areas, order, locator)
    forced = [areas.table.find(column) for column in inputs.named_divisions.values()]
    quantities = quantities_in(areas.table, [*areas.used, *forced], findings)
    parts["quantities"] = {name: values[order] for name, values in quantities.items()}
    placer = Placer(
        locator.areas,
        parts.get("boundaries"),
        parts["centres"],
        inputs.fill_divisions,
        inputs.join_spellings,
        source.foreign,
    )
    with findings.step():
        # Without the boundaries, a column of theirs would seem to be absent.
        if inputs.boundaries is None or "boundaries" in parts:
            parts["divisions"] = existing_divisions(inputs, areas, locator, named, placer)
    said = dict(areas.roles)
    if areas.names is None and source.foreign:
        names = _borrowed_names(named, ids)
        if not names and (column := _likely_names(areas)) is not None:
            names, said["name"] = _ordered(areas.table.texts(column), order), [column]
        locator = replace(locator, areas=Finder(ids, names, aliases))
    found = parts.get("divisions", {})
    divisions = [c for c in areas.table.columns if c in forced or c in found or DIVISION_NAMES.get(fold(c)) in found]
    said |= {"divisions": divisions, "other numbers": list(quantities)}
    note_columns(source, areas.table, counted(len(ids), "area"), said, findings)

    population = None if areas.population is None else areas.population[order]
    if inputs.crosswalk is not None:
        if inputs.population is not None and "population" not in inputs.crosswalk_for:
            population = _direct_population(inputs.population, locator)
        crosswalk = read_crosswalk(inputs.crosswalk, locator, population, inputs.crosswalk_for)
        locator = replace(locator, crosswalk=crosswalk)
    if inputs.population is not None:
        population = read_population(inputs.population, table_of(inputs.population, findings), locator)
    assert population is not None
    if not population.any():
        raise RegionsError(f"{(inputs.population or source).path}: no area has inhabitants; give their populations.")

    with findings.step():
        if inputs.flows is not None:
            flows = read_flows(inputs.flows, locator, population, inputs)
            parts |= {"flows": flows.mean, "daily_flows": flows.daily}
    back = np.argsort(order)
    check_subtotals(inputs, areas, population[back], idle_areas(inputs, parts.get("flows"), len(ids))[back], findings)
    with findings.step():
        if inputs.cases is not None:
            parts["cases"] = read_cases(inputs.cases, locator, population, inputs.case_counts, inputs.cases_per)
            parts["snapshots"] = read_snapshots(inputs.snapshots, locator, population, inputs.case_counts)
    with findings.step():
        if inputs.adjacency is not None:
            parts["neighbours"] = read_neighbours(inputs.adjacency, locator)
    parts.setdefault("flows", sparse.csr_array((len(ids), len(ids))))
    return Network(ids_of_file(ids, order), population, names=tuple(locator.areas.names), **parts, **about)


def _rejoined(network: Network, parts: Sequence[str]) -> list[str]:
    """The areas of a group that was split at its commas, although an id or a name may hold one itself."""
    areas, rest = [], list(parts)
    while rest:
        size = next((n for n in range(len(rest), 1, -1) if network.find(",".join(rest[:n]))), 1)
        size = 1 if all(map(network.find, rest[:size])) else size
        areas.append(",".join(rest[:size]))
        del rest[:size]
    return areas


def _ordered(names: list[str] | None, order: Ints) -> list[str]:
    return [names[k] for k in order] if names else []


def _direct_population(source: Source, locator: Locator) -> Any:
    """The populations if they need no crosswalk, so that the crosswalk can split by them."""
    try:
        return read_population(source, table_of(source, Findings()), replace(locator, findings=Findings()))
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
    return {"boundaries": polygons_of(source, features, table.take(where >= 0), key, where[where >= 0], locator)}


def _borrowed_names(tables: list[About], ids: list[str]) -> list[str]:
    """Names from the first other file that has them."""
    for source, table, key, where in tables:
        if (column := name_column(source, table, key)) is not None:
            # An area with several polygons may have a name for each.
            names: list[set[str]] = [set() for _ in ids]
            for area, name in zip(where.tolist(), table.texts(column), strict=True):
                names[area].add(name)
            return [" + ".join(sorted(own - {""})) or area for own, area in zip(names, ids, strict=True)]
    return []


def _likely_names(areas: Areas) -> str | None:
    """Beside codes, the only column with another word for each area holds their names, whatever it is called."""
    taken = [column for column in areas.used if column not in areas.aliases]
    unique = (column for column in profiles(areas.table, taken) if column.size == len(areas.ids))
    words = [column.name for column in unique if not re.search(r"\d", "".join(column.labels))]
    return words[0] if len(words) == 1 and re.search(r"\d", areas.ids[0]) else None
