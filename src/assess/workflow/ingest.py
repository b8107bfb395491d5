"""Loading an edition's files. Everything is read and checked before anything is stored."""

import math
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from assess.errors import Refusal
from assess.warehouse.files import SourceFile
from assess.warehouse.loads import Load, repeated_load, store_load
from assess.warehouse.readers.admb_inputs import READER, AdmbInputs, is_admb_input, read_admb_inputs
from assess.workflow.controls import settings_from_controls
from assess.workflow.definitions import Catalogue, Edition, Stock
from assess.workflow.inputs import missing_inputs, observations_for
from assess.workflow.new_edition import differences, edition_text, milestone_for
from assess.workflow.toml_layers import Layer, flatten, validate
from assess.workflow.workspace import Workspace

_OUT_OF_SCALE = 200


@dataclass(frozen=True)
class Ingested:
    load: Load
    load_id: int
    is_repeat: bool
    written_edition: Path | None
    differences: list[str]  # between the controls and an edition that already existed
    warnings: list[str]


def collect_files(paths: Sequence[Path]) -> tuple[list[SourceFile], list[Path]]:
    """The inputs among the paths, and the other files of a folder, which are passed over."""
    files, passed_over = [], []
    for path in paths:
        if not path.is_dir():
            files.append(SourceFile.read(path))
            if not is_admb_input(files[-1]):
                raise Refusal(f"{path} is not in a format that assess reads. It reads IFOP's ADMB .dat and .ctl files.")
            continue
        entries = sorted(entry for entry in path.iterdir() if not entry.name.startswith("."))
        read = {entry: SourceFile.read(entry) for entry in entries if entry.is_file()}
        inputs = {entry: file for entry, file in read.items() if is_admb_input(file)}
        if not inputs:
            subfolders = ", ".join(str(entry) for entry in entries if entry.is_dir())
            hint = f"Subfolders are not searched; name one of: {subfolders}" if subfolders else "Check the path."
            raise Refusal(f"{path} holds no ADMB .dat or .ctl file. {hint}")
        files += inputs.values()
        passed_over += [entry for entry in read if entry not in inputs]
    return list({file.sha256: file for file in files}.values()), passed_over


def ingest(workspace: Workspace, files: Sequence[SourceFile], stock_key: str | None, year: int | None) -> Ingested:
    inputs = read_admb_inputs(files)
    if stock_key is None or year is None:
        raise Refusal(
            "ADMB inputs do not say which stock and edition they belong to. "
            f"Add --stock {stock_key or 'NAME'} --year {year or inputs.years[-1] + 1}."
        )
    stock = workspace.catalogue.stock(stock_key)
    if missing := missing_inputs(inputs.datasets):
        raise Refusal(f"The files hold no {' or '.join(missing)}, which the model needs. Complete the .dat file.")

    new_text, changed = None, []
    if year in stock.years:
        edition = stock.edition(year)
    else:
        new_text = _new_edition_text(inputs, stock, year, files)
        from_controls = Layer("the ADMB controls", tomllib.loads(new_text))
        edition = validate(Edition, [*stock.definition_layers(), from_controls])
    _check_not_another_units(workspace.catalogue, stock, edition, inputs.years[0])
    observations_for(edition, year, inputs.datasets)
    if new_text is None and inputs.controls:
        changed = differences(edition, settings_from_controls(inputs.controls, inputs.ages, inputs.years))
    elif inputs.ages != edition.model.ages:
        changed = [f"model.ages: the data have {inputs.ages}; the edition keeps {edition.model.ages}"]

    landings = inputs.datasets["landings"].with_columns(
        species=pl.lit(edition.stock.name), species_code=pl.lit(edition.stock.species_code, dtype=pl.Int32)
    )
    load = Load(READER, "ingested", stock.key, year, files, inputs.datasets | {"landings": landings})
    written = workspace.catalogue.own_stocks / stock.key / "editions" / f"{year}.toml" if new_text else None
    with workspace.writing() as connection:
        repeated = repeated_load(connection, load)
        load_id = repeated or store_load(connection, load)
        # Inside the transaction, so that a folder that cannot be written undoes the load.
        if written and new_text:
            written.parent.mkdir(parents=True, exist_ok=True)
            written.write_text(new_text, encoding="utf-8")
    return Ingested(load, load_id, bool(repeated), written, changed, _out_of_scale(inputs.datasets))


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
    return edition_text({"milestone": milestone, **settings}, [file.name for file in files])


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
