"""Read a file of tiers: a column of areas or regions, and a column `cut`."""

from pathlib import Path

from regions.epidemic.contact_cuts import Entry
from regions.io.table import read_table
from regions.network.network import Network


def read_tiers(path: str | Path, network: Network) -> tuple[list[Entry], str | None]:
    """The file's rows and, if its column of names is called after an existing division, that division's name.

    The folder of `regions tiers` stands for its tiers.csv.
    """
    file = Path(path) / "tiers.csv" if Path(path).is_dir() else Path(path)
    table = read_table(file, ["id", "cut", *network.divisions])
    cuts = table.texts(table.column("cut"))
    division = None if table.find("id") else next((name for name in network.divisions if table.find(name)), None)
    names = table.texts(table.column(division or "id", "name", "area", "region"))
    return [
        Entry(name, cut, table.place(row)) for row, (name, cut) in enumerate(zip(names, cuts, strict=True))
    ], division
