"""`regions download`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option

from regions.cli import options
from regions.cli.console import print_json, print_table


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
    if country is None:
        _list(as_json)
        return
    from regions.io.download.datasets import download
    from regions.io.overview import overview_json, overview_text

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
    if as_json:
        print_json(overview_json(network, findings))
    else:
        print(f"{overview_text(network, findings)}\n\n{network.credit}\nWrote the data set to {out}.")


def _list(as_json: bool) -> None:
    from regions.io.download.datasets import archived

    if as_json:
        print_json([{"name": name, **country.to_dict()} for name, country in archived().items()])
        return
    rows = [(name, one.title, one.areas, f"{one.size / 1e6:.1f} MB") for name, one in archived().items()]
    print_table(("name", "country", "areas", "download"), rows, text_columns=3)
    print("\n`regions download NAME` writes one to the folder NAME, from archived copies of the publishers' files.")
    print("`regions download nl --year YEAR` asks the Dutch publishers' live services instead.")
