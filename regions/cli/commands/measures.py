"""`regions measures`."""

from pathlib import Path
from textwrap import fill
from typing import Annotated, Any

from typer import Argument, Option

from regions.cli import options
from regions.cli.console import notice, print_json, print_table

Texts = list[str] | None


def command(
    cases: Annotated[Path, Argument(metavar="CASES", help="Daily cases in the WHO's format.", show_default=False)],
    country: Annotated[str | None, Option(metavar="NAME", help="A name or code, if the file has several.")] = None,
    wave: Annotated[Texts, Option(metavar="[NAME=]START:END", help="A wave, with YYYY-MM-DD. Repeatable.")] = None,
    waves: Annotated[Path | None, Option(metavar="FILE", help="Waves: a table with name, start, end.")] = None,
    measure: Annotated[Texts, Option(metavar="NAME=START[:END]", help="A measure. Repeatable.")] = None,
    measures: Annotated[Path | None, Option(metavar="FILE", help="Measures: a table with name, start, end.")] = None,
    margin: Annotated[int | None, Option(metavar="DAYS", help="How far each end of a wave may move (5).")] = None,
    preset: Annotated[str | None, Option(metavar="P", help="paper: fit as the paper's program does.")] = None,
    recovery_days: Annotated[float, Option(metavar="DAYS", help="The SIR curve's infectious period.")] = 14,
    forecast_days: Annotated[int, Option(metavar="DAYS", help="The days after a measure in the Chow test.")] = 50,
    dates: Annotated[str | None, Option(metavar="ORDER", help="day-first, month-first or year-first.")] = None,
    decimal: Annotated[str | None, Option(metavar="MARK", help="point or comma, for numbers like 1.234.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The code page, if not Unicode or cp1252.")] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet of CASES, if it is a workbook.")] = None,
    out: options.MaybeOut = None,
    as_json: options.Json = False,
) -> None:
    """Fit an SIR curve to each wave of cases, and share the waves' flattedness among the measures in force."""
    from dataclasses import replace

    from regions.fitting import assess_measures
    from regions.io.folder import output_folder
    from regions.io.reading.dialect import Dialect
    from regions.studies.measures.files import (
        FILES,
        parse_spans,
        read_daily_cases,
        read_spans,
        summary,
        write_assessment,
    )
    from regions.studies.measures.show import ON_TESTS, effect_table, plot_effects, plot_waves, wave_table

    dialect = Dialect(decimal, dates, encoding, flags=True)
    spans = [
        parse_spans(texts, kind) + (read_spans(path, kind, dialect) if path else [])
        for kind, texts, path in (("wave", wave, waves), ("measure", measure, measures))
    ]
    series = read_daily_cases(cases, country, replace(dialect, sheet=sheet))
    parameters: dict[str, Any] = {"margin": margin, "recovery_days": recovery_days, "forecast_days": forecast_days}
    parameters["preset"] = preset
    result = assess_measures(series, *spans, **parameters)
    if out:
        with output_folder(out, FILES) as folder:
            write_assessment(result, folder, parameters, cases)
            plot_waves(result, folder / "waves.png")
            if result.effects:
                plot_effects(result, folder / "effects.png")
        notice(f"The tables and pictures are in {out}.")
    if as_json:
        return print_json(summary(result))
    print_table(*wave_table(result), text_columns=2)
    if result.effects:
        print()
        print_table(*effect_table(result), text_columns=2)
        print("\n" + fill(result.effects.caveat, 100))
    print("\n" + fill(ON_TESTS, 100))
