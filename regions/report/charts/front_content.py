"""What the plot of a front shows, under which names and in which colours, once the caller's options are applied."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matplotlib.colors import is_color_like

from regions.errors import RegionsError, listing, suggestion
from regions.report.comparison import LIKE
from regions.report.phrases import rival_label
from regions.search.evaluation import Evaluation
from regions.search.front import Front
from regions.search.rivals import ADAPTIVE, MOBILITY, RivalPoint, curves

FRONT = "front"
# The legend's words for the groups of markers. Open and closed borders have only their own labels.
GROUPS = {"existing": "Existing division", "like": LIKE, "isolation": "Isolating one place", "open": "", "closed": ""}
HEURISTICS = (MOBILITY, ADAPTIVE)


class FrontContent:
    """What the plot of a front shows, part by part and by name. It takes the arguments of `Front.plot`.

    Here the `series` are evaluated already.
    `lines` has the series and the rivals' curves, and `marks` the points of each group. Neither has what is hidden.
    """

    def __init__(
        self,
        front: Front,
        *,
        annotate: bool = True,
        legend: bool = True,
        series: Mapping[str, Sequence[Evaluation]] | None = None,
        rivals: Iterable[str] = (),
        hide: Iterable[str] = (),
        labels: Mapping[str, str] | None = None,
        colours: Mapping[str, Any] | None = None,
    ):
        self.front = front
        self.annotate = annotate
        self.legend = legend
        self.rivals = _rivals(front, _as_names(rivals, "rivals"))
        lines = {**front.series, **(series or {})}
        if both := lines.keys() & self.rivals.keys():
            raise RegionsError(f"A series and a rival are both called {listing(both)}; give the series another name.")
        lines |= self.rivals
        known = list(dict.fromkeys([FRONT, *GROUPS, *front.kinds, *lines]))
        self.hidden = _as_names(hide, "hide")
        self.labels = {name: str(text or "") for name, text in _by_name(labels, "labels").items()}
        self.colours = _by_name(colours, "colours")
        for argument, names in [("hide", self.hidden), ("labels", self.labels), ("colours", self.colours)]:
            for name in names:
                if name not in known:
                    hint = suggestion(str(name), known)
                    raise RegionsError(f"{argument} has the unknown name {name!r}.{hint} Give {listing(known, 20)}.")
        for name, colour in self.colours.items():
            if not is_color_like(colour):
                raise RegionsError(f"The colour of {name!r} is {colour!r}; give one such as 'red', '#0072b2' or 'C1'.")

        self.lines = {name: points for name, points in lines.items() if name not in self.hidden}
        self.marks: dict[str, list[Evaluation]] = {group: [] for group in GROUPS}
        # The user's own divisions come first, and so get the best spots for their labels.
        for mark in [*front.existing, *(mark for mark in front.benchmarks if front.kinds[mark.name] != "existing")]:
            if self.shows(mark):
                self.marks[front.kinds[mark.name]].append(mark)
        if "like" not in self.hidden:
            self.marks["like"] = [front.like[mark.name] for mark in self.marks["existing"] if mark.name in front.like]

    def shows(self, benchmark: Evaluation) -> bool:
        return benchmark.name not in self.hidden and self.front.kinds[benchmark.name] not in self.hidden

    def line_label(self, name: str) -> str:
        return self.labels.get(name, rival_label(name) if name in self.rivals else name)


def known_heuristics(front: Front) -> list[str]:
    """The paper's two heuristics, as far as the front has them and no series has their name."""
    return [name for name in HEURISTICS if name in curves(front.rivals) and name not in front.series]


def _rivals(front: Front, names: list[str]) -> dict[str, Any]:
    """Each one's curve, without the points that were only worked out for an existing division's travel."""
    if not names:  # tracing the rivals takes time
        return {}
    traced: dict[str, list[RivalPoint]] = curves([point for point in front.rivals if point.against is None])
    for name in names:
        if name not in traced:
            remedy = f"Give {listing(traced, 20)}." if traced else "It has none; leave rivals out."
            raise RegionsError(f"The front has no rival {name!r}.{suggestion(str(name), traced)} {remedy}")
    return {name: traced[name] for name in names}


def _as_names(given: Any, argument: str) -> list[str]:
    if isinstance(given, str):
        return [given]
    if not isinstance(given, Iterable):
        raise RegionsError(f"{argument} is {given!r}; give a name or a list of names.")
    return list(given)


def _by_name(given: Any, argument: str) -> dict[str, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise RegionsError(f"{argument} is {given!r}; give a mapping by name, whose keys are such as {FRONT!r}.")
    return dict(given or {})
