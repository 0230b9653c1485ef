"""From an analyst's own files to a data set."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from regions.errors import RegionsError, check_number, listing, suggestion, warn
from regions.io.inputs.assemble import Inputs, assemble
from regions.io.inputs.columns import COLUMNS
from regions.io.inputs.findings import Finding, Findings
from regions.io.inputs.source import Filter, Source
from regions.io.reading.dialect import Dialect
from regions.network import modelled
from regions.network.network import Network


@dataclass(frozen=True)
class Import:
    """The flags of `regions import`, as typed. `files` and `settings` are keyed by the flag's name."""

    files: Mapping[str, Sequence[Path]]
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

    def __post_init__(self) -> None:
        given = {kind for kind, paths in self.files.items() if paths}
        if "areas" not in given:
            raise RegionsError("The areas are missing; give --areas FILE, a table or a file of boundaries.")
        if "flows" not in given and self.model is None:
            raise RegionsError("The flows are missing; give --flows FILE or, without any, --model-flows gravity.")
        _choose("--case-counts", self.case_counts, ("daily", "cumulative"))
        _choose("--model-flows", self.model, ("gravity", "radiation"))
        for kind in self.crosswalk_for:
            _choose("--crosswalk-for", kind, ("flows", "cases", "population"))
        if self.scale is not None:
            check_number("--scale", self.scale, 1e-9, 1e9)
        needs = {
            "--transpose needs --flows": self.transpose and "flows" not in given,
            "--scale needs --flows": self.scale is not None and "flows" not in given,
            "--case-counts needs --cases": self.case_counts and "cases" not in given,
            "--crosswalk-for needs --crosswalk": self.crosswalk_for and "crosswalk" not in given,
            "--travel-share and the powers need --model-flows": self.model_settings and not self.model,
            "The powers need the gravity model": self.model == "radiation"
            and set(self.model_settings) - {"travel_share"},
            "Only the gravity model is fitted to --flows": self.model == "radiation" and "flows" in given,
        }
        for problem in filter(needs.get, needs):
            raise RegionsError(f"{problem}; change the flags.")


def import_files(job: Import) -> tuple[Network, list[Finding]]:
    """The network that the files describe, and what was done to get it."""
    sources, findings = _sources(job), Findings()
    inputs = Inputs(
        **{kind: found[0] for kind, found in sources.items() if kind != "divisions"},  # type: ignore[arg-type]
        divisions=sources.get("divisions", ()),
        named_divisions={text.partition("=")[0].strip(): text.split("=", 1)[-1].strip() for text in job.divisions},
        crosswalk_for=job.crosswalk_for,
        transpose=job.transpose,
        scale=job.scale,
        case_counts=job.case_counts,
    )
    network = assemble(inputs, findings, title=job.title, credit=job.credit)
    every = [source for found in sources.values() for source in found]
    applied = {column for source in every for column in source.applied}
    for column in sorted({rule.column for source in every for rule in source.filters} - applied):
        raise RegionsError(f"--where names the column {column!r}, which none of the tables has; correct it.")
    if inputs.crosswalk and not any(finding.kind == "crosswalk" for finding in findings.items):
        warn("The crosswalk was not used: every file has the codes of --areas. --crosswalk-for forces it.")
    if job.model:
        network = _with_model(job, network, findings)
    return network, findings.items


def _with_model(job: Import, network: Network, findings: Findings) -> Network:
    if job.model == "radiation":
        share = job.model_settings.get("travel_share", modelled.TRAVEL_SHARE)
        result, flags = modelled.radiation(network, share), f"--travel-share {share:.3g}"
    else:
        model = modelled.fit_gravity(network) if job.files.get("flows") else modelled.Gravity()
        model = replace(model, **job.model_settings)
        result = modelled.gravity(network, model)
        flags = " ".join(f"--{name.replace('_', '-')} {value:.3g}" for name, value in vars(model).items())
    message = f"The flows are modelled, not observed: {job.model} with {flags}."
    if job.files.get("flows"):
        message += f" Fitted to --flows, it reproduces {modelled.common_part(network, result):.0%} of their travel."
    findings.warning("modelled-flows", "flows are modelled", message)
    return result


def _choose(flag: str, value: str | None, choices: Sequence[str]) -> None:
    if value not in (None, *choices):
        raise RegionsError(f"{flag} is {value!r}; give {' or '.join(choices)}.")


def _sources(job: Import) -> dict[str, list[Source]]:
    kinds = [kind for kind in COLUMNS if job.files.get(kind)]

    def split(flag: str, text: str, pattern: str) -> tuple[str | None, str]:
        """The file that a flag is for, if it begins with one, and the rest."""
        found = re.fullmatch(rf"({'|'.join(COLUMNS)}){pattern}(.*)", text, re.DOTALL)
        if found and found[1] not in kinds:
            raise RegionsError(f"{flag} {text} is about a file that is not given; add --{found[1]} FILE.")
        return (found[1], found[2]) if found else (None, text)

    columns: dict[str, dict[str, str]] = {kind: {} for kind in kinds}
    for text in job.columns:
        kind, rest = split("--column", text, r"\.")
        role, equals, name = (part.strip() for part in rest.partition("="))
        fits = [k for k in kinds if role in COLUMNS[k] and kind in (k, None)]
        if not fits or not equals:
            known = [f"{k}.{r}" for k in kinds for r in COLUMNS[k]]
            raise RegionsError(
                f"--column {text} is not understood.{suggestion(text.partition('=')[0], known)} Write FILE.ROLE=NAME "
                f"with one of {listing(known, 30)}."
            )
        columns[fits[0]][role] = name
    filters: dict[str, list[Filter]] = {kind: [] for kind in kinds}
    for text in job.where:
        kind, rest = split("--where", text, r"\.")
        if not (found := re.fullmatch(r"(.+?)(!?=)=?(.*)", rest, re.DOTALL)):
            raise RegionsError(f"--where {text} is not understood; write COLUMN=VALUE or COLUMN!=VALUE.")
        for k in [kind] if kind else kinds:
            filters[k].append(Filter(found[1].strip(), found[3], found[2] == "=", required=kind is not None))
    settings: dict[str, dict[str, str]] = {kind: {} for kind in kinds}
    for name, texts in job.settings.items():
        # A setting for one file goes before one for all.
        for kind, value in sorted((split(f"--{name}", text, "=") for text in texts), key=lambda pair: bool(pair[0])):
            for k in [kind] if kind else kinds:
                settings[k][name] = value
    switches = job.drop_unknown, job.sum_duplicates, job.missing_as_zero
    return {
        kind: [
            Source(kind, Path(path), Dialect(**settings[kind], flags=True), columns[kind], filters[kind], *switches)
            for path in job.files[kind]
        ]
        for kind in kinds
    }
