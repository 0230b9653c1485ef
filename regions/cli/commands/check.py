"""`regions check`."""

from regions.cli import options
from regions.cli.delivery import present_dataset
from regions.errors import RegionsError


def command(dataset: options.Dataset, as_json: options.Json = False) -> None:
    """List what is wrong or odd in a data set.

    Errors stop every command, and give exit 2 here too. Warnings do not.
    """
    from regions.io.dataset import check

    network, findings = check(dataset)
    shown = [finding for finding in findings if as_json or finding.kind != "columns"]
    present_dataset(network, shown, as_json=as_json)
    if network is None:
        raise RegionsError(f"{dataset} cannot be used until its errors are mended. The first: {findings[0].message}")
