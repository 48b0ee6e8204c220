"""A life model as a labelled block, and back."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from cablerel.basics.arguments import one_of
from cablerel.basics.errors import CablerelError
from cablerel.formulas.blocks import block, read_block
from cablerel.formulas.cells import Cells, Rows, is_blank, number, optional_number, text
from cablerel.models.life_model import LifeModel
from cablerel.models.parameters import LAWS, Law, law_name, parameters_of

_OPTIONAL = ("gamma", "hazard_factor", "reference_km", "boundary_age")
_SCOPE = ("component", "reference_km", "boundary_age", "time_unit")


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
    scope = [(label, getattr(model, label)) for label in _SCOPE]
    return [("law", law_name(model)), *parameters_of(model).items(), *scope]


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
    law = one_of("law", text("law", values.pop("law")), LAWS)
    kind, _, labels = LAWS[law]
    parameters = _parts(law, LAWS[law], values)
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


def _parts(name: str, law: Law, values: dict[str, Any]) -> dict[str, Any]:
    parts: dict[str, list[float]] = {}
    for stem in law.of_each_part:
        found = parts[f"{stem}s"] = []
        while (label := f"{stem}_{len(found) + 1}") in values:
            found.append(number(label, values.pop(label)))
        if not found and stem != "weight":
            needed = " and ".join(f"{each}_1" for each in law.of_each_part[:2])
            raise CablerelError(f"a {name} block needs rows {needed}. Add them.")
    return parts


def _check_component(model: LifeModel, cell: Any) -> None:
    if is_blank(cell) or cell == model.component:
        return
    if one_of("component", text("component", cell), ("cable", "joint")) == model.component:
        return
    if model.reference_km is None:
        raise CablerelError("a cable needs reference_km, the length that it refers to. Add it.")
    raise CablerelError("a joint has no length. Clear reference_km, or make it a cable.")
