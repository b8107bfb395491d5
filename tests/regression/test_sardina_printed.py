"""Sardina austral against IFOP (2013) and IFOP (2025). All that these need is bundled.

The CSV in sardina_austral/ are transcribed from the reports. This mapping is independent of `assess verify`'s.
"""

import math
import re
from pathlib import Path

import polars as pl
import pytest
from helpers import SARDINA_2014, SARDINA_2025, SARDINA_2025_INITIAL, Folder


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("sardina"))
    for edition in (SARDINA_2014, SARDINA_2025, SARDINA_2025_INITIAL):
        folder.run("report", *edition, "--format", "pdf" if edition == SARDINA_2025 else "html")
    return folder


@pytest.fixture
def check(num_regression):
    def against_print(number, index, ours, **tolerances):
        expected = Path(__file__).with_name("sardina_austral") / f"tabla_{number}.csv"
        assert expected.exists()  # or pytest-regressions would write our own output there
        columns = {name: column.to_numpy() for name, column in ours.items()}
        num_regression.check(columns, fullpath=expected, data_index=index.to_list(), **tolerances)

    return against_print


def test_2014_finds_both_optima_and_advises_from_the_best(reported, check):
    assert reported.table(SARDINA_2014, "optima")["objective"].to_list() == pytest.approx([747.174, 748.009], abs=5e-4)
    cba = reported.table(SARDINA_2014, "cba").filter(strategy="F60", scenario="base")
    check(12, cba["risk"], {"F60": cba["cba_t"]}, default_tolerance={"atol": 2, "rtol": 0})


def test_tabla_9_is_the_second_optimum(reported, check):
    second = reported.table(SARDINA_2014, "optima_trajectories").filter(optimum=2)
    columns = {"BT": "total_biomass_t", "BD": "mature_biomass_t", "R": "drawn_recruits_millions"}
    columns |= {"RPR": "depletion", "F": "fishing_mortality"}
    check(
        9,
        second["year"],
        {name: second[column] for name, column in columns.items()},
        default_tolerance={"atol": 0, "rtol": 1e-3},
        tolerances={name: {"atol": 0.005, "rtol": 0} for name in ("RPR", "F")},
    )


def test_tabla_8s_growth_and_catchability(reported):
    parameters = reported.table(SARDINA_2014, "parameters")
    assert parameters.height == 30
    for name, printed in (("growth_cv", [-1.531016]), ("catchability", [-8.517077, -0.178812])):
        found = [math.log(value) for value in parameters.filter(parameter=name)["estimate"]]
        assert found == pytest.approx(printed, abs=1e-5)


def test_the_2014_report_says_that_there_are_two_optima(reported):
    opening = reported.opening(SARDINA_2014)
    assert "14.040 t" in opening
    assert re.search(r"otro óptimo.*19\.917 t.*un 2,5 % más", opening)
    assert all(
        part in reported.text(SARDINA_2014)
        for part in ("matriz de transición", "Matriz de conocimiento", "Desembarque (t) Uso")
    )


def test_tabla_27_follows_from_its_two_inputs(reported, check):
    cba = reported.table(SARDINA_2025, "cba").filter(pl.col("risk").is_between(0.2, 0.4))
    base, net = (cba.filter(scenario=name) for name in ("base", "less_discards"))
    ours = {"Escenario 1": base["cba_t"], "Escenario 2": net["cba_t"]}
    check(27, base["risk"], ours, default_tolerance={"atol": 1, "rtol": 0})


def test_2025_is_labelled_and_gives_both_statuses(reported):
    assert reported.manifest(SARDINA_2025)["estimates"] == "published"
    pages = reported.pages(SARDINA_2025)
    assert all("Estimaciones publicadas" in page for page in pages)
    assert re.search(r"En 2024, el último año con información completa, el stock estaba sobreexplotado", pages[1])
    assert "En 2025, de forma preliminar, está en plena explotación" in pages[1]
    assert "un 18 % más que la cuota vigente (10.553 t" in pages[1]
    assert "Si se autoriza el remanente de 2024 981 11.510" in pages[1]
    assert "hasta 981 t: el 15 % de la cuota de 2024" in " ".join(pages)
    assert "estimó la BD de 2024 en 28.054 t; esta la estima en 25.560 t" in " ".join(pages)


def test_septembers_advice_is_the_quota_that_was_set(reported):
    assert reported.manifest(SARDINA_2025_INITIAL)["milestone"] == "initial"
    assert "10.553 t" in reported.opening(SARDINA_2025_INITIAL)
    cba = reported.table(SARDINA_2025_INITIAL, "cba").filter(risk=0.3, deduction="carry_over_20")
    assert dict(cba.select("recruitment", "cba_t").rows()) == pytest.approx(
        {"mean": 10077, "high": 10643, "low": 9977}, abs=1
    )


def test_verify_never_counts_an_input(folder):
    output = re.sub(" +", " ", folder.run("verify", "--stock", "sardina_austral"))
    for counts in ("all 81 81 0 0 0", "Tabla 27, inputs 2 0 0 0 2", "Tabla 18 96 0 0 0 96", "Tabla 27 33 23 10 0 0"):
        assert counts in output


def test_an_erratum_explains_only_the_difference_that_it_names(folder):
    folder.write("stocks/sardina_austral/editions/2025.toml", "advice.carry_over.previous_quota_t = 7000")
    result = folder.call("verify", *SARDINA_2025, "--milestone", "revised")
    assert result.exit_code == 1
    assert "Tabla 27, mean, carry_over_15, 0.1, cba_t: printed 10559" in result.stdout
