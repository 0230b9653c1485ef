"""`regions measures`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from regions.cli.delivery import Output

Texts = list[str] | None


def command(
    *,
    cases: Annotated[Path, Argument(metavar="CASES", help="Daily cases in the WHO's format.", show_default=False)],
    country: Annotated[str | None, Option(metavar="NAME", help="A name or code, if the file has several.")] = None,
    wave: Annotated[Texts, Option(metavar="[NAME=]START:END", help="A wave, with YYYY-MM-DD. Repeatable.")] = None,
    waves: Annotated[Path | None, Option(metavar="FILE", help="Waves: a table with name, start, end.")] = None,
    measure: Annotated[Texts, Option(metavar="NAME=START[:END]", help="A measure. Repeatable.")] = None,
    measures: Annotated[Path | None, Option(metavar="FILE", help="Measures: a table with name, start, end.")] = None,
    margin: Annotated[int | None, Option(metavar="DAYS", help="How far each end of a wave may move (5).")] = None,
    preset: Annotated[str | None, Option(metavar="P", help="paper: fit and test as the paper does.")] = None,
    recovery_days: Annotated[float, Option(metavar="DAYS", help="The SIR curve's infectious period.")] = 14,
    forecast_days: Annotated[int, Option(metavar="DAYS", help="The days after a measure in the Chow test.")] = 50,
    dates: Annotated[str | None, Option(metavar="ORDER", help="day-first, month-first or year-first.")] = None,
    decimal: Annotated[str | None, Option(metavar="MARK", help="point or comma, for numbers like 1.234.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The code page, if not Unicode or cp1252.")] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet of CASES, if it is a workbook.")] = None,
    output: Output,
) -> None:
    """Fit an SIR curve to each wave of cases, and share the waves' flattedness among the measures in force."""
    from regions.fitting import assess_measures
    from regions.io.reading.dialect import Dialect
    from regions.studies.measures.reading import parse_spans, read_daily_cases, read_spans
    from regions.studies.measures.text import describe

    output.check("measures", filter(None, [cases, waves, measures]))
    dialect = Dialect(decimal, dates, encoding, flags=True)
    spans = [
        parse_spans(texts, kind) + (read_spans(path, kind, dialect) if path else [])
        for kind, texts, path in (("wave", wave, waves), ("measure", measure, measures))
    ]
    series = read_daily_cases(cases, country, replace(dialect, sheet=sheet))
    result = assess_measures(
        series, *spans, margin=margin, recovery_days=recovery_days, forecast_days=forecast_days, preset=preset
    )
    output.deliver(result, describe)
