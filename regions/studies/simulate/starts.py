"""Outbreaks in several areas side by side."""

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

    >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
    >>> list(regions.compare_starts(towns, regions.Outbreak.concentrated({"a": 5, "c": 5}), horizon=10))
    ['a', 'c']
    """

    def rows(self) -> list[dict[str, Any]]:
        """What `simulate --compare-starts --json` prints."""
        return [{"area": area, **simulation.to_dict()} for area, simulation in self.items()]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each starting area."""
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
        """Infectious people and infections over time; on `ax`, the first alone."""
        from regions.studies.simulate.curves import plot_starts

        return plot_starts(self, ax)

    def save(self, folder: str | Path) -> None:
        """Write the command's files to `folder`, whole or not at all."""
        from regions.studies.simulate.files import save_starts

        save_starts(self, folder)

    def _gist(self) -> str:
        return counted(len(self), "area")


def compare_starts(
    network: Network, outbreak: Outbreak, model: str = "sei2r2", *, progress: Progress | None = None, **options: Any
) -> Starts:
    """One simulation for each area of a concentrated `outbreak`, as if it began there alone.

    `network`, `model`, `progress` and the `options`, among which the `horizon`, are those of `simulate`.

    >>> network = regions.example()
    >>> regions.compare_starts(network, regions.Outbreak.concentrated(dict.fromkeys(network.ids[:2], 5)), horizon=10)
    Starts(2 areas)
    """
    seeds = {network.label(network.index(area)): (area, count) for area, count in outbreak.seeds}
    if len(seeds) < max(2, len(outbreak.seeds)):
        raise RegionsError(f"Comparing starts needs two or more areas; give each once in {option('outbreak')}.")
    starts = Starts()
    for label, seed in seeds.items():
        part = part_of(progress, len(starts) / len(seeds), (len(starts) + 1) / len(seeds))
        starts[label] = simulate(network, replace(outbreak, seeds=(seed,)), model, progress=part, **options)
    return starts
