"""A stock whose animals all weigh 10 g, are mature and are fully selected, so that its equilibria have closed forms."""

import math
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from simulation import assess_stock

from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.inputs.model_settings import ModelSettings
from assess.assessment.inputs.observations import Observations
from assess.assessment.mse.assessor import Assessor
from assess.assessment.mse.design import Assessed, Design, condition
from assess.assessment.mse.loop import Laboratory
from assess.assessment.mse.settings import MseSettings

M, R0, WEIGHT, PAST_F = 0.8, 1000.0, 10.0, 0.9
YEARS = list(range(2001, 2013))
# Spawning at mid-year, a recruit gives WEIGHT / (2 sinh(Z / 2)).
B0 = R0 * WEIGHT / (2 * math.sinh(M / 2))
F_MSY = 2 * math.asinh(math.sinh(M / 2) / 0.6) - M
QUIET = {"recruitment_sd": 0.0, "parameter_uncertainty": False, "observation_error": False}
PROCEDURES = {
    "closed": {"kind": "no_fishing"},
    "perfect": {"kind": "perfect_knowledge"},
    "once": {"initial": "constant"},
    "twice": {"initial": "constant", "revised": "constant"},
}


def equilibrium_catch(fishing, recruits=R0):
    return recruits * WEIGHT * fishing / (fishing + M)


def model(steepness=1.0, **recruitment):
    life = {"asymptotic_length_mm": 200, "growth_rate": 0.5, "first_age_length_mm": 100, "length_sd_mm": 20}
    return ModelSettings.model_validate(
        {
            "ages": 4,
            "spawning_timing": 0.5,
            "life_history": {"combined": life | {"natural_mortality": M}},
            "recruitment": {"unfished_millions": {"start": 800}, "steepness": steepness} | recruitment,
            "selectivity": {"fleet": {"form": "flat"}},
            "indices": {"survey": {"selectivity": "fleet", "timing": 0.0, "catchability": 1.0}},
        }
    )


def assessed(**recruitment):
    """Twelve exact years at equilibrium under PAST_F."""
    biomass, bins = R0 * WEIGHT / (1 - math.exp(-PAST_F - M)), np.arange(50.0, 260, 10)
    lengths = {"source": str, "sex": str, "year": int} | dict.fromkeys(("length_mm", "frequency", "sample_size"), float)
    data = Observations(
        landings=pl.DataFrame({"year": YEARS, "tonnes": equilibrium_catch(PAST_F), "cv": 0.02}),
        indices=pl.DataFrame({"series": "survey", "year": YEARS, "value": biomass, "cv": 0.1}),
        sex_ratios=pl.DataFrame(schema={"year": int, "female_share": float, "cv": float}),
        lengths=pl.DataFrame(schema=lengths),
        biology=pl.DataFrame({"sex": "combined", "length_mm": bins, "weight_g": WEIGHT, "maturity": 1.0}),
    )
    zones = {"depleted_below": 0.5, "overexploited_below": 0.9, "underexploited_above": 1.25}
    advice = AdviceSettings.model_validate({"msy_spr": 0.6, "msy_depletion": 0.55, "zones": zones})
    return Assessed(data, model(**recruitment), advice, FitSettings(starts=1))


def simulate(procedures, operating, truth=None, edition=None, simulation=1, rules=None, **more):
    edition = edition or assessed()
    rules = {"constant": {"kind": "ramp", "points": [[1, 1]]}} | (rules or {})
    settings = MseSettings.model_validate(
        {
            "simulations": 2,
            "years": 30,
            "operating_models": {"true": {"label": ""} | operating},
            "rules": {name: {"label": ""} | rule for name, rule in rules.items()},
            "procedures": {name: {"label": ""} | one for name, one in procedures.items()},
            "metrics": {"catch": {"label": "", "kind": "mean"}},
        }
        | more
        | {"cycle": {"arrivals": {"survey": 0.0}} | more.get("cycle", {})}
    )
    conditioned, points, _ = condition("true", truth or edition.model, settings, edition)
    return Laboratory(Design.of("", settings, edition)).simulate(conditioned, simulation, points[simulation - 1])


def last_year(years, procedure):
    return years.filter(procedure=procedure).row(-1, named=True)


@pytest.fixture(scope="module")
def quiet():
    return simulate(PROCEDURES, QUIET)


def test_without_fishing_the_stock_goes_to_b0(quiet):
    end = last_year(quiet, "closed")
    assert (end["spawning_biomass_t"], end["biomass_ratio"], end["catch_t"]) == pytest.approx((B0, 1 / 0.55, 0))


@pytest.mark.parametrize("procedure", ["perfect", "once", "twice"])
def test_without_noise_the_stock_goes_to_the_equilibrium_at_f_msy(quiet, procedure):
    end = last_year(quiet, procedure)
    assert (end["spawning_biomass_t"], end["cba_t"], end["fishing_ratio"]) == pytest.approx(
        (0.6 * B0, equilibrium_catch(F_MSY), 1), rel=1e-5
    )


def test_each_milestone_with_a_ramp_is_one_fit(quiet):
    fits = dict(quiet.group_by("procedure").agg(pl.sum("fits")).rows())
    assert fits == {"closed": 0, "perfect": 0, "once": 30, "twice": 60}
    assert quiet["failed_fits"].sum() == 0


def test_with_a_stock_recruit_curve_the_equilibrium_has_fewer_recruits():
    truth = model(0.6, unfished_millions=R0)
    years = simulate({name: PROCEDURES[name] for name in ("closed", "perfect")}, QUIET, truth, years=80)
    recruits = R0 * (4 * 0.6 * 0.6 - 0.4) / ((5 * 0.6 - 1) * 0.6)
    end = last_year(years, "perfect")
    assert last_year(years, "closed")["spawning_biomass_t"] == pytest.approx(B0)
    assert end["spawning_biomass_t"] == pytest.approx(0.6 * B0 * recruits / R0)
    assert end["cba_t"] == pytest.approx(equilibrium_catch(F_MSY, recruits))


def test_a_ramp_settles_where_its_line_meets_the_stocks_own():
    # Half of F_MSY leaves this much; the ramp is drawn through that point.
    ratio = math.sinh(M / 2) / math.sinh((M + F_MSY / 2) / 2) / 0.55
    ramp = {"half": {"kind": "ramp", "points": [[0, 0], [2 * ratio, 1]]}}
    end = last_year(simulate({"ramp": {"initial": "half"}}, QUIET, rules=ramp), "ramp")
    assert (end["biomass_ratio"], end["fishing_ratio"]) == pytest.approx((ratio, 0.5), rel=1e-4)


def fixed_catch(tonnes):
    return {"fixed": {"kind": "survey_level", "series": "survey", "intercept": tonnes, "slope": 0.0}}


def test_unreported_catch_comes_on_top_of_the_cba_except_under_a_moratorium():
    truth = model(unfished_millions=R0)
    procedures = {"fixed": {"initial": "fixed"}} | {name: PROCEDURES[name] for name in ("closed", "perfect")}
    years = simulate(procedures, QUIET | {"unreported_t": 500.0}, truth, rules=fixed_catch(1500.0))
    # 2,000 t are a fifth of what the recruits weigh, so F / Z is a fifth.
    assert last_year(years, "fixed")["fishing_ratio"] == pytest.approx(M / 4 / F_MSY)
    assert last_year(years, "closed")["spawning_biomass_t"] == pytest.approx(B0)
    assert last_year(years, "perfect")["cba_t"] == pytest.approx(equilibrium_catch(F_MSY) - 500)


def test_a_catch_that_cannot_be_taken_stops_at_the_highest_f():
    end = last_year(simulate({"greedy": {"initial": "fixed"}}, QUIET, rules=fixed_catch(50_000.0)), "greedy")
    most = equilibrium_catch(3.0)
    assert (end["catch_t"], end["shortfall_t"]) == pytest.approx((most, 50_000 - most))


def test_a_failed_fit_is_counted_and_leaves_the_cba_as_it_stood(monkeypatch):
    monkeypatch.setattr(Assessor, "fit", lambda *_: None)
    years = simulate({"twice": PROCEDURES["twice"]}, QUIET, years=3).tail(3)
    assert years["failed_fits"].to_list() == [2, 2, 2]
    assert years["cba_t"].to_list() == pytest.approx([equilibrium_catch(PAST_F)] * 3)


def test_a_closure_is_assessed_and_lifted():
    # The stock starts at 0.78 of its target, where this rule closes the fishery.
    closing = {"closing": {"kind": "ramp", "points": [[0.8, 0], [0.8, 1]]}}
    years = simulate({"rule": {"initial": "closing"}}, QUIET, rules=closing)
    assert years["cba_t"][1] == 0
    assert years["cba_t"][-1] == pytest.approx(equilibrium_catch(F_MSY), rel=1e-3)


def test_a_revision_cannot_undo_what_is_already_caught():
    procedure = {"initial": "fixed", "revised": "closing"}
    rules = fixed_catch(2000.0) | {"closing": {"kind": "ramp", "points": [[1, 0]]}}
    years = simulate({"regret": procedure}, QUIET, rules=rules, years=2, cycle={"revised_timing": 0.4})
    assert years["catch_t"].to_list()[1:] == pytest.approx([800, 800])


def test_perfect_knowledge_is_exactly_on_its_target(quiet):
    assert set(quiet.filter(procedure="perfect")["fishing_ratio"][1:]) == {1.0}


def test_with_a_curve_the_recent_recruits_replace_its_own():
    years = simulate({"once": PROCEDURES["once"]}, QUIET, edition=assessed(steepness=0.7), years=40)
    assert last_year(years, "once")["fishing_ratio"] == pytest.approx(1, abs=1e-3)


def test_procedures_meet_the_same_chance_whatever_else_is_run():
    alone = simulate({"twice": PROCEDURES["twice"]}, {}, years=6)
    among = simulate(PROCEDURES | {"twin": PROCEDURES["twice"]}, {}, years=6)
    for name in ("twice", "twin"):
        assert among.filter(procedure=name).drop("procedure").equals(alone.drop("procedure"))
    other = simulate({"twice": PROCEDURES["twice"]}, {}, years=6, simulation=2)
    assert not set(other["spawning_biomass_t"]) & set(alone["spawning_biomass_t"])


@pytest.mark.parametrize("memory", [0.0, 0.7])
def test_recruits_vary_as_asked(memory):
    operating = QUIET | {"recruitment_sd": 0.4, "recruitment_autocorrelation": memory}
    runs = [simulate({"closed": PROCEDURES["closed"]}, operating, years=100, simulation=one) for one in (1, 2)]
    numbers = np.array([one["spawning_biomass_t"][1:] for one in runs]) / WEIGHT / math.exp(-M / 2)
    deviations = np.log((numbers[:, 1:] - numbers[:, :-1] * math.exp(-M)) / R0)
    assert deviations.std() == pytest.approx(0.4, abs=0.08)
    assert np.corrcoef(deviations[:, 1:].ravel(), deviations[:, :-1].ravel())[0, 1] == pytest.approx(memory, abs=0.17)


@pytest.mark.parametrize("risk", [0.5, 0.2])
def test_the_loop_advises_what_a_report_would_from_the_same_data(monkeypatch, risk):
    seen, advise = [], Assessor.advise
    monkeypatch.setattr(Assessor, "advise", lambda self, *given: seen.append(given[0].copy()) or advise(self, *given))
    edition = assessed()
    years = simulate({"twice": PROCEDURES["twice"]}, {}, years=3, cycle={"risk": risk, "recruitment_years": 0})
    for record, column in ((seen[-2], "initial_cba_t"), (seen[-1], "cba_t")):
        landings, surveys = record.observed("landings"), record.observed("survey")
        span = range(2001, 2001 + len(landings))
        data = replace(
            edition.data,
            landings=pl.DataFrame({"year": span, "tonnes": landings, "cv": 0.02}),
            indices=pl.DataFrame({"series": "survey", "year": span, "value": surveys, "cv": 0.1}),
        )
        report = assess_stock(data, edition.model, edition.advice, edition.fitting, 2015).tables["cba"]
        assert years[column][-1] == pytest.approx(report.filter(risk=risk)["cba_t"].item(), rel=1e-5)
