"""An edition's ADMB inputs as a load, with the edition that they define if it is new."""

import math
import tomllib
from collections.abc import Mapping, Sequence

import polars as pl

from assess.errors import Refusal
from assess.warehouse.files import SourceFile
from assess.warehouse.loads import Load
from assess.warehouse.readers.admb_inputs import READER, AdmbInputs, read_admb_inputs
from assess.workflow.controls import settings_from_controls
from assess.workflow.definitions import Catalogue, Edition, Stock
from assess.workflow.inputs import missing_inputs, observations_for
from assess.workflow.new_edition import differences, edition_text, milestone_for
from assess.workflow.planned import Planned
from assess.workflow.toml_layers import Layer, flatten, validate

_OUT_OF_SCALE = 200


def plan_admb_load(
    catalogue: Catalogue, files: Sequence[SourceFile], stock_key: str | None, year: int | None
) -> Planned:
    inputs = read_admb_inputs(files)
    if stock_key is None or year is None:
        raise Refusal(
            "ADMB inputs do not say which stock and edition they belong to. "
            f"Add --stock {stock_key or 'NAME'} --year {year or inputs.years[-1] + 1}."
        )
    stock = catalogue.stock(stock_key)
    if missing := missing_inputs(inputs.datasets):
        raise Refusal(f"The files hold no {' or '.join(missing)}, which the model needs. Complete the .dat file.")

    new_text, changed = None, []
    if year in stock.years:
        edition = stock.edition(year)
    else:
        new_text = _new_edition_text(inputs, stock, year, files)
        from_controls = Layer("the ADMB controls", tomllib.loads(new_text))
        edition = validate(Edition, [*stock.definition_layers(), from_controls])
    _check_not_another_units(catalogue, stock, edition, inputs.years[0])
    observations_for(edition, year, inputs.datasets)
    if new_text is None and inputs.controls:
        changed = differences(edition, settings_from_controls(inputs.controls, inputs.ages, inputs.years))
    elif inputs.ages != edition.model.ages:
        changed = [f"model.ages: the data have {inputs.ages}; the edition keeps {edition.model.ages}"]

    landings = inputs.datasets["landings"].with_columns(
        species=pl.lit(edition.stock.name), species_code=pl.lit(edition.stock.species_code, dtype=pl.Int32)
    )
    load = Load(READER, "ingested", stock.key, year, files, inputs.datasets | {"landings": landings})
    notes = _out_of_scale(inputs.datasets)
    if changed:
        notes += [
            "The edition keeps its own settings, which differ from the controls:",
            *(f"  {one}" for one in changed),
        ]
    path = catalogue.own_stocks / stock.key / "editions" / f"{year}.toml"
    return Planned(load, notes, (path, new_text) if new_text else None)


def _new_edition_text(inputs: AdmbInputs, stock: Stock, year: int, files: Sequence[SourceFile]) -> str:
    milestone = milestone_for(year, inputs.years[-1])
    if not inputs.controls:
        raise Refusal(
            f"{files[0].name} has no controls at its end, and {stock.key} has no edition {year} to take settings "
            "from. Ingest it together with its .ctl file; if it has none, it is cut short."
        )
    settings = settings_from_controls(inputs.controls, inputs.ages, inputs.years)
    # The year advised has not ended, so a revision's last landings cannot be final.
    settings["report"] = {"last_landings_assumed": milestone == "revised"}
    return edition_text({"milestone": milestone, "data": {"pinned": True}, **settings}, [file.name for file in files])


def _check_not_another_units(catalogue: Catalogue, stock: Stock, edition: Edition, first_year: int) -> None:
    """Two units' files look alike, and one unit's data would give the other a wrong quota."""
    if edition.data.first_year in (None, first_year):
        return
    for other in (catalogue.stock(key) for key in catalogue.keys if key != stock.key):
        settings = dict(item for layer in other.definition_layers() for item in flatten(layer.values))
        if (settings.get("stock.name"), settings.get("data.first_year")) == (edition.stock.name, first_year):
            raise Refusal(
                f"These data begin in {first_year}, as those of {other.key} do; those of {stock.key} begin in "
                f"{edition.data.first_year}. Use --stock {other.key} or, if they are right, change data.first_year."
            )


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
