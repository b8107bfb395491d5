"""`assess eggs` on simulated surveys, loaded as a user's files."""

import re

import numpy as np
import polars as pl
import pytest
from helpers import SIMULATED as EDITION
from pypdf import PdfReader
from simulation import simulate

from assess.assessment.eggs.settings import STAGE_COLUMNS
from assess.assessment.eggs.simulate import DAILY_Z, SPAWNING_FRACTION, simulate_survey

STOCK = ("--stock", "anchoveta_centro_sur")
QUICK = ("--no-pdf", "--no-maps", "--replicates", 0)
SURVEY = simulate_survey(3)
STATIONS = SURVEY.datasets["egg_stations"]
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI"]
TABLA_75 = {"latitude": "Lat", "longitude": "Long", "depth_m": "Depth", "time_gmt_h": "Time", "temperature_c": "Temp"}
TABLA_75 |= {"sampled_area_m2": "Efarea", "unstaged_eggs": "Dest", **dict(zip(STAGE_COLUMNS, ROMAN, strict=True))}


def load(folder, stock=STOCK, year=2000, survey=SURVEY, **changed):
    for name, rows in (survey.datasets | changed).items():
        if rows is not None:
            rows = rows.drop("survey", "year", strict=False).rename(
                TABLA_75 if name == "egg_stations" else {}, strict=False
            )
            folder.ingest(f"{name}.csv", rows.write_csv(), *stock, *("--set", f"year={year}") * (name != "incubation"))


def table(folder, name, stock="anchoveta_centro_sur"):
    return pl.read_csv(folder.path / f"informes/{stock}_eggs/tables/egg_{name}.csv", infer_schema_length=None)


def text_of(path):
    return re.sub(r"\s+", " ", " ".join(page.extract_text() for page in PdfReader(path).pages))


def test_a_whole_survey_gives_the_true_biomass_by_every_method(folder):
    load(folder)
    folder.run("eggs", *STOCK, "--replicates", 200)
    total = table(folder, "biomass").filter(year=2000, stratum="total").row(0, named=True)
    assert total["lower_t"] < SURVEY.spawning_biomass_t < total["upper_t"]
    assert total["bootstrap_cv"] == pytest.approx(total["cv"], rel=0.25)
    fits = table(folder, "fits")
    assert ((fits["z"] - DAILY_Z).abs() < 3 * fits["z_sd"]).all()
    assert fits.filter(fit="glm").group_by("stratum").agg(ratio=pl.max("p0") / pl.min("p0"))["ratio"].max() < 1.15
    by_strata = table(folder, "production").filter(year=2000)["total_billions"].sum()
    assert table(folder, "gam")["total_billions"].item() == pytest.approx(by_strata, rel=0.15)
    assert table(folder, "designs")["relative_rmse"].is_sorted(descending=True)
    text = text_of(folder.path / "informes/anchoveta_centro_sur_eggs/informe.pdf")
    assert "No se ajustaron las estaciones de 2002, 2004 y 2005" in text
    assert not re.search(r"\b(nan|inf|None|null)\b|\{\{|&\w+;|</", text)


@pytest.mark.parametrize(("hours", "side"), [(3, "after"), (-3, "before")])
def test_three_hours_of_error_in_the_clock_are_refused(folder, hours, side):
    load(folder, egg_stations=STATIONS.with_columns((pl.col("time_gmt_h") + hours) % 24))
    assert re.search(rf"spawned [23]\.\d h {side} the stated peak.*GMT", folder.refusal("eggs", *STOCK, *QUICK))


def test_local_times_give_the_same_as_gmt(folder):
    local = STATIONS.with_columns(hora_local=((pl.col("time_gmt_h") - 4) % 24).round(2)).drop("time_gmt_h")
    found = []
    for stations in (STATIONS, local):
        load(folder, egg_stations=stations)
        folder.run("eggs", *STOCK, *QUICK)
        found.append(table(folder, "biomass")["spawning_biomass_t"].to_list())
    assert found[0] == pytest.approx(found[1])


def test_a_stratum_without_eggs_is_zero(folder):
    emptied = (pl.col(*STAGE_COLUMNS, "unstaged_eggs") * (pl.col("stratum") == "norte")).name.keep()
    load(folder, egg_stations=STATIONS.with_columns(emptied))
    assert "2000, sur: no station has eggs" in folder.run("eggs", *STOCK, "--no-maps", "--replicates", 20)
    north, south, total = table(folder, "biomass").filter(year=2000)["spawning_biomass_t"]
    assert (south, total) == (0, north)


def test_a_stratum_without_adults_leaves_no_total_and_no_index(folder):
    load(folder, adult_hauls=SURVEY.datasets["adult_hauls"].filter(stratum="norte"))
    assert "2000, sur: it has fewer than two adult hauls" in folder.run("eggs", *STOCK, "--no-maps", "--replicates", 0)
    assert table(folder, "biomass").filter(year=2000)["spawning_biomass_t"].is_null().to_list() == [False, True, True]
    assert folder.query("FROM abundance_indices WHERE series = 'eggs'")["year"].to_list() == [2002, 2004, 2005]


def test_temperatures_outside_the_incubation(folder):
    richest = pl.col("stage_6") == pl.max("stage_6")
    warm = [
        STATIONS.with_columns(temperature_c=pl.when(richest).then(hot).otherwise("temperature_c")) for hot in (17, 21)
    ]
    load(folder, egg_stations=warm[0])
    assert "outside the incubation's temperatures" in folder.run("eggs", *STOCK, *QUICK)
    load(folder, egg_stations=warm[1])
    assert "has 21 °C, and the incubation only covers 10 to 16 °C" in folder.refusal("eggs", *STOCK, *QUICK)


def test_hauls_in_the_form_of_tabla_76_take_their_stratum_from_their_latitude(folder):
    load(folder, egg_stations=STATIONS.drop("stratum"), adult_hauls=None, females=None, incubation=None)
    rows = """Survey,Vessel,Gear,Haul,Day,Month,Year,Time,Long,Lat,Ntot,Nfem,Nhist,Nmatfem,Fexp,R,S,W
A,RV 1,cerco,1,3,9,2000,14.25,-73.5012,-36.0001,100,50,10,10,5000,0.4,0.1,10
A,RV 1,cerco,2,4,9,2000,2.50,-73.5012,-36.5001,100,50,30,30,9000,0.6,0.2,20
A,CV 2,cerco,1,5,9,2000,3.00,-73.9012,-38.5001,100,50,30,30,7000,0.5,0.1,18"""
    folder.ingest("adultos.csv", rows, *STOCK)
    assert "stations are in no stratum" in folder.run("eggs", *STOCK, *QUICK)
    found = table(folder, "adults").filter(year=2000)
    assert set(found["stratum"]) == {"centro"}
    assert found["value"].to_list() == pytest.approx([17.5, 0.5, 8000, 0.175])


def test_the_example_is_labelled_and_its_files_never_become_an_index(folder):
    assert "SIMULATED" in folder.run("eggs", *STOCK, "--example", "--no-maps", "--replicates", 0)
    written = folder.path / "informes/anchoveta_centro_sur_eggs_example"
    assert "Los datos de 2000 son simulados" in text_of(written / "informe.pdf")
    folder.run("ingest", written / "inputs", *STOCK)
    assert "2000: SIMULATED" in folder.run("eggs", *STOCK, *QUICK)
    assert folder.query("FROM abundance_indices WHERE series = 'eggs'")["year"].to_list() == [2002, 2004, 2005]


def test_the_index_moves_an_assessment_and_joins_its_profile(folder, inputs):
    stock, edition = EDITION[:2], folder.path / "stocks/langostino_uan/editions/2031.toml"
    folder.run("ingest", inputs, *EDITION)
    folder.write("stocks/langostino_uan/stock.toml", "eggs = { spawning_peak_h = 24, utc_offset_h = -4 }")
    # Larger nets for the same eggs, so that the survey finds several times the simulated stock's spawners.
    net = 0.05 * SURVEY.spawning_biomass_t / (6 * simulate().spawning_biomass[-2])
    load(folder, stock, 2029, egg_stations=STATIONS.with_columns(sampled_area_m2=round(net, 4)))
    folder.run("eggs", *stock, *QUICK)
    plain, found = edition.read_text(), {}
    for name, q in {"none": None, "relative": "{ start = 1 }", "absolute": "1"}.items():
        index = f"\n[model.indices.eggs]\nselectivity = 'mature'\ntiming = 0.6\ncatchability = {q}\n"
        edition.write_text(plain + index * bool(q))
        folder.run(*(("report", *EDITION, "--format", "html") if name == "absolute" else ("fit", *EDITION)))
        found[name] = folder.table(EDITION, "trajectory")["spawning_biomass_t"][-2]
    # One relative value only sets its own catchability.
    assert found["relative"] == pytest.approx(found["none"], rel=1e-3)
    assert found["absolute"] > 1.02 * found["none"]
    profile = folder.table(EDITION, "profile").filter(source="eggs")
    assert np.all(np.diff(profile["objective"]) < 0)
    assert "Biomasa del MPDH" in folder.text(EDITION)


def test_females_that_were_not_sectioned_do_not_count_as_resting(folder):
    is_read = pl.int_range(pl.len()) % 2 == 0
    load(
        folder, females=SURVEY.datasets["females"].with_columns(follicle_stage=pl.when(is_read).then("follicle_stage"))
    )
    folder.run("eggs", *STOCK, *QUICK)
    found = table(folder, "adults").filter(year=2000, parameter="spawning_fraction")["value"]
    assert found.to_list() == pytest.approx([SPAWNING_FRACTION] * 2, rel=0.2)


def test_one_stratum_does_not_pass_for_the_stock(folder):
    south = {name: SURVEY.datasets[name].filter(stratum="sur") for name in ("egg_stations", "adult_hauls")}
    load(folder, year=2004, **south)
    said = folder.run("eggs", *STOCK, "--no-maps", "--replicates", 0)
    assert "2004, centro: it has no usable station" in said
    assert "2004: it replaces that year's printed figures" in said
    assert table(folder, "biomass").filter(year=2004, stratum="total")["spawning_biomass_t"].item() is None


def test_adults_of_another_survey_are_not_borrowed(folder):
    load(folder, adult_hauls=None)
    for name in ("verano", "invierno"):
        folder.ingest("otros.csv", "haul,R\n1,0.1\n2,0.2", *STOCK, "--set", f"year=2000,survey={name}")
    assert "Its adults are of invierno and verano" in folder.refusal("eggs", *STOCK, *QUICK)


def test_rich_stations_without_stages_are_refused(folder):
    total = pl.sum_horizontal(*STAGE_COLUMNS, "unstaged_eggs")
    load(folder, egg_stations=STATIONS.with_columns(pl.when(total < 50).then(pl.col(STAGE_COLUMNS)), Toteggs=total))
    assert "of the eggs are at stations that lack" in folder.refusal("eggs", *STOCK, *QUICK)
