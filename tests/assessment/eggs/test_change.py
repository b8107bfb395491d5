import polars as pl
import pytest

from assess.assessment.summaries.egg_change import egg_change

SURVEYS = {"year": [2004, 2005], "survey": pl.Series([None, None], dtype=pl.String)}
PRODUCTION = pl.DataFrame(SURVEYS | {"stratum": "all", "p0": [100.0, 300.0], "spawning_area_km2": [10.0, 20.0]})


def totals(*tonnes):
    return pl.DataFrame(SURVEYS | {"stratum": "total", "spawning_biomass_t": tonnes})


def test_the_three_factors_multiply_to_the_change():
    # Six times the eggs and three times the biomass: half as many tonnes lay each egg.
    assert egg_change(totals(50.0, 150.0), PRODUCTION).row(0) == pytest.approx((2, 3, 0.5, 3, True))


def test_one_biomass_has_no_change():
    assert egg_change(totals(None, 150.0), PRODUCTION).is_empty()
