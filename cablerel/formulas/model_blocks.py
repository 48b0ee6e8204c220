"""A life model as a labelled block, and back."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from cablerel.basics.arguments import one_of
from cablerel.basics.errors import CablerelError
from cablerel.formulas.blocks import block, read_block
from cablerel.formulas.cells import Cells, Rows, is_blank, number, optional_number, text
from cablerel.models.laws import LinearHazard, NormalMix, WearShock, Weibull
from cablerel.models.life_model import LifeModel

_LAWS: dict[str, tuple[type[LifeModel], tuple[str, ...]]] = {
    "weibull": (Weibull, ("beta", "eta", "gamma")),
    "linear": (LinearHazard, ("intercept", "slope")),
    "normal_mix": (NormalMix, ("hazard_factor",)),
    "wear_shock": (WearShock, ("wear_share", "shock_life", "wear_life", "hazard_factor")),
}
_LAW_NAMES = {kind: name for name, (kind, _) in _LAWS.items()}
_MIX_LABELS = ("mean", "deviation", "weight")
_OPTIONAL = ("gamma", "hazard_factor", "reference_km", "boundary_age")


def read_scope(reference_km: Cells, time_unit: Cells) -> dict[str, Any]:
    """The length and the unit that a new model refers to, as its keyword arguments."""
    return {
        "reference_km": optional_number("reference_km", reference_km),
        "time_unit": text("time_unit", time_unit, "") or None,
    }


def model_block(model: LifeModel) -> Rows:
    return block(_model_rows(model))


def fit_block(
    model: LifeModel,
    method: str,
    limits: Mapping[str, Sequence[Any]],
    statistics: Iterable[Sequence[Any]],
) -> Rows:
    """A model with `limits` (lower, upper) beside its parameters, then the fit's own rows."""
    rows = [[label, value, *limits.get(label, ())] for label, value in _model_rows(model)]
    rows[0] += ["lower", "upper"]
    return block([*rows, ["method", method], *statistics])


def _model_rows(model: LifeModel) -> list[tuple[str, Any]]:
    law = _LAW_NAMES[type(model)]
    rows: list[tuple[str, Any]] = [("law", law)]
    if isinstance(model, NormalMix):
        parts = zip(model.means, model.deviations, model.weights, strict=True)
        for part, values in enumerate(parts, start=1):
            rows += [(f"{name}_{part}", v) for name, v in zip(_MIX_LABELS, values, strict=True)]
    labels = (*_LAWS[law][1], "component", "reference_km", "boundary_age", "time_unit")
    return rows + [(label, getattr(model, label)) for label in labels]


def read_model(name: str, cells: Cells) -> LifeModel:
    """The model in a block that a formula gave or a user typed."""
    entries = read_block(name, cells)
    try:
        return _model_from({label: row[0] for label, row in entries.items()})
    except CablerelError as error:
        raise CablerelError(f"{name}: {error}") from None


def _model_from(values: dict[str, Any]) -> LifeModel:
    if "law" not in values:
        raise CablerelError("the block has no row 'law'. Select the whole of a model block.")
    law = one_of("law", text("law", values.pop("law")), _LAWS)
    kind, labels = _LAWS[law]
    parameters: dict[str, Any] = _mix_parts(values) if kind is NormalMix else {}
    for label in (*labels, "reference_km", "boundary_age"):
        if label not in values and label not in _OPTIONAL:
            raise CablerelError(f"a {law} block needs a row '{label}'. Add it.")
        cell = values.pop(label, None)
        if label not in _OPTIONAL or not is_blank(cell):
            parameters[label] = number(label, cell)
    if not is_blank(unit := values.pop("time_unit", None)):
        parameters["time_unit"] = text("time_unit", unit)
    model = kind(**parameters)
    _check_component(model, values.pop("component", None))
    # A fit's own rows start at `method`. Before it, a strange label may be a mistyped parameter.
    strange = next(iter(values), "method")
    if strange != "method":
        raise CablerelError(f"a {law} block has no row '{strange}'. Correct or remove it.")
    return model


def _mix_parts(values: dict[str, Any]) -> dict[str, Any]:
    parts: dict[str, list[float]] = {}
    for name in _MIX_LABELS:
        found = parts[f"{name}s"] = []
        while (label := f"{name}_{len(found) + 1}") in values:
            found.append(number(label, values.pop(label)))
    if not parts["means"]:
        raise CablerelError("a normal_mix block needs rows mean_1 and deviation_1. Add them.")
    return parts


def _check_component(model: LifeModel, cell: Any) -> None:
    if is_blank(cell) or cell == model.component:
        return
    if one_of("component", text("component", cell), ("cable", "joint")) == model.component:
        return
    if model.reference_km is None:
        raise CablerelError("a cable needs reference_km, the length that it refers to. Add it.")
    raise CablerelError("a joint has no length. Clear reference_km, or make it a cable.")
