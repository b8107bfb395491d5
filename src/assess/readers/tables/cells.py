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
from assess.readers.tables import fishery_units, labels, open_classes, year_labels
from assess.readers.tables.fields import Field
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.grid.wide import units_across, value_heading
from assess.readers.tables.options import ReadOptions

_SHOWN_PROBLEMS = 5
_ALREADY_TYPED = ("line", "letter", open_classes.PLUS_GROUP, year_labels.HALF, year_labels.MONTHS_COVERED)
_PERIOD = pl.Struct({"year": pl.Int32, "month": pl.Int32, "semester": pl.String})
_TEXT_PARSERS: dict[str, Callable[[str], str]] = {
    "text": str,
    "code": labels.parse_code,
    "species": labels.parse_species,
    "region": vocabulary.region_name,
    "fleet": vocabulary.fleet_name,
    "sex": labels.parse_sex,
    "ovary": labels.parse_ovary,
    "country": labels.parse_country,
    "waters": labels.parse_waters,
    "quota_type": labels.parse_quota_type,
    "semester": labels.parse_semester,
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
            shown = [message for _, message in sorted(set(self.found))[:_SHOWN_PROBLEMS]]
            more = f"There are {self.count - len(shown):,} more. " if self.count > len(shown) else ""
            raise Refusal("\n".join([*shown, f"{more}Nothing was stored."]))


def parse_cells(
    sheet: Sheet,
    header: Header,
    body: pl.DataFrame,
    constants: Mapping[str, str],
    options: ReadOptions,
    mark_of_totals: numbers.DecimalMark | None = None,
) -> tuple[pl.DataFrame, list[str]]:
    """One row for each value, with its `line`; and notes on how the labels were read."""
    kind, problems = header.kind, Problems(sheet, [])
    cells = body.select("line", **{name: pl.col(letter) for name, letter in header.columns.items()})
    letters = {name: pl.lit(letter) for name, letter in header.columns.items()}
    if header.across:
        spread = _spread(header, body, constants)
        cells = cells.join(spread, on="line", maintain_order="left_right")
        letters |= dict.fromkeys(spread.drop("line", "letter").columns, pl.col("letter"))
    notes: list[str] = []
    years_written = cells["year"].drop_nulls().unique().to_list() if "year" in letters else []
    if time := next((name for name in ("year", "date") if name in letters), None):
        cells, notes = year_labels.with_bare_years(cells, time, header.names.get(header.columns.get(time, ""), ""))
    if any(map(year_labels.is_season, years_written)) and "month" in letters:
        problems.add(
            cells.head(1).select("line", letter=letters["month"]),
            lambda _: "a season's months fall in two years. Give each row its calendar year, or its date",
        )
    if "species" in letters:
        cells, said = _with_fishery_units(cells, header, letters, problems)
        notes += said
    if "length_mm" in letters:
        cells = open_classes.with_plus_groups(cells)
    fields = [one for one in kind.fields if one.name in letters]
    found = {one.name: numbers.readings(cells[one.name]) for one in fields if one.parser in ("number", "whole")}
    marks = {name: mark or mark_of_totals for name, mark in _decimal_marks(found, options.decimal).items()}

    rows = cells.select(name for name in _ALREADY_TYPED if name in cells.columns)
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
            where = cells.select("line", letter=letters[one.name], cell=one.name).join(bad, on="cell").unique()
            if one.name in (header.across, *header.above):
                where = where.with_columns(line=sheet.cells["line"][header.index]).unique("letter")
            problems.add(where, lambda row, name=one.name: f"{name} {visible(row['cell'])[:40]!r} {row['problem']}")  # type: ignore[misc]
        values = cells.select(cell=one.name).join(meanings, on="cell", how="left", maintain_order="left")["value"]
        rows = rows.with_columns(
            values.cast(pl.Int32 if one.parser == "whole" else values.dtype, strict=False).alias(one.name)
        )
    problems.refuse_if_any()

    for name, text in constants.items():
        rows = rows.with_columns(_constant(kind.field(name), text, options).alias(name))
    return rows, notes


def _spread(header: Header, body: pl.DataFrame, constants: Mapping[str, str]) -> pl.DataFrame:
    """A wide table's cells, one a row, with what their headers say."""
    assert header.across
    spread = body.select("line", *header.wide).unpivot(
        index="line", variable_name="letter", value_name=header.kind.measures[0]
    )
    headings = {header.across: {letter: value_heading(header.names[letter]) for letter in header.wide}} | header.above
    if "unit" not in {*header.columns, *constants} and header.kind.measures[0] not in header.units:
        headings |= {"unit": units} if (units := units_across(header)) else {}
    spread = spread.drop_nulls().with_columns(
        pl.col("letter").replace_strict(texts, default=None, return_dtype=pl.String).alias(name)
        for name, texts in headings.items()
    )
    if not header.cvs:
        return spread
    cvs = body.select("line", **{letter: pl.col(own) for letter, own in header.cvs.items()})
    cvs = cvs.unpivot(index="line", variable_name="letter", value_name="cv")
    return spread.join(cvs, on=["line", "letter"], how="left", maintain_order="left")


def _with_fishery_units(
    cells: pl.DataFrame, header: Header, letters: dict[str, pl.Expr], problems: Problems
) -> tuple[pl.DataFrame, list[str]]:
    """`Anchoveta V-X` is a species and an area. `letters` gains the area's."""
    split = {cell: fishery_units.split_fishery_unit(visible(cell)) for cell in cells["species"].drop_nulls().unique()}
    if not (areas := {cell: area for cell, (_, area) in split.items() if area}):
        return cells, []
    species, example = pl.col("species"), min(areas)
    name = next((name for name in ("area", "zone") if header.kind.field(name)), "region")
    if name == "region" and "region" not in letters and not all(map(vocabulary.known_region, areas.values())):
        problems.add(
            cells.filter(species == example).select("line", letter=letters["species"]).head(1),
            lambda _: (
                f"{visible(example)!r} is a species with its fishery unit, and its rows would pass for the whole "
                "country's. Write the species alone, keep one unit in the file, and load it with that unit's --stock"
            ),
        )
        problems.refuse_if_any()
    if name not in letters or header.columns.get(name) == header.columns.get("species", ""):
        own = pl.col(name) if name in letters else None
        cells = cells.with_columns(species.replace_strict(areas, default=own, return_dtype=pl.String).alias(name))
        letters[name] = letters["species"]
    note = f"{visible(example)!r} was read as the species {split[example][0]} in {areas[example]}."
    return cells.with_columns(species.replace({cell: split[cell][0] for cell in areas})), [note]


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
    texts = texts if one.parser in ("text", "code", "unit") else list(map(labels.without_footnote, texts))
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
