"""The two models that are fitted to compositions: by age, and by length."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeVar

from assess.assessment.cautions import agreement, biology, residuals, series
from assess.assessment.cautions.caution import Caution
from assess.assessment.inputs.checks import check_observations
from assess.assessment.inputs.length_settings import LengthModelSettings
from assess.assessment.inputs.model_settings import ModelSettings
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.interface import Analyses, Assessment, ModelKind, Tables

if TYPE_CHECKING:
    from assess.assessment.fitting.uncertainty import Estimates
    from assess.assessment.likelihood.predictions import Model

Settings = TypeVar("Settings", ModelSettings, LengthModelSettings)


class Structured(ModelKind[Settings]):
    form = "status"
    fitted_datasets = ("landings", "abundance_indices", "length_compositions", "biology", "sex_ratios")

    @property
    def needed_datasets(self) -> tuple[str, ...]:
        return tuple(name for name in self.fitted_datasets if name != "sex_ratios")

    def check(self, data: Observations) -> None:
        check_observations(data, self.settings)

    def doubts(self, data: Observations) -> Iterator[Caution]:
        yield from series.landings_cautions(data.landings)
        yield from series.index_cautions(data, self.settings.indices)
        yield from agreement.landings_against_indices(data, self.settings.indices)
        yield from series.stale_data(data)
        yield from biology.life_history_cautions(data, self.settings.life_history.by_sex())
        yield from residuals.copied_lengths(data)
        yield from residuals.piled_lengths(data)

    def until(self, year: int) -> Settings:
        def earlier(years: list[int]) -> list[int]:
            return [first for first in years if first <= year]

        selectivity = {
            gear: curve.model_copy(update={"changes": earlier(curve.changes)}) if hasattr(curve, "changes") else curve
            for gear, curve in self.settings.selectivity.items()
        }
        indices = {
            name: index.model_copy(update={"catchability_changes": earlier(index.catchability_changes)})
            for name, index in self.settings.indices.items()
        }
        return self.settings.model_copy(update={"selectivity": selectivity, "indices": indices})

    def assess(self, data: Observations, analyses: Analyses) -> Assessment:
        from assess.assessment.kinds import structured_assessment

        return structured_assessment.assess_stock(self, data, analyses)


class AgeStructured(Structured[ModelSettings]):
    def doubts(self, data: Observations) -> Iterator[Caution]:
        yield from super().doubts(data)
        yield from biology.few_ages(self.settings)

    def build(self, data: Observations) -> "Model":
        from assess.assessment.likelihood.structured import structured_model
        from assess.assessment.population.age_builder import AgeBuilder

        return structured_model(AgeBuilder, self.settings, data)

    def tables(self, model: "Model", data: Observations, estimates: "Estimates") -> Tables:
        from assess.assessment.likelihood.tables import tables_by_age

        return tables_by_age(model, self.settings, data, estimates)


class LengthStructured(Structured[LengthModelSettings]):
    def build(self, data: Observations) -> "Model":
        from assess.assessment.likelihood.structured import structured_model
        from assess.assessment.population.length_builder import LengthBuilder

        return structured_model(LengthBuilder, self.settings, data)

    def tables(self, model: "Model", data: Observations, estimates: "Estimates") -> Tables:
        from assess.assessment.likelihood.tables import tables_by_length

        return tables_by_length(model, self.settings, data, estimates)
