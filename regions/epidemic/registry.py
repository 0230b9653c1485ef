"""The models by name. Each is imported on first use, since some compile code."""

from importlib import import_module

from regions.epidemic.model import Model
from regions.errors import RegionsError, suggestion

_MODULES = {
    "sei2r2": "sei2r2_model",
    "sei2r2-stochastic": "sei2r2_stochastic",
    "sei2r2-events": "sei2r2_events",
    "sidare": "sidare",
    "commuter-sir": "commuter_sir",
    "seihr": "seihr",
}
MODELS = tuple(_MODULES)


def find_model(name: str) -> Model:
    module = _MODULES.get(name.strip().casefold())
    if module is None:
        raise RegionsError(f"Unknown model {name!r}.{suggestion(name, MODELS)} Give one of {', '.join(MODELS)}.")
    return import_module(f"regions.epidemic.{module}").MODEL
