"""Catch options against the simulated truth, the projections and the CBA."""

import numpy as np
import polars as pl
import pytest
from helpers import CABALLA, NORTH, SARDINA_2014
from simulation import ADVICE, FULL_F, YEARS, model_of, settings_for, simulate

from assess.assessment.advice.catch_options import CatchOptionSettings
from assess.assessment.advice.projection import Projector
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.fitting.uncertainty import Estimates
from assess.assessment.kinds.interface import Analyses
from assess.assessment.kinds.registry import kind_of
from assess.assessment.long_term.simulation import Simulator

STOCK = {"sexes": ("combined",), "steepness": 0.7}
TRUTH = simulate(**STOCK)


@pytest.fixture(scope="module")
def tables():
    own = CatchOptionSettings(catches_t=[300, 1e6], fishing_mortalities=[0.2])
    analyses = Analyses(2031, FitSettings(starts=1), ADVICE, known_catches={"last_quota": 400}, catch_options=own)
    return kind_of(model_of(settings_for(**STOCK))).assess(TRUTH.data, analyses).tables


def option(tables, name):
    return tables["catch_options"].row(by_predicate=pl.col("option") == name, named=True)


def test_each_rows_f_takes_its_catch_and_leaves_its_spawners(tables):
    rows = tables["catch_options"].filter("is_attainable").to_dicts()
    assert len(rows) == 10
    for row in rows:
        assert TRUTH.catch_at(row["fishing_mortality"]) == pytest.approx(row["catch_t"], rel=1e-4, abs=1e-9)
        assert TRUTH.spawners_a_year_after(row["fishing_mortality"]) == pytest.approx(
            row["next_spawning_biomass_t"], rel=1e-4
        )
    assert option(tables, "current_f")["fishing_mortality"] == pytest.approx(FULL_F[-1], rel=1e-4)
    assert option(tables, "f_0.2")["fishing_mortality"] == 0.2
    assert option(tables, "catch_300")["quota_change"] == -0.25


@pytest.mark.parametrize(
    ("name", "strategy"), [("risk_50", "F45"), ("no_fishing", "no_fishing"), ("current_f", "current_f")]
)
def test_rows_are_their_projections(tables, name, strategy):
    advised, after = (
        tables["projections"]
        .filter(pl.col("year").is_in([2031, 2032]), strategy=strategy, recruitment="mean")
        .to_dicts()
    )
    row = option(tables, name)
    assert (row["catch_t"], row["next_biomass_ratio"]) == pytest.approx((advised["catch_t"], after["biomass_ratio"]))


def test_a_cbas_row_has_its_own_risk_and_risks_rise_with_the_catch(tables):
    assert option(tables, "risk_10")["probability_above_f_msy"] == 0.1
    chances = tables["catch_options"].filter("is_attainable").select("^probability.*$")
    assert chances.width == 3
    assert all(column.is_sorted() for column in chances)


def test_a_catch_that_the_stock_cannot_give(tables):
    row = option(tables, "catch_1000000")
    assert (row["is_attainable"], row["fishing_mortality"], row["next_spawning_biomass_t"]) == (False, None, None)


def test_recent_recruitment_is_that_of_the_last_year_classes():
    truth = simulate(sexes=("combined",), recruitment=np.where(YEARS >= 2025, 0.5, 1.0))
    kind = kind_of(model_of(settings_for(sexes=("combined",))))
    found = kind.assess(truth.data, Analyses(2031, FitSettings(starts=1), ADVICE)).tables
    recent = found["recruitment_levels"].row(by_predicate=pl.col("recruitment") == "recent", named=True)
    assert recent["recruits_millions"] == pytest.approx(50, rel=0.1)


@pytest.mark.parametrize("refishes", [False, True])
@pytest.mark.parametrize("structure", [{}, STOCK])
def test_the_risk_analysis_advances_the_stock_as_the_projector_does(structure, refishes):
    built = kind_of(model_of(settings_for(**structure))).build(simulate(**structure).data)
    estimates, projector = (
        Estimates.exact(built.parameters.vector, built.parameters.start),
        Projector(built.population, refishes),
    )
    arrays = Simulator.of(built.population, estimates).project(
        np.array([0.3]), np.ones(1), np.ones((4, 1)), None, refishes
    )
    symbols = estimates.values(vars(projector.project(0.3, 1.0, 4)))
    for simulated, projected in zip(arrays, (symbols["catch"], symbols["spawning_biomass"]), strict=True):
        np.testing.assert_allclose(
            simulated.ravel(), projected.ravel()[projector.advised :][: simulated.size], rtol=1e-9
        )


def test_sardinas_printed_median_is_its_f60_projection(folder, no_figures):
    folder.write("stocks/sardina_austral/editions/2014.toml", "catch_options.catches_t = [19917, 900000]")
    folder.write_up(*SARDINA_2014, "--no-diagnostics")
    row = folder.table(SARDINA_2014, "catch_options").filter(option="catch_19917")
    after = folder.table(SARDINA_2014, "projections").filter(strategy="F60", recruitment="mean", year=2015)
    assert row["fishing_mortality"].item() == pytest.approx(0.34, abs=1e-4)
    assert row["next_spawning_biomass_t"].item() == pytest.approx(after["spawning_biomass_t"].item(), abs=1)
    opening = folder.opening(SARDINA_2014)
    assert "El stock no puede dar esa captura" in opening
    assert "un 36 % menos que la cuota de 2013 (22.000 t; 7.960 t menos)" in opening  # 14,040 t
    assert "El reclutamiento de 2013 fue el más bajo de la serie" in opening
    assert "Con uno bajo, estaría sobreexplotado en 2015–2017" in folder.text(SARDINA_2014)


def test_estimates_from_print_get_the_rows_that_their_tables_support(folder, no_figures):
    folder.write_up(*NORTH)
    rows = folder.table(NORTH, "catch_options")
    assert rows.drop_nulls("next_spawning_biomass_t").select("catch_t", "next_spawning_biomass_t").rows() == [
        (794, 1009)
    ]
    assert rows["probability_above_f_msy"].to_list() == [0, 0.1, 0.2, 0.3, 0.4, 0.5, 1]
    assert rows.filter(option="last_catch")["catch_t"].item() == 2164
    assert all(words in folder.opening(NORTH) for words in ("Se espera en 2018 Sobreexplotación", "queda agotado"))


def test_the_production_model_has_its_long_term_risk(folder):
    folder.run("fit", *CABALLA)
    rows = folder.table(CABALLA, "catch_options")
    assert rows.filter(option="limit_30")["long_term_risk"].item() == 0.1
    assert rows.filter(option="decision")["catch_t"].item() == 12_000
    assert rows["long_term_risk"].is_sorted()
