"""What a backtest says of the model itself."""

from regions.epidemic.assumptions import ESTIMATED
from regions.report.phrases import rival_label, whole_percent
from regions.results import Table
from regions.studies.backtest.compute import Backtest
from regions.studies.backtest.judges import CHOSEN, PAPER, REFERENCE
from regions.wording import counted

JUDGES = {CHOSEN: "the chosen model", REFERENCE: "the reference model", PAPER: "the paper's model"}
NOT_TESTED = "Every saving is a model's. No test here shows whether the contacts that a border blocks vanish."


def model_used(test: Backtest) -> str:
    """The last decision's parameters, and the range of R if it was estimated on several dates."""
    chosen = [decision.assumptions for decision in test.decisions if decision.assumptions is not None]
    if len(chosen) == 1 or ESTIMATED not in chosen[-1].origins.values():
        return f"The chosen model. {chosen[-1]}"
    text = f"The chosen model, on the last date. {chosen[-1]}"
    numbers = [assumptions.parameters.reproduction_number for assumptions in chosen]
    if min(numbers) < max(numbers):
        text += f" Over the dates, R runs from {min(numbers):.2f} to {max(numbers):.2f}."
    return text


def judges_verdict(test: Backtest) -> str:
    """Our lead over the best rival under the two fixed models; empty without rivals."""
    judges = test.summary()["judges"]
    if not judges or judges[CHOSEN]["best_rival"] is None:
        return ""
    leads = {name: found["rivals"][found["best_rival"]]["lead"] for name, found in judges.items()}
    reference, paper = (
        f"{100 * abs(leads[name]):.1f} points {'ahead' if leads[name] >= 0 else 'behind'}"
        for name in (REFERENCE, PAPER)
    )
    text = f"Against the best rival, a fixed reference model puts us {reference}, and the paper's model {paper}."
    if leads[CHOSEN] > 0 > leads[REFERENCE]:
        text += " So our lead rests on the model that the search used."
    return text


def judges_table(test: Backtest) -> Table:
    rows = []
    for name, label in JUDGES.items():
        found = test.summary()["judges"][name]
        rows.append([label, "-", whole_percent(found["realised"], 1)])
        if (best := found["best_rival"]) is not None:
            rival = found["rivals"][best]
            error = "-" if rival["lead_standard_error"] is None else f"{100 * rival['lead_standard_error']:.1f}"
            rows[-1][1] = rival_label(best).lower()
            rows[-1] += [whole_percent(rival["realised"], 1), f"{100 * rival['lead']:.1f}", error]
    header = ["judged by", "best rival", "we realised", "it realised", "our lead", "standard error"]
    return Table(header, rows, text_columns=2)


def forecast_verdict(test: Backtest) -> str:
    if (found := test.summary()["forecast_test"]) is None:
        return "The model's forecast is not tested: that takes 30 days of reports after a decision takes effect."
    scores, off = found["scores"], found["total_off_by"]
    lead, error = scores[CHOSEN] - scores["frozen"], found["lead_standard_error"][CHOSEN]
    how = "better than" if lead > 0 else "worse than"
    if abs(lead) <= 2 * (error or 0):
        how = "about as well as"
    return (
        f"Over {counted(found['dates'], 'date')}, the chosen model placed the next month's cases {how} "
        f"simulating nothing: it scored {scores[CHOSEN]:.3f} against {scores['frozen']:.3f}, and the paper's model "
        f"{scores[PAPER]:.3f}. Its national total was off by a factor of {off[CHOSEN]:.1f}, and the last week held "
        f"flat by {off['last_week']:.1f}."
    )
