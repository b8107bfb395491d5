"""An edition's ADMB inputs as a load, with the edition that they define if it is new."""

import math
import tomllib
from collections.abc import Mapping, Sequence

import polars as pl

from assess.assessment.advice.settings import AdviceSettings
from assess.errors import Refusal
from assess.warehouse.files import SourceFile
from assess.warehouse.loads import Load
from assess.warehouse.readers.admb_inputs import AdmbInputs, read_admb_inputs
from assess.workflow.admb_destination import assumes_last_landings, check_not_another_units, check_sexes, destination_of
from assess.workflow.controls import settings_from_controls
from assess.workflow.definitions import Catalogue, Stock
from assess.workflow.editions import fitted_to_lengths
from assess.workflow.inputs import missing_inputs, observations_for
from assess.workflow.new_edition import differences, edition_text
from assess.workflow.planned import Planned
from assess.workflow.toml_layers import Layer, flatten

_OUT_OF_SCALE = 200


def plan_admb_load(
    catalogue: Catalogue, files: Sequence[SourceFile], stock_key: str | None, year: int | None, asked: str | None
) -> Planned:
    inputs = read_admb_inputs(files)
    stock, year, milestone = destination_of(catalogue, stock_key, year, asked, inputs.years[-1])
    if missing := missing_inputs(inputs.datasets):
        raise Refusal(f"The files hold no {' or '.join(missing)}, which the model needs. Complete the .dat file.")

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
    observations_for(edition, year, inputs.datasets)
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
    return Planned(load, notes, (path, new_text) if new_text else None)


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
