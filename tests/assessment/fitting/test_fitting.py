"""The optimiser and its errors, on problems with known answers."""

import math

import casadi as ca
import numpy as np
import pytest
from helpers import assert_gradient_matches_differences
from simulation import model_of, settings_for, simulate

from assess.assessment.fitting.fit import fit_model
from assess.assessment.fitting.optimiser import distinct_optima
from assess.assessment.fitting.parameters import Label, Parameters
from assess.assessment.fitting.settings import Estimated, FitSettings, Prior
from assess.assessment.kinds.registry import build_model
from assess.errors import Refusal


def declare(parameters, name, **setting):
    return parameters.positive(Label(name, f"model.test.{name}"), Estimated(**{"start": 1, **setting}), (1e-6, 1e6))


def test_errors_of_a_product_of_two_lognormals():
    parameters = Parameters()
    a = declare(parameters, "a", prior=Prior(median=2, log_sd=0.3))
    b = declare(parameters, "b", prior=Prior(median=5, log_sd=0.4))
    fit = fit_model(parameters, {"priors": parameters.prior_penalty}, FitSettings(), a)
    product = fit.estimates.with_errors({"product": a * b})[0]["product"]
    assert (product.value.item(), product.sd.item()) == pytest.approx((10, 10 * 0.5))


def test_a_parameter_at_its_bound_adds_no_variance():
    parameters = Parameters()
    a = declare(parameters, "a", prior=Prior(median=2, log_sd=0.3))
    b = declare(parameters, "b", prior=Prior(median=5, log_sd=0.4), bounds=[0.5, 4])
    fit = fit_model(parameters, {"priors": parameters.prior_penalty}, FitSettings(), a)
    product = fit.estimates.with_errors({"product": a * b})[0]["product"]
    assert (product.value.item(), product.sd.item()) == pytest.approx((8, 8 * 0.3))


def test_several_starts_find_the_deeper_of_two_wells():
    parameters = Parameters()
    x = ca.log(declare(parameters, "a", start=math.exp(0.9)))
    fit = fit_model(parameters, {"wells": 10 * (x**2 - 1) ** 2 + x}, FitSettings(starts=12, jitter=2), ca.exp(x))
    assert fit.optimum.point.item() == pytest.approx(-1.012, abs=1e-3)
    assert [round(optimum.value) for optimum in distinct_optima(fit.optimum.starts)] == [-1, 1]


def test_advice_that_rests_on_a_flat_direction_is_refused():
    parameters = Parameters()
    a, b = declare(parameters, "a"), declare(parameters, "b")
    with pytest.raises(Refusal, match=r"do not determine a.*model\.test\.a"):
        fit_model(parameters, {"product": (ca.log(a * b**2) - 1) ** 2}, FitSettings(), a)


def test_a_saddle_is_refused():
    parameters = Parameters()
    a, b = declare(parameters, "a"), declare(parameters, "b")
    with pytest.raises(Refusal, match=r"saddle.*along b"):
        fit_model(parameters, {"saddle": ca.log(a) ** 2 - ca.log(b) ** 2}, FitSettings(starts=1), a)


def test_an_undefined_start_names_the_term_and_the_parameter():
    parameters = Parameters()
    a, b = declare(parameters, "a"), declare(parameters, "b")
    with pytest.raises(Refusal, match=r"cannot start: root is undefined.*model\.test\.b"):
        fit_model(parameters, {"fine": a, "root": ca.sqrt(b - 2)}, FitSettings(), a)


def test_gradients_agree_with_differences_with_every_option_on():
    settings = settings_for(steepness=0.8, change_in=2024)
    dome = {"mode_mm": {"start": 33}, "left_width_mm": {"start": 6}, "right_width_mm": {"start": 15}}
    settings["selectivity"]["survey"] = {"form": "double_normal", "male": dome, "female": dome}
    settings["life_history"]["male"] |= {"natural_mortality": {"start": 0.3}, "growth_rate": {"start": 0.2}}
    settings["recruitment"]["male_share"] = {"start": 0.4, "prior": {"median": 0.5, "log_sd": 0.2}}
    settings["conventions"] = {"equilibrium_plus_group": "survivors_only", "recruitment_deviations_sum_to_zero": True}
    model = build_model(model_of(settings), simulate().data)
    assert_gradient_matches_differences(model, np.random.default_rng(0).normal(model.parameters.start, 0.05))
