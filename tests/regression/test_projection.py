"""Sardina austral's 2022 advice, projected from its stored run."""

import polars as pl
import pytest

SARDINA = ("--stock", "sardina_austral", "--year", 2022)


def test_the_series_mean_recruitment_and_the_cbas_risk(folder, admb):
    folder.run("ingest", admb / "sardina_austral_2022/input/MAT0921.dat", *SARDINA)
    folder.run("fit", *SARDINA)
    run, out = folder.output(SARDINA), folder.path / "asked"
    said = folder.run("project", run, "--catch", 15000, "--recruitment", "2002-2021", "--out", out)
    assert "8,234 millions" in said
    assert set(pl.read_csv(out / "tables/projections.csv").filter("is_projected")["catch_t"]) == {15000}
    folder.run("project", run, "--catch", 8964, "--out", out)
    assert pl.read_csv(out / "tables/projections.csv")["probability_above_f_msy"][1] == pytest.approx(0.2, abs=1e-3)
