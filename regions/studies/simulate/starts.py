"""Outbreaks in several areas side by side."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from regions.epidemic.outbreak import Outbreak
from regions.errors import RegionsError
from regions.network.network import Network
from regions.results import Displayed
from regions.running import Progress, part_of
from regions.studies.simulate.compute import Simulation, simulate
from regions.wording import counted, option

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Starts(Displayed, dict[str, Simulation]):
    """What `compare_starts` found: a dictionary with a `Simulation` for each starting area, by the area's label.

    Examples
    --------
    >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
    >>> list(regions.compare_starts(towns, regions.Outbreak.concentrated({"a": 5, "c": 5}), horizon=10))
    ['a', 'c']
    """

    def rows(self) -> list[dict[str, Any]]:
        """What `regions simulate --compare-starts --json` prints.

        Returns
        -------
        list of dict
            For each starting `area`, the national figures.

        Examples
        --------
        >>> towns = Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> compare_starts(towns, Outbreak.concentrated({"a": 5, "b": 5}), horizon=3).rows()[1]["area"]
        'b'
        """
        return [{"area": area, **simulation.to_dict()} for area, simulation in self.items()]

    def to_frame(self) -> "pd.DataFrame":
        """The national figures as a table.

        Returns
        -------
        DataFrame
            A row for each starting area; for an ensemble, with intervals.

        Examples
        --------
        >>> towns = Network("ab", [900, 400], [[0, 25], [5, 0]])
        >>> len(compare_starts(towns, Outbreak.concentrated({"a": 5, "b": 5}), horizon=3).to_frame())
        2
        """
        import pandas as pd

        rows = []
        for figures, simulation in zip(self.rows(), self.values(), strict=True):
            rows.append(row := {"area": figures["area"]})
            for name in simulation.per_run:
                row[name] = figures[name]
                if simulation.runs > 1:
                    row[f"{name}_low"], row[f"{name}_high"] = figures["intervals"][name]
        return pd.DataFrame(rows)

    def plot(self, ax: "Axes | None" = None) -> "Axes | Figure":
        """Draw the infectious people and the infections over time, with a line for each start.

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
        >>> starts = regions.compare_starts(towns, regions.Outbreak.concentrated({"a": 5, "c": 5}), horizon=10)
        >>> starts.plot(ax=plt.figure().add_subplot()).get_ylabel()
        'Infectious people'
        """
        from regions.studies.simulate.curves import plot_starts

        return plot_starts(self, ax)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the table and the picture that compare the starts.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.
        format : {"png", "svg", "pdf"}, default="png"
            The format of the pictures. In an SVG or a PDF their text can be edited.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> starts = regions.compare_starts(towns, regions.Outbreak.concentrated({"a": 5, "c": 5}), horizon=10)
        >>> starts.save("starts", format="svg")
        """
        from regions.studies.simulate.files import save_starts

        save_starts(self, folder, format)

    def _gist(self) -> str:
        return counted(len(self), "area")


def compare_starts(
    network: Network, outbreak: Outbreak, model: str = "sei2r2", *, progress: Progress | None = None, **options: Any
) -> Starts:
    """One simulation for each area of an outbreak, as if it began there alone.

    Parameters
    ----------
    network : Network
        The areas and their travel.
    outbreak : Outbreak
        A concentrated one, in two or more areas.
    model : str, default="sei2r2"
        The model's name, as for `simulate`.
    progress : callable, default=None
        Is called with the share of the work that is done.
    **options
        Passed to `simulate`, which needs the `horizon`.

    Returns
    -------
    Starts
        The simulations, by starting area.

    Examples
    --------
    >>> network = regions.example()
    >>> regions.compare_starts(network, regions.Outbreak.concentrated(dict.fromkeys(network.ids[:2], 5)), horizon=10)
    Starts(2 areas)
    """
    seeds = {network.label(network.index(area)): (area, count) for area, count in outbreak.seeds}
    if len(seeds) < max(2, len(outbreak.seeds)):
        raise RegionsError(f"Comparing starts needs two or more areas; give each once in {option('outbreak')}.")
    if isinstance(options.get("division"), Iterator):  # a generator of sets would only last for the first start
        options["division"] = network.division(options["division"])
    starts = Starts()
    for label, seed in seeds.items():
        part = part_of(progress, len(starts) / len(seeds), (len(starts) + 1) / len(seeds))
        starts[label] = simulate(network, replace(outbreak, seeds=(seed,)), model, progress=part, **options)
    return starts
