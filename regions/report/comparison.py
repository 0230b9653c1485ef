"""Each existing division beside the search's two answers to it, which every picture and the page lead with."""

from dataclasses import dataclass

from regions.report.wording import benchmark_label, rivals, saved, whole_percent
from regions.search.front import Front, Offer
from regions.search.problem import Evaluation
from regions.search.savings import LEVEL, Saving

LIKE, FREE = "Like for like", "With more borders"


@dataclass(frozen=True)
class Answer:
    """A division that keeps an existing one's travel. `share` of that one's infections is prevented."""

    title: str
    evaluation: Evaluation
    share: float
    doubts: Saving | None

    @property
    def headline(self) -> str:
        """`29% fewer infections`."""
        return saved(self.share)

    @property
    def interval(self) -> str:
        """`24 to 33%`, the 90% interval; empty if there is none."""
        if self.doubts is None:
            return ""
        return f"{whole_percent(self.doubts.low)[:-1]} to {whole_percent(self.doubts.high)}"


@dataclass(frozen=True)
class Comparison:
    """`like` has no more regions or border than `benchmark`, and `free` is the front's division with its travel."""

    benchmark: Evaluation
    label: str
    like: Answer | None
    free: Answer | None

    @property
    def like_label(self) -> str:
        return f"{LIKE} ({self.label})"

    @property
    def answers(self) -> list[Answer]:
        """Those that exist, like for like first. The front's is left out where it is the same division."""
        found = [answer for answer in (self.like, self.free) if answer is not None]
        return found[:1] if found and found[0].evaluation.division == found[-1].evaluation.division else found

    @property
    def verdict(self) -> str:
        """The savings in one line, the first with its interval."""
        if not self.answers:
            return f"{self.label}: the search found nothing as good."
        first, *others = self.answers
        interval = f" ({LEVEL:.0%} interval {first.interval})" * bool(first.interval)
        rest = "".join(f"; {other.headline.removesuffix(' infections')} {other.title.lower()}" for other in others)
        return f"{self.label}: {first.headline} {first.title.lower()}{interval}{rest}."


def comparisons(front: Front) -> list[Comparison]:
    """One for each existing division, the user's own first."""
    doubts = {(saving.benchmark.name, saving.kind): saving for saving in front.savings}

    def answer(benchmark: Evaluation, found: Evaluation | None, kind: str) -> Answer | None:
        if found is None:
            return None
        title = LIKE if kind == "like" else FREE if _heavier(found, benchmark) else "On the front"
        share = Offer(benchmark, found, None).fewer_infections or 0.0
        return Answer(title, found, share, doubts.get((benchmark.name, kind)))

    return [
        Comparison(
            benchmark,
            benchmark_label(front.problem.network, benchmark.name),
            answer(benchmark, front.like.get(benchmark.name), "like"),
            answer(benchmark, front.offer(benchmark).same_travel, "same_travel"),
        )
        for benchmark in rivals(front)
    ]


def _heavier(found: Evaluation, benchmark: Evaluation) -> bool:
    return found.regions > benchmark.regions or (found.border_km or 0) > (benchmark.border_km or 0)
