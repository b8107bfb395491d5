"""The computed indices that an edition names: a standardised CPUE, an egg survey's biomass, a swept-area index."""

from collections.abc import Mapping

import polars as pl

from assess.errors import Refusal
from assess.warehouse.computed_series import series_rows, series_versions
from assess.warehouse.database import Connection
from assess.warehouse.runs import read_run
from assess.workflow.catalogue.ownership import DataSettings

EGGS, SWEPT_AREA = "eggs", "swept_area"


def with_named_cpue(
    connection: Connection, stock: str, settings: DataSettings, datasets: Mapping[str, pl.DataFrame]
) -> tuple[pl.DataFrame, dict[str, pl.DataFrame]]:
    """The edition's indices, and the tables of the standardisation."""
    indices = datasets["abundance_indices"]
    if not (named := settings.standardised_cpue):
        return indices, {}
    versions = series_versions(connection, stock).filter(series=f"cpue_{named.family}")
    if (chosen := versions.filter(run_id=named.run) if named.run else versions).is_empty():
        raise Refusal(
            f"data.standardised_cpue names the run {named.run}, but those stored are: {', '.join(versions['run_id'])}."
            if versions.height
            else f"data.standardised_cpue names a {named.family} index, and none is stored. "
            f"Make it with: assess cpue --stock {stock} --family {named.family}"
        )
    load_id, _, run_id = chosen.row(-1)
    # A regression's CV leaves out the changes in catchability, so the edition's own is its floor.
    floor = settings.index_cv.get(named.series, 0.0)
    rows = series_rows(connection, load_id).with_columns(
        pl.col("cv").clip(lower_bound=floor), series=pl.lit(named.series)
    )
    rows = _in_period(rows, datasets)
    tables = dict(sorted(read_run(connection, run_id).tables.items()))
    tables["cpue_source"] = tables["cpue_source"].with_columns(
        run_id=pl.lit(run_id), series=pl.lit(named.series), cv_floor=floor
    )
    return pl.concat([indices.filter(pl.col("series") != named.series), rows], how="diagonal"), tables


def with_survey_index(
    connection: Connection, stock: str, series: str, settings: DataSettings, datasets: Mapping[str, pl.DataFrame]
) -> pl.DataFrame:
    """For a model with an index of that name: the latest version, in the years that it has no value for."""
    indices = datasets["abundance_indices"]
    if (versions := series_versions(connection, stock).filter(series=series)).is_empty():
        return indices
    rows = _in_period(series_rows(connection, versions["load_id"][-1]), datasets)
    if series == SWEPT_AREA:
        # The error between hauls leaves out the changes in catchability.
        rows = rows.with_columns(pl.col("cv").clip(lower_bound=settings.index_cv.get(series, 0.0)))
    unseen = rows.join(indices, on=["series", "year"], how="anti", maintain_order="left")
    return pl.concat([indices, unseen], how="diagonal")


def _in_period(rows: pl.DataFrame, datasets: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    return rows.filter(pl.col("year").is_in(datasets["landings"]["year"].to_list()))
