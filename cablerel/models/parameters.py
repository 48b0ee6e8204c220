"""Each law's name, and its parameters under the labels that a model block gives them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from cablerel.models.laws import LinearHazard, Lognormal, NormalMix, WearShock, Weibull
from cablerel.models.life_model import LifeModel
from cablerel.models.weibull_parts import CompetingWeibull, WeibullMix


class Law(NamedTuple):
    """For "mean" in `of_each_part`, the field is `means` and the labels are mean_1, mean_2, ..."""

    kind: type[LifeModel]
    of_each_part: tuple[str, ...]
    of_whole: tuple[str, ...]


LAWS = {
    "weibull": Law(Weibull, (), ("beta", "eta", "gamma")),
    "linear": Law(LinearHazard, (), ("intercept", "slope")),
    "normal_mix": Law(NormalMix, ("mean", "deviation", "weight"), ("hazard_factor",)),
    "wear_shock": Law(WearShock, (), ("wear_share", "shock_life", "wear_life", "hazard_factor")),
    "lognormal": Law(Lognormal, (), ("median", "sigma", "hazard_factor")),
    "weibull_mix": Law(WeibullMix, ("beta", "eta", "weight"), ("hazard_factor",)),
    "competing_weibull": Law(CompetingWeibull, ("beta", "eta"), ()),
}
_NAMES = {law.kind: name for name, law in LAWS.items()}


def law_name(model: LifeModel) -> str:
    return _NAMES[type(model)]


def parameters_of(model: LifeModel) -> dict[str, float]:
    _, stems, labels = LAWS[law_name(model)]
    parts = zip(*(getattr(model, f"{stem}s") for stem in stems), strict=True)
    found = {
        f"{stem}_{part}": value
        for part, values in enumerate(parts, start=1)
        for stem, value in zip(stems, values, strict=True)
    }
    return found | {label: getattr(model, label) for label in labels}


def with_parameters(model: LifeModel, changes: Mapping[str, float]) -> LifeModel:
    _, stems, labels = LAWS[law_name(model)]
    values = parameters_of(model) | dict(changes)
    fields: dict[str, Any] = {label: values[label] for label in labels}
    for stem in stems:
        fields[f"{stem}s"] = [v for label, v in values.items() if label.startswith(f"{stem}_")]
    return replace(model, **fields)
