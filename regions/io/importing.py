"""From an analyst's own files to a data set."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from regions import limits
from regions.errors import RegionsError, check_number, warn
from regions.io.dataset import write_dataset
from regions.io.folder import check_folder
from regions.io.inputs.arguments import Data, Texts, as_groups, as_texts, sources_of
from regions.io.inputs.assemble import assemble
from regions.io.inputs.audit import audit
from regions.io.inputs.cases.case_findings import audit_reporting
from regions.io.inputs.cases.case_kinds import PER_AREA
from regions.io.inputs.columns import COLUMNS
from regions.io.inputs.divisions.placing import FILLS
from regions.io.inputs.findings import Finding, Findings
from regions.io.inputs.rows.counts import is_negative_code
from regions.io.inputs.source import Inputs, Source
from regions.io.manifest import CASE_COUNTS, read_manifest
from regions.io.next_import import all_problems
from regions.io.overview import receipt
from regions.io.reading.dialect import SETTINGS
from regions.io.reading.shelf import Shelf
from regions.network import modelled
from regions.network.network import Network
from regions.wording import option

_MODEL_SETTINGS = "travel_share", "population_power", "distance_power"
_AS_GIVEN = (
    *("drop_unknown", "drop_subtotals", "sum_duplicates", "missing_as_zero", "suppressed_as", "fill_divisions"),
    *("transpose", "scale", "flow_shares", "case_counts", "join_spellings", "title", "credit", "keep_dates"),
    "flows_per",
)


def import_dataset(
    areas: Data = None,
    flows: Data = None,
    *,
    boundaries: Data = None,
    cases: Data = None,
    population: Data = None,
    divisions: Data = None,
    adjacency: Data = None,
    crosswalk: Data = None,
    column: Texts = None,
    where: Texts = None,
    division: Texts = None,
    fill_divisions: str | None = None,
    join_spellings: bool = False,
    merge: Sequence[Sequence[object]] | str | None = None,
    transpose: bool = False,
    scale: float | None = None,
    flow_shares: bool = False,
    flows_per: float | None = None,
    case_counts: str | None = None,
    cases_per: float | str | None = None,
    crosswalk_for: Texts = None,
    drop_unknown: bool = False,
    drop_subtotals: bool = False,
    sum_duplicates: bool = False,
    missing_as_zero: bool = False,
    suppressed_as: float | None = None,
    keep_dates: bool = False,
    decimal: Texts = None,
    dates: Texts = None,
    encoding: Texts = None,
    sheet: Texts = None,
    crs: Texts = None,
    model_flows: str | None = None,
    travel_share: float | None = None,
    population_power: float | None = None,
    distance_power: float | None = None,
    title: str = "",
    credit: str = "",
    out: str | Path | None = None,
    findings: list[Finding] | None = None,
) -> Network:
    """A network from your own tables, with the matching of ids and the checks that every data set gets.

    Each table is a path, a DataFrame, a GeoDataFrame or a Series. Labels and indexes count, and their order does not.
    Columns are chosen by their content, with the headers as a hint.

    Parameters
    ----------
    areas : table, default=None
        The areas' ids and populations. Without it, `boundaries` must hold them.
    flows : table, default=None
        Daily travellers from home, as a long table or a matrix. Without it, give `model_flows`.
    boundaries : table, default=None
        A polygon for each area.
    cases : table, default=None
        Reported cases, as a long table or with a column for each date or area.
    population : table, default=None
        The populations, if `areas` lacks them.
    divisions : table or list of tables, default=None
        Each area's regions, or a map of the regions.
    adjacency : table, default=None
        Pairs of neighbours, in place of those that the polygons give.
    crosswalk : table, default=None
        Relates the codes of another year to the areas.
    column : dict or list of str, default=None
        Names columns, as `{"flows.origin": "Home"}` or `["flows.origin=Home"]`. A population or a count may be a sum:
        `young+old`, `age_*` or a list.
    where : dict or list of str, default=None
        Keeps rows, as `{"year": 2020}` or `["cases.level!=state"]`.
    division : dict or list of str, default=None
        Makes a division of a column, or of the start of a code, as `{"state": "id:2"}`.
    fill_divisions : {"nearest", "alone"}, default=None
        Gives a region to the areas that lack one.
    join_spellings : bool, default=False
        Makes one region of `North` and `NORTH`.
    merge : list of lists of str, default=None
        Makes one area of each group, as `[["A", "B"]]`.
    transpose : bool, default=False
        Swaps origins and destinations.
    scale : float, default=None
        Multiplies the flows.
    flow_shares : bool, default=False
        Says that the flows are fractions or percentages of the origin's population, whichever they look like.
    flows_per : float, default=None
        Says that the flows are per so many inhabitants of the origin: 100 for percentages, and 1 for fractions.
    case_counts : {"daily", "cumulative", "7-day-sums", "rows"}, default=None
        What the cases count. With `rows`, each row is one case.
    cases_per : float or "area", default=None
        Says that the cases are rates per so many inhabitants or, with `area`, that they are no rates.
    crosswalk_for : str or list of str, default=None
        The tables that have the crosswalk's codes. By default their codes show it.
    drop_unknown : bool, default=False
        Leaves out the flows and cases of unknown areas, and records that in `Network.losses`.
    drop_subtotals : bool, default=False
        Leaves out the areas that are sums of others.
    sum_duplicates : bool, default=False
        Adds up the rows for one pair or day, unless that would count people twice.
    missing_as_zero : bool, default=False
        Reads missing and suppressed counts as 0.
    suppressed_as : float, default=None
        The number to read for a cell such as `<5`.
    keep_dates : bool, default=False
        Keeps the cases whose dates look mistyped.
    decimal : str or dict, default=None
        `point` or `comma`, where a file leaves it open. This and the next four hold for all files or, as
        `{"flows": "comma"}`, for one.
    dates : str or dict, default=None
        The order of day, month and year, the kind of weeks, or a time zone.
    encoding : str or dict, default=None
        The code page of a text file, such as `cp1250`.
    sheet : str or dict, default=None
        The sheet of a workbook, or the layer of a map.
    crs : str or dict, default=None
        The coordinate system of a map that names none, such as `EPSG:28992`.
    model_flows : {"gravity", "radiation"}, default=None
        Estimates the flows. The gravity model is fitted to `flows`, if those are given.
    travel_share : float, default=None
        For modelled flows, the part of the people who travel each day: 0.2, unless it is fitted.
    population_power : float, default=None
        For the gravity model, the pull of a destination's size: 1, unless it is fitted.
    distance_power : float, default=None
        For the gravity model, the fall with distance: 2, unless it is fitted.
    title : str, default=""
        The data set's name in figures.
    credit : str, default=""
        The sources, printed under figures.
    out : str or Path, default=None
        A folder to write the data set to.
    findings : list, default=None
        Receives a `Finding` for each thing that was done to the tables, and last the receipt. Without it, the warnings
        come as one `RegionsWarning`.

    Returns
    -------
    Network
        The areas with their flows, and whatever else was given.

    Raises
    ------
    RegionsError
        It lists every problem of the tables, and ends with arguments that were tried and settle them.

    Examples
    --------
    >>> import pandas as pd
    >>> people = pd.Series({"B": 400, "A": 900})
    >>> trips = pd.DataFrame([[25, 0], [0, 5]], index=["A", "B"], columns=["B", "A"])
    >>> import_dataset(areas=people, flows=trips).flows.toarray().tolist()
    [[0.0, 25.0], [5.0, 0.0]]
    """
    arguments = {name: value for name, value in locals().items() if name != "findings"}
    job = Import.of(arguments)
    if out is not None:
        paths = [table for tables in job.files.values() for table in tables if isinstance(table, str | os.PathLike)]
        check_folder(out, "import", list(map(Path, paths)))
    shelf = Shelf(keep=True)

    def attempt(trial: Mapping[str, Any]) -> tuple[Network | None, list[Finding]]:
        network, noted = None, Findings(keep_going=True)
        with noted.step():
            network = _read(Import.of(trial), noted, shelf)
        return network, noted.items

    network, found = attempt(arguments)
    if network is None or any(finding.level == "error" for finding in found):
        raise RegionsError(all_problems(network, found, arguments, attempt))
    found.append(Finding("note", "receipt", receipt(network)))
    if out is not None:
        write_dataset(network, out)
    if findings is not None:
        findings.extend(found)
    elif messages := [finding.message for finding in found if finding.level == "warning"]:
        warn("\n".join(messages))
    return network


@dataclass(frozen=True)
class Import:
    """The arguments of `import_dataset` in one form. `files` and `settings` are keyed by the argument's name."""

    files: Mapping[str, Sequence[Any]]
    columns: Sequence[str] = ()
    where: Sequence[str] = ()
    settings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    divisions: Sequence[str] = ()
    crosswalk_for: Sequence[str] = ()
    drop_unknown: bool = False
    sum_duplicates: bool = False
    missing_as_zero: bool = False
    transpose: bool = False
    scale: float | None = None
    case_counts: str | None = None
    model: str | None = None
    model_settings: Mapping[str, float] = field(default_factory=dict)
    title: str = ""
    credit: str = ""
    suppressed_as: float | None = None
    flow_shares: bool = False
    drop_subtotals: bool = False
    merge: Sequence[Sequence[str]] = ()
    fill_divisions: str | None = None
    join_spellings: bool = False
    keep_dates: bool = False
    flows_per: float | None = None
    cases_per: float | str | None = None

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> "Import":
        given = dict(arguments)
        if given["areas"] is None:
            given["areas"], given["boundaries"] = given["boundaries"], None
        files = {kind: [given[kind]] for kind in COLUMNS if given[kind] is not None}
        if isinstance(given["divisions"], list | tuple):
            files["divisions"] = list(given["divisions"])
        return cls(
            files,
            columns=as_texts(_with_sums(given["column"])),
            where=as_texts(given["where"]),
            settings={name: as_texts(given[name]) for name in SETTINGS},
            divisions=as_texts(given["division"]),
            crosswalk_for=as_texts(given["crosswalk_for"]),
            model=given["model_flows"],
            model_settings={name: given[name] for name in _MODEL_SETTINGS if given[name] is not None},
            cases_per=_people_or_area(given["cases_per"]),
            merge=as_groups(given["merge"]),
            **{name: given[name] for name in _AS_GIVEN},
        )

    def __post_init__(self) -> None:
        given = {kind for kind, tables in self.files.items() if tables}
        if "areas" not in given:
            raise RegionsError(f"The areas are missing; give {option('areas')}: a table, or boundaries.")
        if "flows" not in given and self.model is None:
            modelled_ones = option("model_flows", "gravity")
            raise RegionsError(f"The flows are missing; give {option('flows')} or, without any, {modelled_ones}.")
        _choose("case_counts", self.case_counts, CASE_COUNTS)
        _choose("fill_divisions", self.fill_divisions, FILLS)
        _choose("model_flows", self.model, ("gravity", "radiation"))
        for kind in self.crosswalk_for:
            _choose("crosswalk_for", kind, ("flows", "cases", "population", "boundaries"))
        if self.scale is not None:
            check_number(option("scale"), self.scale, 1e-9, 1e9)
        if self.flows_per is not None:
            check_number(option("flows_per"), self.flows_per, 1, 1e9)
        if self.cases_per not in (None, PER_AREA):
            check_number(option("cases_per"), self.cases_per, 1, 1e9)
        # A negative code stands for itself.
        if self.suppressed_as is not None and not is_negative_code(str(self.suppressed_as)):
            check_number(option("suppressed_as"), self.suppressed_as, 0, limits.MAX_PEOPLE)
        needs = [
            ("transpose", self.transpose, "flows"),
            ("scale", self.scale is not None, "flows"),
            ("flow_shares", self.flow_shares, "flows"),
            ("flows_per", self.flows_per, "flows"),
            ("case_counts", self.case_counts, "cases"),
            ("cases_per", self.cases_per, "cases"),
            ("crosswalk_for", self.crosswalk_for, "crosswalk"),
            *((name, True, "model_flows") for name in self.model_settings if not self.model),
        ]
        for name, used, needed in needs:
            if used and needed not in given:
                raise RegionsError(f"{option(name)} needs {option(needed)}; give both or neither.")
        if self.model == "radiation":
            for name in sorted({*self.model_settings, *given.intersection(["flows"])} - {"travel_share"}):
                raise RegionsError(f"Only the gravity model takes {option(name)}; leave it out, or choose that model.")


def import_files(job: Import) -> tuple[Network, list[Finding]]:
    """The network that the files describe, and what was done to get it. It stops at the first error."""
    findings = Findings()
    return _read(job, findings, Shelf(keep=True)), findings.items


def _read(job: Import, findings: Findings, shelf: Shelf) -> Network:
    switches = job.drop_unknown, job.sum_duplicates, job.missing_as_zero, job.suppressed_as, job.keep_dates
    sources = sources_of(job.files, job.columns, job.where, job.settings, switches, shelf)
    for subject, kind in (("travel", "flows"), ("cases", "cases")):
        for source in sources.get(kind, ()):
            _inherit_losses(source, subject, findings)
    inputs = Inputs(
        **{kind: found[0] for kind, found in sources.items() if kind != "divisions"},  # type: ignore[arg-type]
        divisions=sources.get("divisions", ()),
        named_divisions={text.partition("=")[0].strip(): text.split("=", 1)[-1].strip() for text in job.divisions},
        crosswalk_for=job.crosswalk_for,
        transpose=job.transpose,
        scale=job.scale,
        case_counts=job.case_counts,
        flow_shares=job.flow_shares,
        flows_per=job.flows_per,
        cases_per=job.cases_per,
        drop_subtotals=job.drop_subtotals,
        merge=job.merge,
        fill_divisions=job.fill_divisions,
        join_spellings=job.join_spellings,
    )
    network = assemble(inputs, findings, title=job.title, credit=job.credit)
    if findings.failed:
        return network
    audit(inputs, network, findings)
    if inputs.cases is not None and network.cases is not None:
        audit_reporting(network, inputs.cases.path, findings)
    every = [source for found in sources.values() for source in found]
    applied = {column for source in every for column in source.applied}
    for column in sorted({rule.column for source in every for rule in source.filters} - applied):
        raise RegionsError(f"{option('where')} names the column {column!r}, which none of the tables has; correct it.")
    if inputs.crosswalk and not any(finding.kind == "crosswalk" for finding in findings.items):
        warn(f"The crosswalk was not used: every file has the codes of the areas. {option('crosswalk_for')} forces it.")
    if job.model:
        network = _with_model(job, network, findings)
    return network


def _with_sums(column: Texts) -> Texts:
    """A list of columns for a count, as their sum."""
    if not isinstance(column, Mapping):
        return column
    return {role: "+".join(as_texts(names)) if role.endswith("count") else names for role, names in column.items()}


def _people_or_area(per: float | str | None) -> float | str | None:
    """As typed after a flag, `100,000` and `100.000` are both a hundred thousand."""
    if not isinstance(per, str) or per == PER_AREA:
        return per
    if not re.fullmatch(r"\d+([ ,._]\d{3})*", per):
        raise RegionsError(f"{option('cases_per')} is {per!r}; give a number of people, such as 100000, or {PER_AREA}.")
    return float(re.sub(r"\D", "", per))


def _inherit_losses(source: Source, subject: str, findings: Findings) -> None:
    """What a data set lacks is still lacking when its files are imported again."""
    if source.frame is None and source.path.name == f"{source.kind}.csv":
        # Others' folders may have a file of the same name.
        with suppress(RegionsError):
            for loss in read_manifest(source.path.parent).losses:
                if loss.subject == subject:
                    findings.repeat(loss)


def _with_model(job: Import, network: Network, findings: Findings) -> Network:
    if job.model == "radiation":
        share = job.model_settings.get("travel_share", modelled.TRAVEL_SHARE)
        result, flags = modelled.radiation(network, share), option("travel_share", float(f"{share:.3g}"))
    else:
        model = modelled.fit_gravity(network) if job.files.get("flows") else modelled.Gravity()
        model = replace(model, **job.model_settings)
        result = modelled.gravity(network, model)
        flags = " ".join(option(name, float(f"{value:.3g}")) for name, value in vars(model).items())
    message = f"The flows are modelled, not observed: {job.model} with {flags}."
    if job.files.get("flows"):
        message += (
            f" Fitted to the given flows, it reproduces {modelled.common_part(network, result):.0%} of their travel."
        )
    findings.warning("modelled-flows", "flows are modelled", message)
    return result


def _choose(name: str, value: str | None, choices: Sequence[str]) -> None:
    if value not in (None, *choices):
        raise RegionsError(f"{option(name)} is {value!r}; give {' or '.join(choices)}.")
