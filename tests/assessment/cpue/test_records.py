"""Filters, trips, awkward records and privacy. All numbers are invented."""

import re

import polars as pl
import pytest
from logbook_truth import STOCK, set_up, simulate, table
from pypdf import PdfReader

HAULS = simulate(hauls=1500, vessels=12)
YEAR = pl.col("landed_at").dt.year()


def logbook(folder, rows, settings):
    folder.write("stocks/simulada/stock.toml", f"stock.name = 'Especie simulada'\n[cpue]\nfactors = []\n{settings}")
    folder.ingest("hauls.csv", "vessel_code,landed_at,duration_min,catch_kg,trip_catch_kg\n" + rows, *STOCK)
    return folder.run("cpue", *STOCK, "--no-pdf")


def test_each_filter_counts_what_it_removed(folder):
    rows = """1,2020-01-01,60,100,
1,2020-01-02,30,150,
1,2021-01-01,120,100,
1,2021-01-02,60,150,
1,2021-01-03,15,900,
1,2021-01-04,60,14,
1,2021-01-05,,500,
2,2021-01-06,60,800,
1,2022-01-01,60,700,"""
    limits = "catch_kg.above = 14\nduration_min.above = 15"
    settings = "effort = 'hour'\ncatch_unit = 'kg'\nfilters.least_per_vessel = 2\nfilters.least_per_year = 2"
    logbook(folder, rows, f"{settings}\n[cpue.filters.ranges]\n{limits}")
    assert table(folder, "filters").select("filter", "subject", "removed", "remaining").rows() == [
        ("loaded", None, 0, 9),
        ("no_rate", None, 1, 8),
        ("above", "catch_kg", 1, 7),
        ("above", "duration_min", 1, 6),
        ("too_few", "vessel", 1, 5),
        ("too_few", "year", 1, 4),
    ]
    assert table(folder, "index")["index"].to_list() == pytest.approx([200, 100])


def test_hauls_add_up_to_trips_but_a_repeated_total_counts_once(folder):
    rows = """1,2020-01-01,,3000,4000
1,2020-01-01,,1000,4000
2,2020-01-01,,2000,2000
1,2021-01-01,,7000,7000
1,2021-01-01,,7000,7000
2,2021-01-01,,5000,5000"""
    assert "In 1 trips the hauls add up to more" in logbook(folder, rows, "")
    assert table(folder, "index")["index"].to_list() == pytest.approx([3, 6])


@pytest.mark.parametrize("family", ["gamma", "delta_lognormal", "tweedie"])
def test_a_year_with_no_positive_catch_is_named(folder, family):
    hauls = HAULS.with_columns(catch_kg=pl.when(YEAR == 2014).then(0).otherwise("catch_kg"))
    set_up(folder, hauls)
    assert "No record of 2014 has a positive catch" in folder.refusal("cpue", *STOCK, "--family", family)


def test_a_factor_with_one_level_is_left_out_and_said_so(folder):
    set_up(folder, HAULS.with_columns(area=pl.lit("A")))
    assert "The factor area has only one level" in folder.run("cpue", *STOCK, "--no-pdf")


@pytest.mark.parametrize(
    ("area", "partner"), [(YEAR > 2015, "year"), (pl.col("vessel_code").str.ends_with("3"), "vessel")]
)
def test_confounded_factors_are_both_named(folder, area, partner):
    set_up(folder, HAULS.with_columns(area=area.cast(pl.String)))
    assert f"area is confounded with {partner}:" in folder.refusal("cpue", *STOCK)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("factors = ['zone']", "its logbooks have no zone"),
        ("factors = ['vessel_name']", "factors has 'vessel_name'"),
        ("filters.least_per_year = 9999", "No record passes the filter 'too few year 9999'"),
        ("filters.ranges.year.above = 2019", "needs two years"),
        ("family = 'delta_gamma'\nfilters.ranges.catch_kg.above = 0", "Use --family gamma"),
        ("records = ['catch_rates']", "assess ingest FILE --stock simulada"),
    ],
)
def test_what_cannot_be_fitted_is_explained(folder, settings, message):
    set_up(folder, HAULS, settings)
    assert message in folder.refusal("cpue", *STOCK)


@pytest.mark.parametrize("family", ["gamma", "mixed"])
def test_no_vessel_or_position_is_written(folder, family):
    set_up(folder, HAULS, "factors = ['vessel']\nfilters.exclude.vessel = [771003]")
    said, written = folder.run("cpue", *STOCK, "--family", family), folder.path / "informes/simulada_cpue"
    report = " ".join(page.extract_text() for page in PdfReader(written / "informe.pdf").pages)
    assert "Barco, de menor a mayor efecto" in report
    everything = " ".join([said, report, *(path.read_text() for path in written.glob("tables/*.csv"))])
    assert "771003" not in (written / "manifest.json").read_text()
    assert not re.search(r"Secreta|\b7710\d\d\b|\b413727\b|-41[.,]62", everything)
    assert not re.search(r"\b(nan|None|null|vessel)\b|&\w+;", report)


def test_stored_codes_are_taken_as_missing(folder, monkeypatch):
    """A steady stock, with rates three times as high below 200 m. Half the last year's depths are 9999."""
    rows = [
        f"{year},{9999 if year == 2022 and turn else depth},{rate * noise}"
        for year in (2021, 2022)
        for turn in (0, 1)
        for depth, rate in ((100, 10), (300, 30))
        for noise in (0.8, 1, 1.2)
    ]
    classes = "classes.estrato = { label = 'Profundidad', column = 'depth_m', breaks = [200] }"
    folder.write("stocks/simulada/stock.toml", f"stock.name = 'Simulada'\n[cpue]\nfactors = ['estrato']\n{classes}")
    monkeypatch.setattr("assess.readers.tables.table.check_measurements", lambda *_: None)  # as release c0fbfe0
    folder.ingest("rates.csv", "\n".join(["year,depth_m,catch_rate", *rows]), *STOCK)
    assert "In 6 records, from 2022, depth_m is impossible" in folder.run("cpue", *STOCK, "--no-pdf")
    first, second = table(folder, "index")["index"]
    assert second == pytest.approx(first)


def test_a_trip_with_a_stored_code_for_a_catch_has_no_rate(folder, monkeypatch):
    monkeypatch.setattr("assess.readers.tables.table.check_measurements", lambda *_: None)
    catches = [(2020, 1, 100), (2020, 2, 300), (2021, 1, 150), (2021, 2, 250), (2021, 3, 200), (2021, 3, 99999)]
    rows = "".join(f"1,{year}-01-2{day},60,{catch},\n" for year, day, catch in catches)
    assert "In 1 records, from 2021, catch_kg" in logbook(folder, rows, "")
    assert table(folder, "index")["index"].to_list() == pytest.approx([0.2, 0.2])
