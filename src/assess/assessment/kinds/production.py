"""The age-structured production model, which is fitted to indices alone."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from assess.assessment.cautions import agreement, biology, series
from assess.assessment.cautions.caution import Caution
from assess.assessment.inputs.checks import check_series
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.interface import Analyses, Assessment, ModelKind, Tables
from assess.assessment.production.settings import ProductionSettings

if TYPE_CHECKING:
    from assess.assessment.fitting.uncertainty import Estimates
    from assess.assessment.likelihood.predictions import Model


class Production(ModelKind[ProductionSettings]):
    form = "production"
    fitted_datasets = ("landings", "abundance_indices")
    has_exact_catches = True

    @property
    def needed_datasets(self) -> tuple[str, ...]:
        return self.fitted_datasets if self.settings.indices else ("landings",)

    @property
    def is_diagnosable(self) -> bool:
        """With K and h both assumed, diagnostics would only test the assumption."""
        return len(self.settings.recruitment.assumed) < 2

    def check(self, data: Observations) -> None:
        check_series(data, set(self.settings.indices))

    def doubts(self, data: Observations) -> Iterator[Caution]:
        yield from series.landings_cautions(data.landings)
        yield from series.index_cautions(data, self.settings.indices)
        yield from agreement.landings_against_indices(data, self.settings.indices)
        yield from series.stale_data(data)
        yield from biology.at_age_cautions(self.settings)

    def build(self, data: Observations) -> "Model":
        from assess.assessment.production.builder import build_production_model

        return build_production_model(self.settings, data)

    def until(self, year: int) -> ProductionSettings:
        return self.settings

    def tables(self, model: "Model", data: Observations, estimates: "Estimates") -> Tables:
        from assess.assessment.likelihood.tables import series_tables

        return series_tables(model, data.years, estimates)

    def assess(self, data: Observations, analyses: Analyses) -> Assessment:
        from assess.assessment.kinds.production_assessment import assess_production

        return assess_production(data, self.settings, analyses)
