"""The printed tables of Claramunt et al. (2007), and the public mackerel and sole stations."""

import re

import numpy as np
import polars as pl
import pytest
from pypdf import PdfReader


def table(folder, stock, name):
    return pl.read_csv(folder.path / f"informes/{stock}_eggs/tables/egg_{name}.csv", infer_schema_length=None)


def report(folder, stock):
    pages = PdfReader(folder.path / f"informes/{stock}_eggs/informe.pdf").pages
    text = re.sub(r"\s+", " ", " ".join(page.extract_text() for page in pages))
    assert not re.search(r"\b(nan|inf|None|null|all)\b|\{\{|&\w+;|</", text)
    return text


@pytest.mark.parametrize("stock", ["anchoveta_norte", "anchoveta_centro_sur", "sardina_comun"])
def test_no_printed_cell_is_unexplained(folder, stock):
    [total] = [line.split() for line in folder.run("verify", "--stock", stock).splitlines() if line.startswith("all ")]
    assert total[4:6] == ["0", "0"]


def test_the_centre_south_is_reported_out_of_the_box(folder):
    assert "DERIVED from the printed P0" in folder.run("eggs", "--stock", "anchoveta_centro_sur")
    biomass = table(folder, "anchoveta_centro_sur", "biomass")
    assert biomass.columns[:4] == ["year", "stratum", "spawning_biomass_t", "cv"]
    # Tabla 72.
    assert biomass.filter(stratum="total")["spawning_biomass_t"].to_list() == pytest.approx(
        [112323, 153150, 721440], rel=0.06
    )
    assert "a partir de cifras publicadas" in report(folder, "anchoveta_centro_sur")


def test_sardinas_mortality_of_the_wrong_sign_is_flagged(folder):
    assert "2004, centro: the mortality has the wrong sign" in folder.run("eggs", "--stock", "sardina_comun")
    assert "la mortalidad tiene el signo equivocado" in report(folder, "sardina_comun")


def test_the_norths_biomass_is_labelled_as_published(folder):
    assert "PUBLISHED by" in folder.run("eggs", "--stock", "anchoveta_norte")
    assert "son las publicadas por" in report(folder, "anchoveta_norte")


def test_mackerel_is_kriged_and_smoothed(folder, reference):
    folder.write("stocks/mackerel/stock.toml", "stock.name = 'Caballa del Atlántico'")
    folder.run("ingest", reference / "eggs/mackerel_1992.csv", "--stock", "mackerel", "--set", "year=1992")
    assert "the eggs have no stages" in folder.run("eggs", "--stock", "mackerel")
    stations, maps = (table(folder, "mackerel", name) for name in ("stations", "maps"))
    assert stations.height == 634
    by_area = np.average(stations["density"], weights=stations["area_km2"])
    assert maps.select(pl.mean("kriged_density", "gam_density")).row(0) == pytest.approx((by_area, by_area), rel=0.2)
    assert table(folder, "mackerel", "kriging")["explained_share"][0] > 0
    assert "la posición, la temperatura y la profundidad" in report(folder, "mackerel")


def test_soles_mortality_agrees_with_its_first_and_last_stages(folder, reference):
    path = reference / "eggs/sole_bristol_channel.csv"
    folder.write("stocks/sole/stock.toml", "stock.name = 'Lenguado'")
    folder.run("ingest", path, "--stock", "sole", "--set", "year=1990")
    folder.run("eggs", "--stock", "sole", "--no-maps")
    rows = pl.read_csv(path).with_columns(
        daily=pl.col("eggs") / (pl.col("a.1") - pl.col("a.0")), age=(pl.col("a.0") + pl.col("a.1")) / 2
    )
    (young, early), (old, late) = (rows.filter(stage=stage).select(pl.mean("daily", "age")).row(0) for stage in (1, 4))
    fit = table(folder, "sole", "production").row(0, named=True)
    assert fit["z"] == pytest.approx(np.log(young / old) / (late - early), abs=2 * fit["z_sd"])
    assert "hay menos de dos lances de adultos" in report(folder, "sole")
