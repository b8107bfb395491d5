"""What a change did to the data in force."""

from dataclasses import dataclass

import polars as pl

from assess.warehouse.database import Connection, select
from assess.warehouse.datasets import ALL_LANDINGS, DATASETS, Dataset
from assess.warehouse.history import show_change


@dataclass(frozen=True)
class Effect:
    """On one dataset. `totals` has `year`, `subject`, `before`, `after` and `changed`."""

    dataset: Dataset
    supersedes: dict[int, list[int]]  # the years, by load
    gives_way_to: dict[int, list[int]]
    totals: pl.DataFrame


def effects_of(connection: Connection, change_id: int) -> list[Effect]:
    [(action, load_id, stock, edition, milestone)] = connection.execute(
        "SELECT action, load_id, stock, edition, milestone FROM changes JOIN loads USING (load_id) WHERE change_id = ?",
        [change_id],
    ).fetchall()
    effects = []
    for (name,) in connection.execute("SELECT dataset FROM load_datasets WHERE load_id = ?", [load_id]).fetchall():
        masks = select(
            connection,
            "SELECT DISTINCT load_id, by_load_id, year FROM core.masks "
            "WHERE change_id = ? AND contest = ? AND ? IN (load_id, by_load_id) ORDER BY ALL",
            [change_id, ALL_LANDINGS if name == "landings" and not stock else name, load_id],
        )
        if action == "load" and masks.is_empty():
            continue
        before, after = (
            _totals(connection, DATASETS[name], stock, edition, milestone, change_id - back) for back in (1, 0)
        )
        totals = _differences(_renamed(connection, before, change_id), after)
        if action == "load" and DATASETS[name].has_years:
            # Years that are simply new are no revision.
            totals = totals.filter(pl.col("year").is_in(masks["year"].to_list()))
        supersedes = _years_by(masks.filter(by_load_id=load_id), "load_id")
        effects.append(
            Effect(DATASETS[name], supersedes, _years_by(masks.filter(load_id=load_id), "by_load_id"), totals)
        )
    return effects


def _years_by(masks: pl.DataFrame, column: str) -> dict[int, list[int]]:
    return dict(masks.group_by(column, maintain_order=True).agg(pl.col("year").drop_nulls()).rows())


def _totals(
    connection: Connection,
    dataset: Dataset,
    stock: str | None,
    edition: int | None,
    milestone: str | None,
    change_id: int,
) -> pl.DataFrame:
    year = "year" if dataset.has_years else "NULL::INTEGER"
    subject = "series" if "series" in dataset.listed else "NULL::VARCHAR" if stock else "species"
    if "unit" in dataset.listed:
        subject = f"nullif(concat_ws(' ', {subject}, '(' || nullif(unit, 'number') || ')'), '')"
    sql = f"SELECT {year} AS year, {subject} AS subject, sum({dataset.measure}) AS total FROM "
    show_change(connection, change_id)
    if dataset.name == "landings" and not stock:
        totals = select(connection, sql + "landings GROUP BY ALL")
    else:
        own = (
            " WHERE (stock, edition, milestone) IS NOT DISTINCT FROM (?::VARCHAR, ?::INTEGER, ?::VARCHAR) GROUP BY ALL"
        )
        totals = select(connection, sql + dataset.view_name + own, [stock, edition, milestone])
    show_change(connection, None)
    return totals


def _renamed(connection: Connection, totals: pl.DataFrame, change_id: int) -> pl.DataFrame:
    """A load may bring a fuller spelling of a species, which is no change of its total."""
    names = connection.execute(
        "SELECT old.species, min(new.species) FROM core.species_names old JOIN core.species_names new "
        "USING (country, spelling) WHERE old.change_id = $id - 1 AND new.change_id = $id "
        "GROUP BY 1 HAVING count(DISTINCT new.species) = 1",
        {"id": change_id},
    ).fetchall()
    total = pl.when(pl.col("total").count() > 0).then(pl.sum("total"))
    return totals.group_by("year", pl.col("subject").replace(dict(names))).agg(total=total)


def _differences(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    both = before.rename({"total": "before"}).join(
        after.rename({"total": "after"}), on=["year", "subject"], how="full", coalesce=True, nulls_equal=True
    )
    gap = (pl.col("after").fill_null(0) - pl.col("before").fill_null(0)).abs()
    changed = gap > 1e-9 * pl.max_horizontal("before", "after")
    return both.with_columns(changed=changed.fill_null(False), gap=gap).sort(
        "gap", "year", "subject", descending=[True, False, False]
    )
