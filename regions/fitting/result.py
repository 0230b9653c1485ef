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
    """A model fitted to reported cases. `regions.fit` gives one of the subclasses in `regions.fitting`.

    Parameters
    ----------
    arguments : mapping, optional
        The arguments of the call or command that made this result, for its summary.

    Attributes
    ----------
    model : str
        The model's name.
    network : Network
        The network whose cases were fitted.
    parameters : dataclass
        The model's values: the estimates and what they assume.
    estimates : mapping of str to Estimate
        Each fitted value with its 95% interval.
    window : Window
        The days that were fitted, and their cases.
    expected : ndarray
        The model's new cases, by day and area.

    Examples
    --------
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
        """What `regions fit --json` prints.

        Returns
        -------
        dict
            The model, the dates, the reported and fitted cases, the parameters and any estimates.

        Examples
        --------
        >>> regions.fit(regions.example(), parameters={"local_fraction": 0.5}).to_dict()["model"]
        'sei2r2'
        """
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
        """The estimates as a table.

        Returns
        -------
        DataFrame
            A row for each, with `parameter`, `value`, `low` and `high`.

        Examples
        --------
        >>> list(regions.fit(regions.example(), parameters={"local_fraction": 0.5}).to_frame())
        ['parameter', 'value', 'low', 'high']
        """
        import pandas as pd

        return pd.DataFrame([{"parameter": name, **asdict(estimate)} for name, estimate in self.estimates.items()])

    def plot(self, ax: "Axes | None" = None) -> "Axes | Figure":
        """Draw the model against the reported cases, by day and by area.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default=None
            The axes to draw the cases by day alone on, in the current style and without title or small print. By
            default the command's picture is drawn on a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes or matplotlib.figure.Figure
            `ax` if it is given, and otherwise the new figure.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> fitted = regions.fit(regions.example(), first="2030-03-12", parameters={"local_fraction": 0.5})
        >>> fitted.plot(ax=plt.figure().add_subplot()).get_ylabel()
        'new cases per day'
        """
        from regions.studies.fit.plots import plot

        return plot(self, ax)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write fit.json, with the tables and pictures of `regions fit`.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.
        format : {"png", "svg", "pdf"}, default="png"
            The format of the pictures. In an SVG or a PDF their text can be edited.

        Examples
        --------
        >>> fitted = regions.fit(regions.example(), first="2030-03-12", parameters={"local_fraction": 0.5})
        >>> fitted.save("fitted", format="svg")
        """
        from regions.studies.fit.files import save

        save(self, folder, format)

    def _gist(self) -> str:
        return ", ".join([f"{self.window.start} to {self.window.end}", *self.findings()])

    def findings(self) -> list[str]:
        """The estimates in words.

        Returns
        -------
        list of str
            Each with its interval.

        Examples
        --------
        >>> regions.fit(regions.example(), parameters={"local_fraction": 0.5}).findings()
        ['reproduction_number ... (... to ...)']
        """
        return [f"{name} {e.value:.3g} ({e.low:.3g} to {e.high:.3g})" for name, e in self.estimates.items()]
