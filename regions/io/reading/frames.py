"""Take data frames, series and mappings where a file would do."""

from collections.abc import Mapping, Sequence
from typing import Any

from regions.errors import RegionsError
from regions.io.reading.grid import as_text
from regions.io.reading.typed import as_cell, with_index


def as_frame(data: Any, argument: str, roles: Sequence[str]) -> Any:
    """A frame whose index is among its columns. `roles` name the unnamed parts of a series: its index, its values."""
    import pandas as pd

    if isinstance(data, Mapping):
        data = pd.DataFrame(data) if all(map(pd.api.types.is_list_like, data.values())) else pd.Series(data)
    if isinstance(data, pd.Series):
        if data.index.nlevels == len(roles) - 1:
            data = data.rename_axis([name or role for name, role in zip(data.index.names, roles, strict=False)])
        name = roles[-1] if data.name is None else data.name
        data = data.to_frame("geometry" if data.dtype.name == "geometry" else name)
    if not isinstance(data, pd.DataFrame):
        raise RegionsError(f"{argument} is of type {type(data).__name__}; give a path or a pandas DataFrame.")
    if not data.shape[1]:
        raise RegionsError(f"{argument} has no columns; give a table.")
    if data.columns.nlevels > 1:  # as `pivot` and `unstack` leave them
        levels = [data.columns.get_level_values(k) for k in range(data.columns.nlevels)]
        parts = zip(*([level for level in levels if level.nunique() > 1] or levels[-1:]), strict=True)
        data = data.set_axis([" ".join(as_text(as_cell(part)) for part in name) for name in parts], axis=1)
    return with_index(data.rename(columns=lambda name: as_text(as_cell(name))))


def has_geometry(frame: Any) -> bool:
    return getattr(frame, "active_geometry_name", None) in frame.columns
