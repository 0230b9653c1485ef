"""What if the parameters or the starting state are wrong?"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from regions.errors import RegionsError, check_number
from regions.io.summary import provenance
from regions.network.arrays import Floats, Ints
from regions.network.geography.borders import separates
from regions.network.given import Divisions, named_divisions
from regions.network.recording import recorded
from regions.results import Recorded
from regions.running import Progress, in_threads, part_of
from regions.search.constraints import Constraints, as_constraints
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem, as_problem
from regions.search.uncertainty.draws import MAX_DRAWS, Ranges, central_values, draw_problems, parameter_ranges, varied
from regions.studies.repeat import optimise_fully
from regions.wording import counted

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CASE_EFFORT = 0.1  # the share of the effort that each of the many searches in hindsight gets
INTERVAL = (0.05, 0.5, 0.95)


@dataclass(frozen=True, eq=False)
class Case:
    """One version of the truth: each division's figures in it, and the `best` division had it been known."""

    problem: Problem
    gamma: float
    figures: Mapping[str, Evaluation]
    best: Evaluation

    def gain(self, name: str) -> float:
        return self.problem.gain(self.figures[name], self.gamma)

    def regret(self, name: str) -> float:
        """The gain lost to `best`. Only a division that breaks the constraints can have less than none."""
        return self.problem.gain(self.best, self.gamma) - self.gain(name)

    def rows(self) -> list[dict[str, Any]]:
        return [
            figures.to_dict() | {"gain": self.gain(name), "regret": self.regret(name)}
            for name, figures in self.figures.items()
        ]


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Recorded):
    """What `sensitivity` found: each division's figures in each version of the truth.

    Parameters
    ----------
    central : Case
        The problem as given.
    ends : mapping of str to (Case, Case)
        Each parameter alone at the low and the high end of its range.
    draws : tuple of Case
        The versions in which all parameters vary together.
    ranges : mapping of str to (float, float)
        Each parameter's low and high end.
    constraints : Constraints
        What the divisions that were searched for meet.
    relative_gamma : bool
        Whether γ was the same multiple of each case's γ*, rather than the same number.
    arguments : mapping, optional
        The arguments of the call or command that made this result, for its summary.

    Examples
    --------
    >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
    >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
    >>> regions.sensitivity(problem, divisions="isolate:a", draws=2)
    Sensitivity(2 divisions in 2 draws)
    """

    central: Case
    ends: Mapping[str, tuple[Case, Case]]
    draws: tuple[Case, ...]
    ranges: Ranges
    constraints: Constraints
    relative_gamma: bool

    @property
    def names(self) -> list[str]:
        """The names of the divisions."""
        return list(self.central.figures)

    def infections(self, name: str) -> Floats:
        """A division's infections in each draw.

        Parameters
        ----------
        name : str
            One of `names`.

        Returns
        -------
        ndarray
            In the order of `draws`.

        Examples
        --------
        >>> towns = regions.Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> study = sensitivity(Problem(towns, regions.Outbreak.concentrated("a", 5)), draws=2)
        >>> study.infections("open").shape
        (2,)
        """
        return np.array([case.figures[name].infections for case in self.draws])

    def regrets(self, name: str) -> Floats:
        """The gain that a division loses in each draw, against the best that was found for that draw.

        Parameters
        ----------
        name : str
            One of `names`.

        Returns
        -------
        ndarray
            In the order of `draws`.

        Examples
        --------
        >>> towns = regions.Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> study = sensitivity(Problem(towns, regions.Outbreak.concentrated("a", 5)), draws=2)
        >>> bool((study.regrets("closed") >= 0).all())
        True
        """
        return np.array([case.regret(name) for case in self.draws])

    def border_shares(self, pairs: Ints) -> Floats:
        """How often the draws' best divisions separate some pairs of areas.

        Parameters
        ----------
        pairs : ndarray of int
            A row for each pair, with the positions of its two areas in the network's `ids`.

        Returns
        -------
        ndarray
            For each pair, the share of draws.

        Examples
        --------
        >>> towns = regions.Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> study = sensitivity(Problem(towns, regions.Outbreak.concentrated("a", 5)), draws=2)
        >>> study.border_shares(np.array([[0, 1]])).shape
        (1,)
        """
        return np.mean([separates(case.best.division, pairs) for case in self.draws], axis=0)

    def advantage(self, name: str, other: str) -> tuple[float, float]:
        """How much more one division gains than another, in the same draws.

        Parameters
        ----------
        name : str
            The one, among `names`.
        other : str
            The one that it is compared with.

        Returns
        -------
        tuple of float
            The mean difference in gain, and its standard error.

        Examples
        --------
        >>> towns = regions.Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> study = sensitivity(Problem(towns, regions.Outbreak.concentrated("a", 5)), draws=2)
        >>> study.advantage("open", "open")
        (0.0, 0.0)
        """
        differences = self.regrets(other) - self.regrets(name)
        return float(differences.mean()), float(differences.std(ddof=1) / np.sqrt(len(differences)))

    def summary(self) -> list[dict[str, Any]]:
        """Each division's figures, with their spread.

        Returns
        -------
        list of dict
            For each division: its central figures, and the 5th, 50th and 95th percentile and mean over the draws.

        Examples
        --------
        >>> towns = regions.Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> study = sensitivity(Problem(towns, regions.Outbreak.concentrated("a", 5)), draws=2)
        >>> [row["division"] for row in study.summary()]
        ['optimised', 'open', 'closed']
        """
        network = self.central.problem.network
        least = np.min([self.regrets(name) for name in self.names], axis=0)
        rows = []
        for name, figures in self.central.figures.items():
            row = figures.to_dict() | {"gain": self.central.gain(name)}
            series: dict[str, Any] = {
                "infections": self.infections(name),
                "reproduction_number": [case.figures[name].reproduction_number for case in self.draws],
                "gain": [case.gain(name) for case in self.draws],
                "regret": self.regrets(name),
            }
            for figure, values in series.items():
                spread = [*np.quantile(values, INTERVAL), np.mean(values)]
                for key, value in zip(("low", "median", "high", "mean"), spread, strict=True):
                    row[f"{figure}_{key}"] = float(value)
            row["regret_max"] = float(series["regret"].max())
            row["first_share"] = float((series["regret"] <= least + 1e-12).mean())
            row["meets_constraints"] = not self.constraints.broken_by(network, figures.division)
            rows.append(row)
        return rows

    def one_at_a_time(self) -> list[dict[str, Any]]:
        """Each division's figures with each parameter alone at either end of its range.

        Returns
        -------
        list of dict
            One for each parameter, end and division.

        Examples
        --------
        >>> towns = regions.Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> study = sensitivity(Problem(towns, regions.Outbreak.concentrated("a", 5)), draws=2)
        >>> study.one_at_a_time()[0]["end"]
        'low'
        """
        return [
            {"parameter": name, "end": end, "value": case_values(case)[name], "gamma": case.gamma, **row}
            for name, cases in self.ends.items()
            for end, case in zip(("low", "high"), cases, strict=True)
            for row in case.rows()
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `regions sensitivity --json` prints.

        Returns
        -------
        dict
            The settings, the `summary` under `divisions`, and `one_at_a_time`.

        Examples
        --------
        >>> towns = regions.Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> study = sensitivity(Problem(towns, regions.Outbreak.concentrated("a", 5)), draws=2)
        >>> study.to_dict()["draws"]
        2
        """
        advantage = self.advantage("robust", "optimised") if "robust" in self.names else None
        return provenance("sensitivity", self.arguments, self.central.problem) | {
            "gamma": self.central.gamma,
            "gamma_star": self.central.problem.gamma_star,
            "relative_gamma": self.relative_gamma,
            "constraints": self.constraints.describe(),
            "draws": len(self.draws),
            "ranges": dict(self.ranges),
            "divisions": self.summary(),
            "robust_advantage": advantage and dict(zip(("mean", "standard_error"), advantage, strict=True)),
            "one_at_a_time": self.one_at_a_time(),
        }

    def to_frame(self) -> "pd.DataFrame":
        """The `summary` as a table.

        Returns
        -------
        DataFrame
            A row for each division.

        Examples
        --------
        >>> towns = regions.Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> study = sensitivity(Problem(towns, regions.Outbreak.concentrated("a", 5)), draws=2)
        >>> len(study.to_frame())
        3
        """
        import pandas as pd

        return pd.DataFrame(self.summary())

    def plot(self, ax: "Axes | None" = None) -> "Axes | Figure":
        """Draw the infections and the regret, for each division and for each parameter.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default=None
            The axes to draw each division's regret alone on, in the current style and without title or small print. By
            default the command's picture is drawn on a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes or matplotlib.figure.Figure
            `ax` if it is given, and otherwise the new figure.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
        >>> regions.sensitivity(problem, draws=2).plot(ax=plt.figure().add_subplot()).get_xlabel()
        'Regret, as a share of all travel'
        """
        from regions.studies.sensitivity.plots import plot

        return plot(self, ax)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the tables, divisions and pictures of `regions sensitivity`.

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
        >>> regions.sensitivity(problem, draws=2).save("varied", format="svg")
        """
        from regions.studies.sensitivity.files import save

        save(self, folder, format)

    def _gist(self) -> str:
        return f"{counted(len(self.names), 'division')} in {counted(len(self.draws), 'draw')}"


@recorded
def sensitivity(
    problem: Problem,
    gamma: float | str = "1x",
    *,
    divisions: Divisions | None = None,
    draws: int = 50,
    robust: int | None = None,
    ranges: Ranges | None = None,
    relative_gamma: bool = False,
    constraints: Constraints | None = None,
    effort: float = 1.0,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Sensitivity:
    """Score divisions with each parameter at the ends of its range, and in joint draws, against the best in each.

    The division `optimised` for the problem as given always takes part.

    Parameters
    ----------
    problem : Problem
        The central case, round which the parameters vary.
    gamma : float or str, default="1x"
        The movements that one infection is worth, or a multiple of the problem's γ* such as `1x`.
    divisions : division, or list or mapping of divisions, default=None
        What else to score; a mapping's keys name them. By default open, the administrative ones and closed.
    draws : int, default=50
        The number of joint draws, at least 2.
    robust : int, default=None
        Adds the division `robust`, which is optimised over this many other draws.
    ranges : mapping of str to (float, float), default=None
        Low and high ends by parameter, in place of the usual ones, as for `draw_problems`.
    relative_gamma : bool, default=False
        Whether γ is the same multiple of each case's own γ*, rather than the same number in every case.
    constraints : Constraints, default=None
        What every division that is searched for must meet, as for `optimise`.
    effort : float, default=1.0
        Scales the work of the searches. That for the best division of each case gets a tenth of it.
    seed : int, default=0
        Sets the draws and the searches' random choices.
    threads : int, default=None
        The number of threads; by default one for each core. It does not change the result.
    progress : callable, default=None
        Is called with the share of the work that is done.

    Returns
    -------
    Sensitivity
        Each division's figures in each case.

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000))
    >>> regions.sensitivity(problem, draws=2, constraints=regions.Constraints(max_regions=1), effort=0.01).names[:2]
    ['optimised', 'open']
    """
    network = as_problem(problem).network
    check_number("The number of draws", draws, 2, MAX_DRAWS, whole=True)
    check_number("effort", effort, 0.001, 1e4)
    constraints = as_constraints(constraints).resolved(network)
    value, star, limits = problem.gamma(gamma), problem.gamma_star, parameter_ranges(problem, ranges)
    if divisions is None:
        divisions = ["open", *network.divisions, "closed"]
    given = dict(named_divisions(network, divisions, "divisions"))
    for name in {"optimised", "robust"} & set(given):
        raise RegionsError(f"The name {name!r} is kept for a division that is searched for; give yours another name.")
    search = partial(optimise_fully, constraints=constraints, seed=seed)

    aims: dict[str, Sequence[Problem]] = {"optimised": ()}
    if robust is not None:
        aims["robust"] = draw_problems(problem, robust, seed, ranges=ranges)
    found = {}
    for k, (name, over) in enumerate(aims.items()):
        part = part_of(progress, 0.15 * k, 0.15 * (k + 1))
        found[name] = search(problem, value, draws=over, effort=effort, threads=threads, progress=part).division
    compared = found | given
    allowed = [name for name, division in compared.items() if not constraints.broken_by(network, division)]

    variants = [varied(problem, {name: end}) for name, ends in limits.items() for end in ends]
    variants += draw_problems(problem, draws, seed, ranges=ranges, fresh=True)
    done, report = itertools.count(1), part_of(progress, 0.15 * len(aims), 1)

    def examine(variant: Problem) -> Case:
        here = value / star * variant.gamma_star if relative_gamma and variant.has_trade_off else value
        figures = {name: variant.evaluate(division, name=name) for name, division in compared.items()}
        rivals = [figures[name] for name in allowed]
        if variant is not problem:
            # Not started from the central optimum, which would make its borders look steadier than they are.
            best = search(variant, here, effort=max(0.001, CASE_EFFORT * effort), threads=1)
            rivals.append(variant.evaluate(best.division, name="best"))
            report(next(done) / len(variants))
        return Case(variant, here, figures, max(rivals, key=lambda rival: rival.objective(here)))

    central, *cases = in_threads(examine, [problem, *variants], threads)
    ends = {name: (cases[2 * k], cases[2 * k + 1]) for k, name in enumerate(limits)}
    return Sensitivity(central, ends, tuple(cases[2 * len(limits) :]), limits, constraints, relative_gamma)


def case_values(case: Case) -> dict[str, float]:
    """What sets a case apart: its parameters, the size of its outbreak and its γ."""
    active = float(case.problem.state.active.sum())
    return central_values(case.problem) | {"active_at_start": active, "gamma": case.gamma}
