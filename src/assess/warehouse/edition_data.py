"""The data in force for a stock and its editions, as Polars frames."""

import json
from collections.abc import Container, Sequence

import polars as pl

from assess.source_file import SourceFile
from assess.species.management_units import is_within, split_unit
from assess.warehouse.claims import MONTHS, Claim
from assess.warehouse.database import Connection, select
from assess.warehouse.datasets import DATASETS, RAW_RECORDS, UNIT_LANDINGS
from assess.warehouse.species.names import name_in_force

_EDITION_DATASETS = [dataset for dataset in DATASETS.values() if dataset.name not in RAW_RECORDS]
# Takes a country, a code and a name.
_OF_SPECIES = (
    "stock IS NULL AND country = ? "
    "AND coalesce(species_code = ?::INTEGER, lower(strip_accents(species)) = lower(strip_accents(?)))"
)


def datasets_at_large(connection: Connection, stock: str) -> list[str]:
    """Those in which anything was ever loaded for the stock with no edition. Asking a view costs much more."""
    names = " UNION ALL ".join(
        f"SELECT '{one.name}' AS name, load_id FROM core.{one.name}" for one in _EDITION_DATASETS
    )
    query = f"SELECT DISTINCT name FROM ({names}) JOIN active_loads USING (load_id) WHERE stock = ? AND edition IS NULL"
    return [name for (name,) in connection.execute(query, [stock]).fetchall()]


def ingested_datasets(connection: Connection, stock: str) -> set[str]:
    """Those in which the user has loaded rows for the stock, or for no stock."""
    query = (
        "SELECT DISTINCT dataset FROM load_datasets JOIN active_loads USING (load_id) "
        "WHERE origin = 'ingested' AND row_count > 0 AND coalesce(stock = ?, true)"
    )
    return {name for (name,) in connection.execute(query, [stock]).fetchall()}


def stock_datasets(
    connection: Connection,
    stock: str,
    edition: int | None,
    milestone: str | None = None,
    only: Container[str] = DATASETS,
) -> dict[str, pl.DataFrame]:
    """What was loaded for that edition or, with None, for the stock at large. Each row has its `load_id`.

    Rows come in a fixed order, so that the same data always give the same run.
    """
    return {
        dataset.name: select(
            connection,
            f"SELECT * EXCLUDE (stock, edition, milestone, load_id), load_id FROM {dataset.view_name} "
            "WHERE stock = ? AND edition IS NOT DISTINCT FROM ? AND milestone IS NOT DISTINCT FROM ? ORDER BY ALL",
            [stock, edition, milestone],
        )
        for dataset in _EDITION_DATASETS
        if dataset.name in only
    }


def lengths_of_files(connection: Connection, hashes: Sequence[str]) -> pl.DataFrame:
    """The length compositions that one of these files brought, whatever has superseded them since."""
    return select(
        connection,
        "SELECT * EXCLUDE (species_key, load_id), load_id FROM core.length_compositions WHERE load_id = "
        "(SELECT min(load_id) FROM active_loads JOIN load_files USING (load_id) WHERE list_contains(?, sha256)) "
        "ORDER BY ALL",
        [list(hashes)],
    )


def edition_loads(connection: Connection, stock: str) -> pl.DataFrame:
    """What has been ingested for any edition of a stock, oldest first."""
    return select(
        connection,
        "SELECT load_id, edition, milestone, reader FROM active_loads "
        "WHERE stock = ? AND origin = 'ingested' AND edition IS NOT NULL ORDER BY load_id",
        [stock],
    )


def raw_files(connection: Connection, load_id: int) -> list[SourceFile]:
    stored = "SELECT name, content FROM load_files JOIN raw.files USING (sha256) WHERE load_id = ? ORDER BY name"
    return [SourceFile(name, content) for name, content in connection.execute(stored, [load_id]).fetchall()]


def species_landings(
    connection: Connection, species: tuple[str, str, int | None], unit: str | None, load_ids: set[int] | None = None
) -> pl.DataFrame:
    """A species' landings from the loads that belong to no stock, or from some of them.

    With a management unit, they are its own in the years that have them, and never another's.
    """
    country, name, code = species
    whole, named_unit = split_unit(name, country)
    of_loads = f"AND load_id IN ({', '.join(map(str, sorted(load_ids)))})" if load_ids else ""

    def of(view: str, name: str) -> pl.DataFrame:
        return select(connection, f"FROM {view} WHERE {_OF_SPECIES} {of_loads} ORDER BY ALL", [country, code, name])

    whole = name_in_force(connection, country, whole)
    if not unit:
        return of("landings", whole)
    own = of(UNIT_LANDINGS, whole)
    own = own.filter(
        pl.col("management_unit").is_in([one for one in set(own["management_unit"]) if is_within(one, unit)])
    )
    # A stock that is named as its unit has no claim on the species' totals.
    totals = of("landings", name if named_unit else whole).filter(pl.col("management_unit").is_null())
    return pl.concat([own, totals.filter(~pl.col("year").is_in(own["year"].to_list()))])


def stock_and_species_rows(
    connection: Connection, dataset: str, stock: str, species: tuple[str, str, int | None]
) -> pl.DataFrame:
    """The stock's own rows and those of its species at large, which have no `stock`. Vessels' names stay behind."""
    country, name, code = species
    whole, unit = split_unit(name, country)
    name = " ".join(filter(None, (name_in_force(connection, country, whole), unit)))
    return select(
        connection,
        f"SELECT COLUMNS(lambda c: c <> 'vessel_name') FROM {dataset} WHERE stock = ? OR {_OF_SPECIES} ORDER BY ALL",
        [stock, country, code, name],
    )


def part_years(connection: Connection, rows: pl.DataFrame) -> dict[int, int]:
    """The years in which the loads behind these landings cover fewer than twelve months, and how many they do."""
    claims = select(
        connection,
        "SELECT DISTINCT load_id, year, (scope ->> 'month')::INTEGER AS month "
        "FROM core.claims WHERE dataset = 'landings'",
    )
    used = claims.join(rows.select("load_id", "year").unique(), on=["load_id", "year"])
    months = used.group_by("year").agg(count=pl.n_unique("month"), is_whole=pl.col("month").is_null().any())
    by_month = months.filter(~pl.col("is_whole"), pl.col("count") < len(MONTHS)).select("year", "count").rows()
    marked = rows.group_by("year").agg(pl.min("months_covered")).drop_nulls().rows()
    return dict(sorted([*by_month, *marked]))


def files_of(connection: Connection, load_ids: set[int]) -> pl.DataFrame:
    return select(
        connection,
        "SELECT load_id, origin, name, sha256 FROM loads JOIN load_files USING (load_id) "
        "WHERE list_contains(?::INTEGER[], load_id) ORDER BY origin, name, sha256, load_id",
        [sorted(load_ids)],
    )


def yearly_claims(
    connection: Connection, dataset: str, load_ids: set[int]
) -> dict[tuple[int, int | None], list[Claim]]:
    """By load and year."""
    found: dict[tuple[int, int | None], list[Claim]] = {}
    for load_id, year, scope, resolves in connection.execute(
        "SELECT load_id, year, scope, resolves FROM core.claims "
        "WHERE dataset = ? AND year IS NOT NULL AND list_contains(?::INTEGER[], load_id)",
        [dataset, sorted(load_ids)],
    ).fetchall():
        found.setdefault((load_id, year), []).append(Claim(year, json.loads(scope), frozenset(resolves)))
    return found


def index_versions(connection: Connection, load_ids: set[int]) -> pl.DataFrame:
    """The values that these loads brought, whatever has superseded them since."""
    sql = "SELECT load_id, series, year, value FROM core.abundance_indices WHERE list_contains(?::INTEGER[], load_id)"
    return select(connection, sql, [sorted(load_ids)])


def stored_columns(connection: Connection, dataset: str) -> pl.Schema:
    return select(connection, f"FROM core.{DATASETS[dataset].name} LIMIT 0").schema
