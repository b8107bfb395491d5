import polars as pl
import pytest
from simulation import ADVICE

from assess.assessment.advice.cba import decision_table, discard_percentages, risk_table
from assess.assessment.advice.status import classify, probabilities
from assess.assessment.advice.trends import TRAJECTORY_COLUMNS, trends


def test_zones_at_and_beside_their_limits():
    ratios = pl.DataFrame({"biomass_ratio": [0.499, 0.5, 0.799, 0.8, 1.5, 1.501], "fishing_ratio": [1.0, 1.001] * 3})
    found = classify(ratios, ADVICE.zones)
    assert found["zone"].to_list() == ["depleted", *["overexploited"] * 2, *["fully_exploited"] * 2, "underexploited"]
    assert found["overfishing"].to_list() == [False, True] * 3


def test_zone_probabilities_are_normal_areas():
    last = pl.DataFrame({"biomass_ratio": 0.8, "biomass_ratio_sd": 0.2, "fishing_ratio": 1.2, "fishing_ratio_sd": 0.1})
    assert dict(probabilities(last, ADVICE.zones).rows()) == pytest.approx(
        {
            "depleted": 0.06681,
            "overexploited": 0.43319,
            "fully_exploited": 0.49977,
            "underexploited": 0.00023,
            "below_b_msy": 0.84134,
            "overfishing": 0.97725,
        },
        abs=1e-5,
    )


def test_the_risk_table_is_floored_at_zero_and_then_loses_its_discards():
    strategies = pl.DataFrame({"strategy": ["F45", "F60"], "cba_mean_t": [1000.0, 100.0], "cba_sd_t": 100.0})
    table = decision_table(risk_table(strategies, [0.1, 0.5]), ADVICE.model_copy(update={"discard_rate": 0.02}), {})
    assert table["cba_t"].to_list() == pytest.approx([871.845, 1000, 0, 100, 854.408, 980, 0, 98], abs=1e-3)
    assert table["scenario"].to_list() == ["base"] * 4 + ["less_discards"] * 4


def test_missing_discards_are_not_zero():
    rows = pl.DataFrame({"retained_t": [200.0, 200, 0], "discarded_t": [3.0, None, 1]})
    assert discard_percentages(rows)["discard_percent"].to_list() == [1.5, None, None]


def test_trends_skip_missing_years():
    series = [2.0, 8, 6, None, 4, 1, None]
    trajectory = pl.DataFrame({"year": range(2000, 2007)} | dict.fromkeys(TRAJECTORY_COLUMNS, series))
    found = trends(trajectory).row(0, named=True)
    expected = {"last_year": 2005, "change": -0.75, "same_direction_since": 2001, "highest_year": 2001, "mean": 4.2}
    assert {name: found[name] for name in expected} == pytest.approx(expected)
