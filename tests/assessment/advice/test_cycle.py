"""The management cycle's rules, worked by hand."""

import polars as pl
import pytest
from simulation import ADVICE

from assess.assessment.advice.cba import moments_from_quantiles, risk_table
from assess.assessment.advice.cycle import apply_cycle, quota_uptake
from assess.assessment.advice.settings import AdviceSettings

RULES = ADVICE.model_dump() | {
    "discard_rate": 0.1,
    "legal_range_floor": 0.8,
    "last_year_is_preliminary": True,
    "carry_over": {"share": 0.2, "overexploited_share": 0.15, "from_year": 2024},
}


def cycle(zone="fully_exploited", year=2031, quota=2000, **changes):
    """The CBA's 10 % quantile is 900 t, and its median 1,000 t. The preliminary status is never the complete one."""
    status = pl.DataFrame({"zone": [zone, "underexploited"], "biomass_ratio": [0.8, 2], "biomass_ratio_sd": 0.1})
    moments = pl.DataFrame({"strategy": "F45", "cba_mean_t": 1000.0, "cba_sd_t": 100 / 1.2815516})
    estimated = {"status": status, "cba": risk_table(moments, [0.1, 0.5])}
    return apply_cycle(estimated, AdviceSettings.model_validate(RULES | changes), year, quota)


def test_discards_come_off_first_and_then_the_carry_over():
    low = cycle()["cba"].filter(risk=0.1)
    assert low["scenario"].to_list() == ["base", "less_discards", "less_carry_over_20", "less_carry_over_15"]
    assert low["cba_t"].to_list() == pytest.approx([900, 810, 410, 510])
    assert low["safeguard"].to_list() == pytest.approx([0.1, 0.1, 0.18, 0.15])
    assert low["legal_minimum_t"].to_list() == pytest.approx([720, 648, 328, 408])


def test_discards_can_be_a_share_of_the_median():
    assert cycle(discards_from_median=True)["cba"].filter(deduction="discards")["cba_t"].to_list() == pytest.approx(
        [800, 900]
    )


@pytest.mark.parametrize(
    ("zone", "tonnes"),
    [("underexploited", [400]), ("fully_exploited", [400]), ("overexploited", [300]), ("depleted", [])],
)
def test_the_complete_status_decides_the_carry_over(zone, tonnes):
    assert cycle(zone)["carry_over"].filter("applies")["carry_over_t"].to_list() == tonnes


@pytest.mark.parametrize("case", [{"year": 2023}, {"quota": None}])
def test_there_is_no_carry_over_before_the_rule_or_without_a_quota(case):
    assert set(cycle(**case)["cba"]["deduction"]) == {"none", "discards"}


def test_a_carry_over_above_the_cba_leaves_zero():
    assert cycle(quota=10_000)["cba"].filter(deduction="carry_over_20")["cba_t"].to_list() == [0, 0]


def test_the_complete_status_has_its_own_probabilities():
    assert dict(cycle()["complete_status_probabilities"].rows())["overexploited"] == pytest.approx(0.49865, abs=1e-5)


def test_two_quantiles_give_the_error():
    printed = pl.DataFrame({"strategy": "F60", "recruitment": "mean", "risk": [0.5, 0.1], "cba_t": [1000.0, 871.845]})
    assert moments_from_quantiles(printed).row(0)[2:] == pytest.approx((1000, 100), abs=1e-3)


def test_quotas_add_up_by_year_and_fall_back_on_the_landings():
    quotas = pl.DataFrame(
        {"year": [2020, 2021, 2021, 2022], "quota_t": [100.0, 30, 20, 10], "landed_t": [90.0, *[None] * 3]}
    )
    quotas = quotas.with_columns(initial_quota_t=pl.lit(None, pl.Float64), advised_t=pl.lit(None, pl.Float64))
    landings = pl.DataFrame({"year": [2020, 2021, 2021], "tonnes": [999.0, 40, 20]})
    assert quota_uptake(quotas, landings)["landed_share"].to_list() == [0.9, 1.2, None]
