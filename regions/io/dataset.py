"""Read, check and write a data set folder, and read state, division and adjacency files."""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import sparse

from regions.epidemic.state import COMPARTMENTS, State
from regions.errors import RegionsError, RegionsWarning, listing, suggestion, warn
from regions.io.digest import file_digest
from regions.io.folder import output_folder, read_whole
from regions.io.inputs.areas.area_table import one_row_each
from regions.io.inputs.areas.boundaries import SUFFIXES
from regions.io.inputs.assemble import assemble
from regions.io.inputs.audit import audit
from regions.io.inputs.cases.case_findings import audit_reporting
from regions.io.inputs.cases.snapshot_files import snapshot_files
from regions.io.inputs.divisions.division_table import check_spellings, read_neighbours
from regions.io.inputs.findings import Finding, Findings, warnings_in_brief
from regions.io.inputs.rows.locate import Locator
from regions.io.inputs.source import Inputs, Source
from regions.io.manifest import read_manifest
from regions.io.reading.content import check_file
from regions.io.reading.failures import opening
from regions.io.table import Table, read_table
from regions.network.division import Division
from regions.network.intake.ids import Matcher
from regions.network.network import Network
from regions.wording import option

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".json", ".parquet")


def load(folder: str | Path) -> Network:
    """The data set in `folder`. What `check` calls an error raises `RegionsError`; its warnings come as one.

    Missing reports are named by the start that meets them.

    Parameters
    ----------
    folder : str or Path
        It has `areas.csv` and `flows.csv`, and may have boundaries, cases, snapshots, neighbours and `dataset.json`.

    Returns
    -------
    Network
        The areas with their flows, and whatever else the folder has.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "areas.csv").write_text("id,population\\nA,900\\nB,400")
    ...     _ = Path(folder, "flows.csv").write_text("origin,destination,count\\nA,B,25")
    ...     load(folder)
    Network(2 areas, 1,300 people, 1 flow)
    """
    findings = Findings()
    network = _read_settled(Path(folder), findings)
    if briefs := warnings_in_brief(findings.items):
        warn(f"{network.title}: {briefs}. See `regions check`.")
    return network


def check(folder: str | Path) -> tuple[Network | None, list[Finding]]:
    """The data set in `folder`, unless it has errors, and all findings about it, errors first.

    Parameters
    ----------
    folder : str or Path
        The data set to check.

    Returns
    -------
    network : Network or None
        The data set, or None if it has errors.
    findings : list of Finding
        Each has a `level` (`error`, `warning` or `note`), a `kind` and a `message`.

    Examples
    --------
    >>> network, findings = check("nowhere")
    >>> network, findings[0].level
    (None, 'error')
    """
    findings, network = Findings(keep_going=True), None
    with warnings.catch_warnings(record=True) as caught, findings.step():
        warnings.simplefilter("always", RegionsWarning)
        network = _read_settled(Path(folder), findings)
        for date in network.snapshots:  # `load` leaves them until they are needed
            with findings.step():
                network.snapshots[date]
        if network.cases is not None and not findings.failed:
            audit_reporting(network, _file(Path(folder), "cases", Findings()) or Path(folder), findings)
    found = findings.items + [Finding("warning", "reading", str(warning.message)) for warning in caught]
    found.sort(key=lambda finding: ("error", "warning", "note").index(finding.level))
    return None if found[0].level == "error" else network, found


def write_dataset(network: Network, folder: str | Path) -> None:
    """Write a data set folder that `load` reads back.

    Parameters
    ----------
    network : Network
        The areas with their flows, and any boundaries, divisions and cases.
    folder : str or Path
        Where to write them. Earlier files there move to `previous/`.

    Returns
    -------
    None
        The folder is written whole or not at all.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_dataset(Network(("A", "B"), [900, 400], [[0, 25], [5, 0]]), folder)
    ...     load(folder).flows.toarray().tolist()
    [[0.0, 25.0], [5.0, 0.0]]
    """
    from regions.io.writing import write_contents

    with output_folder(folder, "import") as scratch:
        write_contents(network, scratch)


def _read_settled(folder: Path, findings: Findings) -> Network:
    def read() -> Network:
        findings.items.clear()
        findings.losses.clear()
        return _read_folder(folder, findings)

    with opening(folder):
        return read_whole(folder, read)


def _read_folder(folder: Path, findings: Findings) -> Network:
    if not folder.is_dir():
        beside = [entry.name for entry in folder.parent.iterdir() if entry.is_dir()] if folder.parent.is_dir() else []
        problem = "is a file" if folder.exists() else "does not exist"
        raise RegionsError(
            f"{folder} {problem}.{suggestion(folder.name, beside)} Give a data set: a folder with areas.csv and "
            "flows.csv, such as `regions import` makes."
        )
    manifest = read_manifest(folder)
    switches = manifest.drop_unknown, manifest.sum_duplicates, manifest.missing_as_zero, manifest.suppressed_as

    def source(kind: str, path: Path) -> Source:
        return Source(kind, path, manifest.dialect(path), {}, (), *switches, manifest.keep_dates)

    sources = {
        kind: source(kind, path)
        for kind in ("areas", "flows", "cases", "boundaries", "adjacency")
        if (path := _file(folder, kind, findings))
    }
    estimate = f"can estimate them, with {option('model_flows', 'gravity')}"
    for kind, remedy in (("areas", "makes one from your files"), ("flows", estimate)):
        if kind not in sources:
            raise RegionsError(f"{folder} has no {kind}.csv. Add it; an import {remedy}.")
    named = {name: name for name in manifest.divisions}
    inputs = Inputs(**sources, named_divisions=named, case_counts=manifest.case_counts)  # type: ignore[arg-type]
    snapshots = snapshot_files(folder, findings)
    if snapshots and "cases" not in sources:
        raise RegionsError(f"{folder} has snapshots but no cases.csv; add the latest reports under that name.")
    # A snapshot is written as cases.csv is, unless dataset.json has an entry for it.
    dated = {date: source("cases", path) for date, path in snapshots.items()}
    for date, path in snapshots.items():
        if path.name not in manifest.read:
            dated[date] = replace(dated[date], dialect=sources["cases"].dialect)
    inputs = replace(inputs, snapshots=dated)
    for loss in manifest.losses:
        findings.repeat(loss)
    hashes = {}
    for path in sorted(
        [*(source.path for source in sources.values()), *snapshots.values(), *folder.glob("dataset.json")]
    ):
        check_file(path)
        hashes[path.relative_to(folder).as_posix()] = file_digest(path)
    title = manifest.title or folder.resolve().name
    about = {"title": title, "credit": manifest.credit, "synthetic": manifest.synthetic, "sources": hashes}
    network = assemble(inputs, findings, **about)
    audit(inputs, network, findings)
    return network


def _file(folder: Path, kind: str, findings: Findings) -> Path | None:
    """`flows.csv` or, failing that, the one file such as `Flows.xlsx` or `flows.tsv.gz`."""
    suffixes = (*SUFFIXES, ".parquet", ".shp.zip") if kind == "boundaries" else _TABLES
    names = {kind + suffix + packed for suffix in suffixes for packed in ("", ".gz", ".bz2", ".xz", ".zip")}
    found = sorted(path for path in folder.iterdir() if path.name.lower() in names | {f"{kind}.zip"})
    if len(found) < 2:
        return found[0] if found else None
    if (usual := folder / (kind + suffixes[0])) not in found:
        raise RegionsError(f"{folder} has {listing(path.name for path in found)}; keep one of them.")
    others = listing(path.name for path in found if path != usual)
    findings.warning("unused-files", f"{others} not read", f"{folder}: {usual.name} was read, and {others} not.")
    return usual


def read_state(path: str | Path, network: Network) -> State:
    """Read how many people of each area are in each compartment.

    Parameters
    ----------
    path : str or Path
        A table with `id`, a column for each compartment, and a row for each area.
    network : Network
        The areas that the table is about.

    Returns
    -------
    State
        The people, in the order of the network's areas.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "state.csv")
    ...     _ = path.write_text(f"id,{','.join(COMPARTMENTS)}\\nB,400,0,0,0,0,0\\nA,890,10,0,0,0,0")
    ...     read_state(path, Network(("A", "B"), [900, 400], [[0, 25], [5, 0]])).people[1].tolist()
    [10.0, 0.0]
    """
    table = read_table(path, ["id", *COMPARTMENTS])
    columns = [table.column(name) for name in COMPARTMENTS]
    table, key = _by_area(table, network)
    people = [table.numbers(column, doubt="point", about=[key], beside=columns) for column in columns]
    try:
        return State(network.ids, np.array(people)).check(network)
    except RegionsError as error:
        raise RegionsError(f"{path}: {error}") from None


def read_division(path: str | Path, network: Network) -> Division:
    """Read to which region each area belongs.

    Parameters
    ----------
    path : str or Path
        A table with the columns `id` and `region`, and a row for each area.
    network : Network
        The areas that the table is about.

    Returns
    -------
    Division
        The regions, under the names that the table gives them.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "division.csv")
    ...     _ = path.write_text("id,region\\nA,west\\nB,east")
    ...     read_division(path, Network(("A", "B"), [900, 400], [[0, 25], [5, 0]])).groups()
    {'west': ('A',), 'east': ('B',)}
    """
    table = read_table(path, ["id", "region"])
    if len(table.columns) == 2 and not table.find("region"):
        column = table.columns[0 if table.columns[1] == table.find("id") else 1]
    else:
        column = table.column("region")
    table, key = _by_area(table, network)
    if key == column:
        raise RegionsError(f"{path} has no column 'id' beside {column!r}; add or rename it.")
    for row in np.flatnonzero(table.codes(column)[:, 0] == 0)[:1]:
        raise RegionsError(f"{table.place(row)}: {column} of {table.cell(row, key)} is missing; give it a region.")
    findings = Findings()
    names = table.texts(column)
    check_spellings(names, str(path), findings)
    _show(findings)
    return network.division(Division.from_mapping(dict(zip(network.ids, names, strict=True))))


def read_adjacency(path: str | Path, network: Network) -> sparse.csr_array:
    """Read which areas are neighbours.

    Parameters
    ----------
    path : str or Path
        A table with the columns `id` and `neighbour`, and each pair in one direction or both.
    network : Network
        The areas that the table is about.

    Returns
    -------
    scipy.sparse.csr_array
        A symmetric matrix of zeros and ones, for `network.neighbours`.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "adjacency.csv")
    ...     _ = path.write_text("id,neighbour\\nA,B")
    ...     read_adjacency(path, Network(("A", "B"), [900, 400], [[0, 25], [5, 0]])).nnz
    2
    """
    path, locator = Path(path), _locator(network)
    matrix = read_neighbours(Source("adjacency", path, read_manifest(path.parent).dialect(path)), locator)
    _show(locator.findings)
    return matrix


def _locator(network: Network) -> Locator:
    return Locator(Matcher(network.ids, network.names), Findings())


def _show(findings: Findings) -> None:
    for finding in findings.items:
        if finding.level == "warning":
            warn(finding.message)


def _by_area(table: Table, network: Network) -> tuple[Table, str]:
    """The table with one row for each area, in the network's order, and its column of ids."""
    source, locator = Source("divisions", table.path, table.dialect), _locator(network)
    key = table.find("id") or locator.id_column(source, table, taken=COMPARTMENTS)
    table, areas = locator.rows_of(source, table, key, extra_allowed=False)
    once = one_row_each(source, table, areas, key, list(table.columns), locator.findings)
    _show(locator.findings)
    return table.take(np.flatnonzero(once)[np.argsort(areas[once])]), key
