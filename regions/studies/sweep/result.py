"""A finished sweep, with its table, picture and files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from regions import __version__
from regions.epidemic.assumptions import as_json
from regions.errors import RegionsError
from regions.io.folder import output_folder
from regions.io.output import write_json, write_table
from regions.io.summary import FORMAT, write_division
from regions.network.division import Division
from regions.results import Displayed
from regions.studies.sweep.toml import Grid
from regions.wording import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Displayed):
    """What `sweep` found.

    Parameters
    ----------
    grid : Grid
        The tasks in its file.
    rows : sequence of dict
        One for each task, as in results.csv.
    divisions : mapping of str to Division
        Each row's division, by its name.

    Examples
    --------
    >>> regions.write_dataset(regions.Network("ab", [900, 400], [[0, 25], [5, 0]]), "towns")
    >>> _ = Path("grid.toml").write_text('datasets = "towns"\\nstarts = {outbreak = "a:5"}\\ngammas = 0')
    >>> regions.sweep("grid.toml", "swept", workers=1).divisions
    {'t001': Division(2 areas in 1 regions)}
    """

    grid: Grid
    rows: Sequence[dict[str, Any]]
    divisions: Mapping[str, Division]

    def raise_for_failures(self) -> None:
        """Raise `RegionsError` if any task failed.

        Examples
        --------
        >>> regions.write_dataset(regions.Network("ab", [900, 400], [[0, 25], [5, 0]]), "towns")
        >>> _ = Path("grid.toml").write_text('datasets = "towns"\\nstarts = {outbreak = "a:5"}\\ngammas = 0')
        >>> regions.sweep("grid.toml", "swept", workers=1).raise_for_failures()
        """
        tasks = self.grid.tasks
        if failed := [(task, row["error"]) for task, row in zip(tasks, self.rows, strict=True) if row["error"]]:
            task, error = failed[0]
            raise RegionsError(
                f"{len(failed):,} of {len(tasks):,} tasks failed, the first being {task}: {error} results.csv has each "
                "error and the other results; the same command tries only the failed tasks again."
            )

    def to_frame(self) -> pd.DataFrame:
        """The results as a table.

        Returns
        -------
        DataFrame
            A row for each task.

        Examples
        --------
        >>> regions.write_dataset(regions.Network("ab", [900, 400], [[0, 25], [5, 0]]), "towns")
        >>> _ = Path("grid.toml").write_text('datasets = "towns"\\nstarts = {outbreak = "a:5"}\\ngammas = 0')
        >>> regions.sweep("grid.toml", "swept", workers=1).to_frame()["division"].tolist()
        ['t001']
        """
        return pd.DataFrame(self.rows)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw movements against infections, in a colour for each data set and start.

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
        >>> regions.write_dataset(regions.Network("ab", [900, 400], [[0, 25], [5, 0]]), "towns")
        >>> _ = Path("grid.toml").write_text('datasets = "towns"\\nstarts = {outbreak = "a:5"}\\ngammas = 0')
        >>> swept = regions.sweep("grid.toml", "swept", workers=1)
        >>> swept.plot(ax=plt.figure().add_subplot()).get_ylabel()
        'New infections'
        """
        from regions.studies.sweep.plots import plot

        return plot(self, ax)

    def save(self, folder: str | Path) -> None:
        """Write results.csv, the divisions and summary.json. A sweep's folder has no pictures.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.

        Examples
        --------
        >>> regions.write_dataset(regions.Network("ab", [900, 400], [[0, 25], [5, 0]]), "towns")
        >>> _ = Path("grid.toml").write_text('datasets = "towns"\\nstarts = {outbreak = "a:5"}\\ngammas = 0')
        >>> swept = regions.sweep("grid.toml", "swept", workers=1)
        >>> swept.save("copy")
        """
        grid = self.grid
        summary = {"format": FORMAT, "version": __version__, "command": "sweep", "file": grid.text}
        summary |= {"synthetic": grid.synthetic, "inputs": grid.inputs, "tasks": len(self.rows)}
        summary["starts"] = [
            {"dataset": one.dataset, "start": one.start, **as_json(one.assumptions, one.implied_cases)}
            for one in grid.scenarios
        ]
        with output_folder(folder, "sweep") as scratch:
            write_json(scratch / "summary.json", summary | {"failed": len(self.rows) - len(self.divisions)})
            write_table(scratch / "results.csv", pd.DataFrame(self.rows, dtype=object))
            for name, division in self.divisions.items():
                write_division(scratch / "divisions" / f"{name}.csv", division)

    def _gist(self) -> str:
        return f"{counted(len(self.rows), 'task')}, {len(self.rows) - len(self.divisions):,} failed"
