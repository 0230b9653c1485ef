"""Each existing division beside the search's two answers to it, as the charts and the tables show them."""

from collections.abc import Mapping
from dataclasses import dataclass

from regions.report.phrases import benchmark_label, saved, who_pays_line, whole_percent
from regions.search.evaluation import Evaluation
from regions.search.front import Front, Offer
from regions.search.rivals import RivalPoint
from regions.search.standings import rivals_at
from regions.search.uncertainty.savings import Saving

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
        """The saving in words: `29% fewer infections`."""
        return saved(self.share)

    @property
    def interval(self) -> str:
        """The saving's 90% interval in words, as `24 to 33%`; empty if there is none."""
        if self.doubts is None:
            return ""
        decimals = int(self.doubts.high - self.doubts.low < 0.02)
        return f"{whole_percent(self.doubts.low, decimals)[:-1]} to {whole_percent(self.doubts.high, decimals)}"


@dataclass(frozen=True)
class Comparison:
    """An existing division, the `benchmark`, beside its answers and rivals.

    `like` holds its five limits, and `free` is the front's division with its travel.
    `rivals` keep that travel too, the best first. `who_pays` is as in `Front.who_pays`.
    """

    benchmark: Evaluation
    label: str
    like: Answer | None
    free: Answer | None
    rivals: list[RivalPoint]
    who_pays: Mapping[str, float] | None

    @property
    def like_label(self) -> str:
        return f"{LIKE} ({self.label})"

    @property
    def answers(self) -> list[Answer]:
        """The answers that exist, like for like first. The front's is left out where it is the same division."""
        found = [answer for answer in (self.like, self.free) if answer is not None]
        return found[:1] if found and found[0].evaluation.division == found[-1].evaluation.division else found

    @property
    def losers(self) -> str:
        """A line on who pays for the like-for-like answer; empty without one that differs from the benchmark."""
        if self.who_pays is None or self.like is None or self.like.evaluation.division == self.benchmark.division:
            return ""
        return f"{self.like_label}: {who_pays_line(self.who_pays, self.label)}"


def comparisons(front: Front) -> list[Comparison]:
    """A comparison for each existing division, the user's own first."""
    doubts = {(found.benchmark.name, found.kind): found for found in front.savings}

    def answer(benchmark: Evaluation, found: Evaluation | None, kind: str) -> Answer | None:
        if found is None:
            return None
        title = LIKE if kind == "like" else FREE if _heavier(found, benchmark) else "On the front"
        share = Offer(benchmark, found, None).fewer_infections or 0.0
        return Answer(title, found, share, doubts.get((benchmark.name, kind)))

    return [
        Comparison(
            benchmark,
            benchmark_label(front.problem.network, benchmark.name, benchmark.regions),
            answer(benchmark, front.like.get(benchmark.name), "like"),
            answer(benchmark, front.offer(benchmark).same_travel, "same_travel"),
            rivals_at(front, benchmark),
            front.who_pays.get(benchmark.name),
        )
        for benchmark in front.existing
    ]


def _heavier(found: Evaluation, benchmark: Evaluation) -> bool:
    return found.regions > benchmark.regions or (found.border_km or 0) > (benchmark.border_km or 0)
