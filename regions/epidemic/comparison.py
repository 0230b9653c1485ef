"""Divisions under several models side by side, and outbreaks in several areas side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from regions.epidemic.model import Model, Settings
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.registry import find_model
from regions.epidemic.simulation import Simulation, check_settings, choose_preset, simulate
from regions.errors import RegionsError
from regions.network.division import Division
from regions.network.network import Network
from regions.running import Progress

_HEADLINE = ("movements", "infections", "reproduction_number")


def compare_models(
    network: Network,
    outbreak: Outbreak,
    divisions: Sequence[str | tuple[str, Division]],
    models: Sequence[str] = ("sei2r2",),
    *,
    days: int = 30,
    compliance: float = 1.0,
    presets: Sequence[str] = (),
    settings: Settings | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> list[dict[str, Any]]:
    """Per division (a name, or a name and a `Division`): the first model's figures, and all models' under `models`.

    A model may be written `seihr:M12`, with its preset. Any other preset, and each setting, goes to every model that
    has it; a setting named `seihr.latent_days` goes to that model alone. `options` are those of `simulate`.
    """
    if not models:
        raise RegionsError("There is nothing to compare; give at least one model.")
    found = {label: find_model(label.partition(":")[0]) for label in models}
    own_settings, own_presets = _share_settings(found, settings or {}), _share_presets(found, presets)
    named = [(item, network.division(item)) if isinstance(item, str) else item for item in divisions]
    travel = network.kept_travel(network.division("open"))
    rows: list[dict[str, Any]] = []
    for name, division in named:
        results: dict[str, dict[str, Any]] = {}
        for label, model in found.items():
            results[label] = simulate(
                network,
                outbreak,
                model.name,
                days=days,
                division=division,
                compliance=compliance,
                preset=own_presets[label],
                settings=own_settings[label],
                progress=_part(progress, len(rows) * len(found) + len(results), len(named) * len(found)),
                **options,
            ).to_dict()
        headline = {key: results[models[0]][key] for key in _HEADLINE}
        allowed = 1 - compliance * (1 - network.kept_travel(division) / travel) if travel else 1.0
        rows.append(
            {"division": name, "regions": len(division), **headline, "travel_allowed": allowed, "models": results}
        )
    return rows


def compare_starts(
    network: Network, outbreak: Outbreak, model: str = "sei2r2", *, progress: Progress | None = None, **options: Any
) -> dict[str, Simulation]:
    """One simulation for each area of a concentrated outbreak, as if it began there alone, by the area's label."""
    seeds = {network.label(network.index(area)): (area, count) for area, count in outbreak.seeds}
    if len(seeds) < max(2, len(outbreak.seeds)):
        raise RegionsError("Comparing starts needs two or more areas; give --outbreak AREA[:COUNT] once for each.")
    return {
        label: simulate(
            network, replace(outbreak, seeds=(seed,)), model, progress=_part(progress, done, len(seeds)), **options
        )
        for done, (label, seed) in enumerate(seeds.items())
    }


def _part(progress: Progress | None, done: int, parts: int) -> Progress | None:
    return None if progress is None else lambda share: progress((done + share) / parts)


def _share_settings(models: Mapping[str, Model], settings: Settings) -> dict[str, dict[str, float | str]]:
    shares: dict[str, dict[str, float | str]] = {label: {} for label in models}
    # Those for one model come last, and so win.
    for key in sorted(settings, key=lambda key: "." in key):
        owner, _, name = key.rpartition(".")
        meant = {label: model for label, model in models.items() if not owner or model is find_model(owner)}
        if not meant:
            raise RegionsError(f"The setting {key} is for a model that is not in use; add --model {owner}.")
        check_settings({name: settings[key]}, list(meant.values()))
        for label, model in meant.items():
            if name in model.settings:
                shares[label][name] = settings[key]
    return shares


def _share_presets(models: Mapping[str, Model], presets: Sequence[str]) -> dict[str, str | None]:
    general = [choose_preset(preset, list(models.values())) for preset in presets]
    shares: dict[str, str | None] = {}
    for label, model in models.items():
        own = label.partition(":")[2]
        fitting = [choose_preset(own, [model])] if own else [preset for preset in general if preset in model.presets]
        if len(fitting) > 1:
            each = " ".join(f"--model {model.name}:{preset}" for preset in fitting)
            raise RegionsError(f"{model.name} takes one preset at a time; to compare them, write {each}.")
        shares[label] = fitting[0] if fitting else None
    return shares
