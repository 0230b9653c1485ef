"""`regions download`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from regions.cli import options
from regions.cli.console import print_json, progress_bar
from regions.errors import RegionsError


def _address(name: str, text: str) -> Any:
    return Option(f"--{name}-url", envvar=f"REGIONS_{name.upper()}_URL", metavar="URL", help=f"A mirror of {text}.")


def command(
    country: Annotated[str, Argument(metavar="COUNTRY", help="nl, the only one so far.")],
    out: options.Out,
    year: Annotated[int, Option("--year", metavar="YEAR", help="2018, 2019 or 2020.")] = 2020,
    cases: Annotated[bool, Option(help="Include RIVM's cases.")] = True,
    cache: Annotated[
        Path | None, Option(envvar="REGIONS_CACHE", metavar="DIR", help="Where downloads are kept.")
    ] = None,
    refresh: Annotated[bool, Option("--refresh", help="Fetch again what the cache has.")] = False,
    cbs: Annotated[str | None, _address("cbs", "CBS's OData feed")] = None,
    maps: Annotated[str | None, _address("maps", "cartomap's boundaries")] = None,
    rivm: Annotated[str | None, _address("rivm", "RIVM's files")] = None,
    as_json: options.Json = False,
) -> None:
    """Fetch a country's data set from its publishers."""
    if country.lower() != "nl":
        raise RegionsError(f"There is no download for {country!r}, only for nl; use `regions import` on its files.")
    from regions.io.dataset import write_dataset
    from regions.io.download.fetch import Fetcher, default_cache
    from regions.io.download.netherlands import Addresses, download
    from regions.io.overview import overview_json, overview_text

    addresses = Addresses(**{name: url for name, url in (("cbs", cbs), ("maps", maps), ("rivm", rivm)) if url})
    with progress_bar(f"Downloading {year}") as progress:
        network, findings = download(year, Fetcher(cache or default_cache(), refresh), addresses, cases, progress)
        write_dataset(network, out)
    if as_json:
        print_json(overview_json(network, findings))
    else:
        print(f"{overview_text(network, findings)}\n\n{network.credit}\nWrote the data set to {out}.")
