"""The tables of «La pesquería». They go with a report, and are no part of its run."""

from collections.abc import Iterator, Mapping

import polars as pl

from assess.assessment.advice.cycle import quota_uptake
from assess.assessment.fishery import landings, lengths, logbooks
from assess.assessment.fishery.quotas import quota_history
from assess.assessment.inputs.model_settings import FLEET
from assess.run import Run
from assess.warehouse.edition_data import files_of, part_years
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.fishery.records import IS_FLEET_COUNT, IS_SPECIES, Records
from assess.workflow.workspace import Workspace

_YEAR = pl.col("year")
# Tables by name. Those of one name are joined, as each part's `sources` are.
Part = Iterator[tuple[str, pl.DataFrame]]


def fishery_tables(workspace: Workspace, subject: EditionInputs, run: Run) -> dict[str, pl.DataFrame]:
    with workspace.reading(subject.as_of) as connection:
        records = Records(connection, subject)
        found = [*_landings(records, run)]
        found += [*_quotas(records, run, dict(found)), *_lengths(records), *_logbooks(records)]
    names = sorted({name for name, rows in found if rows.height})
    return {f"fishery_{name}": pl.concat(rows for one, rows in found if one == name and rows.height) for name in names}


def _landings(records: Records, run: Run) -> Part:
    if "landings" not in records.loaded:
        return
    rows, unassigned = records.landings()
    yield "unassigned", pl.DataFrame({"year": unassigned}, {"year": pl.Int32}).with_columns(part=pl.lit("landings"))
    if not rows["tonnes"].count():
        return
    fits = run.tables.get("series_fits", pl.DataFrame(schema={"series": str, "year": int, "observed": float}))
    model = fits.filter(series="landings").select("year", catch_t="observed")
    assumed = records.last_year if records.subject.edition.report.last_landings_assumed else None
    table = landings.landings_table(rows)
    catches = landings.yearly_catches(rows, part_years(records.connection, rows), model, assumed)
    yield from {"landings": table, "catches": catches, "shares": landings.recent_shares(table, catches)}.items()
    yield _sources(records, "landings", rows)


def _quotas(records: Records, run: Run, described: Mapping[str, pl.DataFrame]) -> Part:
    """Only where it adds to the run's `quota_uptake`, whose own figures stand."""
    subject, edition = records.subject, records.subject.edition
    if edition.data.shared_quota:
        return
    landed, others = _whole_years(records, described), _other_quotas(records, run.tables.get("quota_uptake"))
    uptake = quota_uptake(others, landed)
    if (own := run.tables.get("quota_uptake")) is not None:
        uptake = pl.concat([own, uptake], how="diagonal_relaxed")
    carried = subject.data.datasets["carry_overs"]
    if "carry_overs" in records.loaded:
        carried = records.nearest(records.rows("carry_overs"))
    carried = carried.filter(subject.year >= _YEAR)
    caught = {int(year): tonnes for year, tonnes in edition.report.carry_over_caught_t.items()}
    history = quota_history(uptake, landed, carried, caught)
    if others.height or history["carry_over_t"].count() or history["landed_t"].count() > uptake["landed_t"].count():
        yield "quotas", history
        yield from (_sources(records, "quotas", others), _sources(records, "carry_overs", carried))


def _whole_years(records: Records, described: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """Landings to set against a quota: the edition's, or else the recorded ones."""
    subject, edition = records.subject, records.subject.edition
    own = subject.data.datasets["landings"].drop_nulls("tonnes").remove(_YEAR.is_in(subject.data.part_years))
    yearly = (own.clear() if edition.data.landings_are_catches else own).group_by("year").agg(pl.sum("tonnes").round(6))
    if (catches := described.get("catches")) is not None:
        whole = catches.drop_nulls("landed_t").remove("is_partial").select("year", tonnes="landed_t")
        yearly = pl.concat([yearly, whole]).unique("year", keep="first")
    return yearly.filter(records.last_year - edition.report.last_landings_assumed >= _YEAR)


def _other_quotas(records: Records, own: pl.DataFrame | None) -> pl.DataFrame:
    """Of the years that the edition lacks. Other editions lend theirs only to one that has none."""
    subject = records.subject
    if own is not None and "quotas" not in records.loaded:
        return subject.data.datasets["quotas"].clear()
    is_lent = pl.col("edition").is_not_null()
    rows = records.rows("quotas").filter(records.last_year >= _YEAR, ~is_lent | (subject.year > _YEAR))
    if own is not None:
        rows = rows.remove(is_lent | _YEAR.is_in(own["year"].to_list()))
    # An edition may have had only a part of the landings of its last years.
    is_open = (pl.col("edition") - 1 <= _YEAR).fill_null(False)
    is_open |= (records.last_year == _YEAR) & subject.edition.report.last_landings_assumed
    return records.nearest(rows).with_columns(landed_t=pl.when(~is_open).then("landed_t"))


def _lengths(records: Records) -> Part:
    if "length_compositions" not in records.loaded:
        return
    rows = records.rows("length_compositions", even_unplaced=True).filter(records.last_year >= _YEAR)
    maturity = lengths.maturity_length(records.subject.data.datasets["biology"])
    sampled = pl.sum("frequency").over("year", "month", "load_id") > 0
    monthly = records.nearest(rows.filter(IS_FLEET_COUNT, pl.col("month").is_not_null()).filter(sampled), "month")
    if monthly.height:
        yield "lengths", (proportions := lengths.monthly_lengths(monthly))
        yield "immature", lengths.immature_shares(proportions, maturity) if maturity else pl.DataFrame()
        yield _sources(records, "lengths", monthly)
    # The catch in tonnes by month or by fleet is no survey.
    is_catch = (pl.col("source") == FLEET) & pl.any_horizontal(pl.col("month", "fleet").is_not_null())
    zoned = records.nearest(rows.filter(~IS_FLEET_COUNT, ~is_catch, pl.col("zone").is_not_null()))
    if (survey := lengths.last_survey(zoned, maturity)).height:
        yield "survey", survey
        yield _sources(records, "survey", zoned.filter(year=survey["year"][0], source=survey["source"][0]))


def _logbooks(records: Records) -> Part:
    if "logbooks" not in records.loaded:
        return
    hauls = records.nearest(records.rows("logbooks").filter(records.last_year >= _YEAR))
    if hauls.height:
        trips = logbooks.trips_of(hauls)
        yield from {"effort": logbooks.yearly_effort(trips), "grounds": logbooks.fishing_grounds(trips)}.items()
        yield _sources(records, "logbooks", hauls)


def _sources(records: Records, part: str, rows: pl.DataFrame) -> tuple[str, pl.DataFrame]:
    """Each file and its years. `is_unplaced` marks the species' rows that may be of another stock."""
    if rows.is_empty():
        return "sources", pl.DataFrame()
    has_regions = records.subject.edition.landings.regions is not None and "stock" in rows.columns
    is_unplaced = IS_SPECIES & pl.col("region").is_null() if has_regions else pl.lit(False)
    used = rows.select("load_id", "year", is_unplaced=is_unplaced).unique()
    return "sources", (
        used.join(files_of(records.connection, set(used["load_id"])), on="load_id")
        .group_by("name", "sha256", "origin")
        .agg(pl.any("is_unplaced"), first_year=_YEAR.min(), last_year=_YEAR.max())
        .select(pl.lit(part).alias("part"), pl.all())
        .sort("first_year", "name", "sha256")
    )
