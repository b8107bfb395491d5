"""Our tables, laid out as IFOP (2017) printed them, against its numbers. The tolerance is one last digit.

The CSV beside this file are transcribed from the report. This mapping is independent of `assess verify`'s.
"""

from pathlib import Path

import polars as pl
import pytest
from helpers import NORTH, SOUTH

HERE = Path(__file__).parent
RISKS = (0.1, 0.2, 0.3, 0.4, 0.5)


@pytest.fixture
def check(num_regression):
    def against_print(edition, number, ours):
        expected = HERE / edition[1] / f"tabla_{number}.csv"
        assert expected.exists()  # or pytest-regressions would write our own output there
        num_regression.check(
            {column.name: column.cast(float).to_numpy() for column in ours.drop("label")},
            fullpath=expected,
            data_index=ours["label"].to_list(),
            default_tolerance={"atol": 1, "rtol": 0},
            tolerances={"F": {"atol": 0.01, "rtol": 0}},
        )

    return against_print


def with_limits(column, name, z, years_late=0):
    value, sd = pl.col(column).shift(years_late), pl.col(f"{column}_sd").shift(years_late)
    return value.alias(name), (value - z * sd).clip(0).alias(f"{name}_Li"), (value + z * sd).alias(f"{name}_Ls")


@pytest.mark.parametrize(("edition", "number", "total_biomass_z"), [(NORTH, 16, 1.96), (SOUTH, 17, 2)])
def test_trajectories(fitted, check, edition, number, total_biomass_z):
    # Two errata: some intervals use z = 2, and recruits are printed a year late.
    ours = fitted.table(edition, "trajectory").select(
        *with_limits("total_biomass_t", "BT", total_biomass_z),
        *with_limits("spawning_biomass_t", "BD", 2),
        *with_limits("recruits_millions", "Reclutas", 1.96, years_late=1),
        F="fishing_mortality",
        label="year",
    )
    check(edition, number, ours)


@pytest.mark.parametrize(("edition", "number"), [(NORTH, 18), (SOUTH, 22)])
def test_cba(fitted, check, edition, number):
    moments = fitted.table(edition, "strategies").select(label="strategy", Media="cba_mean_t", Desv="cba_sd_t")
    base = fitted.table(edition, "cba").filter(scenario="base")
    check(edition, number, moments.hstack([base.filter(risk=risk)["cba_t"].alias(str(risk)) for risk in RISKS]))


@pytest.mark.parametrize(
    ("edition", "number", "column", "last_year"),
    [
        (NORTH, 20, "catch_t", 2027),
        (NORTH, 21, "spawning_biomass_t", 2027),
        (SOUTH, 24, "catch_t", 2026),
        (SOUTH, 25, "spawning_biomass_t", 2026),
    ],
)
def test_projections(fitted, check, edition, number, column, last_year):
    paths = fitted.table(edition, "projections").filter(pl.col("year") <= last_year, strategy="F45")
    paths = paths.remove(recruitment="recent")
    check(edition, number, paths.pivot("year", index="recruitment", values=column).rename({"recruitment": "label"}))
