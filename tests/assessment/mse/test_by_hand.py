import polars as pl
import pytest

from assess.assessment.advice.settings import Zones
from assess.assessment.mse import rules
from assess.assessment.mse.performance import performance_tables
from assess.assessment.mse.settings import MseSettings, SurveyRule
from assess.workflow.catalogue.stock import BUNDLED_STOCKS
from assess.workflow.catalogue.toml_layers import Layer, validate

BUNDLED = Layer.read(BUNDLED_STOCKS / "sardina_austral" / "mse.toml")
# Two simulations of four years, after a last real year that would spoil every metric if it counted.
BIOMASS = [[0.1, 1.0, 0.9, 0.6, 1.2], [0.1, 0.4, 0.95, 1.0, 0.5]]
FISHING = [[9.0, 1.0, 0.5, 1.2, 1.1], [9.0, 2.0, 0.8, 1.3, 0.2]]
CBA = [[None, 5000.0, 3000.0, 4000.0, 8000.0], [None, 0.0, 6000.0, 6000.0, 0.0]]


@pytest.fixture(scope="module")
def tables():
    periods = {"short": {"last": 2}, "medium": {"first": 2, "last": 3}, "long": {"first": 3, "last": 4}}
    settings = validate(
        MseSettings, [BUNDLED, Layer("", {"years": 4, "periods": periods, "comparisons": [["pm2", "pm1"]]})]
    )
    one = pl.concat(
        pl.DataFrame(
            {"simulation": number, "year": range(2020, 2025), "biomass_ratio": x, "fishing_ratio": f, "cba_t": c}
        )
        for number, (x, f, c) in enumerate(zip(BIOMASS, FISHING, CBA, strict=True))
    ).with_columns(
        operating_model=pl.lit("mo1"),
        procedure=pl.lit("pm1"),
        spawning_biomass_t=pl.col("biomass_ratio") * 100,
        estimated_biomass_ratio=pl.col("biomass_ratio") * 1.25,
        catch_t=pl.col("cba_t").clip(upper_bound=7000),
        shortfall_t=(pl.col("cba_t") - 7000).clip(lower_bound=0),
        fits=2,
        failed_fits=(pl.col("year") == 2022).cast(int),
    )
    other = one.with_columns(pl.col("cba_t") + 100, procedure=pl.lit("pm2"))
    zones = Zones(depleted_below=0.5, overexploited_below=0.9, underexploited_above=1.25, overfishing_above=1.1)
    return performance_tables([pl.concat([one, other])], settings, zones)


@pytest.mark.parametrize(
    ("metric", "period", "first", "second"),
    [
        ("green", "short", 1 / 2, 1 / 2),
        ("green", "long", 0, 0),
        ("not_depleted", "short", 1, 1 / 2),
        ("not_depleted", "long", 1, 1 / 2),
        ("no_overfishing", "medium", 1 / 2, 1 / 2),
        ("no_overfishing", "long", 0, 1 / 2),
        ("on_target", "medium", 0, 1),
        ("mean_cba", "short", 4000, 3000),
        ("mean_cba", "long", 6000, 3000),
        ("enough_cba", "medium", 0, 1),
        ("variability", "all", (2000 + 1000 + 4000) / 3 / 5000, (6000 + 0 + 6000) / 3 / 3000),
        ("never_depleted", "all", 1, 0),
    ],
)
def test_each_metric(tables, metric, period, first, second):
    row = tables["mse_performance"].filter(procedure="pm1", metric=metric, period=period)
    # Of two values, the mean's error is half their distance.
    assert row.select("value", "standard_error").row(0) == pytest.approx(
        ((first + second) / 2, abs(first - second) / 2)
    )


def test_a_paired_difference_has_none_of_the_shared_chance(tables):
    row = tables["mse_comparisons"].filter(metric="mean_cba", period="long")
    assert row.select("procedure", "versus", "first_year", "difference", "standard_error").row(0) == (
        "pm2",
        "pm1",
        2023,
        100,
        0,
    )


def test_incidents_and_zones_are_counted(tables):
    assert tables["mse_incidents"].row(0)[2:] == pytest.approx((8, 16, 2, 1, 2, 1000, 0.25))
    shares = tables["mse_trajectories"].filter(procedure="pm1").select("^.*_share$")
    assert shares.columns == ["depleted_share", "overexploited_share", "overfishing_share", "green_share"]
    assert (shares.row(1), shares.row(3)) == ((0.5, 0, 0, 0.5), (0, 0.5, 0.5, 0))


@pytest.mark.parametrize(
    ("biomass", "plan", "alternative"),
    [(0.1, 0.25, 0), (0.25, 0.25, 0), (0.38, 0.536, 0.2), (0.575, 0.8, 0.5), (0.9, 0.8, 1), (0.91, 1, 1), (3, 1, 1)],
)
def test_the_bundled_ramps(biomass, plan, alternative):
    ramps = validate(MseSettings, [BUNDLED]).rules
    assert [rules.fishing_ratio(ramps[name], biomass) for name in ("plan", "alternative")] == pytest.approx(
        [plan, alternative]
    )


def test_rule_a_only_raises_and_only_if_the_survey_rose():
    rule = SurveyRule(label="", kind="survey_rise", series="", intercept=0.6, slope=0.2)
    assert [rules.raised_catch(rule, 1000, survey, 50) for survey in (200, 60, 50, 10)] == pytest.approx(
        [1400, 1000, 1000, 1000]
    )
    assert rules.raised_catch(rule.model_copy(update={"intercept": 2.0}), 1000, 49, 50) == 1000


def test_rule_b_ramps_to_the_origin():
    rule = SurveyRule(label="", kind="survey_level", series="", intercept=8000, slope=0.1, ramp_below=20_000)
    assert [rules.catch_from_survey(rule, one) for one in (50_000, 20_000, 5000)] == pytest.approx(
        [13_000, 10_000, 2500]
    )


def test_the_empirical_lines_pair_each_quota_with_the_right_surveys():
    surveys = pl.DataFrame({"year": [2000, 2001, 2002, 2003], "value": [10.0, 20.0, 60.0, 30.0]})
    quotas = pl.DataFrame(
        {"year": [2001, 2002, 2003], "quota_t": [150.0, 200.0, 400.0], "initial_quota_t": [75.0, 80.0, 320.0]}
    )
    for kind, line in {"survey_level": (100, 5), "survey_rise": (1, 0.5)}.items():
        rule = SurveyRule(label="", kind=kind, series="")
        fitted = rules.fitted_line("", rule, rules.history_of(rule, quotas, surveys))
        assert (fitted.intercept, fitted.slope) == pytest.approx(line)
