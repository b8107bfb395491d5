"""From the warehouse's datasets to the observations that an edition is fitted to."""

from collections.abc import Mapping

import polars as pl

from assess.assessment.observations import Observations, check_observations
from assess.errors import Refusal
from assess.workflow.definitions import Edition

_REQUIRED = {
    "landings": "landings",
    "abundance_indices": "abundance indices",
    "length_compositions": "length compositions",
    "biology": "weight and maturity at length",
}


def missing_inputs(datasets: Mapping[str, pl.DataFrame]) -> list[str]:
    return [words for dataset, words in _REQUIRED.items() if datasets[dataset].is_empty()]


def observations_for(edition: Edition, year: int, datasets: Mapping[str, pl.DataFrame]) -> Observations:
    observations = Observations(
        landings=datasets["landings"].select("year", "tonnes", "cv").sort("year"),
        indices=datasets["abundance_indices"].select("series", "year", "value", "cv").drop_nulls("value"),
        sex_ratios=datasets["sex_ratios"].drop_nulls("female_share"),
        lengths=datasets["length_compositions"].drop_nulls("frequency"),
        biology=datasets["biology"].select("sex", "length_mm", "weight_g", "maturity"),
    )
    last, expected = observations.years[-1], edition.last_data_year(year)
    if last != expected:
        raise Refusal(
            f"The data end in {last}, but the {edition.milestone} advice for {year} needs data to {expected}. "
            f"--year is the year advised: these data give the initial advice for {last + 1}."
        )
    check_observations(observations, edition.model)
    return observations
