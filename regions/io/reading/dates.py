"""Dates as people write them."""

import datetime
import re
from collections.abc import Collection

from regions.io.reading.grid import fold
from regions.iso_dates import iso_time

# English, Dutch, German, French, Spanish, Italian, Portuguese and Swedish.
_MONTHS = (
    "january januari januar janvier enero gennaio janeiro",
    "february februari februar fevrier febrero febbraio fevereiro",
    "march maart mrt marz mrz mars marzo marco",
    "april avril abril aprile",
    "may mei mai mayo maggio maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august augustus aout agosto augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKS = (
    "monday tuesday wednesday thursday friday saturday sunday weekdays weekends workdays",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag werkdag weekend",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag werktag wochenende",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segundafeira tercafeira quartafeira quintafeira sextafeira sabado domingo",
    "mandag tisdag onsdag torsdag fredag lordag sondag",
)
_TIME = re.compile(
    r"(?:T|,?\s+(?:at\s+)?)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:Z|UTC|GMT|CES?T)?(?:[+-][\d:]+)?",
    re.IGNORECASE,
)
_EXCEL_DAY_0 = datetime.date(1899, 12, 30)
_DAY_MS = 86_400_000


def readings(text: str) -> dict[str, datetime.date]:
    """The date that `text` is in each order of day, month and year in which it is one."""
    text = _TIME.sub("", text).strip()
    if re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", text):
        day = _EXCEL_DAY_0 + datetime.timedelta(days=int(text[:5]))
        return _any_order(str(day.year), str(day.month), str(day.day))
    # JSON from pandas has milliseconds since 1970. Any but UTC's midnight would leave the day to a time zone.
    if re.fullmatch(r"1\d{12}", text) and not int(text) % _DAY_MS:
        day = datetime.date(1970, 1, 1) + datetime.timedelta(days=int(text) // _DAY_MS)
        return _any_order(str(day.year), str(day.month), str(day.day))
    if found := re.fullmatch(r"(19\d\d|20\d\d)[-_ ]?K?W(\d\d?)", text, re.IGNORECASE):
        try:  # A week's count is known on its last day.
            day = datetime.date.fromisocalendar(int(found[1]), int(found[2]), 7)
        except ValueError:
            return {}
        return _any_order(str(day.year), str(day.month), str(day.day))
    if found := re.fullmatch(r"((?:19|20)\d\d)(?:MM)?([01]\d)(\d\d)", text):
        return _any_order(*found.groups())
    parts = re.findall(r"\d+", text)
    if any(len(part) > 4 for part in parts):
        return {}
    # Other words are weekdays and the like. The last month counts, since `mar` also begins a weekday.
    months = [month for word in re.findall(r"[^\W\d_]{3,}", text) if (month := _month(word))]
    if months and len(parts) == 2:
        day_text, year = parts[::-1] if len(parts[0]) == 4 else parts
        return _any_order(year, months[-1], day_text)
    if months or len(parts) != 3 or re.search(r"\d-?[WQ]\d", text):
        return {}
    a, b, c = parts
    if len(a) == 4:
        return _any_order(a, b, c)
    orders = {"day-first": _date(c, b, a), "month-first": _date(c, a, b), "year-first": _date(a, b, c)}
    return {order: date for order, date in orders.items() if date}


def are_weekdays(labels: Collection[str]) -> bool:
    """Whether a label is a day of the week in full, or all are such days cut short, as `Mo`, `Di` and `Mi`."""
    words = list(map(fold, labels))
    for days in map(str.split, _WEEKS):
        are_short = all(len(word) > 1 and any(day.startswith(word) for day in days) for word in words)
        if (are_short and len(words) > 2) or set(words).intersection([*days, "mon", "sun", "weekend"]):
            return True
    return False


def utc_time(text: str) -> datetime.datetime | None:
    """The moment that `text` gives, if it says that it is in UTC."""
    if not re.fullmatch(r"\d{4}-\d\d-\d\d[T ][\d:.]+ ?(Z|UTC|\+00(:?00)?)", text):
        return None
    return iso_time(re.sub(" ?(UTC|Z)$", "Z", text))


def mmwr_week_end(year: int, week: int) -> datetime.date | None:
    """Such a week runs from Sunday to Saturday, and the year's first is the one that holds 4 January."""
    fourth = datetime.date(year, 1, 4)
    end = fourth + datetime.timedelta(days=(5 - fourth.weekday()) % 7, weeks=week - 1)
    return end if (end - datetime.timedelta(days=3)).year == year else None


def _month(word: str) -> str | None:
    word = fold(word)
    fits = [k for k, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split())]
    return str(fits[0]) if len(fits) == 1 else None


def _any_order(year: str, month: str, day: str) -> dict[str, datetime.date]:
    date = _date(year, month, day)
    return dict.fromkeys(("day-first", "month-first", "year-first"), date) if date else {}


def _date(year: str, month: str, day: str) -> datetime.date | None:
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return datetime.date(century + int(year), int(month), int(day))
    except ValueError:
        return None
