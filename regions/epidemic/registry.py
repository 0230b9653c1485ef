"""The models by name, with their settings and presets. A module in `models/` registers one by defining `MODEL`."""

import re
from importlib import import_module
from pathlib import Path

from regions.epidemic import models
from regions.epidemic.model import Model, Settings
from regions.errors import RegionsError, suggestion


def _modules() -> list[str]:
    paths = (path.relative_to(folder) for folder in models.__path__ for path in Path(folder).rglob("[!_]*.py"))
    # A folder's model.py comes before its variants.
    return [".".join(p.with_suffix("").parts) for p in sorted(paths, key=lambda p: (p.parts[0], p.stem != "model", p))]


def _defined(module: str) -> Model | None:
    return getattr(import_module(f"{models.__name__}.{module}"), "MODEL", None)


def all_models() -> dict[str, Model]:
    """Every model by its name. It imports them all, which is slow."""
    return {model.name: model for model in map(_defined, _modules()) if model}


def find_model(name: str) -> Model:
    wanted = name.strip().casefold()
    # Some models load a compiler, so the module that is named after this one is tried first.
    for module in sorted(_modules(), key=lambda m: re.sub("[._]", "-", m.removesuffix(".model")) != wanted):
        if (model := _defined(module)) and model.name == wanted:
            return model
    known = list(all_models())
    raise RegionsError(f"Unknown model {name!r}.{suggestion(name, known)} Give one of {', '.join(known)}.")


def check_settings(settings: Settings, models: list[Model]) -> None:
    """Refuse a setting that none of the models has."""
    known = list(dict.fromkeys(name for model in models for name in model.settings))
    for name in settings:
        if name not in known:
            owners = " or ".join(dict.fromkeys(model.name for model in models))
            raise RegionsError(
                f"Unknown parameter {name!r} for {owners}.{suggestion(name, known)} Known: {', '.join(known)}."
            )


def choose_preset(preset: str, models: list[Model]) -> str:
    """The preset as one of the models spells it."""
    known = {name.casefold(): name for model in models for name in model.presets}
    if preset.casefold() not in known:
        owners = " or ".join(dict.fromkeys(model.name for model in models))
        remedy = f"Give one of {', '.join(known.values())}" if known else "There are none: leave it out"
        raise RegionsError(f"Unknown preset {preset!r} for {owners}. {remedy}.")
    return known[preset.casefold()]
