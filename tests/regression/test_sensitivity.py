"""Langostino north's scenarios and conventions. Expected values are from a separate implementation of the model."""

import re

import polars as pl
import pytest
from helpers import NORTH, SOUTH

from assess.reporting.language.spanish import number
from assess.workflow.catalogue.stock import BUNDLED_STOCKS
from assess.workflow.catalogue.stock_folders import Catalogue


@pytest.mark.parametrize(
    ("name", "depletion"),
    [
        ("c1", 0.436),
        ("c2", 0.461),
        ("c3", 0.418),
        ("c4", 0.398),
        ("fishing_mortality_cap", 0.185),
        ("equilibrium_plus_group", 0.381),
        ("recruitment_deviations_sum_to_zero", 0.396),
    ],
)
def test_each_variants_depletion(fitted, name, depletion):
    assert fitted.table(NORTH, "variants").filter(name=name)["depletion"].item() == pytest.approx(depletion, abs=1e-3)


def test_francis_weights_leave_the_depletion_as_ifop_printed(fitted):
    assert fitted.table(NORTH, "variants").filter(name="s3")["depletion"].item() == pytest.approx(0.41, abs=0.005)


def test_the_summary_says_that_the_cap_decides_the_status(fitted):
    summary = fitted.opening(NORTH)
    assert "Sin el tope que el modelo impone a F, el stock estaría agotado" in summary
    assert "de 0,41 a 0,19" in summary


def test_ifops_scenarios_are_beside_ours_and_never_lend_their_names(fitted):
    text = fitted.text(NORTH)
    scenarios = text.partition("Cada escenario cambia un supuesto")[2].partition(" Datos ")[0]
    assert not re.search(r"\bs[123]\b", scenarios)
    assert all(printed in scenarios for printed in ("0,25 (stock sobreexplotado)", "0,17 (stock agotado)"))
    assert "En E6 y E7 no se reproduce el resultado de IFOP (2017)" in scenarios
    assert "El estatus cambia en 2 de los 11 casos: con el escenario «Crecimiento y M de Acuña" in scenarios


def test_the_verdicts_count_failures_and_cover_every_column(fitted):
    text = fitted.text(NORTH)
    assert "cumple 11 de 19 pruebas y falla en 8" in text
    assert "El reclutamiento resultó un 175 % mayor" in text
    assert "La mortalidad por pesca resultó un 11 % menor" in text


def test_the_profiles_jump_is_left_out_of_its_verdict(fitted):
    share = fitted.table(NORTH, "profile_conflicts").filter(source="female_share")
    assert share["rise_at_estimate"].item() == pytest.approx(1.95 - 1.62, abs=0.01)
    assert "el perfil da un salto" in fitted.text(NORTH)


def test_the_missed_landings_and_the_filler_are_admitted(fitted):
    text = fitted.text(NORTH)
    assert "en 2000 extrae un 36 % menos que lo informado" in text
    assert "La proporción de hembras en la captura de 1985–1992 es un supuesto" in text


@pytest.mark.parametrize(("edition", "tonnes"), [(NORTH, (794, 221)), (SOUTH, (2400, 1352))])
def test_what_a_report_from_print_says_of_the_cap_is_what_a_fit_gives(fitted, edition, tonnes):
    cases = fitted.table(edition, "variants").filter(pl.col("name").is_in(["base", "fishing_mortality_cap"]))
    assert cases["cba_mean_t"].to_list() == pytest.approx(tonnes, abs=1)
    said = Catalogue(BUNDLED_STOCKS).bundled_stock(edition[1]).edition(2018, "initial").report.without_cap
    assert f"de {number(tonnes[0])} a {number(tonnes[1])}\N{NO-BREAK SPACE}t" in said
