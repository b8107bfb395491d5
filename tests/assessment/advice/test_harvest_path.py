"""Projections under a catch, an F and a span's recruitment, against the simulated truth and hand calculations."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy.optimize import brentq
from simulation import ADVICE, R0, YEARS, model_of, settings_for, simulate

from assess.assessment.advice.harvest_path import under_catches, under_mortalities
from assess.assessment.advice.recruitment import Recruitment, mean_over
from assess.assessment.advice.settings import RecruitsOver
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.kinds.interface import Analyses
from assess.assessment.kinds.registry import kind_of
from assess.assessment.kinds.stored_fit import fitted_stock
from assess.errors import Refusal

STOCK = {"sexes": ("combined",), "steepness": 0.7}
TRUTH, KIND = simulate(**STOCK), kind_of(model_of(settings_for(**STOCK)))
INITIAL = Analyses(2031, FitSettings(starts=1), ADVICE)
SPAN = RecruitsOver(years="2026-2028")


@pytest.fixture(scope="module")
def tables():
    return KIND.assess(TRUTH.data, INITIAL).tables


@pytest.fixture(scope="module")
def stock(tables):
    return fitted_stock(KIND, TRUTH.data, INITIAL, tables)


def test_a_catch_is_taken_by_the_f_of_the_true_stock(stock):
    path, short = under_catches(stock, [300.0, 0.0, 200.0], Recruitment())
    true_f = brentq(lambda full: TRUTH.catch_at(full) - 300, 0, 5)
    assert short is None
    assert path["year"].to_list() == [2030, 2031, 2032, 2033]
    assert path["fishing_mortality"][1:3].to_list() == pytest.approx([true_f, 0], rel=1e-4)
    # The same F, given as such, take the same catches.
    again = under_mortalities(stock, path["fishing_mortality"][1:].to_list(), Recruitment())
    assert again["catch_t"][1:].to_list() == pytest.approx([300, 0, 200], abs=1e-6)


def test_an_f_leaves_the_true_spawners(stock):
    path = under_mortalities(stock, [0.3, 0.3], Recruitment())
    assert path["catch_t"][1] == pytest.approx(TRUTH.catch_at(0.3), rel=1e-4)
    assert path["spawning_biomass_t"][2] == pytest.approx(TRUTH.spawners_a_year_after(0.3), rel=1e-4)


def test_a_revision_fishes_the_last_year_again(tables):
    revised = fitted_stock(KIND, TRUTH.data, replace(INITIAL, advised_year=2030), tables)
    path, _ = under_catches(revised, [300.0], Recruitment())
    assert path["year"].to_list() == [2030]
    assert TRUTH.catch_at(path["fishing_mortality"][0], in_last_year=True) == pytest.approx(300, rel=1e-4)


def test_the_path_ends_before_a_catch_that_the_stock_cannot_give(stock):
    path, short = under_catches(stock, [1e6], Recruitment())
    assert (path, short.year, short.most_t) == (None, 2031, pytest.approx(TRUTH.catch_at(5), rel=1e-4))
    path, short = under_catches(stock, [300.0, 1e6, 300.0], Recruitment())
    assert (path["year"][-1], short.year) == (2031, 2032)


def test_errors_under_a_catch_are_those_of_solving_it_again_for_a_shifted_stock(stock):
    found, step = stock.estimates, 1e-4
    direction = found.directions @ found.sds

    def path(estimates):
        return under_catches(replace(stock, estimates=estimates), [300.0] * 3, Recruitment())[0]

    linear = path(replace(found, directions=direction[:, None], sds=np.ones(1)))
    up, down = (path(Estimates.exact(found.symbols, found.point + side * step * direction)) for side in (1, -1))
    for name in ("fishing_mortality", "spawning_biomass_t", "biomass_ratio"):
        np.testing.assert_allclose(linear[f"{name}_sd"], (up[name] - down[name]).abs() / (2 * step), rtol=1e-3)


def test_a_cba_has_its_own_risk(stock, tables):
    catch = tables["cba"].filter(strategy="F45", risk=0.2)["cba_t"].item()
    assert under_catches(stock, [catch], Recruitment())[0]["probability_above_f_msy"][1] == pytest.approx(0.2, abs=1e-5)


def test_a_spans_recruits_are_its_mean_whatever_the_spawners(stock):
    # Beverton and Holt's curve, at the true spawners of the year before each.
    parents, h = TRUTH.spawning_biomass[np.isin(YEARS, [2025, 2026, 2027])] / TRUTH.unfished_biomass, 0.7
    recruits = R0 * 4 * h * parents / (1 - h + (5 * h - 1) * parents)
    for average, mean in (("arithmetic", recruits.mean()), ("geometric", recruits.prod() ** (1 / 3))):
        level = mean_over(stock.projector.population, stock.years, RecruitsOver(years="2026-2028", average=average))
        path = under_mortalities(stock, [2.0] * 4, level)
        assert path["recruits_millions"][1:].to_list() == pytest.approx([mean] * 4, rel=1e-4)
        assert path["recruits_millions_sd"][1] > 0


def test_the_base_advice_and_the_low_case_rest_on_their_spans(stock):
    low = RecruitsOver(years="last 2")
    advice = ADVICE.model_copy(update={"base_recruitment": SPAN, "low_recruitment": low})
    tables = KIND.assess(TRUTH.data, replace(INITIAL, advice=advice)).tables
    recruits = dict(tables["trajectory"].select("year", "recruits_millions").rows())
    base = (recruits[2026] + recruits[2027] + recruits[2028]) / 3
    levels = dict(tables["recruitment_levels"].select("recruitment", "recruits_millions").rows())
    assert [levels[name] for name in ("low", "mean", "high")] == pytest.approx(
        [(recruits[2029] + recruits[2030]) / 2, base, 1.5 * base]
    )
    level = mean_over(stock.projector.population, stock.years, SPAN)
    asked = under_mortalities(stock, [stock.f_msy] * 2, level)
    assert tables["strategies"].filter(strategy="F45").select("cba_mean_t", "cba_sd_t").row(0) == pytest.approx(
        (asked["catch_t"][1], asked["catch_t_sd"][1]), rel=1e-6
    )
    option = tables["catch_options"].row(by_predicate=pl.col("option") == "risk_50", named=True)
    assert option["next_spawning_biomass_t"] == pytest.approx(asked["spawning_biomass_t"][2], rel=1e-6)
    on_the_curve = under_mortalities(stock, [stock.f_msy] * 2, Recruitment())
    assert asked["total_biomass_t"][1] != pytest.approx(on_the_curve["total_biomass_t"][1], rel=1e-4)


@pytest.mark.parametrize(
    ("text", "years"),
    [("2021-2024", (2021, 2024)), ("2021-", (2021, 2030)), ("last 5", (2026, 2030)), ("2024", (2024, 2024))],
)
def test_spans(text, years):
    assert RecruitsOver(years=text).limits(2030) == years


def test_estimates_that_no_longer_give_the_runs_figures_are_refused(tables):
    moved = tables["trajectory"].with_columns(pl.col("spawning_biomass_t") * 1.001)
    with pytest.raises(Refusal, match="Fit its edition again"):
        fitted_stock(KIND, TRUTH.data, INITIAL, tables | {"trajectory": moved})
