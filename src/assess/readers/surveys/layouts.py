"""The two steps that survey tables add to reading any table: one before the header is found, and one at the end."""

from collections.abc import Container, Mapping

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.surveys.egg_parameters import tidy_parameters, with_a_parameter_a_row
from assess.readers.surveys.trawl_hauls import tidy_hauls, with_a_species_a_row

_EGG_SURVEYS = ("egg_stations", "egg_cohorts", "adult_hauls", "females", "egg_parameters")
SURVEY_KINDS = (*_EGG_SURVEYS, "trawl_hauls")
_LEAST_FECUNDITY = 100


def as_long(sheet: Sheet, kind: str | None, stated: Container[str]) -> Sheet:
    """Any other sheet comes back as it is. `stated` are the fields that --columns names."""
    found = None
    if kind in (None, "trawl_hauls") and not any(name in stated for name in ("species", "catch_kg", "catch")):
        found = with_a_species_a_row(sheet)
    if kind in (None, "egg_parameters") and not any(name in stated for name in ("haul", "parameter", "value")):
        found = found or with_a_parameter_a_row(sheet, is_confirmed=bool(kind))
    return found or sheet


def tidy_survey(
    kind: str, rows: pl.DataFrame, sheet: Sheet, headers: Mapping[str, str], units: Container[str], notes: list[str]
) -> pl.DataFrame:
    """`headers` are by field, and `units` are the fields that have one. What a user should know is added to `notes`."""
    rows = rows.with_columns(pl.col("^(stratum|zone|survey)$").str.strip_chars_end(". "))
    if kind == "trawl_hauls":
        if "catch_kg" not in units and "unit" not in headers:
            notes.append(
                "The catch has no unit in the table. It is read as kg, unless you give one, as in --set unit=t."
            )
        return tidy_hauls(rows, sheet, headers, notes)
    if "zone" in rows.columns and "stratum" in rows.columns:
        notes.append(f"Columns not read: {headers.get('zone', 'zone')}, as the table has its strata.")
    rows = (
        rows.drop("zone", strict=False) if "stratum" in rows.columns else rows.rename({"zone": "stratum"}, strict=False)
    )
    if kind == "egg_parameters":
        return tidy_parameters(rows, sheet, notes)
    is_short = headers.get("batch_fecundity", "").lower() == "f"
    if is_short and rows.select(pl.median("batch_fecundity") < _LEAST_FECUNDITY).item():
        raise Refusal(
            f"{sheet.place()}: F is too small to be the eggs of a batch. If F and M count females and males, "
            "add --columns batch_fecundity=,mature_females="
        )
    return rows
