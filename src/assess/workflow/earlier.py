"""A stock's earlier assessments, which a report sets beside its own."""

import polars as pl

from assess.assessment.advice.trends import TRAJECTORY_COLUMNS
from assess.warehouse.database import Connection
from assess.warehouse.runs import latest_runs, read_run
from assess.workflow.definitions import Stock
from assess.workflow.published import published_for

_MOST_SHOWN = 4


def earlier_assessments(connection: Connection, stock: Stock, year: int, milestone: str) -> pl.DataFrame:
    """Each earlier edition's last stored run or, failing that, its published estimates.

    An edition that has itself been published sees only published ones, so that its run never depends on the user's.
    """
    stored = {} if published_for(stock, year, milestone) else latest_runs(connection, stock.key)
    frames = []
    for edition in sorted(one for one in {*stock.editions, *stored} if one < (year, milestone)):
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
