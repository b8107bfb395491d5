"""Diagnostics of a simulated stock, whose data have no error unless a test plants one."""

from dataclasses import replace

import casadi as ca
import numpy as np
import polars as pl
import pytest
from scipy.stats import truncnorm
from simulation import ADVICE, assess_stock, model_of, settings_for, simulate

from assess.assessment.diagnostics import retrospective, reweighting, surface
from assess.assessment.diagnostics.posterior import Unbounded, sample_posterior
from assess.assessment.diagnostics.settings import DiagnosticSettings, Scenario
from assess.assessment.diagnostics.setup import FitSetup
from assess.assessment.diagnostics.suite import diagnose
from assess.assessment.diagnostics.variants import Variant, convention_variants
from assess.assessment.fitting.objective import Objective
from assess.assessment.fitting.parameters import Label, Parameters
from assess.assessment.fitting.settings import Estimated, FitSettings
from assess.assessment.fitting.warm import quasi_newton

ONE_SEX = {"sexes": ("combined",)}
NO_DISCARDS = pl.DataFrame(schema={"year": int, "retained_t": float, "discarded_t": float})


def fitted(data, settings):
    model, fitting = model_of(settings), FitSettings(starts=1)
    tables = assess_stock(data, model, ADVICE, fitting, 2031).tables
    return FitSetup.fitted_as(tables["parameters"], data, model, ADVICE, fitting, 2031), tables


@pytest.fixture(scope="module")
def exact():
    return fitted(simulate(**ONE_SEX, change_in=2029).data, settings_for(**ONE_SEX, change_in=2029))


def test_exact_data_have_no_retrospective_bias_and_are_foreseen(exact):
    setup, tables = exact
    found = diagnose(setup, tables, DiagnosticSettings(peels=3, weightings=[], jitters=2), [], NO_DISCARDS)
    assert found["peels"]["failure"].to_list() == [None] * 3
    assert found["mohns_rho"]["rho"].abs().max() < 1e-4
    # The fleet changes in 2029, which no earlier year foresees, and the survey's new catchability is not guessed.
    hindcast = found["hindcast"].filter(pl.col("year") != 2029)
    np.testing.assert_allclose(hindcast["predicted"], hindcast["observed"], rtol=1e-3)
    assert found["hindcast"].filter(series="survey")["year"].sort().to_list() == [2028, 2030]
    assert found["profile_conflicts"]["preferred_size"].to_list() == pytest.approx([100] * 7, rel=1e-4)
    assert found["diagnostics"].filter(pl.col("test").is_in(["retrospective", "profile", "jitter"]))["passed"].all()


def test_catches_that_go_unreported_show_as_retrospective_bias():
    data = simulate(**ONE_SEX).data
    hidden = data.landings.with_columns(pl.col("tonnes") * pl.when(pl.col("year") > 2023).then(0.25).otherwise(1))
    setup, tables = fitted(replace(data, landings=hidden), settings_for(**ONE_SEX))
    # With every catch reported, rho is under 0.0001.
    settings = DiagnosticSettings(weightings=[], jitters=0, profile_steps=0, rho_limits=[-0.01, 0.01])
    found = diagnose(setup, tables, settings, [], NO_DISCARDS)
    assert found["diagnostics"].filter(test="retrospective")["passed"].item() is False


def test_what_fails_is_kept_as_failed(exact):
    setup, tables = exact
    stunted = replace(
        setup,
        fitting=FitSettings(starts=1, max_iterations=1),
        data=replace(setup.data, indices=setup.data.indices.with_columns(pl.col("value") * (pl.col("year") % 3 + 1))),
    )
    absent = Variant("scenario", "absent", setup.model, ADVICE, Scenario(label="", omit={"survey": [1990]}))
    settings = DiagnosticSettings(peels=2, weightings=[], jitters=2, profile_steps=1)
    found = diagnose(
        replace(stunted, warm=replace(setup.warm, point=setup.warm.point + 3)), tables, settings, [absent], NO_DISCARDS
    )
    assert found["peels"]["failure"].is_not_null().to_list() == [True, True]
    assert found["jitter"]["outcome"].to_list() == ["failed"] * 2
    assert "no survey of 1990" in found["variants"].filter(name="absent")["failure"].item()
    refitted = pl.col("test").is_in(["retrospective", "jitter", "hindcast", "profile"])
    assert found["diagnostics"].filter(refitted)["passed"].to_list() == [False] * 5


def test_the_profile_rises_as_the_delta_method_says(exact):
    setup, tables = exact
    estimate, sd = tables["parameters"].filter(parameter="unfished_millions").select("estimate", "sd").row(0)
    # Four tenths of an error away, a parabola has risen by 0.08.
    total = surface.profile(setup, 1, sd / estimate / 10)["profile"].filter(source="total")
    assert total["rise"].to_list() == pytest.approx([0.08, 0, 0.08], abs=0.005)


def test_a_peel_leaves_no_trace_of_the_later_data(exact):
    setup, _ = exact
    spoilt = setup.data.indices.with_columns(pl.col("value") * pl.when(pl.col("year") == 2030).then(5).otherwise(1))
    changed = replace(setup, data=replace(setup.data, indices=spoilt))
    assert retrospective.peel(changed, 1)["retrospective"].equals(retrospective.peel(setup, 1)["retrospective"])
    assert retrospective.hindcast(changed, 1)["hindcast"]["predicted"].equals(
        retrospective.hindcast(setup, 1)["hindcast"]["predicted"]
    )


@pytest.fixture(scope="module")
def sampled():
    """Lengths drawn 40 at a time, and given as samples of 200."""
    data, random = simulate(**ONE_SEX).data, np.random.default_rng(1)
    samples = [
        rows.with_columns(frequency=random.multinomial(40, rows["frequency"] / rows["frequency"].sum()).astype(float))
        for rows in data.lengths.partition_by("source", "year")
    ]
    return fitted(replace(data, lengths=pl.concat(samples)), settings_for(**ONE_SEX))[0]


def test_under_mcallister_and_ianellis_weights_the_sample_size_is_the_effective_one(sampled):
    fits = fitted(reweighting.reweighted(sampled, "mcallister_ianelli")[0].data, settings_for(**ONE_SEX))[1][
        "length_fits"
    ]
    observed, expected = pl.col("observed"), pl.col("predicted")
    scatter = pl.first("sample_size") * ((observed - expected) ** 2).sum() / (expected * (1 - expected)).sum()
    by_year = fits.group_by("source", "year").agg(ratio=scatter)
    assert by_year.group_by("source").agg(pl.mean("ratio"))["ratio"].to_list() == pytest.approx([1, 1], abs=0.02)


def test_under_francis_weights_the_mean_lengths_scatter_as_expected(sampled):
    fits = fitted(reweighting.reweighted(sampled, "francis")[0].data, settings_for(**ONE_SEX))[1]["length_fits"]
    length, expected = pl.col("length_mm"), pl.col("length_mm").dot("predicted")
    variance = ((length**2).dot("predicted") - expected**2) / pl.first("sample_size")
    scores = fits.group_by("source", "year").agg(z=(length.dot("observed") - expected) / variance.sqrt())
    assert scores.group_by("source").agg(pl.var("z"))["z"].to_list() == pytest.approx([1, 1], abs=0.02)


def test_a_bound_that_binds_is_lifted_in_a_variant():
    settings = settings_for(**ONE_SEX)
    settings["selectivity"]["fleet"]["combined"]["age_50"]["bounds"] = [3.6, 6]
    setup, tables = fitted(simulate(**ONE_SEX).data, settings)
    [variant] = convention_variants(setup, tables["parameters"])
    assert (variant.name, variant.model.selectivity["fleet"].combined.age_50.bounds) == ("parameter_bounds", None)


def bowl(bounds):
    """Half the squared distance of two logs from (1, 2)."""
    parameters = Parameters()
    logs = ca.log(parameters.positive(Label("x", "model.x"), Estimated(start=1), bounds, [1, 2]))
    return Objective(parameters, {"bowl": 0.5 * ca.sumsqr(logs - ca.DM([1, 2]))})


def test_the_warm_descent_stops_on_a_bound():
    skewed = np.array([[2.0, 1.9], [1.9, 2.0]])
    np.testing.assert_allclose(quasi_newton(bowl((0.1, np.exp(1.5))), np.zeros(2), skewed, 50), [1, 1.5], atol=1e-4)


def test_the_unbounded_density_is_a_truncated_normal():
    density, grid = Unbounded(bowl((1, np.exp(1.5)))), np.linspace(-15, 15, 2001)
    mass = np.exp([-density(np.array([0, free]))[0] for free in grid])
    mean = np.average([density.bounded(np.array([0, free]))[1] for free in grid], weights=mass)
    assert mean == pytest.approx(truncnorm(-2, -0.5, loc=2).mean(), abs=1e-4)


def test_with_informative_data_the_posterior_is_nearly_normal():
    settings = settings_for(**ONE_SEX)
    settings["recruitment"] |= {"deviation_sd": 0.0, "initial_deviation_sd": 0.0}
    setup, tables = fitted(simulate(**ONE_SEX).data, settings)
    found = sample_posterior(setup, DiagnosticSettings(chains=2, warmup=200, draws=600))
    np.testing.assert_allclose(found["posterior_cba"]["cba_t"], tables["cba"]["cba_t"], rtol=0.02)
    assert found["posterior_mixing"]["divergences"][0] == 0
    assert found["posterior_mixing"]["effective_size"][0] > 400
    # Without variation in recruits, ten years at F45 bring the stock close to 45 % of B0.
    assert found["posterior_outlook"].select("mean_depletion", "meets_target").row(0) == pytest.approx(
        (0.45, 1), abs=0.01
    )
