"""`assess eggs` on surveys that are known only by their parameters."""

import math

import polars as pl
import pytest
from helpers import words_of
from lxml import html

from assess.assessment.eggs.simulate import simulate_survey

STOCK = ("--stock", "pez")
HEADER = "year,Zona,P0,CV,AD,W,CV,F,CV,S,CV,R,B\n"
# 400 x 3,000 x 20 / (0.5 x 0.2 x 10,000) = 24,000 t, and the south has a quarter of that.
CENTRE = "2024,Centro,400,0.15,3000,20,0.04,10000,0.1,0.2,0.1,0.5,\n"
SOUTH = CENTRE.replace("Centro,400", "Sur,100")
CV = math.sqrt(0.15**2 + 0.04**2 + 0.1**2 + 0.1**2)


@pytest.fixture
def folder(folder):
    folder.write("stocks/pez/stock.toml", '[stock]\nname = "Anchoveta"\n')
    return folder


def worked_out(folder, *tables, stock=STOCK):
    """What is printed, the stored series, and the report's text."""
    for place, table in enumerate(tables):
        folder.ingest(f"{place}.csv", table, *stock)
    said = folder.run("eggs", *stock, "--format", "html", "--no-maps", "--replicates", 0)
    series = folder.query("SELECT year, value, cv FROM abundance_indices WHERE series = 'eggs' AND value > 0")
    page = html.fromstring((folder.path / f"informes/{stock[1]}_eggs/informe.html").read_text("utf-8"))
    text = words_of(page)
    assert "None" not in text
    return said, {year: tuple(rest) for year, *rest in series.rows()}, text


def test_strata_and_years_add_up_across_files_and_the_run_reproduces(folder):
    said, series, text = worked_out(folder, HEADER + CENTRE + CENTRE.replace("2024", "2023"), HEADER + SOUTH)
    assert series[2023] == pytest.approx((24000, CV))
    assert series[2024] == pytest.approx((30000, CV * math.hypot(24, 6) / 30))
    assert "LOADED PARAMETERS" in said
    assert "2023, sur: other surveys have this stratum" in said
    assert "2023 y 2024 descansan en parámetros aportados" in text
    assert "agrees" in folder.run("reproduce", folder.path / "informes/pez_eggs")


def test_the_error_of_shared_adults_does_not_average_out(folder):
    eggs = "year,Zona,P0,CV,AD\n2024,Centro,400,0.15,3000\n2024,Sur,100,0.15,3000\n"
    _, series, _ = worked_out(folder, eggs, "year,W,CV,F,CV,S,CV,R\n2024,20,0.04,10000,0.1,0.2,0.1,0.5\n")
    assert series[2024] == pytest.approx((30000, math.hypot(0.15 * 24 / 30, 0.15 * 6 / 30, 0.04, 0.1, 0.1)))


@pytest.mark.parametrize(
    ("row", "words", "stored"),
    [
        (CENTRE.replace(",\n", ",24300\n"), "agrees with its parameters", (24000, CV)),
        (CENTRE.replace(",\n", ",30000\n"), "is over 5 % from", (24000, CV)),
        (CENTRE.replace(",\n", ",480000\n"), "Check the units", None),
        (CENTRE.replace("10000", ""), "lack batch_fecundity", None),
        (CENTRE.replace("10000", "").replace(",\n", ",25000\n"), "REPORTED", (25000, None)),
        (CENTRE.replace("0.15", ""), "has no CV", (24000, None)),
        (CENTRE + "2024,Sur,0,,,,,,,,,,\n", "LOADED", (24000, CV)),
    ],
)
def test_a_given_biomass_and_a_missing_parameter(folder, row, words, stored):
    said, series, _ = worked_out(folder, HEADER + row)
    assert words in said
    assert series.get(2024) == (stored and pytest.approx(stored))


def test_one_of_a_stocks_two_strata_is_no_total_until_the_other_is_removed(folder):
    stock = ("--stock", "anchoveta_centro_sur")
    said, series, _ = worked_out(folder, HEADER + CENTRE + (CENTRE + SOUTH).replace("2024", "2004"), stock=stock)
    assert "24,000" in said
    assert 'set it to "none" in eggs.strata' in said
    assert (sorted(series), series[2004][0]) == ([2002, 2004, 2005], pytest.approx(30000))
    folder.write("stocks/anchoveta_centro_sur/stock.toml", '[eggs]\nstrata.sur = "none"\n')
    assert worked_out(folder, stock=stock)[1][2024] == pytest.approx((24000, CV))


def test_stations_come_first_once_they_give_a_total(folder):
    stock, survey = ("--stock", "anchoveta_centro_sur"), simulate_survey(3)
    stations, *adults = (
        survey.datasets[name].drop("survey").with_columns(year=pl.lit(2024)).write_csv()
        for name in ("egg_stations", "adult_hauls", "females")
    )
    said, series, _ = worked_out(folder, HEADER + CENTRE + SOUTH, stations, stock=stock)
    assert "its loaded parameters are used instead" in said
    assert series[2024][0] == pytest.approx(30000)
    said, series, _ = worked_out(folder, *adults, stock=stock)
    assert "parameters are not used. They give 30,000 t." in said
    assert series[2024][0] == pytest.approx(survey.spawning_biomass_t, rel=0.5)
