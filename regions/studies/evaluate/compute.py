"""Divisions under several models side by side."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from regions.epidemic.assumptions import Assumptions
from regions.epidemic.contact_cuts import TiersLike, area_cuts, as_argument
from regions.epidemic.leaks import restricted
from regions.epidemic.model import Model, Settings
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.parameters import Parameters, as_settings
from regions.epidemic.registry import check_settings, choose_preset, find_model
from regions.errors import RegionsError, listing, warn
from regions.former_names import formerly
from regions.network.given import Divisions, named_divisions
from regions.network.network import Network
from regions.network.weights import NAMES, read_weights
from regions.results import Displayed
from regions.running import Progress, part_of
from regions.search.evaluation import OCCASIONAL
from regions.studies.simulate.compute import Simulation, simulate
from regions.wording import counted, option

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_HEADLINE = ("movements", "infections", "reproduction_number", "assumptions", "implied_cases", *OCCASIONAL)


class Comparison(Displayed, list[dict[str, Any]]):
    """What `compare_models` found: a list with a dictionary for each division.

    Each has the first model's figures, and all models' under `models`.

    Parameters
    ----------
    network : Network
        The areas and their travel.
    outbreak : Outbreak
        How the epidemic starts.
    arguments : mapping
        The arguments of the call or command that made this result, for its summary.

    Examples
    --------
    >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
    >>> [row["regions"] for row in regions.compare_models(towns, regions.Outbreak.even(5))]
    [1, 3]
    """

    def __init__(self, network: Network, outbreak: Outbreak, arguments: Mapping[str, Any]):
        super().__init__()
        self.network, self.outbreak, self.arguments = network, outbreak, arguments
        # By model: the simulation of the first division, which says what that model assumed.
        self._first: dict[str, Simulation] = {}

    @property
    def assumptions(self) -> dict[str, Assumptions]:
        """For each model that is SEI2R2, its parameters and where they come from."""
        return {label: found.assumptions for label, found in self._first.items() if found.assumptions is not None}

    @property
    def caveats(self) -> tuple[str, ...]:
        """Sentences on the data that belong beside every figure."""
        return tuple(dict.fromkeys(text for found in self._first.values() for text in found.caveats))

    def to_frame(self) -> "pd.DataFrame":
        """The figures as a table.

        Returns
        -------
        DataFrame
            A row for each division and model.

        Examples
        --------
        >>> towns = Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> compare_models(towns, Outbreak.even(5)).to_frame()["division"].tolist()
        ['open', 'closed']
        """
        import pandas as pd

        rows = [{**row, **figures, "model": label} for row in self for label, figures in row["models"].items()]
        nested = ["models", "intervals", "assumptions", "implied_cases"]
        table = pd.DataFrame(rows).drop(columns=nested, errors="ignore")
        implied = [figures.get("implied_cases") for row in self for figures in row["models"].values()]
        if any(implied):
            table["reported_cases"] = [found["reported_cases"] if found else None for found in implied]
        return table

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each division's infections under each model, as a share of that model's highest.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default=None
            The axes to draw on, in the current style and without title or small print. By default the command's picture
            is drawn on a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the plot.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> rows = regions.compare_models(towns, regions.Outbreak.even(5))
        >>> rows.plot(ax=plt.figure().add_subplot()).get_xlabel()
        'Infections, share of highest'
        """
        from regions.studies.evaluate.files import plot

        return plot(self, ax)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the table and the picture of `regions evaluate`.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.
        format : {"png", "svg", "pdf"}, default="png"
            The format of the pictures. In an SVG or a PDF their text can be edited.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> rows = regions.compare_models(towns, regions.Outbreak.even(5))
        >>> rows.save("compared", format="svg")
        """
        from regions.studies.evaluate.files import save

        save(self, folder, format)

    def _gist(self) -> str:
        return f"{counted(len(self), 'division')} under {listing(self.arguments['models'])}"


@formerly(days="horizon", settings="parameters")
def compare_models(
    network: Network,
    outbreak: Outbreak,
    divisions: Divisions | None = None,
    models: Sequence[str] = ("sei2r2",),
    *,
    horizon: int = 30,
    compliance: float = 1.0,
    substitution: float = 0.0,
    tiers: TiersLike | None = None,
    presets: Sequence[str] = (),
    parameters: Parameters | Settings | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Comparison:
    """Score divisions under one model or several.

    Parameters
    ----------
    network : Network
        The areas and their travel.
    outbreak : Outbreak
        How the epidemic starts.
    divisions : division, or list or mapping of divisions, default=None
        What to score; a mapping's keys name them. By default open, the administrative ones and closed, or with `tiers`
        only open.
    models : sequence of str, default=("sei2r2",)
        The models' names. One may carry its preset, as in `seihr:M12`.
    horizon : int, default=30
        The days to simulate.
    compliance : float, default=1.0
        The share of the travel between regions that stops.
    substitution : float, default=0.0
        The share of the blocked contacts that is made in the home area instead, in the models that have no rule of
        their own for that.
    tiers : Tiers, path, mapping or str, default=None
        Cuts in contacts on top of every division, as for `simulate`.
    presets : sequence of str, default=()
        Named sets of values. Each goes to every model that has it.
    parameters : Parameters or mapping, default=None
        Values by name, each for every model that has it. One named `seihr.latent_days` goes to that model alone.
    progress : callable, default=None
        Is called with the share of the work that is done.
    **options
        Passed to `simulate`, such as `runs`, `seed`, `threads` and the weights.

    Returns
    -------
    Comparison
        The figures of each division.

    Examples
    --------
    >>> network, start = regions.example(), regions.Outbreak.even(1000)
    >>> rows = regions.compare_models(network, start, ["open", "closed"], ["sei2r2", "sidare"])
    >>> rows, rows[1]["movements"]
    (Comparison(2 divisions under sei2r2, sidare), 0.0)
    """
    if not models:
        raise RegionsError("There is nothing to compare; give at least one model.")
    found = {label: find_model(label.partition(":")[0]) for label in models}
    settings = None if parameters is None else as_settings(parameters)
    own_settings = _share_settings(found, settings or {})
    own_presets = _share_presets(found, presets)
    # If no model heeds it, `simulate` refuses it.
    heeding = [label for label, model in found.items() if model.substitutes] or list(found)
    if substitution and (others := [label for label in found if label not in heeding]):
        warn(f"{option('substitution')} does not apply to {listing(others)}, with rules of their own for that.")
    if divisions is None:
        divisions = ["open", *network.divisions, "closed"] if tiers is None else ["open"]
    cuts = None if tiers is None else area_cuts(network, outbreak, tiers)
    named = named_divisions(network, divisions, "divisions")
    weights = read_weights(network, **{name: options.get(name) for name in NAMES})
    trips = network.travel if weights.trips is None else weights.trips
    steps = len(named) * len(found)
    asked = {"models": list(models), "days": horizon, "compliance": compliance, "substitution": substitution}
    if tiers is not None:
        asked["tiers"] = as_argument(network, tiers)
    rows = Comparison(
        network, outbreak, asked | {"presets": presets, "settings": settings, **options, **weights.arguments}
    )
    for name, division in named:
        results: dict[str, dict[str, Any]] = {}
        for done, (label, model) in enumerate(found.items(), len(rows) * len(found)):
            simulation = simulate(
                network,
                outbreak,
                model.name,
                horizon=horizon,
                division=division,
                compliance=compliance,
                substitution=substitution if label in heeding else 0.0,
                tiers=cuts,
                preset=own_presets[label],
                parameters=own_settings[label],
                progress=part_of(progress, done / steps, (done + 1) / steps),
                **options,
            )
            rows._first.setdefault(label, simulation)
            results[label] = simulation.to_dict()
        figures = {key: results[models[0]][key] for key in _HEADLINE if key in results[models[0]]}
        figures |= vars(network.burden(division))
        allowed = float(restricted(trips, division, compliance).sum() / trips.sum()) if trips.nnz else 1.0
        rows.append(
            {"division": name, "regions": len(division), **figures, "travel_allowed": allowed, "models": results}
        )
    return rows


def _share_settings(models: Mapping[str, Model], settings: Settings) -> dict[str, dict[str, float | str]]:
    shares: dict[str, dict[str, float | str]] = {label: {} for label in models}
    # Those for one model come last, and so win.
    for key in sorted(settings, key=lambda key: "." in key):
        owner, _, name = key.rpartition(".")
        meant = {label: model for label, model in models.items() if not owner or model is find_model(owner)}
        if not meant:
            more = option("models", [owner], flag="model")
            raise RegionsError(f"The setting {key} is for a model that is not in use; add {more}.")
        check_settings({name: settings[key]}, list(meant.values()))
        for label, model in meant.items():
            if name in model.settings:
                shares[label][name] = settings[key]
    return shares


def _share_presets(models: Mapping[str, Model], presets: Sequence[str]) -> dict[str, str | None]:
    general = [choose_preset(preset, list(models.values())) for preset in presets]
    shares: dict[str, str | None] = {}
    for label, model in models.items():
        own = label.partition(":")[2]
        fitting = [choose_preset(own, [model])] if own else [preset for preset in general if preset in model.presets]
        if len(fitting) > 1:
            each = option("models", [f"{model.name}:{preset}" for preset in fitting], flag="model")
            raise RegionsError(f"{model.name} takes one preset at a time; to compare them, write {each}.")
        shares[label] = fitting[0] if fitting else None
    return shares
