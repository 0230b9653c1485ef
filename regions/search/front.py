"""A Pareto front of divisions, and what it offers beside the benchmarks."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, pairwise
from math import inf
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from regions.errors import RegionsError, suggestion
from regions.network.geography.borders import link_notes
from regions.network.given import DivisionLike
from regions.results import Recorded
from regions.search import standings
from regions.search.brief.compute import brief
from regions.search.brief.plans import division_to_answer
from regions.search.brief.result import Brief
from regions.search.constraints import Constraints
from regions.search.engine.front.benchmarks import Kind, check_series_names, existing_among, kind_of, series_divisions
from regions.search.engine.hull import hull
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem
from regions.search.rivals import RivalPoint, curves, trace_rivals
from regions.search.uncertainty.savings import Saving, savings
from regions.wording import counted, percent

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


_TABLES = ("like", "savings", "same_travel", "existing", "benchmarks", "front", "rivals", "series")


@dataclass(frozen=True)
class Offer:
    """The front's best answers to one benchmark.

    Parameters
    ----------
    benchmark : Evaluation
        The division that is answered.
    same_travel : Evaluation or None
        The point with the fewest infections at the benchmark's travel or more. None if no point is at least as good as
        the benchmark.
    same_infections : Evaluation or None
        The point with the most travel at the benchmark's infections or fewer. None in the same case.

    Examples
    --------
    >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
    >>> front = regions.pareto_front(regions.Problem(towns, regions.Outbreak.concentrated("a", 5)))
    >>> print(front.offer("open"))
    nothing better
    """

    benchmark: Evaluation
    same_travel: Evaluation | None
    same_infections: Evaluation | None

    @property
    def fewer_infections(self) -> float | None:
        """The share of the benchmark's infections that `same_travel` prevents."""
        if self.same_travel is None or not self.benchmark.infections:
            return None
        return 1 - self.same_travel.infections / self.benchmark.infections

    @property
    def more_travel(self) -> float | None:
        """The share by which `same_infections` exceeds the benchmark's movements."""
        if self.same_infections is None or not self.benchmark.movements:
            return None
        return self.same_infections.movements / self.benchmark.movements - 1

    def __str__(self) -> str:
        parts = [
            text.format(percent(share))
            for text, share in [
                ("the same travel with {} fewer infections", self.fewer_infections),
                ("the same infections with {} more travel", self.more_travel),
            ]
            if share is not None and share >= 0.0005
        ]
        if parts:
            return ", or ".join(parts)
        return "nothing better" if self.same_travel else "nothing as good"


@dataclass(frozen=True, eq=False, repr=False)
class Front(Recorded):
    """What `pareto_front` found.

    A front is a sequence of its `points`: `front[0]`, `front[-1]`, `front[::10]`. `front["d003"]` gives a division by
    its name, which may also be that of a benchmark, of a like-for-like answer or of a division in a series.

    Parameters
    ----------
    problem : Problem
        The problem that the divisions were scored in.
    points : tuple of Evaluation
        The divisions that no other beats on both travel and infections, from least to most travel. Each can draw its
        map.
    benchmarks : tuple of Evaluation
        The single divisions to compare with.
    constraints : Constraints, default=None
        What every point meets.
    proven : bool, default=False
        Whether every point is known to be Pareto optimal.
    stopped : str, default=None
        `time limit` or `interrupt` if the search was cut short.
    constraint_cost : float, default=None
        The gain at γ* that the constraints take away.
    like : mapping of str to Evaluation, default={}
        By an existing division's name, the best one found that keeps its travel under its own five limits on burden.
    traced_rivals : tuple of RivalPoint, default=None
        The `rivals`, if those are known already.
    known_brief : Brief, default=None
        The `brief`, if that is known already.
    series : mapping of str to tuple of Evaluation, default={}
        By name, the lists of divisions to compare with. They get no answers, and are called `s001` and so on.
    kinds : mapping of str to str, default={}
        By a benchmark's name, its kind: `open`, `closed`, `isolation` or `existing`. One that is not given is worked
        out from the division.
    arguments : mapping, default={}
        Those of the call or command that made the front, for its summary.json.

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000))
    >>> front = regions.pareto_front(problem, constraints=regions.Constraints(units="province"))
    >>> table = front.to_frame()
    >>> table.movements.is_monotonic_increasing, front[-1].regions, front.kinds["province"]
    (True, 1, 'existing')
    """

    problem: Problem
    points: tuple[Evaluation, ...]
    benchmarks: tuple[Evaluation, ...]
    constraints: Constraints | None = None
    proven: bool = False
    stopped: str | None = None
    constraint_cost: float | None = None
    like: Mapping[str, Evaluation] = field(default_factory=dict)
    traced_rivals: tuple[RivalPoint, ...] | None = None
    known_brief: Brief | None = None
    series: Mapping[str, tuple[Evaluation, ...]] = field(default_factory=dict, kw_only=True)
    kinds: Mapping[str, Kind] = field(default_factory=dict, kw_only=True)

    def __post_init__(self) -> None:
        def own(figures: Evaluation) -> Evaluation:
            return figures if vars(figures)["problem"] is self.problem else replace(figures, problem=self.problem)

        # A point needs the problem to draw its map.
        vars(self)["points"] = tuple(map(own, self.points))
        vars(self)["benchmarks"] = tuple(map(own, self.benchmarks))
        vars(self)["like"] = {name: own(figures) for name, figures in self.like.items()}
        # Their names become those of files, so they are never the user's.
        names = (f"s{number:03}" for number in count(1))
        vars(self)["series"] = {
            title: tuple(replace(own(figures), name=next(names)) for figures in members)
            for title, members in self.series.items()
        }
        vars(self)["kinds"] = {
            mark.name: self.kinds.get(mark.name) or kind_of(self.problem.network, mark.name, mark.division)
            for mark in self.benchmarks
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"series": {}, "kinds": {}} | state)  # a pickle of an earlier release has neither
        self.__post_init__()

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[Evaluation]:
        return iter(self.points)

    @overload
    def __getitem__(self, key: int | str) -> Evaluation: ...

    @overload
    def __getitem__(self, key: slice) -> tuple[Evaluation, ...]: ...

    def __getitem__(self, key: int | str | slice) -> Evaluation | tuple[Evaluation, ...]:
        if isinstance(key, str):
            members = (figures for series in self.series.values() for figures in series)
            # Where names clash, the last one counts.
            named = {one.name: one for one in (*members, *self.like.values(), *self.benchmarks, *self.points)}
            if key not in named:
                raise RegionsError(
                    f"The front has no division called {key!r}.{suggestion(key, named)} Give a name from the column "
                    "`division` of one of its tables, or a position."
                )
            return named[key]
        if not isinstance(key, Integral | slice):
            raise RegionsError(f"{key!r} is no position or name of a division. For the best one at a γ, call `best`.")
        if not isinstance(key, slice) and not -len(self) <= key < len(self):
            raise IndexError(f"The front has {counted(len(self), 'division')}, and none at position {key}.")
        return self.points[key]

    @property
    def complete(self) -> bool:
        """Whether the search ran to its end."""
        return self.stopped is None

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know about the constraints, in sentences."""
        notes = []
        if self.constraint_cost is not None:
            notes.append(
                "At γ*, where open and closed borders score alike, the constraints cost as much as "
                f"{self.constraint_cost:.2%} of all travel."
            )
        if self.constraints and self.constraints.contiguous:
            notes += link_notes(self.problem.network)
        return tuple(notes)

    @cached_property
    def gamma_ranges(self) -> dict[str, tuple[float, float]]:
        """For each point that some γ picks, by name: the lowest and the highest such γ."""
        corners = [self.points[k] for k in hull([(p.movements, p.infections) for p in self.points])]
        slopes = [(b.movements - a.movements) / (b.infections - a.infections) for a, b in pairwise(corners)]
        bounds = [inf, *slopes, 0.0]
        return {point.name: (bounds[k + 1], bounds[k]) for k, point in enumerate(corners)}

    @cached_property
    def brief(self) -> Brief | None:
        """The one plan that a run leads with; None if travel causes no infections.

        It is searched on first use, or beside a search with `like`.
        """
        if self.known_brief is not None or not self.problem.has_trade_off:
            return self.known_brief
        how = {name: self.arguments[name] for name in ("effort", "seed", "threads") if name in self.arguments}
        compared = {mark.name: mark.division for mark in self.existing}
        answered = division_to_answer(self.problem.network, self.arguments.get("against"), compared)
        against = None
        if answered is not None:
            # The search may have given it another name, so the name only decides among equal divisions.
            name, division = answered
            equal = [mark for mark in self.benchmarks if mark.division == division]
            against = min(equal, key=lambda mark: mark.name != name, default=None)
        return brief(self.problem, against, constraints=self.constraints, **how)

    @cached_property
    def savings(self) -> tuple[Saving, ...]:
        """How sure each saving over an existing division is."""
        return savings(self, self.arguments.get("seed", 0))

    @property
    def existing(self) -> list[Evaluation]:
        """The benchmarks that a government would use: administrative divisions and the user's own, the latter first."""
        return existing_among(self.problem.network, self.benchmarks, self.kinds)

    @cached_property
    def rivals(self) -> tuple[RivalPoint, ...]:
        """What a government could do instead: each rival's curve, and its point at each existing division's travel.

        They are traced on first use, or beside a search with `like`. After a search that was stopped, the whole
        units are left out to save time.
        """
        if self.traced_rivals is not None:
            return self.traced_rivals
        travels = {mark.name: mark.movements for mark in self.existing}
        how = {name: self.arguments[name] for name in ("effort", "seed") if name in self.arguments}
        columns = list(self.problem.network.divisions) if self.complete else []
        contiguous = bool(self.constraints and self.constraints.contiguous)
        return trace_rivals(self.problem, travels, columns, whole=True, contiguous=contiguous, **how)

    @cached_property
    def who_pays(self) -> dict[str, dict[str, float]]:
        """Who bears each like-for-like answer, by the name of the existing division.

        It gives the `people_keeping_less` travel than under that division, and the `people_losing_over_80` percent of
        their trips beside its own `existing_losing_over_80`. Where it is known which areas touch, it also gives the
        `necks`, the places where a region is one area wide, and the `existing_necks`.
        """
        marks = [mark for mark in self.benchmarks if mark.name in self.like]
        network = self.problem.network
        return {mark.name: standings.who_pays(network, mark.division, self.like[mark.name].division) for mark in marks}

    def best(self, gamma: float | str) -> Evaluation:
        """The point with the highest objective at γ.

        Parameters
        ----------
        gamma : float or str
            The movements that one infection is worth: a number, or a multiple of γ* such as `"1x"`.

        Returns
        -------
        Evaluation
            That point.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
        >>> front = regions.pareto_front(problem)
        >>> front.best(0).regions
        1
        """
        value = self.problem.gamma(gamma)
        return max(self.points, key=lambda point: point.objective(value))

    def offer(self, benchmark: DivisionLike) -> Offer:
        """The best points beside a benchmark.

        Parameters
        ----------
        benchmark : str or division
            The name of one of `benchmarks`, or any other division.

        Returns
        -------
        Offer
            The points with the benchmark's travel and with its infections.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
        >>> front = regions.pareto_front(problem)
        >>> front.offer("isolate:c").fewer_infections >= 0
        True
        """
        if not isinstance(benchmark, Evaluation):
            marks = [mark for mark in self.benchmarks if isinstance(benchmark, str) and mark.name == benchmark]
            benchmark = marks[0] if marks else self.problem.evaluate(benchmark)
        better = [
            point
            for point in self.points
            if point.movements >= benchmark.movements * (1 - 1e-12)
            and point.infections <= benchmark.infections * (1 + 1e-12)
        ]
        return Offer(benchmark, better[0], better[-1]) if better else Offer(benchmark, None, None)

    def _rows(self, table: str) -> list[dict[str, Any]]:
        if table == "front":
            return [
                point.to_dict() | {"gamma_min": low, "gamma_max": None if high == inf else high}
                for point in self.points
                for low, high in [self.gamma_ranges.get(point.name, (None, None))]
            ]
        if table == "benchmarks":
            return [
                offer.benchmark.to_dict()
                | {
                    "same_travel": offer.same_travel and offer.same_travel.name,
                    "fewer_infections": offer.fewer_infections,
                    "same_infections": offer.same_infections and offer.same_infections.name,
                    "more_travel": offer.more_travel,
                    "kind": self.kinds[offer.benchmark.name],
                }
                for offer in map(self.offer, self.benchmarks)
            ]
        if table == "savings":
            return [saving.to_dict() for saving in self.savings]
        if table == "like":
            return [
                like.to_dict()
                | {"like": mark.name, "fewer_infections": Offer(mark, like, None).fewer_infections}
                | self.who_pays.get(mark.name, {})
                for mark in self.benchmarks
                if (like := self.like.get(mark.name))
            ]
        if table == "rivals":
            return [point.to_dict() for curve in curves(self.rivals).values() for point in curve]
        if table == "series":
            return [{"series": name} | one.to_dict() for name, members in self.series.items() for one in members]
        if table == "same_travel":
            return standings.same_travel_rows(self)
        if table == "existing":
            return standings.existing_rows(self)
        raise RegionsError(f"A front has no table {table!r}; give one of {', '.join(_TABLES)}.")

    def to_dict(self) -> dict[str, Any]:
        """The figures of summary.json.

        Returns
        -------
        dict
            The tables of `to_frame` by name, and the brief. JSON has no infinity, so the upper end of an open range of
            γ is None.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
        >>> front = regions.pareto_front(problem)
        >>> front.to_dict()["proven"]
        True
        """
        return {
            "gamma_star": self.problem.gamma_star,
            "constraints": self.constraints.describe() if self.constraints else [],
            "constraint_cost": self.constraint_cost,
            "proven": self.proven,
            "stopped": self.stopped,
            "brief": self.brief and self.brief.to_dict(),
            **{table: self._rows(table) for table in _TABLES},
        }

    def to_frame(self, table: str = "front") -> "pd.DataFrame":
        """One of the front's tables.

        Parameters
        ----------
        table : str, default="front"
            `front`, `benchmarks`, `like` and `series` have a row for each division, and `savings` one for each saving.
            `rivals` has the rivals' curves, `same_travel` sets them beside our answers at each existing division's
            travel, and `existing` compares those divisions with each other.

        Returns
        -------
        pandas.DataFrame
            That table.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
        >>> front = regions.pareto_front(problem)
        >>> front.to_frame("benchmarks")["kind"].tolist()
        ['open', 'closed', 'isolation']
        """
        import pandas as pd

        frame = pd.DataFrame(self._rows(table))
        if table == "front":
            frame = frame.astype({"gamma_min": float, "gamma_max": float})
            frame.loc[frame["gamma_min"].notna() & frame["gamma_max"].isna(), "gamma_max"] = inf
        if "movements" in frame:
            frame = frame.astype({"border_km": float}).assign(travel_kept=frame.movements / self.problem.open.movements)
        return frame

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        annotate: bool = True,
        legend: bool = True,
        series: Mapping[str, Iterable[DivisionLike] | DivisionLike] | None = None,
        rivals: Iterable[str] | None = None,
        hide: Iterable[str] = (),
        labels: Mapping[str, str] | None = None,
        colours: Mapping[str, Any] | None = None,
    ) -> "Axes":
        """Draw travel kept against infections: the front, beside its benchmarks and series.

        `hide`, `labels` and `colours` go by the names of the plot's parts: `front`, `like` for the like-for-like
        answers, a kind of benchmark (`existing`, `isolation`, `open`, `closed`), or the name of a benchmark, a series
        or a rival.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default=None
            The axes to draw on, in the current style and with no text but names. By default the picture of `regions
            run`, which explains itself, is drawn on a new pyplot figure.
        annotate : bool, default=True
            Whether to write each benchmark's name beside it. A name for which there is no room is left out, with a
            warning.
        legend : bool, default=True
            Whether to draw a legend.
        series : mapping of str to list of divisions, default=None
            Further series by name, besides the front's own. Each is scored under the front's problem and drawn as one
            line. Another front will do for a list, and so will one division.
        rivals : list of str, default=None
            The rivals whose curves to draw: `mobility`, `adaptive`, `uniform`, `hot_spots` or `units:COLUMN`. By
            default there are none on `ax`, and the first two on a new figure.
        hide : list of str, default=()
            The parts to leave out.
        labels : mapping of str to str, default=None
            The words for a part, in the legend or beside its point. An empty text leaves them out.
        colours : mapping of str to colour, default=None
            The colour of a part, in any form that matplotlib takes.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the plot.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
        >>> front = regions.pareto_front(problem)
        >>> figure, ax = plt.subplots()
        >>> _ = front.plot(ax=ax, series={"One town": ["isolate:b", "isolate:c"]}, hide=["isolation"])
        >>> ax.get_legend_handles_labels()[1]
        ['Front', 'One town']
        """
        from regions.report.charts.front_plot import plot

        if series is not None and not isinstance(series, Mapping):
            raise RegionsError("series has no names; give a mapping such as {'Mobility regions': divisions}.")
        further = {}
        for name, given in (series or {}).items():
            check_series_names([name], [*self.kinds, *self.series])
            further[str(name)] = list(map(self.problem.evaluate, series_divisions(self.problem.network, name, given)))
        options = {"annotate": annotate, "legend": legend, "hide": hide, "labels": labels, "colours": colours}
        return plot(self, ax, rivals, series=further, **options)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the tables, divisions, pictures and report of `regions run`. `regions.read_front` reads them back.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.
        format : {"png", "svg", "pdf"}, default="png"
            The format of the pictures. In an SVG or a PDF their text can be edited.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
        >>> front = regions.pareto_front(problem)
        >>> front.save("traced", format="svg")
        """
        from regions.studies.run.files import save

        save(self, folder, format)

    def _gist(self) -> str:
        return f"{counted(len(self), 'division')}, beside {counted(len(self.benchmarks), 'benchmark')}"
