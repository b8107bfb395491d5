"""A file loaded for an edition replaces only its part of what the edition carries, and says what it changes."""

import polars as pl
import pytest
from edited_example import CBA_2025, INDEX, IS_CPUE, NEXT, TONNES, YEAR, read, where

IS_ARTISANAL = pl.col("flota") == "Artesanal"


def test_one_fleets_rows_leave_the_other_fleet(pez):
    pez.by_fleet()
    pez.next_year()
    again = pez.tables["desembarques"].filter(IS_ARTISANAL, YEAR >= 2020)
    assert "carried" not in pez.ingest(again)
    assert "Note" not in pez.fit()
    assert pez.cba == pytest.approx(CBA_2025, abs=1)
    assert "2023: 9,593 -> 9,693" in pez.ingest(again.with_columns(where(YEAR == 2023, TONNES, TONNES + 100)))


def test_a_part_never_replaces_a_carried_total(pez):
    pez.next_year()
    pez.by_fleet()
    shown = pez.ingest(pez.tables["desembarques"].filter(IS_ARTISANAL, YEAR == 2022))
    assert "does not use these rows of landings in 2022" in shown
    assert "6226.0" in pez.folder.run("landings", *NEXT)


def test_a_late_month_is_pooled_with_the_carried_ones(pez):
    pez.tables["tallas"] = pl.concat(pez.tables["tallas"].with_columns(mes=month) for month in (3, 6, 9))
    pez.next_year()
    fish = {"talla_cm": [20, 22, 24, 26, 28], "frecuencia": [4, 9, 12, 8, 3]}
    assert "2023: 1,200 -> 1,236" in pez.ingest(pl.DataFrame({"año": 2023, "mes": 12, "fuente": "fleet", **fish}))
    pez.fit()
    assert pez.cba == pytest.approx(CBA_2025, rel=0.02)


def test_an_index_on_two_scales_is_announced(pez):
    pez.next_year()
    anew = pl.concat([read("indices"), read("indices_2024")]).filter(IS_CPUE, YEAR >= 2015).with_columns(INDEX * 2)
    assert "2015: 7.641 -> 15.282" in pez.ingest(anew)
    pez.report()
    found = pez.caution("spliced_index", severity="serious", years="2010 2011 2012 2013 2014")
    assert found["used"] == pytest.approx(2)
    assert pez.cba * (1 + found["cba_effect"]) == pytest.approx(CBA_2025, rel=0.03)
    assert "La CPUE une dos escalas" in pez.opening


def test_one_fleet_under_another_name_is_a_doubtful_revision(pez):
    pez.by_fleet()
    pez.next_year()
    pez.ingest(pez.tables["desembarques"].filter(~IS_ARTISANAL, YEAR >= 2021).with_columns(flota=pl.lit("Arrastre")))
    pez.report()
    found = pez.caution("revised_landings", years="2021 2022 2023")
    assert (found["used"], found["fitted"]) == (9593 + 6715, 9593)
