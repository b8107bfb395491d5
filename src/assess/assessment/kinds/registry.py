"""Each kind of model, by the `model.kind` that names it."""

from typing import TYPE_CHECKING, Any

from assess.assessment.inputs.length_settings import AnyModel
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.interface import ModelKind
from assess.assessment.kinds.production import Production
from assess.assessment.kinds.structured import AgeStructured, LengthStructured
from assess.assessment.production.settings import ProductionSettings

if TYPE_CHECKING:
    from assess.assessment.likelihood.predictions import Model

KINDS: dict[str, type[ModelKind[Any]]] = {
    "age_structured": AgeStructured,
    "length_structured": LengthStructured,
    "age_production": Production,
}


def kind_of(settings: AnyModel | ProductionSettings) -> ModelKind[Any]:
    return KINDS[settings.kind](settings)


def build_model(settings: AnyModel | ProductionSettings, data: Observations) -> "Model":
    return kind_of(settings).build(data)
