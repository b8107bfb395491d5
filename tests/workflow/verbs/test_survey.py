"""`assess survey`, from the hauls' file to an edition."""

import math

import polars as pl
import pytest
from helpers import SIMULATED, words_of
from lxml import html

from assess import api

STOCK = ("--stock", "pez")
# Densities in t/km2: 0, 2 and 4 in the shallows, and 10 and 14 in the deep. One haul swept nothing; one is elsewhere.
HAULS = """Año,Lance,Lat,Lon,Prof,Área barrida (km²),Jurel,Merluza común
2023,1,-33.1,-72,120,0.01,5,0
2023,2,-33.2,-72,150,0.02,0,40
2023,3,-33.3,-72,180,0.01,0,40
2023,4,-33.4,-72,220,0.01,0,100
2023,5,-33.5,-72,250,0.02,7,280
2023,6,-33.6,-72,250,0,0,0
2023,7,-40.0,-74,250,0.01,0,900
"""
UNITS_BELOW = """Año,Lance,Lat,Prof,AB,Merluza común
,,-,m,ha,(t)
2023,1,-33.1,120,1,0
2023,2,-33.2,150,2,0.04
2023,3,-33.3,180,1,0.04
2023,4,-33.4,220,1,0.1
2023,5,-33.5,250,2,0.28
"""
LONG = """year,haul,latitude,depth,swept_area_m2,species,catch_t
2023,1,-33.1,120,10000,Jurel,0.005
2023,2,-33.2,150,20000,Merluza común,0.04
2023,3,-33.3,180,10000,Merluza común,0.04
2023,4,-33.4,220,10000,Merluza común,0.1
2023,5,-33.5,250,20000,Merluza común,0.28
2023,5,-33.5,250,20000,Jurel,0.007
"""
AREAS = """strata.somero = { depths_m = [100, 200], area_km2 = 300 }
strata.hondo = { depths_m = [200, 300], area_km2 = 100 }
"""


def define(folder, settings=""):
    folder.write(
        "stocks/pez/stock.toml", f'[stock]\nname = "Merluza común"\n[survey]\nlatitudes = [-32, -36]\n{settings}'
    )


def index(folder):
    return api.survey("pez", folder=folder.path).tables["survey_index"].row(-1, named=True)


@pytest.mark.parametrize("flags", [(), STOCK])
@pytest.mark.parametrize(
    "table", [HAULS, UNITS_BELOW, LONG], ids=["species across", "units below", "only what was caught"]
)
def test_the_biomass_is_that_worked_out_by_hand(folder, table, flags):
    define(folder, AREAS)
    folder.ingest("lances.csv", table, *flags)
    found = index(folder)
    assert found["biomass_t"] == pytest.approx(300 * 2 + 100 * 12)
    assert found["cv"] == pytest.approx(math.sqrt(300**2 * 4 / 3 + 100**2 * 8 / 2) / 1800)
    assert folder.query("SELECT value, unit FROM surveys WHERE series = 'swept_area'").rows() == [(1800, "t")]


def test_without_areas_it_is_relative_and_says_so_and_reproduces(folder):
    define(folder)
    folder.ingest("lances.csv", HAULS)
    said = folder.run("survey", *STOCK, "--format", "html")
    assert "RELATIVE" in said
    assert "1 without a swept area; 1 outside the stock's latitudes" in said
    text = words_of(html.fromstring((folder.path / "informes/pez_survey/informe.html").read_text("utf-8")))
    assert "Es un índice relativo" in text
    assert "la densidad media fue de 6,00 t/km²" in text  # 3/5 of 2, and 2/5 of 12
    folder.run("export", folder.path / "informes/pez_survey", "--out", folder.path / "run.zip")
    assert "agrees" in folder.run("reproduce", folder.path / "run.zip")


def test_blanks_that_may_be_zeros_are_asked_about(folder):
    define(folder, AREAS)
    folder.ingest("lances.csv", HAULS.replace(",0\n", ",\n"))
    assert 'survey.blank_catches = "zero"' in folder.refusal("survey", *STOCK)
    define(folder, AREAS + 'blank_catches = "zero"')
    assert index(folder)["biomass_t"] == pytest.approx(1800)


def test_an_area_without_its_unit_is_refused_if_no_trawl_sweeps_it(folder):
    define(folder, AREAS)
    file = folder.write("lances.csv", LONG.replace("swept_area_m2", "AB"))
    assert "--set area_unit=m2" in folder.refusal("ingest", file)
    folder.run("ingest", file, "--set", "area_unit=m2")
    assert index(folder)["biomass_t"] == pytest.approx(1800)


def test_a_haul_in_several_rows_of_one_species_is_refused(folder):
    assert "Add up its catches" in folder.refusal("ingest", folder.write("a.csv", LONG + LONG.partition("\n")[2]))


def test_hauls_without_positions_need_the_limits_removed(folder):
    define(folder, AREAS)
    folder.ingest("lances.csv", LONG, "--columns", "latitude=")
    assert 'survey.latitudes = "none"' in folder.refusal("survey", *STOCK)
    path = folder.path / "stocks/pez/stock.toml"
    path.write_text(path.read_text("utf-8").replace("[-32, -36]", '"none"'), "utf-8")
    assert index(folder)["biomass_t"] == pytest.approx(1800)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (AREAS.replace("[200, 300]", "[140, 300]"), "overlap"),
        (AREAS.replace("[200, 300]", "[400, 500]"), "hondo has no usable haul"),
        (AREAS.replace(", area_km2 = 100", ""), "hondo has no area_km2"),
        ("depths_m = [500, 600]", "No haul can be used"),
        ('omit = ["otro"]', "survey.omit names otro"),
    ],
)
def test_settings_that_cannot_be_right_are_refused(folder, settings, message):
    define(folder, settings)
    folder.ingest("lances.csv", HAULS)
    assert message in folder.refusal("survey", *STOCK)


def test_an_edition_fits_the_series_with_its_own_cv_as_the_floor(folder, inputs):
    folder.run("ingest", inputs, *SIMULATED)
    rows = [f"{year},{haul},-28.{haul},150,0.01,{90 + 20 * haul}\n" for year in (2027, 2028, 2029) for haul in (0, 1)]
    folder.ingest("lances.csv", "Year,Lance,Lat,Prof,ABkm,Ycervjoh\n" + "".join(rows))
    folder.run("survey", *SIMULATED[:2], "--no-pdf")
    settings = '[model.indices.swept_area]\nselectivity = "survey"\ntiming = 0.5\ncatchability = { start = 0.01 }\n'
    folder.write("stocks/langostino_uan/stock.toml", f"[data.index_cv]\nswept_area = 0.3\n{settings}")
    folder.run("fit", *SIMULATED)
    fitted = folder.table(SIMULATED, "series_fits").filter(pl.col("observed") > 0, series="swept_area")
    assert fitted.select("year", "observed", "cv").rows() == [(year, 10, 0.3) for year in (2027, 2028, 2029)]
