"""The length-structured model, against hand calculations, SciPy's distributions and a simulated truth."""

import math

import casadi as ca
import numpy as np
import polars as pl
import pytest
from helpers import assert_gradient_matches_differences
from scipy.stats import gamma, norm
from simulation import ADVICE, assess_stock

from assess.assessment.fitting.settings import FitSettings
from assess.assessment.inputs.length_settings import LengthModelSettings
from assess.assessment.inputs.observations import Observations
from assess.assessment.kinds.registry import build_model
from assess.assessment.population import lengths

BINS = np.arange(50.0, 205, 10)
YEARS = np.arange(2020, 2031)
FULL_F = np.array([0.1, 0.15, 0.3, 0.5, 0.7, 0.6, 0.4, 0.2, 0.2, 0.3, 0.35])
INCREMENT = np.fmax((185 - BINS) * (1 - math.exp(-0.5)), 1e-6)
WEIGHT, MATURITY = 1e-5 * BINS**3, 1 / (1 + np.exp(-(BINS - 130) / 8))
M, R0 = 0.6, 2000.0
SPREAD = {"normal": ("growth_cv", 0.25), "gamma": ("growth_scale_mm", 3.0)}


def transition(form, spread):
    """From the bin in each column to the bin in each row."""
    matrix = np.zeros((len(BINS), len(BINS)))
    for start, mean in enumerate(INCREMENT):
        growth = norm(mean, spread * mean) if form == "normal" else gamma(mean / spread, scale=spread)
        below = growth.cdf(BINS[start:] - BINS[start] + 5)
        below[-1] = 1 if form == "normal" else below[-1]
        matrix[start:, start] = np.diff(below, prepend=0) / below[-1]
    return matrix


@pytest.mark.parametrize(
    ("form", "spread"), [("normal", 0.1), ("normal", 1), ("gamma", 1), ("gamma", 4), ("gamma", 50)]
)
def test_transitions_are_the_distributions_areas(form, spread):
    increment = lengths.mean_increment(BINS, ca.DM(185), ca.DM(0.5))
    ours = getattr(lengths, f"{form}_transition")(BINS, increment, ca.DM(spread))
    np.testing.assert_allclose(ours.full(), transition(form, spread), atol=1e-6)


def test_at_midpoints_all_below_the_asymptote_must_move_up():
    # From the first bin the two higher ones lie 0 and 1 sd from the mean. The second grows far less than a bin.
    ours = lengths.midpoint_transition(np.array([10.0, 20, 30]), ca.DM([10, 0.01, 1e-6]), ca.DM(1))
    nearer = 1 / (1 + math.exp(-0.5))
    np.testing.assert_allclose(ours.full(), [[0, 0, 0], [nearer, 0, 0], [1 - nearer, 1, 1]])


def test_equilibrium_by_hand():
    # Half survive, and half of those move up: n1 = 1 + n1 / 4, and n2 = n1 / 4 + n2 / 2.
    structure = lengths.Lengths(ca.DM([[0.5, 0], [0.5, 1]]), ca.DM([1, 0]))
    np.testing.assert_allclose(structure.survivorship(ca.DM([math.log(2)] * 2)).full().ravel(), [4 / 3, 2 / 3])


def simulate(form, fleet):
    """Plain loops that share no code with assess, and observations without error."""
    growth, entering = transition(form, SPREAD[form][1]), norm.pdf(BINS, 80, 12) / norm.pdf(BINS, 80, 12).sum()
    survey = 1 / (1 + 19 ** (-(BINS - 90) / 25))
    total = M + FULL_F[:, None] * fleet

    def forward(first, mortality):
        numbers = [first]
        for row in mortality:
            numbers.append(growth @ (numbers[-1] * np.exp(-row)) + R0 * entering)
        return np.array(numbers)

    first = forward(entering, [total[0]] * 200)[-1]
    numbers, unfished = forward(first, total), forward(first, [M] * len(YEARS))[:-1]
    sampled = {
        "fleet": numbers[:-1] * (1 - M / total) * (1 - np.exp(-total)),
        "survey": numbers[:-1] * np.exp(-0.3 * total) * survey,
    }
    grid = {"sex": "combined", "year": np.repeat(YEARS, len(BINS)), "length_mm": np.tile(BINS, len(YEARS))}
    data = Observations(
        landings=pl.DataFrame({"year": YEARS, "tonnes": sampled["fleet"] @ WEIGHT, "cv": 0.05}),
        indices=pl.DataFrame({"series": "survey", "year": YEARS, "value": 0.7 * sampled["survey"] @ WEIGHT, "cv": 0.1}),
        sex_ratios=pl.DataFrame(schema={"year": int, "female_share": float, "cv": float}),
        lengths=pl.concat(
            pl.DataFrame({"source": name, "frequency": rows.ravel(), "sample_size": 200.0, **grid})
            for name, rows in sampled.items()
        ),
        biology=pl.DataFrame({"sex": "combined", "length_mm": BINS, "weight_g": WEIGHT, "maturity": MATURITY}),
    )
    spawning = (numbers[:-1] * np.exp(-0.5 * total)) @ (WEIGHT * MATURITY)
    next_catch = (numbers[-1] * 0.4 * fleet / (M + 0.4 * fleet) * (1 - np.exp(-M - 0.4 * fleet))) @ WEIGHT
    return data, spawning, spawning / (unfished * math.exp(-0.5 * M) @ (WEIGHT * MATURITY)), next_catch


def settings(form, fleet, **changes):
    name, spread = SPREAD[form]
    life = {"asymptotic_length_mm": 185, "growth_rate": 0.5, "natural_mortality": M, name: {"start": 1.3 * spread}}
    life |= {"recruit_length_mm": {"start": 90}, "recruit_length_sd_mm": {"start": 15}}
    return {
        "kind": "length_structured",
        "growth": form,
        "spawning_timing": 0.5,
        "life_history": {"combined": life},
        "recruitment": {"unfished_millions": {"start": 4000}},
        "selectivity": {"fleet": fleet, "survey": LOGISTIC},
        "indices": {"survey": {"selectivity": "survey", "timing": 0.3, "catchability": {"start": 0.5}}},
    } | changes


LOGISTIC = {"form": "logistic", "combined": {"length_50_mm": {"start": 100}, "width_mm": {"start": 30}}}
DOME = {
    "form": "double_normal",
    "combined": {"mode_mm": {"start": 120}, "left_width_mm": {"start": 30}, "right_width_mm": {"start": 60}},
}
CASES = [
    ("normal", LOGISTIC, 1 / (1 + 19 ** (-(BINS - 115) / 20))),
    ("gamma", DOME, np.exp(-0.5 * ((BINS - 130) / np.where(BINS < 130, 20, 45)) ** 2)),
]


@pytest.mark.parametrize(("form", "fleet", "true_selectivity"), CASES)
def test_it_recovers_a_simulated_stock(form, fleet, true_selectivity):
    data, spawning, rpr, next_catch = simulate(form, true_selectivity)
    model = LengthModelSettings.model_validate(settings(form, fleet))
    advice = ADVICE.model_copy(update={"unfished_biomass": "dynamic", "fixed_mortalities": {"F45": 0.4}})
    tables = assess_stock(data, model, advice, FitSettings(starts=1), 2031).tables
    np.testing.assert_allclose(tables["trajectory"]["spawning_biomass_t"], spawning, rtol=1e-4)
    np.testing.assert_allclose(tables["status"]["depletion"], rpr, rtol=1e-4)
    assert tables["strategies"]["cba_mean_t"].item() == pytest.approx(next_catch, rel=1e-4)
    built = build_model(model, data)
    assert_gradient_matches_differences(built, np.random.default_rng(0).normal(built.parameters.start, 0.05))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"growth": "gamma"}, "does not use growth_cv"),
        ({"selectivity": {"fleet": {"form": "logistic", "combined": {"age_50": 1, "width": 1}}}}, "length_50_mm"),
    ],
)
def test_settings_of_another_form_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        LengthModelSettings.model_validate(settings("normal", LOGISTIC, **changes))
