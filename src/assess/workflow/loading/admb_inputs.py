"""An edition's ADMB inputs as a load, with the edition that they define if it is new."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from assess.readers.admb.inputs import AdmbInputs, read_admb_inputs
from assess.source_file import SourceFile
from assess.warehouse.loads import Load
from assess.workflow.catalogue.edition import Edition, fitted_to_lengths
from assess.workflow.catalogue.edition_writer import differences
from assess.workflow.catalogue.stock import DEFINITION
from assess.workflow.catalogue.stock_folders import Catalogue
from assess.workflow.catalogue.toml_layers import flatten
from assess.workflow.loading.admb_destination import check_not_another_units, check_sexes, destination_of
from assess.workflow.loading.admb_edition import draft_edition
from assess.workflow.loading.admb_layouts import GivenLayout
from assess.workflow.loading.controls import settings_from_controls
from assess.workflow.loading.planned_load import PlannedLoad

_OUT_OF_SCALE = 200


@dataclass(frozen=True)
class Target:
    stock: str | None
    year: int | None
    milestone: str | None = None
    identity: str | None = None  # the definition of a stock that does not exist yet


def plan_admb_load(
    catalogue: Catalogue, files: Sequence[SourceFile], target: Target, layout: GivenLayout | None = None
) -> PlannedLoad:
    inputs = read_admb_inputs(files, layout.layout if layout else None)
    stock, year, milestone = destination_of(
        catalogue, target.stock, target.year, target.milestone, inputs.years[-1], is_new=bool(target.identity)
    )
    files = [*files, layout.file] if layout else files
    folder, names = catalogue.own_stocks / stock.key, [file.name for file in files]
    draft = draft_edition(inputs, stock, folder, (year, milestone), names, target.identity)
    edition = draft.edition if draft else fitted_to_lengths(stock.edition(year, milestone))
    check_sexes(stock, edition.model.sexes, inputs)
    check_not_another_units(catalogue, stock, edition, inputs.years[0])

    landings = inputs.datasets["landings"].with_columns(
        species=pl.lit(edition.stock.name), species_code=pl.lit(edition.stock.species_code, dtype=pl.Int32)
    )
    load = Load(
        inputs.reader, "ingested", stock.key, year, files, inputs.datasets | {"landings": landings}, milestone=milestone
    )
    notes = [*inputs.notes, *_out_of_scale(inputs.datasets), *(draft.notes if draft else _kept(edition, inputs))]
    return PlannedLoad(
        load,
        notes,
        (draft.path, draft.text) if draft else None,
        edition,
        {folder / DEFINITION: draft.definition} if draft and draft.definition else {},
        may_be_incomplete=bool(layout) or bool(draft and not inputs.controls),
    )


def _kept(edition: Edition, inputs: AdmbInputs) -> list[str]:
    if inputs.controls:
        changed = differences(edition, settings_from_controls(inputs))
    else:
        own = dict(flatten(edition.model_dump(exclude_none=True)))
        read = ({"model.ages": inputs.ages} if inputs.ages and "model.ages" in own else {}) | inputs.settings
        changed = [
            f"{key}: the data have {value}; the edition keeps {kept}"
            for key, value in read.items()
            if (kept := own.get(key, own.get(f"{key}.start", "none"))) != value
        ]
    heading = "The edition keeps its own settings, which differ from the controls:"
    return [heading, *(f"  {one}" for one in changed)] if changed else []


def _out_of_scale(datasets: Mapping[str, pl.DataFrame]) -> list[str]:
    """In ADMB's files a point is a decimal point, so 2.168 typed for 2168 would pass unnoticed."""
    landings = datasets["landings"].select("year", series=pl.lit("landings"), value="tonnes")
    series = pl.concat([landings, datasets["abundance_indices"].select("year", "series", "value")])
    odd = series.with_columns(usual=pl.median("value").over("series")).filter(
        (pl.col("value") / pl.col("usual")).log().abs() > math.log(_OUT_OF_SCALE)
    )
    return [
        f"Check the {name} of {year}: {value:g}, where the usual is {usual:g}. A point is a decimal point."
        for year, name, value, usual in odd.rows()
    ]
