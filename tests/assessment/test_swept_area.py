"""The swept-area estimator against hand calculations and a simulated stock."""

import numpy as np
import polars as pl
import pytest

from assess.assessment.swept_area.index import swept_area_tables
from assess.assessment.swept_area.settings import SurveySettings

# Area, mean density, share of empty hauls, and hauls. The best ground is sampled most, so a plain mean is too high.
STRATA = {"a": (2000, 1.0, 0.7, 20), "b": (600, 12.0, 0.3, 60), "c": (900, 4.0, 0.5, 30), "d": (500, 2.0, 0.6, 10)}
TRUE_T = 2000 * 1 + 600 * 12 + 900 * 4 + 500 * 2


def yearly(hauls, areas):
    hauls = hauls.with_columns(
        **dict.fromkeys(("survey", "zone"), pl.lit(None, pl.String)),
        **dict.fromkeys(("latitude", "longitude", "depth_m"), pl.lit(None, pl.Float64)),
    )
    settings = SurveySettings.model_validate({"strata": {name: {"area_km2": area} for name, area in areas.items()}})
    return swept_area_tables(hauls, settings)["survey_index"]


def by_hand(*rows):
    hauls = pl.DataFrame(rows, ["year", "stratum", "catch_kg"], orient="row").explode("catch_kg")
    return yearly(hauls.with_columns(swept_area_km2=0.001), {"a": 100, "b": 100})


def test_an_unsampled_stratum_takes_its_usual_share_unless_that_is_large():
    found = by_hand((1, "a", [8, 10]), (1, "b", [1, 1]), (2, "a", [16, 20]), (3, "b", [3, 3]))
    assert found["coverage"].to_list() == pytest.approx([1, 0.9, 0.1], rel=1e-4)
    assert found["biomass_t"].to_list() == [pytest.approx(1000), pytest.approx(2000), None]


def test_a_single_haul_takes_the_cv_of_the_other_strata():
    # In a, the variance between hauls is 2, or half the squared mean. So b's is 50.
    assert by_hand((1, "a", [1, 3]), (1, "b", [10]))["cv"].item() == pytest.approx((2 / 2 + 50) ** 0.5 / 12)
    assert by_hand((1, "a", [1]), (1, "b", [10]))["cv"].item() is None


@pytest.mark.parametrize("skips_a_stratum", [False, True])
def test_it_is_unbiased_and_its_interval_covers_the_truth(skips_a_stratum):
    random, years, parts = np.random.default_rng(1), 2000, []
    for name, (_, mean, empty, count) in STRATA.items():
        size = years * count
        density = (random.random(size) > empty) * random.lognormal(np.log(mean / (1 - empty)) - 0.5, 1, size)
        area = random.uniform(0.008, 0.02, size)
        columns = {"year": np.arange(size) // count, "swept_area_km2": area, "catch_kg": 1000 * density * area}
        parts.append(pl.DataFrame(columns).with_columns(stratum=pl.lit(name)))
    hauls = pl.concat(parts).remove((pl.col("year") % 2 == 0) & (pl.col("stratum") == "d") & skips_a_stratum)
    found = yearly(hauls, {name: area for name, (area, *_) in STRATA.items()})
    assert found["biomass_t"].mean() == pytest.approx(TRUE_T, rel=0.015)
    assert 0.92 < ((found["lower"] < TRUE_T) & (found["upper"] > TRUE_T)).mean() < 0.97
