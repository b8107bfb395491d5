"""Turning a table's cells into typed fields, with every bad cell named by line and column."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from assess import vocabulary
from assess.errors import Refusal
from assess.readers.sheets import dates, numbers
from assess.readers.sheets.sheet import MERGED, Sheet, visible
from assess.readers.tables import labels, open_classes
from assess.readers.tables.fields import Field
from assess.readers.tables.grid.header import Header
from assess.readers.tables.options import ReadOptions

_SHOWN_PROBLEMS = 5
_PERIOD = pl.Struct({"year": pl.Int32, "month": pl.Int32, "semester": pl.String})
_TEXT_PARSERS: dict[str, Callable[[str], str]] = {
    "text": str,
    "code": labels.parse_code,
    "species": vocabulary.species_name,
    "region": vocabulary.region_name,
    "fleet": vocabulary.fleet_name,
    "sex": labels.parse_sex,
    "ovary": labels.parse_ovary,
    "country": labels.parse_country,
    "waters": labels.parse_waters,
    "quota_type": labels.parse_quota_type,
    "series": labels.parse_series,
    "unit": labels.parse_unit,
    "length_unit": labels.parse_length_unit,
}


@dataclass
class Problems:
    """Bad cells, gathered so that one refusal can name several."""

    sheet: Sheet
    found: list[tuple[int, str]]
    count: int = 0

    def add(self, rows: pl.DataFrame, describe: Callable[[dict[str, Any]], str]) -> None:
        """`rows` have a `line`, and may have a `letter`."""
        self.count += rows.height
        for row in rows.sort("line").head(_SHOWN_PROBLEMS).iter_rows(named=True):
            message = describe(row)
            ending = "" if message.endswith("?") else "."
            self.found.append((row["line"], f"{self.sheet.place(row['line'], row.get('letter'))}: {message}{ending}"))

    def refuse_if_any(self) -> None:
        if self.found:
            shown = [message for _, message in sorted(self.found)[:_SHOWN_PROBLEMS]]
            more = f"There are {self.count - len(shown):,} more. " if self.count > len(shown) else ""
            raise Refusal("\n".join([*shown, f"{more}Nothing was stored."]))


def parse_cells(
    sheet: Sheet, header: Header, body: pl.DataFrame, constants: Mapping[str, str], options: ReadOptions
) -> tuple[pl.DataFrame, numbers.DecimalMark | None]:
    """One row for each value, with its `line`; and the decimal mark of the measure."""
    kind, problems = header.kind, Problems(sheet, [])
    cells = body.select("line", **{name: pl.col(letter) for name, letter in header.columns.items()})
    letters = {name: pl.lit(letter) for name, letter in header.columns.items()}
    if header.across:
        spread = body.select("line", *header.wide).unpivot(
            index="line", variable_name="letter", value_name=kind.measures[0]
        )
        named = spread.drop_nulls().with_columns(
            pl.col("letter")
            .replace_strict({letter: sheet.cells[letter][header.index] for letter in header.wide})
            .alias(header.across)
        )
        cells = cells.join(named, on="line", maintain_order="left_right")
        letters |= {kind.measures[0]: pl.col("letter"), header.across: pl.col("letter")}
    if "length_mm" in letters:
        cells = open_classes.with_plus_groups(cells)
    fields = [one for one in kind.fields if one.name in letters]
    found = {one.name: numbers.readings(cells[one.name]) for one in fields if one.parser in ("number", "whole")}
    marks = _decimal_marks(found, options.decimal)

    rows = cells.select(name for name in ("line", "letter", open_classes.PLUS_GROUP) if name in cells.columns)
    for one in fields:
        if one.name in found:
            highest = one.highest / one.units.get(header.units.get(one.name, ""), 1)
            meanings = numbers.settle(found[one.name], marks[one.name], highest, one.parser == "whole", one.lowest)
        else:
            meanings = _meanings(
                one, cells[one.name].drop_nulls().unique().to_list(), options, sheet.counts_days_from_1904
            )
        if one.name in kind.measures:
            # A merged number belongs to its rows together, so it counts once.
            meanings = meanings.filter(~pl.col("cell").str.ends_with(MERGED))
        bad = meanings.drop_nulls("problem")
        if one.name == "length_mm" and (below := list(filter(open_classes.is_open_below, bad["cell"]))):
            problem = pl.when(pl.col("cell").is_in(below)).then(pl.lit(open_classes.OPEN_BELOW)).otherwise("problem")
            bad = bad.with_columns(problem=problem)
        if bad.height:
            where = cells.select("line", letter=letters[one.name], cell=one.name).join(bad, on="cell")
            if one.name == header.across:
                where = where.with_columns(line=sheet.cells["line"][header.index]).unique("letter")
            problems.add(where, lambda row, name=one.name: f"{name} {visible(row['cell'])[:40]!r} {row['problem']}")  # type: ignore[misc]
        values = cells.select(cell=one.name).join(meanings, on="cell", how="left", maintain_order="left")["value"]
        rows = rows.with_columns(
            values.cast(pl.Int32 if one.parser == "whole" else values.dtype, strict=False).alias(one.name)
        )
    problems.refuse_if_any()

    for name, text in constants.items():
        rows = rows.with_columns(_constant(kind.field(name), text, options).alias(name))
    return rows, marks.get(kind.measures[0])


def _decimal_marks(
    found: Mapping[str, pl.DataFrame], stated: numbers.DecimalMark | None
) -> dict[str, numbers.DecimalMark | None]:
    """Each column follows its own cells; one that shows no mark follows the rest of the table."""
    shown = {name: list(numbers.marks_shown(cells)) for name, cells in found.items()}
    overall = {mark for marks in shown.values() for mark in marks}
    shared = overall.pop() if len(overall) == 1 else None
    return {name: stated or (marks[0] if len(marks) == 1 else shared) for name, marks in shown.items()}


def _meanings(one: Field, distinct: list[str], options: ReadOptions, from_1904: bool = False) -> pl.DataFrame:
    """Files repeat few names and dates over many rows, so each is parsed once."""
    parse, dtype = _parser(one, options, from_1904)
    texts = [" ".join(unicodedata.normalize("NFKC", visible(cell)).split()) for cell in distinct]
    # A column of codes that has gaps is often exported as decimals.
    texts = [re.sub(r"^(\d+)[.,]00?$", r"\1", text) for text in texts]
    missing = pl.Series(texts, dtype=pl.String).str.contains(numbers.MISSING)
    doubtful = one.parser == "period" and not options.dates and dates.may_be_month_first(texts)
    values: list[Any] = []
    problems: list[str | None] = []
    for text, is_missing in zip(texts, missing, strict=True):
        try:
            if doubtful:
                raise ValueError("is ambiguous. Settle it with --dates day-first or --dates month-first")
            values.append(None if is_missing else parse(text))
            problems.append(None)
        except ValueError as error:
            values.append(None)
            problems.append(str(error))
    columns = {"cell": distinct, "value": values, "problem": problems}
    return pl.DataFrame(columns, schema={"cell": pl.String, "value": dtype, "problem": pl.String})


def _parser(one: Field, options: ReadOptions, from_1904: bool) -> tuple[Callable[[str], Any], Any]:
    order = options.dates or "day-first"

    def period(text: str) -> dict[str, Any]:
        found = dates.parse_period(text, order, from_1904)
        return {"year": found.year, "month": found.month, "semester": found.semester}

    def moment(text: str) -> Any:
        if found := dates.parse_period(text, order, from_1904).moment:
            return found
        raise ValueError("has no day")

    typed: dict[str, tuple[Callable[[str], Any], Any]] = {
        "year": (dates.parse_year, pl.Int32),
        "month": (dates.parse_month, pl.Int32),
        "period": (period, _PERIOD),
        "moment": (moment, pl.Datetime("us")),
    }
    return typed.get(one.parser) or (_TEXT_PARSERS[one.parser], pl.String)


def _constant(one: Field | None, text: str, options: ReadOptions) -> pl.Expr:
    assert one
    if one.parser in ("number", "whole"):
        meaning = numbers.settle(
            numbers.readings(pl.Series([text])), options.decimal, one.highest, one.parser == "whole", one.lowest
        )
        meaning = meaning.cast({"value": pl.Int32 if one.parser == "whole" else pl.Float64}, strict=False)
    else:
        meaning = _meanings(one, [text], options)
    if problem := meaning["problem"].item():
        raise Refusal(f"--set {one.name}: {text!r} {problem}.")
    return pl.lit(meaning["value"]).first()
