"""Yields and risk, against hand calculations and the simulated stocks' own equations."""

import math

import numpy as np
import polars as pl
import production_truth as truth
import pytest
from helpers import SIMULATED
from scipy.integrate import quad
from simulation import simulate

from assess.assessment.production.beverton_holt import yield_per_recruit
from assess.assessment.production.settings import Growth

EXACT = "virgin_biomass_t = 50000, steepness = 0.7, deviation_sd = 0"


def test_beverton_and_holts_formula_is_the_integral_of_the_catch():
    # Weight is the cube of length over 1e5, so it ends at 1,250 g.
    growth = Growth(
        asymptotic_length_mm=500,
        growth_rate=0.2,
        age_at_zero_length=-1,
        recruit_length_mm=150,
        first_capture_length_mm=300,
        mean_length_mm=[100, 200],
        mean_weight_g=[10, 80],
    )
    recruited, caught = (-1 - math.log(1 - length / 500) / 0.2 for length in (150, 300))

    def rate(age):
        alive = math.exp(-0.3 * (age - recruited) - 0.4 * (age - caught))
        return 0.4 * alive * 1250 * (1 - math.exp(-0.2 * (age + 1))) ** 3

    assert float(yield_per_recruit(growth, 0.3, 0.4)) == pytest.approx(quad(rate, caught, np.inf)[0], rel=1e-8)


def run_with(folder, risk):
    catch, _, seen = truth.simulate()
    truth.set_up(folder, EXACT, catch, seen[-5:])
    folder.write("stocks/simulada/editions/2026.toml", f"assumptions.steepness = []\n[risk]\n{risk}")
    folder.run("fit", *truth.EDITION)
    return lambda name: folder.table(truth.EDITION, name)


def test_without_noise_a_projection_ends_at_the_equilibrium(folder):
    table = run_with(folder, "years = 200\nreplicates = 20\nbiomass_cv = 0\nrecruitment_sd = 0")
    ends = table("risk_curves").filter(recruitment="stock_recruit", limit=0.3)
    assert ends["final_depletion"][0] == pytest.approx(1)

    total = truth.M + 0.2 * truth.SELECTIVITY
    fished, virgin = (np.exp(-np.cumsum([0, *z[:-1]])) for z in (total, np.full(truth.AGES, truth.M)))
    fished[-1] /= 1 - np.exp(-total[-1])
    virgin[-1] /= 1 - np.exp(-truth.M)
    mature = truth.WEIGHT * truth.MATURITY
    spr = (fished * np.exp(-total / 2)) @ mature / (virgin * np.exp(-truth.M / 2) @ mature)
    recruits = 50_000 / (virgin @ truth.WEIGHT) * (2.8 * spr - 0.3) / (2.5 * spr)
    catch = recruits * (fished * 0.2 * truth.SELECTIVITY / total * (1 - np.exp(-total))) @ truth.WEIGHT
    assert ends.filter(fishing_mortality=0.2)["final_catch_t"].item() == pytest.approx(catch, rel=1e-6)
    curve = table("yield_curves").filter(method="equilibrium", fishing_mortality=0.2)
    assert curve["yield_t"].item() == pytest.approx(catch, rel=1e-9)


def test_the_cbas_f_has_the_risk_that_was_asked_for(folder):
    settings = "replicates = 4000\nbiomass_cv = 0.4\nrecruitment_sd = 0.5\n"
    safe = run_with(folder, settings)("risk_cba").filter(recruitment="stock_recruit", limit=0.3)
    # With other random numbers, and that F on the grid. Three standard errors of the difference are 0.02.
    again = run_with(folder, settings + f"seed = 2\nhighest_f = {2 * safe['fishing_mortality'].item()}")
    middle = again("risk_curves").filter(recruitment="stock_recruit", limit=0.3).row(8, named=True)
    assert middle["risk"] == pytest.approx(0.1, abs=0.02)
    assert middle["first_catch_t"] == pytest.approx(safe["cba_t"].item(), rel=0.03)


def test_a_two_sex_stock_has_them_too(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    edition = folder.path / "stocks/langostino_uan/editions/2031.toml"
    edition.write_text(edition.read_text() + "\n[risk]\nbiomass_cv = 0\nrecruitment_sd = 0\nhighest_f = 1.6\n")
    folder.write_up(*SIMULATED, "--no-diagnostics")
    curve = folder.table(SIMULATED, "risk_curves").filter(pl.col("fishing_mortality") == 0.4, limit=0.3)
    first = curve.filter(recruitment="deterministic")["first_catch_t"].item()
    assert first == pytest.approx(simulate().catch_at(0.4), rel=0.01)
    assert "Rendimiento y riesgo a largo plazo" in folder.text(SIMULATED)
