"""What every result can do in a script or a notebook."""

from abc import ABC, abstractmethod
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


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


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
