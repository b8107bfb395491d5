"""Against IFOP's own Gamma fit of sardina austral's trips."""

import pytest
from helpers import SARDINA_2014
from logbook_truth import table

STOCK = ("--stock", "sardina_austral")


def test_ifops_deviances_and_index_with_the_logbook_loaded_too(folder, reference):
    assert "28 holds" in folder.run("ingest", reference / "logbooks/cpue019.csv")
    folder.run("ingest", reference / "logbooks/Bitacora_Comercial_2020.csv", *STOCK)
    assert "Not used: the logbooks" in folder.run("cpue", *STOCK)
    deviance, index = (table(folder, name, "sardina_austral") for name in ("deviance", "index"))
    assert deviance["residual_df"].to_list() == [7804, 7791, 7780, 7775, 7773]
    printed = [8800.33, 8318.89, 8126.44, 7947.79, 7790.62]
    assert deviance["residual_deviance"].to_list() == pytest.approx(printed, abs=0.01)
    by_year = dict(index.select("year", "index").rows())
    expected = {2007: 26.6298, 2012: 13.68297, 2018: 10.47425, 2020: 29.66262}
    assert {year: by_year[year] for year in expected} == pytest.approx(expected, rel=1e-4)

    folder.write("stocks/sardina_austral/editions/2014.toml", "data.standardised_cpue.family = 'gamma'")
    folder.write_up(*SARDINA_2014, "--no-diagnostics")
    fitted = folder.table(SARDINA_2014, "series_fits").filter(series="cpue").drop_nulls("observed")
    assert dict(fitted.select("year", "observed").rows()) == {year: by_year[year] for year in range(2007, 2014)}
    assert "Esta evaluación cambia los datos" in folder.opening(SARDINA_2014)
    assert "Estandarización de la CPUE" in folder.text(SARDINA_2014)
    assert "usa los valores del índice de 2007–2013, con un CV de al menos 0,26" in folder.text(SARDINA_2014)


def test_the_mixed_model_runs_on_the_logbook(folder, reference):
    folder.run("ingest", reference / "logbooks/Bitacora_Comercial_2020.csv")
    assert "vessel (random), from its logbooks" in folder.run("cpue", *STOCK, "--family", "mixed", "--no-pdf")
    aic = dict(table(folder, "families", "sardina_austral").select("family", "aic").rows())
    assert aic["mixed"] < aic["lognormal"]
    # No hold takes more than 100 m³, so no year's mean trip can.
    assert table(folder, "index", "sardina_austral")["nominal"].max() < 100
