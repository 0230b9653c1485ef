"""Read back what was asked for in the folder of `regions tiers`, for an update."""

import json
from pathlib import Path
from typing import Any

from regions.errors import RegionsError
from regions.io.summary import stored_division


def read_request(given: object) -> dict[str, Any]:
    """The arguments of the tiers in a folder, for an update. Empty for anything but a folder that `save` wrote."""
    if not isinstance(given, str | Path) or not (path := Path(given) / "summary.json").is_file():
        return {}
    try:
        saved = json.loads(path.read_bytes())
        arguments = dict(saved["arguments"]) if saved["command"] == "tiers" else {}
        if isinstance(groups := arguments.get("units"), dict):
            arguments["units"] = stored_division(groups)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise RegionsError(f"{path} is damaged ({error!r}); give the tiers.csv beside it instead.") from None
    return arguments
