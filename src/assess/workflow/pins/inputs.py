"""The inputs that a pin keeps: what the model and the advice use, summed up, before settings weight or omit it."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from functools import cache
from pathlib import Path

import polars as pl

from assess.errors import Refusal
from assess.warehouse import database
from assess.warehouse.edition_data import files_of, ingested_datasets, stock_datasets
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.catalogue.printed.cells import Rows
from assess.workflow.catalogue.stock import Stock
from assess.workflow.inputs.datasets import EditionData
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import observations_for
from assess.workflow.inputs.preparation.lengths import sampled
from assess.workflow.workspace import Workspace

_LENGTHS = "length_compositions"
_SAMPLE = ("source", "sex", "year")
_PART = ("month", "region", "zone", "fleet", "programme")
# The columns that order each dataset's rows, and the others. No other column leaves the warehouse.
COLUMNS = {
    "landings": (("year",), ("tonnes", "cv")),
    "abundance_indices": (("series", "year"), ("value", "cv", "unit", "month", "timing")),
    _LENGTHS: ((*_SAMPLE, "part", "unit", "length_mm", "is_plus_group"), ("frequency", "sample_size")),
    "biology": (("sex", "length_mm"), ("weight_g", "maturity")),
    "sex_ratios": (("year",), ("female_share", "cv")),
    "quotas": (("year",), ("quota_t",)),
}


def loaded_inputs(workspace: Workspace, stock: Stock, year: int, milestone: str | None) -> EditionInputs | None:
    """None where the user has loaded nothing that the edition takes, as in a clone."""
    if not workspace.warehouse.exists():
        return None
    with workspace.reading() as connection:
        loaded = ingested_datasets(connection, stock.key) and EditionInputs.of(connection, stock, year, milestone)
    return loaded if isinstance(loaded, EditionInputs) and input_rows(loaded) else None


def input_rows(subject: EditionInputs) -> dict[str, Rows]:
    edition, datasets = subject.edition, subject.data.datasets
    used = {*edition.kind.fitted_datasets, "quotas"}
    if edition.data.omit_lengths or edition.data.required_lengths:
        used.add(_LENGTHS)
    landed = pl.col("tonnes").is_not_null()
    quotas = datasets["quotas"].filter(pl.col("year").is_in([subject.year - 1, edition.last_data_year(subject.year)]))
    frames = datasets | {
        "landings": datasets["landings"].group_by("year").agg(_total("tonnes"), pl.col("cv").filter(landed).max()),
        "quotas": quotas.group_by("year").agg(_total("quota_t")),
        _LENGTHS: _lengths(subject),
    }
    return {name: _as_rows(name, frames[name]) for name in COLUMNS if name in used and frames[name].height}


def _total(column: str) -> pl.Expr:
    return pl.when(pl.col(column).count() > 0).then(pl.sum(column)).alias(column)


def _lengths(subject: EditionInputs) -> pl.DataFrame:
    """A sample a year. Where the model would weigh that otherwise, the year's parts stay apart, under numbers."""
    rows, size = subject.data.datasets[_LENGTHS], pl.col("sample_size")
    classes = *_SAMPLE, "unit", "length_mm", "is_plus_group"
    fitted = sampled(rows)
    parts = fitted.group_by(*_SAMPLE, *_PART).agg(size.max())
    sizes = parts.group_by(_SAMPLE).agg(
        pl.when(size.drop_nulls().n_unique() > 1).then(size.sum()).otherwise(size.max())
    )
    pooled = fitted.group_by(classes).agg(_total("frequency")).join(sizes, on=_SAMPLE)
    # An omission or an override may hide what pooling changes, and may be lifted where there is only the pin.
    unweighted = subject.edition.data.model_copy(update=dict.fromkeys(("omit_lengths", "sample_size_override")))
    subjects = subject, replace(subject, edition=subject.edition.model_copy(update={"data": unweighted}))
    if rows.is_empty() or all(
        _as_fitted(one, _with_all_columns(_LENGTHS, pooled)) == _as_fitted(one, rows) for one in subjects
    ):
        return pooled
    numbered = rows.with_columns(part=pl.struct(_PART).rank("dense").over("source", "year"))
    return numbered.group_by(*classes, "part").agg(_total("frequency"), size.max())


def _as_fitted(subject: EditionInputs, lengths: pl.DataFrame) -> set[tuple[str, ...]] | None:
    try:
        rows = observations_for(subject.edition, subject.year, subject.data.datasets | {_LENGTHS: lengths}).lengths
    except Refusal:
        return None
    summed = rows.group_by(*_SAMPLE, "length_mm", "through_mm").agg(
        pl.sum("frequency"), pl.max("sample_size", "animals")
    )
    return {tuple(map(_as_text, row)) for row in summed.rows()}


def _as_rows(name: str, frame: pl.DataFrame) -> Rows:
    keys, others = COLUMNS[name]
    if "is_plus_group" in keys:
        frame = frame.with_columns(is_plus_group=pl.when("is_plus_group").then(True))
    columns = [one for one in (*keys, *others) if one in frame.columns and (frame[one].count() or one == others[0])]
    return [columns, *([*map(_as_text, row)] for row in frame.select(columns).sort(columns).rows())]


def _as_text(value: object) -> str:
    """A sum's last digits depend on the order of its rows."""
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else "true" if value is True else " ".join(str(value).splitlines())


def restored(stock: Stock, year: int, edition: AnyEdition, inputs: Mapping[str, Rows], folder: Path) -> EditionInputs:
    datasets, files = _no_data()
    datasets = datasets | {name: _frame(name, rows, folder / "inputs" / f"{name}.csv") for name, rows in inputs.items()}
    return EditionInputs(stock, year, edition, EditionData(datasets, files, {}), None, None, pl.DataFrame())


def _frame(name: str, rows: Rows, path: Path) -> pl.DataFrame:
    header, *body = rows
    if unknown := set(header) - {column for part in COLUMNS[name] for column in part}:
        raise Refusal(f"{path} has a column {min(unknown)!r}, which is none of a pin's.")
    texts = pl.DataFrame(
        [[cell or None for cell in row] for row in body], dict.fromkeys(header, pl.String), orient="row"
    )
    if "is_plus_group" in header:
        texts = texts.with_columns(pl.col("is_plus_group").str.to_lowercase() == "true")
    try:
        # To the model, the parts of a year are only told apart.
        return _with_all_columns(name, texts.rename({"part": "zone"}, strict=False))
    except pl.exceptions.InvalidOperationError as error:
        raise Refusal(f"{path} has a cell that is not a number.") from error


def _with_all_columns(name: str, frame: pl.DataFrame) -> pl.DataFrame:
    frame = frame.with_columns(load_id=0)
    return frame.select(
        (pl.col(column) if column in frame.columns else pl.lit(None)).cast(kind).alias(column)
        for column, kind in _no_data()[0][name].schema.items()
    )


@cache
def _no_data() -> tuple[dict[str, pl.DataFrame], pl.DataFrame]:
    """The datasets and the list of files, empty, with the columns that the warehouse gives them."""
    with closing(database.in_memory()) as connection:
        return stock_datasets(connection, "", None), files_of(connection, set())
