"""Run any model, once or as an ensemble, and sum up the runs."""

from collections import deque
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from regions.epidemic.assumptions import Assumptions, ImpliedCases, as_json
from regions.epidemic.caveats import data_caveats, weight_caveats
from regions.epidemic.contact_cuts import TiersLike, area_cuts
from regions.epidemic.leaks import restricted
from regions.epidemic.model import Model, Run, Runner, Scenario, Settings
from regions.epidemic.models.sei2r2.model import assumptions_of
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.parameters import Parameters, as_settings
from regions.epidemic.registry import check_settings, choose_preset, find_model
from regions.errors import RegionsError, check_number, warn
from regions.former_names import formerly
from regions.network.arrays import Floats, reciprocal
from regions.network.given import DivisionLike, NamedDivision, is_pair, name_of
from regions.network.network import Network
from regions.network.weights import WeightsLike, read_weights
from regions.results import Displayed
from regions.running import Progress, Threads, thread_count
from regions.wording import counted, option

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

DEFAULT_RUNS = 100
MAX_RUNS = 100_000
MAX_VALUES = 200_000_000
# An epidemic that ends having infected less than this share of the people in the areas that it reached has died out.
MINOR_SHARE = 0.05


def interval(values: Floats) -> Floats:
    """The low and high end of the middle 95% of the runs, which lie along the first axis."""
    return _quantile(values, [0.025, 0.975])


def _quantile(values: Floats, shares: float | list[float], method: Any = "linear") -> Floats:
    # nanquantile is far slower.
    return (np.nanquantile if np.isnan(values).any() else np.quantile)(values, shares, axis=0, method=method)


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Displayed):
    """The runs of one model in one scenario.

    Parameters
    ----------
    model : Model
        The model that ran.
    scenario : Scenario
        The network, start, division and settings that it ran with.
    seed : int
        The seed of the runs.
    people : ndarray
        By day, compartment and area, the mean over the runs.
    daily : mapping of str to ndarray
        The model's further series, as means over the runs.
    totals : ndarray
        The whole country, by run, day and compartment.
    per_run : mapping of str to ndarray
        Each national figure, by run.
    per_area : mapping of str to ndarray
        Each figure of the areas, by run and area. An area's `peak_day` is NaN in runs that, unlike others, miss it.
    division_name : str, default=""
        What the output calls the division.

    Examples
    --------
    >>> simulation = regions.simulate(regions.example(), regions.Outbreak.even(100), horizon=20)
    >>> simulation.people.shape, simulation.to_dict()["peak_day"]
    ((21, 6, 380), 20)
    """

    model: Model
    scenario: Scenario
    seed: int
    people: Floats
    daily: Mapping[str, Floats]
    totals: Floats
    per_run: Mapping[str, Floats]
    per_area: Mapping[str, Floats]
    division_name: str = ""

    @property
    def runs(self) -> int:
        return len(self.totals)

    @property
    def infectious(self) -> Floats:
        """The infectious people as `[day, area]`, a mean over the runs."""
        return self.model.total(self.people, self.model.infectious)

    @cached_property
    def assumptions(self) -> Assumptions | None:
        """SEI2R2's parameters, and where each comes from; None for another model."""
        return assumptions_of(self.scenario) if self.model.is_sei2r2 else None

    @property
    def implied_cases(self) -> ImpliedCases | None:
        """For SEI2R2 from an estimated start: the reported cases that the mean infections imply."""
        if self.assumptions is None:
            return None
        scenario = self.scenario
        infections = float(self.per_run.get("plain_infections", self.per_run["infections"]).mean())
        parameters = self.assumptions.parameters
        return ImpliedCases.of(scenario.network, scenario.outbreak, parameters, infections, scenario.days)

    @property
    def caveats(self) -> tuple[str, ...]:
        """Sentences on the data that belong beside every figure."""
        parameters = self.assumptions.parameters if self.assumptions else None
        return weight_caveats(self.scenario.weights) + data_caveats(self.scenario.network, parameters)

    def to_dict(self) -> dict[str, Any]:
        """The national figures, as `regions simulate --json` prints them.

        Returns
        -------
        dict
            For an ensemble they are means, `peak_day` is a median, and `intervals` is added.

        Examples
        --------
        >>> towns = Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> simulate(towns, Outbreak.even(5), horizon=3).to_dict()["model"]
        'sei2r2'
        """
        result: dict[str, Any] = {"model": self.model.name}
        for name, values in self.per_run.items():
            result[name] = int(typical(name, values)) if name.endswith("_day") else float(typical(name, values))
        result.setdefault("reproduction_number", None)
        if self.model.stochastic:
            result["runs"] = self.runs
        if self.runs > 1:
            spread = {name: interval(values).tolist() for name, values in self.per_run.items()}
            for chance in ("ended", "died_out"):
                spread[chance] = _wilson(result[chance], self.runs)
            result["intervals"] = spread
        if self.assumptions is not None and self.scenario.outbreak.is_estimated:
            result |= as_json(self.assumptions, self.implied_cases)
        return result

    def to_frame(self) -> "pd.DataFrame":
        """The compartments of the whole country as a table.

        Returns
        -------
        DataFrame
            A row for each day from 0; for an ensemble, means with their intervals.

        Examples
        --------
        >>> towns = Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> simulate(towns, Outbreak.even(5), horizon=3).to_frame()["day"].tolist()
        [0, 1, 2, 3]
        """
        import pandas as pd

        series = dict(zip(self.model.compartments, np.moveaxis(self.totals, 2, 0), strict=True))
        return pd.DataFrame({"day": np.arange(len(self.people)), **summed_up(series)})

    def plot(self, ax: "Axes | None" = None) -> "Axes | Figure":
        """Draw each compartment over time.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default=None
            The axes to draw the infectious people alone on, in the current style and without title or small print. By
            default the command's picture is drawn on a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes or matplotlib.figure.Figure
            `ax` if it is given, and otherwise the new figure.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> simulation = regions.simulate(towns, regions.Outbreak.even(5), horizon=10)
        >>> simulation.plot(ax=plt.figure().add_subplot()).get_ylabel()
        'Infectious people'
        """
        from regions.studies.simulate.curves import plot

        return plot(self, ax)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the tables and pictures of `regions simulate`. The animation is always a GIF.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.
        format : {"png", "svg", "pdf"}, default="png"
            The format of the pictures. In an SVG or a PDF their text can be edited.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> simulation = regions.simulate(towns, regions.Outbreak.even(5), horizon=10)
        >>> simulation.save("simulated", format="svg")
        """
        from regions.studies.simulate.files import save

        save(self, folder, format)

    def _gist(self) -> str:
        return f"{self.model.name}, {counted(self.scenario.days, 'day')}, {counted(self.runs, 'run')}"


def typical(name: str, values: Floats) -> Floats:
    """The mean over the runs; for a day, the median. A value that all runs share comes back unchanged."""
    if name.endswith("_day"):
        return _quantile(values, 0.5, "lower")
    return np.clip(values.mean(axis=0), values.min(axis=0), values.max(axis=0))


def summed_up(series: Mapping[str, Any]) -> dict[str, Any]:
    """The typical value over the runs and, if there are several, its interval."""
    columns = {}
    for name, values in series.items():
        columns[name] = typical(name, values).astype(int if name.endswith("_day") else float)
        if len(values) > 1:
            columns[f"{name}_low"], columns[f"{name}_high"] = interval(values)
    return columns


def _wilson(share: float, runs: int) -> list[float]:
    """Wilson's 95% confidence interval for a chance."""
    weight = 1.959964**2 / runs
    half = (weight * share * (1 - share) + weight**2 / 4) ** 0.5
    low, high = ((share + weight / 2 + sign * half) / (1 + weight) for sign in (-1, 1))
    return [low if share > 0 else 0.0, high if share < 1 else 1.0]


@formerly(days="horizon", settings="parameters")
def simulate(
    network: Network,
    outbreak: Outbreak,
    model: str = "sei2r2",
    *,
    horizon: int,
    division: DivisionLike | NamedDivision = "open",
    compliance: float = 1.0,
    substitution: float = 0.0,
    tiers: TiersLike | None = None,
    preset: str | None = None,
    parameters: Parameters | Settings | None = None,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    infection_weights: WeightsLike | None = None,
    trip_weights: WeightsLike | None = None,
    transmission: WeightsLike | None = None,
) -> Simulation:
    """Simulate an outbreak under a division.

    Parameters
    ----------
    network : Network
        The areas and their travel.
    outbreak : Outbreak
        How the epidemic starts.
    model : str, default="sei2r2"
        The model's name. It may carry its preset, as in `seihr:M12`.
    horizon : int
        The days to simulate.
    division : division, or (str, division), default="open"
        In any form that `Network.division` takes. A pair such as `("mine", division)` names it in the output.
    compliance : float, default=1.0
        The share of the travel between regions that stops.
    substitution : float, default=0.0
        The share of the blocked contacts that is made in the home area instead. A model with its own rule for those
        refuses it.
    tiers : Tiers, path, mapping or str, default=None
        Cuts in contacts on top of the division, as for `Problem.evaluate`. Only SEI2R2 takes them.
    preset : str, default=None
        A named set of the model's values.
    parameters : Parameters or mapping, default=None
        Changes the model's values by name. SEI2R2 chooses the others as `Problem` does.
    runs : int, default=100
        How often a stochastic model runs. Any other runs once.
    seed : int, default=0
        Sets the random numbers of the runs.
    threads : int, default=None
        The number of threads; by default one for each core. It does not change the result.
    progress : callable, default=None
        Is called with the share of the runs that is done.
    infection_weights : str, mapping or Series, default=None
        What one infection counts for in each area, as for `Problem`.
    trip_weights : str, mapping, Series or DataFrame, default=None
        What one trip counts for, as for `Problem`.
    transmission : str, mapping or Series, default=None
        A factor on how readily each area's contacts infect, as for `Problem`. Only SEI2R2 takes it.

    Returns
    -------
    Simulation
        The course of the epidemic, and each run's figures.

    Examples
    --------
    >>> simulation = regions.simulate(regions.example(), regions.Outbreak.even(100), "sidare", horizon=20)
    >>> simulation, len(simulation.to_frame())
    (Simulation(sidare, 20 days, 1 run), 21)
    """
    label = name_of(division)
    if isinstance(division, tuple) and is_pair(division):
        label, division = division
    borders = network.division(division)  # type: ignore[arg-type]
    name, _, attached = model.partition(":")
    if attached and preset is not None:
        raise RegionsError(f"{model} has its preset already; leave out the preset {preset}.")
    found, preset = find_model(name), attached or preset
    check_number("The number of runs", runs, 1, MAX_RUNS, whole=True)
    check_number("The seed", seed, whole=True)
    runs = runs if found.stochastic else 1
    settings = as_settings(parameters)
    check_settings(settings, [found])
    if substitution and not found.substitutes:
        raise RegionsError(f"{found.name} has its own rule for blocked contacts; leave out {option('substitution')}.")
    preset = None if preset is None else choose_preset(preset, [found])
    for extra, given in {"tiers": tiers, "transmission": transmission}.items():
        if given is not None and not found.is_sei2r2:
            raise RegionsError(f"Only the sei2r2 models take {option(extra)}; leave out either that or {found.name}.")
    weights = read_weights(network, infection_weights, trip_weights, transmission)
    cuts = None if tiers is None else area_cuts(network, outbreak, tiers)
    scenario = Scenario(network, outbreak, borders, horizon, compliance, preset, settings, substitution, cuts, weights)
    if max((horizon + 1) * max(len(network), runs), runs * len(network)) * len(found.compartments) > MAX_VALUES:
        raise RegionsError(
            f"{horizon:,} days of {len(network):,} areas in {runs:,} run(s) are too much to keep in memory; "
            "ask for fewer days or runs."
        )
    allowed = _allowed(scenario, network.travel)

    people: Any = 0.0
    daily: dict[str, Any] = {}
    totals, national, local = [], [], []
    for run in _ensemble(found.prepare(scenario), runs, seed, threads):
        people += run.people
        daily = {name: daily.get(name, 0.0) + values for name, values in run.daily.items()}
        totals.append(run.people.sum(axis=2))
        national.append(_weighted(_national(found, run, allowed), found, run, scenario))
        local.append(_local(found, run))
        if progress:
            progress(len(totals) / runs)
    if not found.total(people[:1], found.active).any():
        warn("Nobody is infected on day 0, so nothing spreads; check the start and the warm-up.")
    daily = {name: values / runs for name, values in daily.items()}
    per_area = _stack(local)
    reached = per_area["peak_fraction"] > 0
    per_area["peak_day"][~reached & reached.any(axis=0)] = np.nan
    return Simulation(found, scenario, seed, people / runs, daily, np.array(totals), _stack(national), per_area, label)


def _ensemble(runner: Runner, runs: int, seed: int, threads: int | None) -> Iterator[Run]:
    """The runs in order, each on a random stream of its own, with only a few in memory at a time."""
    workers = min(runs, thread_count(threads), thread_count())
    generators = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(runs))
    if workers == 1:
        yield from map(runner, generators)
        return
    waiting: deque[Future[Run]] = deque()
    with Threads(workers) as pool:
        for rng in generators:
            waiting.append(pool.submit(runner, rng))
            if len(waiting) > 2 * workers:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


def _national(model: Model, run: Run, allowed: float) -> dict[str, float]:
    infectious = model.total(run.people, model.infectious).sum(axis=1)
    figures = {
        "infections": run.infections.sum(),
        "peak_day": infectious.argmax(),
        "peak_fraction": infectious.max() / max(run.people[0].sum(), np.finfo(float).tiny),
    }
    if model.dead:
        figures["deaths"] = _deaths(model, run).sum()
    figures["movements"] = allowed if run.movements is None else run.movements
    if run.reproduction_number is not None:
        figures["reproduction_number"] = run.reproduction_number
    if model.stochastic:
        figures["ended"] = not model.total(run.people[-1:], model.active).any()
        at_risk = run.people[0, 0][run.infections > 0].sum()
        figures["died_out"] = figures["ended"] and run.infections.sum() <= MINOR_SHARE * at_risk
    return {**figures, **run.figures}


def _allowed(scenario: Scenario, trips: sparse.csr_array) -> float:
    """How many of these daily `trips` the division allows, over all days."""
    return scenario.days * float(restricted(trips, scenario.division, scenario.compliance).sum())


def _weighted(figures: dict[str, float], model: Model, run: Run, scenario: Scenario) -> dict[str, float]:
    """The national `figures` with the user's weights, if any, and with the plain counts beside them."""
    weights = scenario.weights
    if not weights.change_counts:
        return figures
    found = figures | {"plain_movements": figures["movements"], "plain_infections": figures["infections"]}
    if weights.infections is not None:
        found["infections"] = float(run.infections @ weights.infections)
    if weights.trips is not None:
        if run.movements is not None:
            raise RegionsError(f"{model.name} counts its own trips; leave out either that or {option('trip_weights')}.")
        found["movements"] = _allowed(scenario, weights.trips)
    return found


def _local(model: Model, run: Run) -> dict[str, Floats]:
    infectious = model.total(run.people, model.infectious)
    columns: dict[str, Any] = {
        "infections": run.infections,
        "peak_day": infectious.argmax(axis=0),
        "peak_fraction": infectious.max(axis=0) * reciprocal(run.people[0].sum(axis=0)),
    }
    if model.dead:
        columns["deaths"] = _deaths(model, run)
    return {**columns, **run.per_area}


def _deaths(model: Model, run: Run) -> Floats:
    dead = run.people[:, model.compartments.index(str(model.dead))]
    return dead[-1] - dead[0]


def _stack(rows: list[dict[str, Any]]) -> dict[str, Floats]:
    return {name: np.array([row[name] for row in rows], dtype=np.float64) for name in rows[0]}
