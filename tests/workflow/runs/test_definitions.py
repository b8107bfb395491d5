"""Quantities that other tools have got wrong. The expected figures were worked out apart from assess."""

import polars as pl
import pytest

WITHOUT_REFITS = "diagnostics.peels = 0\ndiagnostics.jitters = 0\ndiagnostics.profile_steps = 0"


def test_the_unfished_stock_has_the_recruits_of_its_own_spawners(pez):
    pez.load()
    pez.set('model.recruitment.steepness = 0.5\nadvice.unfished_biomass = "dynamic"')
    pez.fit()
    assert (pez.status["depletion"], pez.status["biomass_ratio"]) == pytest.approx((0.47, 1.18), abs=0.005)
    assert pez.status["zone"] == "fully_exploited"
    projected = pez.table("projections").filter(year=2023)["biomass_ratio"]
    assert projected.to_list() == pytest.approx([1.18] * len(projected), abs=0.005)


def test_each_year_is_judged_by_its_own_selectivity(pez):
    pez.with_a_larger_mesh()
    pez.load()
    pez.report()
    overfished, cba = pez.table("status").filter("overfishing"), pez.cba
    assert overfished["year"].to_list() == [2014, 2015, 2016, 2017]
    assert overfished["fishing_ratio"].to_list() == pytest.approx([1.02, 1.37, 1.44, 1.18], abs=0.005)
    pez.set("advice.history_under_last_selectivity = true")
    pez.fit()
    assert pez.table("status").filter(year=2016)["fishing_ratio"].item() == pytest.approx(0.98, abs=0.005)
    assert pez.cba == pytest.approx(cba)


def test_a_scenario_that_repeats_the_landings_is_the_base(pez):
    pez.load()
    pez.set(f"{WITHOUT_REFITS}\ndiagnostics.weightings = []\ndata.discard_correction = {{ 2010 = 0.2 }}")
    pez.set('scenarios.igual = { label = "El mismo desembarque", landings.2023 = 9593 }')
    pez.fit("--diagnostics")
    base, same = pez.table("variants").select("fishing_ratio", "cba_t").rows()
    assert same == pytest.approx(base)


def test_reweighting_stops_at_the_fish_measured(pez):
    pez.load()
    pez.set(WITHOUT_REFITS)
    pez.fit("--diagnostics")
    assert pez.table("weights").select(pl.col("sample_size") * pl.col("multiplier")).to_series().max() == pytest.approx(
        400
    )
