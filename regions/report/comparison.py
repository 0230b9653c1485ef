"""Each existing division beside the search's two answers to it, which every picture and the page lead with."""

from collections.abc import Mapping
from dataclasses import dataclass

from regions.report.phrases import benchmark_label, many_people, rival_label, saved, who_pays_line, whole_percent
from regions.search.front import Front, Offer
from regions.search.problem import Evaluation
from regions.search.rivals import RivalPoint
from regions.search.savings import LEVEL, Saving
from regions.search.standings import AS_GOOD, rivals_at, saving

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
        decimals = int(self.doubts.high - self.doubts.low < 0.02)
        return f"{whole_percent(self.doubts.low, decimals)[:-1]} to {whole_percent(self.doubts.high, decimals)}"


@dataclass(frozen=True)
class Comparison:
    """`like` holds the five limits of `benchmark`, and `free` is the front's division with its travel.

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
        """Those that exist, like for like first. The front's is left out where it is the same division."""
        found = [answer for answer in (self.like, self.free) if answer is not None]
        return found[:1] if found and found[0].evaluation.division == found[-1].evaluation.division else found

    @property
    def verdict(self) -> str:
        """The leading answer's saving with its interval."""
        if not self.answers:
            return f"{self.label}: the search found nothing as good."
        first = self.answers[0]
        if first.evaluation.division == self.benchmark.division:
            return f"{self.label}: nothing better {first.title.lower()}."
        interval = f" ({LEVEL:.0%} interval {first.interval})" * bool(first.interval)
        return f"{self.label}: {first.headline} {first.title.lower()}{interval}."

    @property
    def losers(self) -> str:
        """Empty without a like-for-like answer."""
        if self.who_pays is None or self.like is None or self.like.evaluation.division == self.benchmark.division:
            return ""
        return who_pays_line(self.who_pays, self.label)

    @property
    def rival_verdict(self) -> str:
        """The best rival beside the leading answer; empty without either."""
        if not self.rivals or not self.answers:
            return ""
        rival, ours = self.rivals[0], self.answers[0]
        share = saving(rival, self.benchmark)
        name = rival_label(rival.rival)
        name = name[0].lower() + name[1:]
        if share > ours.share + AS_GOOD:
            opening = f"A rival does better: {name}, with"
        elif share > ours.share - AS_GOOD:
            opening = f"A rival is as good: {name}, with"
        else:
            opening = f"The best rival is {name}, with"
        own_cut_off = ours.evaluation.people_cut_off or 0
        return (
            f"{opening} {whole_percent(share, 1)} saved (ours: {whole_percent(ours.share, 1)}) and "
            f"{many_people(rival.people_cut_off)} people cut off (ours: {many_people(own_cut_off)})."
        )

    @property
    def verdicts(self) -> list[str]:
        return [self.verdict, *(f"  {line}" for line in (self.rival_verdict, self.losers) if line)]

    @property
    def in_brief(self) -> list[str]:
        """For above a chart. The maps, the report and the terminal say in full who pays."""
        lead = self.verdict
        if self.losers and self.who_pays:
            losers = many_people(self.who_pays["people_keeping_less"])
            lead = f"{lead.removesuffix('.')}; {losers} people keep less travel."
        return [lead, f"  {self.rival_verdict}"] if self.rival_verdict else [lead]


def comparisons(front: Front) -> list[Comparison]:
    """One for each existing division, the user's own first."""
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
            benchmark_label(front.problem.network, benchmark.name),
            answer(benchmark, front.like.get(benchmark.name), "like"),
            answer(benchmark, front.offer(benchmark).same_travel, "same_travel"),
            rivals_at(front, benchmark),
            front.who_pays.get(benchmark.name),
        )
        for benchmark in front.existing
    ]


def _heavier(found: Evaluation, benchmark: Evaluation) -> bool:
    return found.regions > benchmark.regions or (found.border_km or 0) > (benchmark.border_km or 0)
