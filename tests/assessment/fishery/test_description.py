"""Invented records, and what they come to by hand."""

from datetime import datetime

import polars as pl
import pytest

from assess.assessment.fishery import landings, lengths, logbooks
from assess.assessment.fishery.quotas import quota_history


def frame(columns, *rows, **constants):
    return pl.DataFrame(rows, columns.split(), orient="row").with_columns(
        pl.lit(value, None if value else pl.String).alias(name) for name, value in constants.items()
    )


def test_only_whole_years_of_real_catch_are_compared_or_shared_out():
    rows = frame(
        "year month port tonnes",
        *[(2014, 1, "A", 900.0), (2019, 1, "A", 30.0), (2019, 1, "A", 30.0), (2019, 2, "B", 20.0)],
        *[(2020, 1, "B", 5.0), (2020, 2, "B", None), (2021, 1, "B", 7.0), (2022, 1, "B", 20.0)],
        region=None,
        fleet=None,
    )
    model = frame("year catch_t", (2019, 88.0), (2020, 50.0), (2021, 50.0), (2022, 50.0))
    catches = landings.yearly_catches(rows, {2021: 3}, model, assumed_year=2022)
    assert catches["relative_difference"].to_list() == [None, pytest.approx(0.1), None, None, None]
    assert catches.filter("is_partial")["year"].to_list() == [2020, 2021]
    shares = landings.recent_shares(landings.landings_table(rows), catches)
    assert set(shares["by"]) == {"month", "port"}
    assert shares.filter(by="port").drop("by").rows() == [("A", 60, 0.6, 2019, 2022), ("B", 40, 0.4, 2019, 2022)]


def test_uptake_is_of_the_quota_plus_the_carry_over():
    uptake = frame("year quota_t landed_t", (2020, 100.0, 110.0), (2021, 100.0, None), (2022, 100.0, 90.0))
    history = quota_history(
        uptake.with_columns(advised_t=None, initial_quota_t=None),
        frame("year tonnes", (2020, 1.0), (2021, 60.0)),
        frame("year carry_over_t", (2020, 15.0), (2020, 10.0), (2023, 8.0)),
        {2020: 3.0, 2022: 20.0},
    )
    assert history.select("carry_over_t", "carry_over_is_minimum", "landed_share").rows() == [
        (25, False, 0.88),
        (None, False, 0.6),
        (20, True, 0.75),
        (8, False, None),
    ]


@pytest.mark.parametrize(
    ("maturity", "length"), [([0.1, 0.45, 0.9], 110), ([0, 0.2, 0.6], 120), ([0, 0.1, 0.2], None), ([1, 1, 1], None)]
)
def test_the_size_at_maturity(maturity, length):
    rows = pl.DataFrame({"sex": "combined", "length_mm": [100.0, 110.0, 120.0], "maturity": maturity}, strict=False)
    assert lengths.maturity_length(rows) == length


def test_months_weigh_alike_and_counts_never_join_proportions():
    rows = frame(
        "month load_id sex length_mm frequency",
        *[(1, 1, "combined", 100.0, 0.5), (1, 1, "combined", 110.0, 0.5)],
        *[(2, 1, "combined", 100.0, 1.0), (2, 2, "combined", 100.0, 1.0), (2, 2, "combined", 120.0, 9.0)],
        *[(3, 2, "male", 100.0, 3.0), (3, 2, "combined", 100.0, 3.0), (3, 2, "combined", 120.0, 7.0)],
        (4, 2, "combined", 100.0, 0.0),
        year=2020,
        unit="number",
        region=None,
        zone=None,
        fleet=None,
    )
    shares = lengths.immature_shares(lengths.monthly_lengths(rows), 110.0)
    assert shares.drop_nulls(["year", "month"])["share"].to_list() == [0.5, 0.1, 0.3]
    assert shares.filter(pl.col("month").is_null()).select("share", "months").rows() == [(0.3, 3)]


def test_the_last_survey_stands_alone():
    rows = frame(
        "year month unit zone length_mm frequency",
        *[(2020, 1, "t", "N", 100.0, 999.0), (2020, 5, "number", "N", 100.0, 999.0)],
        *[(2020, 5, "t", "N", 100.0, 10.0), (2020, 5, "t", "S", 100.0, 10.0), (2020, 5, "t", "S", 120.0, 60.0)],
        *[(2021, 5, "number", "N", 100.0, 1.0), (2021, 5, "number", "S", 120.0, 1.0)],
        source="survey",
        sex="combined",
    )
    survey = lengths.last_survey(rows, 110.0).remove(by="length")
    assert survey.select("by", "zone", "amount", "share").rows() == [
        ("total", None, 80, 1),
        ("zone", "S", 70, 0.875),
        ("zone", "N", 10, 0.125),
        ("immature", None, 20, 0.25),
    ]


def test_no_total_is_of_fewer_than_three_vessels():
    hauls = frame(
        "year vessel_code latitude catch_kg",
        *[(2019, "a", -42.01, 1000.0), (2019, "a", -43.0, 500.0), (2019, "b", -42.09, 0.0)],
        *[(2019, "c", -42.05, 2000.0), (2020, "a", -43.0, 700.0)],
        longitude=-73.01,
        month=1,
        trip_catch_kg=9000.0,
    )
    trips = logbooks.trips_of(hauls.with_columns(landed_at=pl.Series([datetime(one, 1, 1) for one in hauls["year"]])))
    assert logbooks.yearly_effort(trips).rows() == [(2019, 3, 3, 1, 3.5), (2020, 1, 1, None, None)]
    assert logbooks.fishing_grounds(trips).rows() == [(-42.05, -73.05, 3, 0.75, 0.1)]
