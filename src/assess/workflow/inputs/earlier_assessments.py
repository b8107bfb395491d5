"""A stock's earlier assessments, which a report sets beside its own."""

import json
from functools import cache
from typing import Any

import polars as pl

from assess.assessment.advice.trends import TRAJECTORY_COLUMNS
from assess.errors import Refusal
from assess.milestone import comes_before, in_time
from assess.warehouse.database import Connection
from assess.warehouse.runs import candidate_runs, read_run
from assess.workflow.catalogue.printed.tables import published_for
from assess.workflow.catalogue.stock import Stock

_MOST_SHOWN = 4


def advice_runs(connection: Connection, stock: Stock) -> dict[tuple[int, str], str]:
    """Each edition's last run, unless it looks like a trial: never reported, or with settings that were put back."""

    @cache
    def present_settings(year: int, milestone: str) -> Any:
        try:
            return json.loads(json.dumps(stock.edition(year, milestone).run_settings()))
        except Refusal:
            return None

    def standing(run: dict[str, Any]) -> tuple[bool, bool]:
        return run["is_reported"], json.loads(run["settings"]) == present_settings(run["edition"], run["milestone"])

    # The sort is stable, so of equals the last written stands.
    runs = sorted(candidate_runs(connection, stock.key).to_dicts(), key=standing)
    return {(run["edition"], run["milestone"]): run["run_id"] for run in runs}


def earlier_assessments(connection: Connection, stock: Stock, year: int, milestone: str) -> pl.DataFrame:
    """Each earlier edition's stored advice or, failing that, its published estimates.

    An edition that has itself been published sees only published ones, so that its run never depends on the user's.
    """
    stored = {} if published_for(stock, year, milestone) else advice_runs(connection, stock)
    frames = []
    for edition in sorted(
        (one for one in {*stock.editions, *stored} if comes_before(one, (year, milestone))), key=in_time
    ):
        if run_id := stored.get(edition):
            run = read_run(connection, run_id)
            trajectory, estimates = run.tables["trajectory"], run.manifest["estimates"]
        elif (published := published_for(stock, *edition)) and "trajectory" in (printed := published.estimates()):
            trajectory, estimates = printed["trajectory"], "published"
        else:
            continue
        frames.append(
            trajectory.select(
                pl.lit(edition[0], pl.Int64).alias("edition"),
                pl.lit(edition[1]).alias("milestone"),
                pl.lit(estimates).alias("estimates"),
                pl.lit(run_id, pl.String).alias("run_id"),
                "year",
                *TRAJECTORY_COLUMNS,
                is_last_year=pl.col("year") == pl.max("year"),
            ).sort("year")
        )
    return pl.concat(frames[-_MOST_SHOWN:]) if frames else pl.DataFrame()
