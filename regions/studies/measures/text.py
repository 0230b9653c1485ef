"""Waves and the effects of measures, in words and tables."""

from collections.abc import Iterator
from textwrap import fill

from regions.fitting.changes import Test
from regions.fitting.effects import Assessment
from regions.results import Block, Table

ON_TESTS = (
    "A small p says that the infection rate changed by more than chance: anywhere in the wave (G), or just after a "
    "measure (Chow). It does not say why, and a large p does not show that a measure did nothing."
)
ON_PAPER_TESTS = (
    "These are the paper's tests, which take 7-day means for independent counts. Their p-values do not hold: Chow "
    "rejects in most waves in which nothing changed, and G misses large changes. Leave out the preset for valid ones."
)


def describe(result: Assessment) -> Iterator[Block]:
    rows = [
        [
            fit.wave.name,
            f"{fit.start} to {fit.end}",
            *(f"{fit.infection_rate:.3f}", f"{fit.flattedness:.4f}"),
            *(_cells(fit.g_test) if fit.g_test else ["", "too few cases"]),
        ]
        for fit in result.waves
    ]
    yield Table(["wave", "fitted days", "infection rate", "flattedness", "G", "p"], rows, 2)
    if effects := result.effects:
        rows = [
            [
                *(measure.name, str(measure.start), f"{effect:.4f}", "yes" if determined else "no"),
                *([*_cells(test), ""] if isinstance(test, Test) else ["", "", test]),
            ]
            for measure, effect, determined, test in zip(
                result.measures, effects.values, effects.determined, result.chow, strict=True
            )
        ]
        yield Table(["measure", "from", "effect", "determined", "Chow F", "p", "not tested, since it"], rows, 2)
        yield fill(effects.caveat, 100)
    yield fill(ON_PAPER_TESTS if result.arguments.get("preset") else ON_TESTS, 100)


def _cells(test: Test) -> list[str]:
    return [f"{test.statistic:,.2f}", "<0.001" if test.p_value < 0.001 else f"{test.p_value:.3f}"]
