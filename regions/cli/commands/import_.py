"""`regions import`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from regions.cli import options
from regions.cli.delivery import present_dataset
from regions.cli.signature import Amount, People


def _option(name: str, metavar: str, text: str, parser: Any = None) -> Any:
    return Option(f"--{name}", metavar=metavar, help=text, show_default=False, parser=parser)


def _file(name: str, text: str) -> Any:
    return _option(name, "FILE", text)


File = Path | None
Text = str | None
Texts = list[str] | None
Number = float | None


def command(
    out: options.Out,
    areas: Annotated[File, _file("areas", "Ids and populations: a table, or boundaries that hold them.")] = None,
    flows: Annotated[File, _file("flows", "Daily travellers from home: a long table or a matrix.")] = None,
    boundaries: Annotated[File, _file("boundaries", "Polygons: GeoJSON, TopoJSON, shapefile, GeoPackage, ...")] = None,
    cases: Annotated[File, _file("cases", "Daily or cumulative cases: a long or a wide table.")] = None,
    population: Annotated[File, _file("population", "Populations, if --areas has none.")] = None,
    divisions: Annotated[
        list[Path] | None, _file("divisions", "Each area's regions, or a map of them. Repeatable.")
    ] = None,
    adjacency: Annotated[File, _file("adjacency", "Pairs of neighbours, in place of polygons.")] = None,
    crosswalk: Annotated[File, _file("crosswalk", "Relates the codes of another year to the areas.")] = None,
    column: Annotated[Texts, _option("column", "FILE.ROLE=NAME", "As in flows.origin=Home. Repeatable.")] = None,
    where: Annotated[
        Texts, _option("where", "[FILE.]COLUMN=VALUE", "Keep these rows; also != and *. Repeatable.")
    ] = None,
    division: Annotated[
        Texts,
        _option("division", "[NAME=]COLUMN", "Make a column a division; id:2 is the start of each id. Repeatable."),
    ] = None,
    fill_divisions: Annotated[
        Text, _option("fill-divisions", "HOW", "Areas without a region: nearest or alone.")
    ] = None,
    join_spellings: Annotated[bool, Option("--join-spellings", help="North and NORTH are one region.")] = False,
    merge: Annotated[Texts, _option("merge", "A,B", "Make one area of these. Repeatable.")] = None,
    transpose: Annotated[bool, Option("--transpose", help="Swap origins and destinations.")] = False,
    scale: Annotated[Number, _option("scale", "X", "Multiply the flows, as by 0.5 or 1000.", Amount)] = None,
    flow_shares: Annotated[bool, Option("--flow-shares", help="Flows are parts of the origin's people.")] = False,
    flows_per: Annotated[
        Number, _option("flows-per", "N", "Flows are per N of the origin's people: 100 for percentages.", People)
    ] = None,
    cases_per: Annotated[
        Text, _option("cases-per", "N", "Cases are rates per N people, as 100000; or area, for plain counts.")
    ] = None,
    case_counts: Annotated[
        Text, _option("case-counts", "KIND", "daily, cumulative, 7-day-sums, or rows (one for each case).")
    ] = None,
    crosswalk_for: Annotated[
        Texts, _option("crosswalk-for", "FILE", "flows, cases, population or boundaries. Repeatable.")
    ] = None,
    drop_unknown: Annotated[bool, Option("--drop-unknown", help="Leave out flows and cases of unknown areas.")] = False,
    drop_subtotals: Annotated[bool, Option("--drop-subtotals", help="Leave out areas that are sums.")] = False,
    sum_duplicates: Annotated[bool, Option("--sum-duplicates", help="Add up rows for the same pair or day.")] = False,
    missing_as_zero: Annotated[bool, Option("--missing-as-zero", help="Read missing flows and cases as 0.")] = False,
    keep_dates: Annotated[bool, Option("--keep-dates", help="Keep cases whose dates look mistyped.")] = False,
    suppressed_as: Annotated[Number, _option("suppressed-as", "N", "Read <5, *, -99 and the like as N.")] = None,
    decimal: Annotated[Texts, _option("decimal", "[FILE=]MARK", "point or comma, for numbers like 1.234.")] = None,
    dates: Annotated[
        Texts,
        _option("dates", "[FILE=]ORDER", "day-first, month-first, year-first; iso-weeks, mmwr-weeks; a time zone."),
    ] = None,
    encoding: Annotated[Texts, _option("encoding", "[FILE=]NAME", "The code page, if not Unicode or cp1252.")] = None,
    sheet: Annotated[Texts, _option("sheet", "[FILE=]NAME", "The sheet of a workbook, or layer of a map.")] = None,
    crs: Annotated[Texts, _option("crs", "EPSG:CODE", "The CRS of boundaries that name none.")] = None,
    model_flows: Annotated[
        Text, _option("model-flows", "MODEL", "gravity or radiation; fits gravity to --flows.")
    ] = None,
    travel_share: Annotated[Number, _option("travel-share", "X", "Modelled flows: who travels daily (0.2).")] = None,
    population_power: Annotated[Number, _option("population-power", "X", "Gravity: the pull of size (1).")] = None,
    distance_power: Annotated[Number, _option("distance-power", "X", "Gravity: the fall with distance (2).")] = None,
    title: Annotated[str, _option("title", "TEXT", "The data set's name in reports.")] = "",
    credit: Annotated[str, _option("credit", "TEXT", "The sources, printed under figures.")] = "",
    as_json: options.Json = False,
) -> None:
    """Make a data set from your own files.

    Tables may be CSV in any usual dialect, Excel, ODS, JSON or Parquet. In --column, --where and the like, FILE is the
    name of the file's flag: areas, flows, cases, ...
    """
    # Each flag is the keyword of the same name.
    arguments = {name: value for name, value in locals().items() if name != "as_json"}
    from regions.io.importing import import_dataset

    findings: list[Any] = []
    network = import_dataset(**arguments, findings=findings)
    present_dataset(network, findings, as_json=as_json, closing=f"Wrote the data set to {out}.")
