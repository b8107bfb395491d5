"""An edition's observations under its `data.weighting`, which takes a fit to work out."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import polars as pl

from assess.assessment.cautions.caution import Caution
from assess.assessment.inputs.observations import Observations
from assess.assessment.inputs.weights import with_tuned_sizes
from assess.errors import Refusal
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import observations_for

if TYPE_CHECKING:
    from assess.assessment.fitting.warm import WarmStart

TABLE = "base_weights"


@dataclass(frozen=True)
class Weighted:
    given: Observations
    tables: dict[str, pl.DataFrame] = field(default_factory=dict)  # for the run; none without a weighting
    warm: "WarmStart | None" = None  # where the weights settled; another optimum would call for other weights

    @property
    def data(self) -> Observations:
        return _under(self.given, self.tables)

    def doubt(self, one: Caution) -> Caution:
        """Its remedy mends the data as they were given, and they are then weighted as the base is."""
        if not (self.tables and (remedy := one.remedy)):
            return one
        return replace(one, remedy=lambda _: _under(remedy(self.given), self.tables))


def weighted(edition: AnyEdition, year: int, data: Observations) -> Weighted:
    if not (method := edition.data.weighting) or data.lengths.is_empty():
        return Weighted(data)

    from assess.assessment.diagnostics.reweighting import first_fit, reweighted
    from assess.assessment.diagnostics.suite import on_one_thread

    try:
        setup, table = on_one_thread(
            lambda: reweighted(first_fit(data, edition.model, edition.advice, edition.fit, year), method)
        )
    except Refusal as refusal:
        raise Refusal(
            f"data.weighting = {method} failed. {refusal} Choose another method, or set data.sample_size_multiplier."
        ) from refusal
    return Weighted(data, {TABLE: table}, replace(setup.warm, holds=True))


def fitted_observations(subject: EditionInputs, tables: Mapping[str, pl.DataFrame]) -> Observations:
    """What the run with those tables was fitted to. Whatever rebuilds its model needs these."""
    return _under(observations_for(subject.edition, subject.year, subject.data.datasets), tables)


def _under(data: Observations, tables: Mapping[str, pl.DataFrame]) -> Observations:
    return with_tuned_sizes(data, tables[TABLE]) if TABLE in tables else data
