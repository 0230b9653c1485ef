"""What the fits of all models can do: tables, pictures and files."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from regions.fitting.reported import Estimate, Window
from regions.network.arrays import Floats
from regions.network.network import Network
from regions.results import Recorded

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Fit(Recorded):
    """A `model` fitted to the cases of a `window`.

    `parameters` holds the estimates and what they assume, `estimates` those with a 95% interval, and
    `expected[day, area]` the model's new cases. `regions.fit` gives one of the subclasses in `regions.fitting`.

    >>> fitted = regions.fit(regions.example(), first="2030-03-12", parameters={"local_fraction": 0.5})
    >>> fitted.model, fitted.to_dict()["from"]
    ('sei2r2', '2030-03-12')
    """

    model: ClassVar[str]
    network: Network
    parameters: Any
    estimates: Mapping[str, Estimate]
    window: Window
    expected: Floats

    def to_dict(self) -> dict[str, Any]:
        """What `regions fit --json` prints."""
        values = {
            "model": self.model,
            "from": str(self.window.start),
            "to": str(self.window.end),
            "reported_cases": float(self.window.daily.sum()),
            "fitted_cases": float(self.expected.sum()),
            "parameters": {name: value for name, value in asdict(self.parameters).items() if value is not None},
        }
        estimates = {name: asdict(estimate) for name, estimate in self.estimates.items()}
        return values | ({"estimates": estimates} if estimates else {})

    def to_frame(self) -> "pd.DataFrame":
        """A row for each estimate: `parameter`, `value`, `low` and `high`."""
        import pandas as pd

        return pd.DataFrame([{"parameter": name, **asdict(estimate)} for name, estimate in self.estimates.items()])

    def plot(self, ax: "Axes | None" = None) -> "Axes | Figure":
        """The model against the data, by day and by area; on `ax`, by day alone."""
        from regions.studies.fit.plots import plot

        return plot(self, ax)

    def save(self, folder: str | Path) -> None:
        """Write the command's files to `folder`, whole or not at all."""
        from regions.studies.fit.files import save

        save(self, folder)

    def _gist(self) -> str:
        return ", ".join([f"{self.window.start} to {self.window.end}", *self.findings()])

    def findings(self) -> list[str]:
        """Each estimate with its interval, in words."""
        return [f"{name} {e.value:.3g} ({e.low:.3g} to {e.high:.3g})" for name, e in self.estimates.items()]
