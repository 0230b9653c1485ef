"""`regions check`."""

from regions.cli import options
from regions.cli.console import print_json
from regions.errors import RegionsError


def command(dataset: options.Dataset, as_json: options.Json = False) -> None:
    """List what is wrong or odd in a data set.

    Errors stop every command, and give exit 2 here too. Warnings do not.
    """
    from regions.io.dataset import check
    from regions.io.overview import overview_json, overview_text

    network, findings = check(dataset)
    if as_json:
        print_json(overview_json(network, findings))
    else:
        print(overview_text(network, [finding for finding in findings if finding.kind != "columns"]))
    if network is None:
        raise RegionsError(f"{dataset} cannot be used until its errors are mended. The first: {findings[0].message}")
