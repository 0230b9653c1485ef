"""From the name of a real data set to its network and its folder."""

import os
import pkgutil
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from regions import __version__
from regions.errors import RegionsError, listing, suggestion, warn
from regions.io.dataset import write_dataset
from regions.io.download import countries, live
from regions.io.download.country import Country, Files
from regions.io.download.fetch import Fetcher, default_cache, hiding_passwords
from regions.io.download.pinned import HOST, cached_copies
from regions.io.folder import check_folder, output_folder
from regions.io.inputs.findings import Finding, warnings_in_brief
from regions.io.output import write_json, write_table
from regions.io.writing import write_contents
from regions.network.network import Network
from regions.running import Progress, part_of, progress_bar
from regions.wording import option

LIVE = "nl"


def archived() -> dict[str, Country]:
    """The data sets that are made from archived copies, by name."""
    names = sorted(module.name for module in pkgutil.iter_modules(countries.__path__))
    return {name: import_module(f"{countries.__name__}.{name}").COUNTRY for name in names}


def download(
    name: str,
    *,
    out: str | Path | None = None,
    mirror: str | Path | None = None,
    cache: str | Path | None = None,
    refresh: bool = False,
    year: int | None = None,
    cases: bool = True,
    services: Mapping[str, str] | None = None,
    progress: Progress | None = None,
    findings: list[Finding] | None = None,
) -> Network:
    """A real country. docs/download.md says whose data each one is.

    The publishers' files are fetched once, checked against their SHA-256 and kept, so later calls work offline.

    Parameters
    ----------
    name : {"nl2018", "de2020", "it2020", "us2020", "nl"}
        The data set. `nl` asks the Dutch publishers' live services, and the others come from archived copies.
    out : str or Path, default=None
        A folder to write the data set to, with the main paper's starting states for `nl2018`.
    mirror : str or Path, default=None
        Another base address or a folder, with the files under REPOSITORY/COMMIT/PATH. REGIONS_MIRROR sets it too.
    cache : str or Path, default=None
        The folder that keeps the files. REGIONS_CACHE sets it too.
    refresh : bool, default=False
        Fetches the files again.
    year : int, default=None
        Only for `nl`: the year of the areas and flows, by default the latest.
    cases : bool, default=True
        Only for `nl`: whether to fetch the cases.
    services : dict, default=None
        Only for `nl`: other addresses for `cbs`, `maps` and `rivm`.
    progress : callable, default=None
        Is called with the part that is done, in place of the bar that a terminal shows.
    findings : list, default=None
        Receives what there is to know about the data. Without it, that comes as one `RegionsWarning`.

    Returns
    -------
    Network
        The country's areas, flows, boundaries, divisions and cases.

    Examples
    --------
    >>> regions.download("nl2018")  # doctest: +SKIP
    Network(380 areas, 17,079,697 people, 11,543 flows)
    >>> regions.download("nl2081")
    Traceback (most recent call last):
    regions.errors.RegionsError: There is no download for 'nl2081'. Did you mean 'nl2018'? ...
    """
    name = name.lower()
    _check_arguments(name, mirror, year, cases)
    if out is not None:
        check_folder(out, "import" if name == LIVE else "download")
    root = Path(cache or os.environ.get("REGIONS_CACHE") or default_cache()).expanduser()
    with progress_bar(f"Downloading {name}") if progress is None else nullcontext(progress) as report:
        if name == LIVE:
            addresses = live.addresses(services or {})
            with hiding_passwords([addresses.cbs, addresses.maps, addresses.rivm]):
                network, found = live.download(year, Fetcher(root, refresh), addresses, cases, report)
            if out is not None:
                write_dataset(network, out)
        else:
            country = archived()[name]
            source = str(mirror or os.environ.get("REGIONS_MIRROR") or HOST)
            with hiding_passwords([source]):
                files = cached_copies(country.copies, Fetcher(root / name, refresh), source, part_of(report, 0, 0.8))
            network, found = _build(country, files)
            report(0.9)
            if out is not None:
                _write(name, country, files, network, out)
        report(1)
    if findings is not None:
        findings.extend(found)
    elif briefs := warnings_in_brief(found):
        warn(f"{network.title}: {briefs}.")
    return network


def _check_arguments(name: str, mirror: str | Path | None, year: int | None, cases: bool) -> None:
    names = list(archived())
    if name == LIVE:
        if mirror is not None:
            raise RegionsError(
                f"{option('mirror')} is for the archived data sets, such as nl2018; {LIVE} asks the publishers' live "
                "services. Leave it out, or name an archived data set."
            )
    elif name not in names:
        raise RegionsError(
            f"There is no download for {name!r}.{suggestion(name, names)} There are {listing(names, 20)}, and live "
            f"services only for {LIVE}. For another country, use `regions import` on its files."
        )
    elif year is not None or not cases:
        given = option("cases", False) if year is None else option("year")
        raise RegionsError(f"{given} is only for {LIVE}, the live services; leave it out with {name}.")


def _build(country: Country, files: Files) -> tuple[Network, list[Finding]]:
    """The network, and the findings that concern a user. How the files were read is the country's own affair."""
    found: list[Finding] = []
    network = country.build(files, found)
    hashes = {copy.name: copy.sha256 for copy in country.copies.values()}
    network = replace(network, title=country.title, credit=country.credit, sources=hashes)
    notes = [Finding("note", "origin", note) for note in country.notes]
    cache = f"{next(iter(files.values())).parent}{os.sep}"
    warnings = [replace(one, message=one.message.replace(cache, "")) for one in found if one.level == "warning"]
    return network, notes + warnings


def _write(name: str, country: Country, files: Files, network: Network, out: str | Path) -> None:
    origins = [{"role": role, "url": copy.address(), "sha256": copy.sha256} for role, copy in country.copies.items()]
    with output_folder(out, "download") as scratch:
        write_contents(network, scratch)
        for state, table in country.states(files).items():
            write_table(scratch / "states" / f"{state}.csv", table)
        record = {"version": __version__, "name": name, "notes": country.notes, "files": origins}
        write_json(scratch / "download.json", record)
