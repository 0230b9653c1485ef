"""From an analyst's own files to a data set."""

import os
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
from regions.io.inputs.cases.case_findings import audit_reporting
from regions.io.inputs.columns import COLUMNS
from regions.io.inputs.divisions.placing import FILLS
from regions.io.inputs.findings import Finding, Findings
from regions.io.inputs.rows.counts import is_negative_code
from regions.io.inputs.source import Inputs, Source
from regions.io.manifest import CASE_COUNTS, read_manifest
from regions.io.next_import import all_problems
from regions.io.reading.dialect import SETTINGS
from regions.network import modelled
from regions.network.network import Network
from regions.wording import option

_MODEL_SETTINGS = "travel_share", "population_power", "distance_power"
_AS_GIVEN = (
    *("drop_unknown", "drop_subtotals", "sum_duplicates", "missing_as_zero", "suppressed_as", "fill_divisions"),
    *("transpose", "scale", "flow_shares", "case_counts", "join_spellings", "title", "credit", "keep_dates"),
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
    case_counts: str | None = None,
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

    - `areas`: ids and populations. `flows`: daily travellers from home, as a long table or a matrix.
    - `boundaries`: polygons. `cases`: a long table, or a column for each date or area.
    - `population`, `divisions` (one table or a list), `adjacency`: what `areas` lacks. A division may be a map.
    - `crosswalk` relates the codes of another year to the areas; `crosswalk_for` names the tables that have them.
    - `column` names columns, as `{"flows.origin": "Home"}` or `["flows.origin=Home"]`; a list of columns is added up
      to a population. `where` keeps rows, as `{"year": 2020}` or `["cases.level!=state"]`. `division` makes columns
      divisions, or the start of a code, as `{"state": "id:2"}`. `fill_divisions` (`nearest` or `alone`) gives a region
      to areas that lack one, `join_spellings` makes one region of `North` and `NORTH`, and
      `merge` joins areas, as `[["A", "B"]]`.
    - `transpose` swaps origins and destinations, `scale` multiplies the flows, and with `flow_shares` they are parts
      of the origin's population. `case_counts` is `daily`, `cumulative`, `7-day-sums` or `rows` (one for each case).
    - `drop_unknown`, `drop_subtotals`, `sum_duplicates`, `missing_as_zero` and `suppressed_as` (the number for a cell
      such as `<5`) each settle what is otherwise an error. What is left out stays on record in `Network.losses`.
    - `keep_dates` keeps cases whose dates look mistyped.
    - `decimal`, `dates`, `encoding`, `sheet` and `crs` settle what a file leaves open, for all files or, as
      `{"flows": "comma"}`, for one.
    - `model_flows` (`gravity` or `radiation`) estimates flows, with `travel_share`, `population_power` and
      `distance_power`. `title` and `credit` appear in figures.
    - `out` is a folder to write the data set to. A list given as `findings` receives the account of how the tables
      were read; otherwise its warnings come as one `RegionsWarning`.

    An error lists every problem of the tables, and ends with the arguments that are most likely to settle them.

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
    try:
        network, found = import_files(job)
    except RegionsError as error:
        message = all_problems(error, arguments, lambda trial, found: import_files(Import.of(trial), found))
        raise RegionsError(message) from None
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
            columns=as_texts(given["column"]),
            where=as_texts(given["where"]),
            settings={name: as_texts(given[name]) for name in SETTINGS},
            divisions=as_texts(given["division"]),
            crosswalk_for=as_texts(given["crosswalk_for"]),
            model=given["model_flows"],
            model_settings={name: given[name] for name in _MODEL_SETTINGS if given[name] is not None},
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
        # A negative code stands for itself.
        if self.suppressed_as is not None and not is_negative_code(str(self.suppressed_as)):
            check_number(option("suppressed_as"), self.suppressed_as, 0, limits.MAX_PEOPLE)
        needs = [
            ("transpose", self.transpose, "flows"),
            ("scale", self.scale is not None, "flows"),
            ("flow_shares", self.flow_shares, "flows"),
            ("case_counts", self.case_counts, "cases"),
            ("crosswalk_for", self.crosswalk_for, "crosswalk"),
            *((name, True, "model_flows") for name in self.model_settings if not self.model),
        ]
        for name, used, needed in needs:
            if used and needed not in given:
                raise RegionsError(f"{option(name)} needs {option(needed)}; give both or neither.")
        if self.model == "radiation":
            for name in sorted({*self.model_settings, *given.intersection(["flows"])} - {"travel_share"}):
                raise RegionsError(f"Only the gravity model takes {option(name)}; leave it out, or choose that model.")


def import_files(job: Import, findings: Findings | None = None) -> tuple[Network, list[Finding]]:
    """The network that the files describe, and what was done to get it."""
    switches = job.drop_unknown, job.sum_duplicates, job.missing_as_zero, job.suppressed_as, job.keep_dates
    sources = sources_of(job.files, job.columns, job.where, job.settings, switches)
    findings = findings or Findings()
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
        drop_subtotals=job.drop_subtotals,
        merge=job.merge,
        fill_divisions=job.fill_divisions,
        join_spellings=job.join_spellings,
    )
    network = assemble(inputs, findings, title=job.title, credit=job.credit)
    if findings.failed:
        return network, findings.items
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
    return network, findings.items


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
