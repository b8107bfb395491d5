"""Loading an edition's files. Everything is read and checked before anything is stored."""

import tomllib
from collections.abc import Sequence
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
from assess.workflow.toml_layers import Layer, validate
from assess.workflow.workspace import Workspace


@dataclass(frozen=True)
class Ingested:
    load: Load
    load_id: int
    is_repeat: bool
    written_edition: Path | None
    differences: list[str]  # between the controls and an edition that already existed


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
    _check_not_another_stocks(workspace.catalogue, stock, files)
    if missing := missing_inputs(inputs.datasets):
        raise Refusal(f"The files hold no {' or '.join(missing)}, which the model needs. Complete the .dat file.")

    new_text, changed = None, []
    if year in stock.years:
        edition = stock.edition(year)
    else:
        new_text = _new_edition_text(inputs, stock, year, files)
        from_controls = Layer("the ADMB controls", tomllib.loads(new_text))
        edition = validate(Edition, [*stock.definition_layers(), from_controls])
    observations_for(edition, year, inputs.datasets)
    if new_text is None and inputs.controls:
        changed = differences(edition, settings_from_controls(inputs.controls, inputs.ages, inputs.years))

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
    return Ingested(load, load_id, bool(repeated), written, changed)


def _new_edition_text(inputs: AdmbInputs, stock: Stock, year: int, files: Sequence[SourceFile]) -> str:
    milestone = milestone_for(year, inputs.years[-1])
    if not inputs.controls:
        raise Refusal(
            f"{files[0].name} has no controls at its end, and {stock.key} has no edition {year} to take settings "
            "from. Ingest it together with its .ctl file; if it has none, it is cut short."
        )
    settings = settings_from_controls(inputs.controls, inputs.ages, inputs.years)
    return edition_text({"milestone": milestone, **settings}, [file.name for file in files])


def _check_not_another_stocks(catalogue: Catalogue, stock: Stock, files: Sequence[SourceFile]) -> None:
    """Two units' files look alike, and one unit's data would give the other a wrong quota."""
    own = {pin.sha256 for pin in stock.pinned_files()}
    foreign = {file.sha256: file.name for file in files if file.sha256 not in own} if own else {}
    for key in catalogue.keys:
        for pin in catalogue.stock(key).pinned_files():
            if pin.sha256 in foreign:
                raise Refusal(
                    f"{foreign[pin.sha256]} is a published input of {key} {pin.year}, not of {stock.key}. "
                    f"Use --stock {key}."
                )
