"""What reading a data set left out."""

from dataclasses import dataclass

SERIOUS = 0.2
# The credit of modelled flows has these words, and so takes them into every data set that is written.
MODELLED = "Flows are modelled"


@dataclass(frozen=True)
class Loss:
    """Some cases or travel that reading a data set left out.

    `subject` is `cases` or `travel`, `share` the part of it that is missing (None if unknown), and `message` a sentence
    that says what was left out and why.
    """

    subject: str
    share: float | None
    message: str


def serious(losses: tuple[Loss, ...]) -> list[str]:
    """A sentence for each subject of which over a fifth is missing, to stand beside the headline figures."""
    totals = {loss.subject: 0.0 for loss in losses}
    for loss in losses:
        totals[loss.subject] += loss.share or 0
    return [
        f"{min(share, 1):.0%} of the {subject} in the source files was left out, so these figures may be far off."
        for subject, share in totals.items()
        if share > SERIOUS
    ]
