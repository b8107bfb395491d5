"""Telling the user of lengths that are loaded, and that an edition which lacks them does not take."""

import polars as pl

from assess.assessment.inputs.model_settings import FLEET
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.fishery.records import IS_FLEET_COUNT, Records
from assess.workflow.workspace import Workspace
from assess.years import spans


def unfitted_lengths(workspace: Workspace, subject: EditionInputs) -> list[str]:
    """One note, or none. It stays out of the run, whose id must not depend on what else is loaded."""
    if not any("length" in one for one in subject.missing):
        return []
    with workspace.reading(subject.as_of) as connection:
        records = Records(connection, subject)
        if "length_compositions" not in records.loaded:
            return []
        rows = records.rows("length_compositions", even_unplaced=True)
    held = subject.data.datasets["length_compositions"].filter(source=FLEET)["year"]
    rows = rows.filter(IS_FLEET_COUNT, pl.col("edition").is_null(), pl.col("year") <= records.last_year)
    if not (years := set(rows["year"]) - set(held)):
        return []
    return [
        f"Fleet lengths of {spans(years)} are loaded, but not for this edition, so it does not fit them. To fit them, "
        f"ingest them again with {subject.stock.flags(subject.year, subject.edition.milestone)}. A year's months are "
        "added up as they are, so give numbers caught, not each month's proportions."
    ]
