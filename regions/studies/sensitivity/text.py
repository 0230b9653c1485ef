"""What `regions sensitivity` prints."""

from regions.network.geography.borders import neighbour_pairs, separates
from regions.report.phrases import people, travel_kept
from regions.report.terminal import BURDEN, burden_legend, burden_of, heading
from regions.results import Block, Table
from regions.studies.sensitivity.compute import Sensitivity, case_values
from regions.wording import counted

STEADY = 0.8  # a border stays if the best division has it in this share of the draws


def describe(study: Sensitivity) -> list[Block]:
    problem = study.central.problem
    legend = burden_legend(problem.open.border_km is not None)
    return [heading(problem, study.constraints), _divisions(study), legend, _parameters(study), _verdict(study)]


def _divisions(study: Sensitivity) -> Table:
    problem = study.central.problem
    header = ["division", "regions", "travel kept", *BURDEN, "infections", "90% interval"]
    header += ["regret: median", "mean", "95th pct", "first in"]
    return Table(
        header,
        [
            [
                row["division"] + ("" if row["meets_constraints"] else " *"),
                f"{row['regions']:,}",
                f"{travel_kept(problem, study.central.figures[row['division']]):.1%}",
                *burden_of(study.central.figures[row["division"]]),
                people(row["infections"]),
                f"{people(row['infections_low'])} to {people(row['infections_high'])}",
                *(f"{row[f'regret_{key}']:.3f}" for key in ("median", "mean", "high")),
                f"{row['first_share']:.0%}",
            ]
            for row in study.summary()
        ],
    )


def _parameters(study: Sensitivity) -> Table:
    """The table of the optimised division's figures at the low and the high end of each parameter's range."""
    return Table(
        ["one at a time, optimised", "low", "high", "infections: low", "high", "regret: low", "high"],
        [
            [
                name,
                *(f"{case_values(case)[name]:.3g}" for case in cases),
                *(people(case.figures["optimised"].infections) for case in cases),
                *(f"{case.regret('optimised'):.3f}" for case in cases),
            ]
            for name, cases in study.ends.items()
        ],
    )


def _verdict(study: Sensitivity) -> str:
    lines = [
        f"{setting(study)} Intervals and regret are over {len(study.draws):,} joint draws.",
        "Regret is the objective lost to the best division for a draw, as a share of all travel; "
        "'first in' counts the draws in which no other row does better.",
    ]
    if not all(row["meets_constraints"] for row in study.summary()):
        lines.append("* Breaks the constraints, so its regret can be negative.")
    lines.append(steadiness(study))
    if "robust" in study.names:
        mean, error = study.advantage("robust", "optimised")
        word = "no clear difference" if abs(mean) <= 2 * error else "it helps" if mean > 0 else "it does harm"
        lines.append(
            f"Robust against optimised, on fresh draws: {mean:+.4f} of gain (standard error {error:.4f}); {word}."
        )
    return "\n".join(filter(None, lines))


def setting(study: Sensitivity) -> str:
    gamma = study.central.gamma
    multiple = f"{gamma / study.central.problem.gamma_star:.3g}"
    if study.relative_gamma:
        return f"γ is {multiple} times each draw's own γ*."
    return f"γ = {people(gamma)} movements per infection ({multiple} γ*) in every draw."


def steadiness(study: Sensitivity) -> str:
    network = study.central.problem.network
    pairs, kind = neighbour_pairs(network), "neighbouring areas" if network.has_adjacency else "areas linked by travel"
    shares = study.border_shares(pairs[separates(study.central.figures["optimised"].division, pairs)])
    if not len(shares):
        return ""
    return (
        f"Of the optimised division's {counted(len(shares), 'border')} between {kind}, "
        f"{(shares >= STEADY).sum():,} stay in at least {STEADY:.0%} of the draws."
    )
