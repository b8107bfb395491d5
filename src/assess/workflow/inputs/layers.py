"""Laying one edition's rows over those that it carries, by the rule that settles two loads."""

from collections.abc import Callable

import numpy as np
import polars as pl

from assess.proportions import PROPORTION
from assess.warehouse.claims import Claim, claims_of
from assess.warehouse.database import Connection
from assess.warehouse.datasets import DATASETS
from assess.warehouse.edition_data import files_of, index_versions, yearly_claims
from assess.warehouse.overlaps import Entry, masks_for
from assess.workflow.inputs.preparation.account import Account

# A series loaded again at a level this far from its earlier one is on another scale.
_OTHER_SCALE = np.log(1.1)
_LARGE_REVISION = 0.25


def keys_of(name: str) -> list[str]:
    dataset = DATASETS[name]
    return [*(["year"] if dataset.has_years else []), *sorted({"series", "source", "sex"} & set(dataset.listed))]


def over(
    connection: Connection,
    name: str,
    preferred: pl.DataFrame,
    other: pl.DataFrame,
    account: Account | None = None,
    rank: Callable[[int, int], tuple[int, ...]] = lambda layer, load_id: (-layer,),
) -> pl.DataFrame:
    """Each replaces only the part that its loads cover, and a part never replaces a total."""
    layers, keys = [preferred, other], keys_of(name)
    shared = preferred.select(keys).unique().join(other, on=keys, how="semi")
    if shared.is_empty():
        return pl.concat(layers, how="diagonal")
    entries = [
        Entry(layer, rank(layer, load_id), claim)
        for layer, rows in enumerate(layers)
        for load_id, claim in _claims(connection, name, rows.join(shared, on=keys, how="semi"))
    ]
    masks = masks_for(entries)
    for layer, rows in enumerate(layers):
        matches = [
            pl.all_horizontal(
                pl.lit(True),
                *(
                    _column(key).eq_missing(value)
                    for key, value in (("year", mask.year), *mask.scope)
                    if value is not None
                ),
            )
            for mask in masks
            if mask.load_id == layer
        ]
        is_masked = pl.any_horizontal(pl.lit(False), *matches)
        layers[layer] = (
            (account if account and not layer else Account()).without(name, rows, is_masked, "part_of_total")
            if matches
            else rows
        )
    return pl.concat(layers, how="diagonal")


def _column(key: str) -> pl.Expr:
    return pl.col(key).replace(PROPORTION, "number") if key == "unit" else pl.col(key)


def latest(connection: Connection, name: str, general: pl.DataFrame, carried: pl.DataFrame) -> pl.DataFrame:
    """Whichever the user loaded last. What is bundled comes before any load."""
    if general.is_empty():
        return carried
    bundled = set(files_of(connection, set(carried["load_id"])).filter(origin="published")["load_id"])
    return over(connection, name, general, carried, rank=lambda layer, load: (0 if load in bundled else load,))


def _claims(connection: Connection, name: str, rows: pl.DataFrame) -> list[tuple[int, Claim]]:
    """Of the loads and years that these rows are from. A stock is one species, whatever each file calls it."""
    dataset, found = DATASETS[name], []
    stored = yearly_claims(connection, name, set(rows["load_id"]))
    for part in rows.partition_by("load_id", *["year"] * dataset.has_years):
        load_id, year = part["load_id"][0], part["year"][0] if dataset.has_years else None
        for claim in stored.get((load_id, year)) or claims_of(dataset, part, "stock"):
            scope = {key: value for key, value in claim.scope.items() if key not in ("country", "species_key")}
            # The layer decides which lengths are fitted, whether they are counts or proportions.
            scope |= {"unit": "number"} if scope.get("unit") == PROPORTION else {}
            found.append((load_id, Claim(claim.year, scope, claim.resolves | {"country"})))
    return found


def with_rescaling(connection: Connection, indices: pl.DataFrame) -> pl.DataFrame:
    """Marks, in `rescaled_by`, the rows of a load whose other years were loaded again at a common multiple."""
    mixed = indices.filter(pl.col("load_id").n_unique().over("series") > 1).select("series", "load_id").unique()
    if mixed.is_empty():
        return indices
    given = index_versions(connection, set(mixed["load_id"])).join(mixed, on=["series", "load_id"], how="semi")
    pairs = given.join(indices.select("series", "year", "value", "load_id"), on=["series", "year"], suffix="_now")
    shift = (pl.col("value_now") / pl.col("value")).log()
    found = (
        pairs.filter(pl.col("load_id") != pl.col("load_id_now"), shift.is_finite())
        .group_by("series", "load_id", "load_id_now")
        .agg(shift=shift.median(), scatter=(shift - shift.median()).abs().median(), count=pl.len())
        .filter(pl.col("count") > 1, pl.col("shift").abs() > pl.max_horizontal(_OTHER_SCALE, 2 * pl.col("scatter")))
        .sort("count", "load_id_now")
        .group_by("series", "load_id")
        .agg(rescaled_by=pl.last("shift").exp())
    )
    return indices.join(found, on=["series", "load_id"], how="left", maintain_order="left") if found.height else indices


def with_revisions(landings: pl.DataFrame, carried: pl.DataFrame) -> pl.DataFrame:
    """Marks, in `carried_t`, the years whose total is now far from the one that was carried."""
    old, new = (rows.drop_nulls("tonnes").group_by("year").agg(pl.sum("tonnes")) for rows in (carried, landings))
    both = old.rename({"tonnes": "carried_t"}).join(new, on="year")
    far = both.filter((pl.col("tonnes") - pl.col("carried_t")).abs() > _LARGE_REVISION * pl.col("carried_t"))
    return landings.join(far.drop("tonnes"), on="year", how="left", maintain_order="left") if far.height else landings
