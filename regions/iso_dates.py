"""The one reader of dates in arguments, labels and file names. Files' cells have dialects: see io/reading/dates.py."""

import datetime
from typing import Any

import numpy as np

from regions.errors import RegionsError

Date = str | datetime.date


def iso_time(text: str) -> datetime.datetime | None:
    """The moment that ISO text gives, or None. A date alone stands for its midnight."""
    try:
        return datetime.datetime.fromisoformat(text.strip())
    except ValueError:
        return None


def as_date(value: Any, what: str = "") -> datetime.date:
    """From ISO text, or from a date or time of Python, NumPy or pandas. `what` names the value in the error.

    >>> as_date("2020-03-01") == as_date(np.datetime64("2020-03-01T18:30"))
    True
    """
    day = value.astype("datetime64[D]").item() if isinstance(value, np.datetime64) else value
    if not hasattr(day, "year"):
        day = iso_time(str(day))
    try:
        return datetime.date(day.year, day.month, day.day)
    except (AttributeError, TypeError, ValueError):
        fault = f"{what} is {value!r}, which is no date" if what else f"{value!r} is not a date"
        raise RegionsError(f"{fault}; write it as YYYY-MM-DD.") from None
