"""What every result can do in a script or a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap, Normalize


class Table(NamedTuple):
    """For the terminal. The first `text_columns` are aligned left."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1


Block = str | Table


class _ByLabel(Protocol):
    def items(self) -> Iterable[tuple[Any, Any]]: ...


Column = str | _ByLabel
"""The name of a column of the areas, or a mapping or a Series of values by area."""


class Displayed(ABC):
    """A result with a table, a picture and files. As a dataclass it needs `repr=False`."""

    @abstractmethod
    def to_frame(self) -> "pd.DataFrame":
        """The main table."""

    @abstractmethod
    def plot(self, ax: "Axes | None" = None) -> Any:
        """Draw on `ax` and return it. Without it: a new pyplot figure's Axes, or the Figure if it has panels."""

    @abstractmethod
    def save(self, folder: str | Path) -> None:
        """Write the command's files to `folder`, whole or not at all."""

    @abstractmethod
    def _gist(self) -> str:
        """A few words for the repr."""

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._gist()})"

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(index=False, max_rows=12, na_rep="", float_format=_number, border=0)
        # The classes keep a notebook from reading a name with $ signs as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(repr(self))}</b></p>{table}</div>'


class Mapped:
    """A result whose picture is a map. It stands before `Displayed` among a class's bases."""

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        column: Column | None = None,
        cmap: "Colormap | str | None" = None,
        norm: "Normalize | str | None" = None,
        annotate: bool = True,
        legend: bool = True,
    ) -> "Axes":
        """Draw the map: a division's regions with the outbreak, a brief's borders over the cases, or the tiers' levels.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default=None
            The axes to draw on, in the current style and without title or small print. By default the command's
            picture is drawn on a new pyplot figure.
        column : str, mapping or pandas.Series, default=None
            What to shade the areas by, under the borders: `"population"`, the name of one of the network's
            quantities, or values by an area's id or name. An area without a value is grey.
        cmap : str or matplotlib.colors.Colormap, default=None
            The colours of `column`. On `ax` they are by default those of the current style.
        norm : str or matplotlib.colors.Normalize, default=None
            The scale of `column`, such as `"log"`. By default it is linear, from the least value to the greatest.
        annotate : bool, default=True
            Whether to write the regions' names, as far as there is room.
        legend : bool, default=True
            Whether to draw the key. On `ax` that is a colour bar, for shades of a column, of cases or of levels.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the map.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> provinces = regions.Problem(regions.example(), regions.Outbreak.even()).evaluate("province")
        >>> figure, ax = plt.subplots()
        >>> provinces.plot(ax=ax, column="population", norm="log") is ax
        True
        """
        from regions.studies.map_plots import plot

        return plot(self, ax, column, cmap, norm, annotate, legend)


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


@dataclass(frozen=True, eq=False, repr=False)
class Recorded(Displayed):
    """A result that keeps the `arguments` of the call or command that made it, for its summary.json."""

    arguments: Mapping[str, Any] = field(default_factory=dict, kw_only=True, compare=False)

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
