"""Settings for any model, as users write them."""

from collections.abc import Iterable

from regions.errors import RegionsError
from regions.io.notation import parse_settings
from regions.wording import option


def parse_model_settings(settings: Iterable[str] | None) -> dict[str, float | str]:
    """`NAME=VALUE` pairs. A value that is no number stays text, for the model to judge."""
    values: dict[str, float | str] = {}
    flag = option("parameters", flag="set")
    for setting in settings or ():
        name, _, text = (part.strip() for part in setting.partition("="))
        if not name or not text:
            raise RegionsError(f"{flag} {setting} is incomplete; write it as NAME=VALUE.")
        if name in values:
            raise RegionsError(f"{flag} gives {name} twice; keep one.")
        try:
            values |= parse_settings([setting])
        except RegionsError:
            values[name] = text
    return values
