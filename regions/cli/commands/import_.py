"""`regions import`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from regions.cli import options
from regions.cli.console import print_json


def _option(name: str, metavar: str, text: str) -> Any:
    return Option(f"--{name}", metavar=metavar, help=text, show_default=False)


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
    cases: Annotated[File, _file("cases", "Cases by date and area, daily or cumulative.")] = None,
    population: Annotated[File, _file("population", "Populations, if --areas has none.")] = None,
    divisions: Annotated[list[Path] | None, _file("divisions", "Each area's regions. Repeatable.")] = None,
    adjacency: Annotated[File, _file("adjacency", "Pairs of neighbours, in place of polygons.")] = None,
    crosswalk: Annotated[File, _file("crosswalk", "Relates the codes of another year to the areas.")] = None,
    column: Annotated[Texts, _option("column", "FILE.ROLE=NAME", "As in flows.origin=Home. Repeatable.")] = None,
    where: Annotated[
        Texts, _option("where", "[FILE.]COLUMN=VALUE", "Keep these rows; also != and *. Repeatable.")
    ] = None,
    division: Annotated[Texts, _option("division", "[NAME=]COLUMN", "Make a column a division. Repeatable.")] = None,
    transpose: Annotated[bool, Option("--transpose", help="Swap origins and destinations.")] = False,
    scale: Annotated[Number, _option("scale", "X", "Multiply the flows, as by 0.5 or 1000.")] = None,
    case_counts: Annotated[Text, _option("case-counts", "KIND", "daily or cumulative.")] = None,
    crosswalk_for: Annotated[Texts, _option("crosswalk-for", "FILE", "flows, cases or population. Repeatable.")] = None,
    drop_unknown: Annotated[bool, Option("--drop-unknown", help="Leave out flows and cases of unknown areas.")] = False,
    sum_duplicates: Annotated[bool, Option("--sum-duplicates", help="Add up rows for the same pair or day.")] = False,
    missing_as_zero: Annotated[bool, Option("--missing-as-zero", help="Read missing flows and cases as 0.")] = False,
    decimal: Annotated[Texts, _option("decimal", "[FILE=]MARK", "point or comma, for numbers like 1.234.")] = None,
    dates: Annotated[Texts, _option("dates", "[FILE=]ORDER", "day-first, month-first or year-first.")] = None,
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

    Tables may be CSV in any usual dialect, Excel or Parquet. In --column, --where and the like, FILE is the name of
    the file's flag: areas, flows, cases, ...
    """
    from regions.io.dataset import write_dataset
    from regions.io.importing import Import, import_files
    from regions.io.overview import overview_json, overview_text

    files = {"areas": areas or boundaries, "flows": flows, "boundaries": areas and boundaries, "cases": cases}
    files |= {"population": population, "adjacency": adjacency, "crosswalk": crosswalk}
    settings = {"decimal": decimal, "dates": dates, "encoding": encoding, "sheet": sheet, "crs": crs}
    model = {"travel_share": travel_share, "population_power": population_power, "distance_power": distance_power}
    job = Import(
        files={kind: [path] for kind, path in files.items() if path} | {"divisions": divisions or []},
        columns=column or (),
        where=where or (),
        settings={name: values for name, values in settings.items() if values},
        divisions=division or (),
        crosswalk_for=crosswalk_for or (),
        drop_unknown=drop_unknown,
        sum_duplicates=sum_duplicates,
        missing_as_zero=missing_as_zero,
        transpose=transpose,
        scale=scale,
        case_counts=case_counts,
        model=model_flows,
        model_settings={name: value for name, value in model.items() if value is not None},
        title=title,
        credit=credit,
    )
    network, findings = import_files(job)
    write_dataset(network, out)
    if as_json:
        print_json(overview_json(network, findings))
    else:
        print(f"{overview_text(network, findings)}\n\nWrote the data set to {out}.")
