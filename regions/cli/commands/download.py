"""`regions download`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option

from regions.cli import options
from regions.cli.delivery import present, present_dataset
from regions.results import Block, Table


def _address(name: str, text: str) -> Any:
    return Option(f"--{name}-url", metavar="URL", help=f"For nl: a mirror of {text}.")


def command(
    context: Context,
    country: Annotated[str | None, Argument(metavar="[NAME]")] = None,
    out: Annotated[Path | None, options.flag("out", "DIR", "The folder to write to. Default: NAME.")] = None,
    mirror: Annotated[
        str | None, options.flag("mirror", "URL", "Another base address, or a folder. Default: $REGIONS_MIRROR.")
    ] = None,
    cache: Annotated[
        Path | None, options.flag("cache", "DIR", "Where the fetched files are kept. Default: $REGIONS_CACHE.")
    ] = None,
    refresh: Annotated[bool, Option("--refresh", help="Fetch again what the cache has.")] = False,
    year: Annotated[int, Option("--year", metavar="YEAR", help="For nl: 2018, 2019 or 2020.")] = 2020,
    cases: Annotated[bool, Option(help="For nl: include RIVM's cases.")] = True,
    cbs: Annotated[str | None, _address("cbs", "CBS's OData feed")] = None,
    maps: Annotated[str | None, _address("maps", "cartomap's boundaries")] = None,
    rivm: Annotated[str | None, _address("rivm", "RIVM's files")] = None,
    as_json: options.Json = False,
) -> None:
    """Fetch a real country as a ready data set.

    NAME is nl2018, de2020, it2020, us2020 or nl. Without it, they are listed.
    """
    from regions.io.download.datasets import archived, download

    if country is None:
        present(archived(), _listing_text, _listing_json, as_json=as_json)
        return
    out = out or Path(country.lower())
    services = {service: url for service, url in (("cbs", cbs), ("maps", maps), ("rivm", rivm)) if url}
    source = context.get_parameter_source("year")
    findings: list[Any] = []
    network = download(
        country,
        out=out,
        mirror=mirror,
        cache=cache,
        refresh=refresh,
        year=year if source and source.name == "COMMANDLINE" else None,
        cases=cases,
        services=services,
        findings=findings,
    )
    present_dataset(network, findings, as_json=as_json, closing=f"{network.credit}\nWrote the data set to {out}.")


def _listing_json(countries: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [{"name": name, **country.to_dict()} for name, country in countries.items()]


def _listing_text(countries: Mapping[str, Any]) -> list[Block]:
    rows = [(name, one.title, one.areas, f"{one.size / 1e6:.1f} MB") for name, one in countries.items()]
    return [
        Table(("name", "country", "areas", "download"), rows, text_columns=3),
        "`regions download NAME` writes one to the folder NAME, from archived copies of the publishers' files.\n"
        "`regions download nl --year YEAR` asks the Dutch publishers' live services instead.",
    ]
