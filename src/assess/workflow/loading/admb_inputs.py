"""An edition's ADMB inputs as a load, with the edition that they define if it is new."""

import math
import tomllib
from collections.abc import Mapping, Sequence

import polars as pl

from assess.assessment.advice.settings import AdviceSettings
from assess.errors import Refusal
from assess.readers.admb.inputs import AdmbInputs, read_admb_inputs
from assess.source_file import SourceFile
from assess.warehouse.loads import Load
from assess.workflow.catalogue.edition import fitted_to_lengths
from assess.workflow.catalogue.edition_writer import differences, edition_text
from assess.workflow.catalogue.imported_edition import assumes_last_landings
from assess.workflow.catalogue.stock import Stock
from assess.workflow.catalogue.stock_folders import Catalogue
from assess.workflow.catalogue.toml_layers import Layer, flatten
from assess.workflow.loading.admb_destination import check_not_another_units, check_sexes, destination_of
from assess.workflow.loading.controls import settings_from_controls
from assess.workflow.loading.planned_load import PlannedLoad

_OUT_OF_SCALE = 200


def plan_admb_load(
    catalogue: Catalogue, files: Sequence[SourceFile], stock_key: str | None, year: int | None, asked: str | None
) -> PlannedLoad:
    inputs = read_admb_inputs(files)
    stock, year, milestone = destination_of(catalogue, stock_key, year, asked, inputs.years[-1])
    existing = stock.edition_files(year)
    new_text, changed = None, []
    if milestone in existing:
        edition = fitted_to_lengths(stock.edition(year, milestone))
        check_sexes(stock, edition.model.sexes, inputs.has_two_sexes)
    else:
        new_text = _new_edition_text(inputs, stock, year, milestone, files)
        edition = fitted_to_lengths(
            stock.edition_from(milestone, [Layer("the ADMB controls", tomllib.loads(new_text))])
        )
    check_not_another_units(catalogue, stock, edition, inputs.years[0])
    if new_text is None and inputs.controls:
        changed = differences(edition, settings_from_controls(inputs))
    elif inputs.ages != (ages := getattr(edition.model, "ages", "none")):
        changed = [f"model.ages: the data have {inputs.ages}; the edition keeps {ages}"]

    landings = inputs.datasets["landings"].with_columns(
        species=pl.lit(edition.stock.name), species_code=pl.lit(edition.stock.species_code, dtype=pl.Int32)
    )
    load = Load(
        inputs.reader, "ingested", stock.key, year, files, inputs.datasets | {"landings": landings}, milestone=milestone
    )
    notes = _out_of_scale(inputs.datasets)
    if changed:
        notes += [
            "The edition keeps its own settings, which differ from the controls:",
            *(f"  {one}" for one in changed),
        ]
    path = catalogue.own_stocks / stock.key / "editions" / (f"{year}-{milestone}.toml" if existing else f"{year}.toml")
    return PlannedLoad(load, notes, (path, new_text) if new_text else None, edition)


def _new_edition_text(inputs: AdmbInputs, stock: Stock, year: int, milestone: str, files: Sequence[SourceFile]) -> str:
    defined = {key: value for layer in stock.definition_layers() for key, value in flatten(layer.values)}
    sexes = {key.split(".")[2] for key in defined if key.startswith("model.life_history.")}
    check_sexes(stock, sorted(sexes), inputs.has_two_sexes)
    if not inputs.controls:
        raise Refusal(
            f"{files[0].name} has no controls at its end, and {stock.key} has no edition {year} to take settings "
            "from. Ingest it together with its .ctl file; if it has none, it is cut short."
        )
    settings = settings_from_controls(inputs)
    for name in ("low_recruitment", "high_recruitment"):
        if defined.get(f"advice.{name}.year", inputs.years[0]) not in inputs.years:
            settings["advice"][name] = AdviceSettings.model_fields[name].default
    settings["report"] = {"last_landings_assumed": assumes_last_landings(milestone, inputs.has_two_sexes)}
    data = {"pinned": True} | ({} if inputs.has_two_sexes else {"landings_are_catches": True})
    return edition_text({"milestone": milestone, "data": data, **settings}, [file.name for file in files])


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
