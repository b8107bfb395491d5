"""From a table's parsed fields to the warehouse's datasets: one unit, one vocabulary, and no gaps in the keys."""

from collections.abc import Mapping

import polars as pl

from assess import vocabulary
from assess.readers.sheets.sheet import Sheet
from assess.readers.surveys.layouts import SURVEY_KINDS, tidy_survey
from assess.readers.tables import labels
from assess.readers.tables.cells import Problems
from assess.readers.tables.checks.length_units import with_proportions
from assess.readers.tables.fields import LARGEST_HOLD_M3, LENGTH, MASS, Field
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.kinds import (
    BIOLOGY,
    CATCH_RATES,
    LANDINGS,
    LENGTHS,
    LOGBOOKS,
    QUOTAS,
    SURVEYS,
)
from assess.readers.tables.left_out import NoData
from assess.readers.tables.open_classes import PLUS_GROUP, misplaced_plus_groups
from assess.readers.tables.rows.columns import filled, label_columns
from assess.readers.tables.rows.periods import Periods
from assess.readers.tables.year_labels import MONTHS_COVERED

_DATASETS = {"surveys": "abundance_indices", "lengths": "length_compositions"}
_NO_TEXT = pl.lit(None, dtype=pl.String)


class Tidier:
    """`notes` gathers what a user should know of how the table was read."""

    def __init__(self, sheet: Sheet, header: Header, title_units: Mapping[str, str], has_total: bool = False) -> None:
        self._has_total = has_total
        self.notes: list[str] = []
        self._sheet, self._header, self._kind = sheet, header, header.kind
        self._units = {**title_units, **header.units}
        self._problems = Problems(sheet, [])

    def tidy(self, rows: pl.DataFrame) -> pl.DataFrame:
        if self._header.across:
            rows = rows.drop_nulls(self._kind.measures[0])
        measured = pl.any_horizontal(pl.col(name).is_not_null() for name in self._kind.measures if name in rows.columns)
        # A table of parameters is made long before it is read, and its gaps are dropped.
        if (empty := rows.filter(~measured).height) and self._kind.name != "egg_parameters":
            self.notes.append(f"{empty:,} of the rows have no value, and are kept as missing.")
        if empty == rows.height:
            message = f"{self._sheet.place()} has no values. Check --columns and --range, or fill it in."
            raise NoData(message, "has no values")
        rows = self._with_species(Periods(self._kind, self._flag, self.notes).of(rows))
        for name in (*self._kind.required, "year" if self._kind == LOGBOOKS else "species"):
            self._require(rows, name)
        given, rows = rows, self._in_our_units(rows)
        self._problems.refuse_if_any()
        if self._kind == LENGTHS:
            rows = with_proportions(rows, given, self._header, self._units.get("frequency"), self.notes)
        rows = self._of_this_kind(rows)
        if self._kind == LANDINGS:
            self._check_no_subtotals(rows)
        if PLUS_GROUP in rows.columns:
            rows = self._with_plus_groups_checked(rows)
        self._check_repeats(rows)
        return rows

    def datasets(self, rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
        rows = rows.drop("line", "letter", strict=False)
        if self._kind != QUOTAS:
            return {_DATASETS.get(self._kind.name, self._kind.name): rows}
        both = {"quotas": "quota_t", "carry_overs": "carry_over_t"}
        given = {dataset: name for dataset, name in both.items() if name in rows.columns and rows[name].count()}
        return {
            dataset: (rows.drop_nulls(name) if len(given) > 1 else rows).drop(set(both.values()) - {name}, strict=False)
            for dataset, name in given.items()
        }

    def _flag(self, rows: pl.DataFrame, name: str, problem: str) -> None:
        columns = self._header.columns
        letter = columns.get(name) or columns.get({"year": "date", "species": "species_code"}.get(name, name))
        self._problems.add(rows.select("line", letter=pl.lit(letter)).unique(), lambda row: problem)

    def _require(self, rows: pl.DataFrame, name: str) -> None:
        given = [column for column in (name, f"{name}_code") if column in rows.columns]
        self._flag(rows.filter(pl.all_horizontal(pl.col(given).is_null())), name, f"the {name} is missing")

    def _with_species(self, rows: pl.DataFrame) -> pl.DataFrame:
        if "ifop_species_code" in rows.columns:
            code = pl.col("ifop_species_code")
            unknown = pl.format("Especie IFOP {}", code)
            rows = filled(rows, species=code.replace_strict(vocabulary.IFOP_SPECIES, default=unknown))
        if "region" in rows.columns:
            rows = filled(rows, country=pl.col("region").replace_strict(vocabulary.COUNTRY_OF, default=_NO_TEXT))
        return filled(rows, country=pl.lit("CL"), species=_NO_TEXT)

    def _in_our_units(self, rows: pl.DataFrame) -> pl.DataFrame:
        for one in self._kind.fields:
            if one.name in rows.columns and one.units:
                rows = self._converted(rows, one)
        return rows.drop("length_unit", *([] if self._kind in (SURVEYS, LENGTHS) else ["unit"]), strict=False)

    def _converted(self, rows: pl.DataFrame, one: Field) -> pl.DataFrame:
        """A cell's unit is its row's, or else its header's, its title's, or the field's own."""
        column = "length_unit" if one.units == LENGTH else "unit" if "t" in one.units else None
        stated = self._units.get(one.name)
        unit = pl.repeat(stated, pl.len(), dtype=pl.String)
        if column in rows.columns:
            assert column
            clash = rows.filter(pl.col(column) != self._header.units.get(one.name, pl.col(column)))
            self._flag(clash, column, f"the unit disagrees with the header's, which is {stated}")
            unit = pl.coalesce(column, unit)
        elif not stated and one.units == MASS and self._kind != SURVEYS and one.name in self._kind.measures:
            self.notes.append("No unit is given, so the amounts were read as tonnes. If not, use --set unit=kg.")
        elif not stated and self._kind == BIOLOGY and one.name == "weight_g":
            self.notes.append("No unit is given, so the weights were read as grams. If not, head them weight_kg.")
        if (
            stated == "percent"
            and self._kind != LENGTHS
            and (rows[one.name] <= 1).all()
            and (rows[one.name] % 1 > 0).any()
        ):
            # A spreadsheet stores a cell that shows 20% as 0.2.
            doubt = f"{one.name} is headed as a percentage, but is never above 1. If 0.2 means 20 %, head it {one.name}"
            self._flag(rows.drop_nulls(one.name).head(1), one.name, doubt)
        if one.units == LENGTH:
            self._flag(rows.filter(unit.is_null()), "length_unit", "the length has no unit")
        if self._kind != SURVEYS or one.name != "value":
            strange = rows.filter(~unit.is_in(list(one.units)))
            self._flag(strange, column or one.name, f"the unit of {one.name} must be one of: {', '.join(one.units)}")
        factor = unit.replace_strict(dict(one.units), default=1.0, return_dtype=pl.Float64)
        # Dividing keeps 123 kg at 0.123 t, where multiplying by 0.001 would not.
        value = pl.when(factor < 1).then(pl.col(one.name) / (1 / factor).round()).otherwise(pl.col(one.name) * factor)
        rows = rows.with_columns(value.round(6) if one.units == LENGTH else value)
        if one.name == "value":
            return rows.with_columns(unit=pl.when(unit.is_in(list(MASS))).then(pl.lit("t")).otherwise(unit))
        if one.name == "frequency":
            return rows.with_columns(unit=pl.when(unit == "t").then(pl.lit("t")).otherwise(pl.lit("number")))
        return rows

    def _of_this_kind(self, rows: pl.DataFrame) -> pl.DataFrame:
        if self._kind.name in SURVEY_KINDS:
            headers = {name: self._header.names.get(letter, "") for name, letter in self._header.columns.items()}
            return tidy_survey(self._kind.name, rows, self._sheet, headers, self._units, self.notes)
        if self._kind.field("sex"):
            rows = filled(rows, sex=pl.lit("combined"))
        if self._kind == LENGTHS:
            return filled(rows, source=pl.lit("fleet"))
        if self._kind == SURVEYS:
            heading = self._header.names.get(self._header.columns.get("value", ""), "")
            rows = filled(rows, series=pl.lit("cpue" if labels.mentions(heading, "cpue") else "survey"))
            is_cpue = pl.col("series").str.contains("cpue")
            return rows.with_columns(kind=pl.when(is_cpue).then(pl.lit("cpue")).otherwise(pl.lit("survey")))
        if self._kind == QUOTAS:
            return _quotas(rows)
        if self._kind == CATCH_RATES and "hold_capacity_m3" in rows.columns:
            self._note_impossible_holds(rows)
        return self._with_positions(rows) if self._kind == LOGBOOKS else rows

    def _note_impossible_holds(self, rows: pl.DataFrame) -> None:
        if lines := rows.filter(pl.col("hold_capacity_m3") > LARGEST_HOLD_M3)["line"].to_list():
            self.notes.append(
                f"{len(lines):,} holds, from line {lines[0]}, are impossible: above {LARGEST_HOLD_M3:,} m³. They are "
                "kept as written; cpue.filters.ranges can leave them out."
            )

    def _with_positions(self, rows: pl.DataFrame) -> pl.DataFrame:
        """They are unsigned DDMMSS, south and west."""
        for name in ("latitude", "longitude"):
            if f"{name}_ddmmss" in rows.columns:
                packed = pl.col(f"{name}_ddmmss")
                minutes, seconds = packed // 100 % 100, packed % 100
                degrees = -(packed // 10_000 + minutes / 60 + seconds / 3600)
                rows = rows.with_columns(
                    pl.when(minutes < 60, seconds < 60, packed >= 10_000).then(degrees).alias(name)
                )
                if lines := rows.filter(packed.is_not_null(), pl.col(name).is_null())["line"].to_list():
                    self.notes.append(
                        f"{len(lines):,} values of {name}_ddmmss, from line {lines[0]}, are not valid DDMMSS. "
                        f"They are kept, and their {name} is missing."
                    )
        return rows

    def _check_no_subtotals(self, rows: pl.DataFrame) -> None:
        """Rows that lack the same labels are subtotals if each is the sum of the rows that have them."""
        keys = [name for name in rows.columns if name not in ("line", "letter", "tonnes", "cv", MONTHS_COVERED)]
        if not (gaps := [name for name in keys if 0 < rows[name].null_count() < rows.height]):
            return
        for pattern in rows.select(pl.col(gaps).is_null()).unique().iter_rows(named=True):
            if lacking := [name for name in gaps if pattern[name]]:
                shared = [name for name in keys if name not in lacking]
                parts = rows.drop_nulls(lacking).group_by(shared).agg(added=pl.sum("tonnes"), count=pl.len())
                suspects = rows.filter(pl.col(name).is_null() == pattern[name] for name in gaps)
                found = suspects.join(parts, on=shared, how="left", nulls_equal=True)
                is_sum = pl.col("tonnes").is_close(pl.col("added"), rel_tol=1e-6).fill_null(False)
                if found.select(is_sum.all() & (pl.col("count") > 1).any()).item():
                    problem = f"this row has no {lacking[0]}, and is the sum of others. Label it Total, or remove it"
                    self._flag(found, lacking[0], problem)
        self._problems.refuse_if_any()

    def labels(self, rows: pl.DataFrame) -> list[str]:
        return label_columns(self._kind, rows)

    def _with_plus_groups_checked(self, rows: pl.DataFrame) -> pl.DataFrame:
        misplaced = misplaced_plus_groups(rows, [name for name in self.labels(rows) if name != "length_mm"])
        problem = (
            "this class takes in all longer fish, but its sample has another as long or longer. "
            "Remove its sign, or make it the largest by writing the length at which it begins"
        )
        if self._header.across == "length_mm":
            self._problems.add(misplaced.unique("letter", keep="first"), lambda row: problem)
        else:
            self._flag(misplaced, "length_mm", problem)
        self._problems.refuse_if_any()
        # A mean weight is that of its class, open or not.
        return rows if self._kind == LENGTHS and rows[PLUS_GROUP].any() else rows.drop(PLUS_GROUP)

    def _check_repeats(self, rows: pl.DataFrame) -> None:
        keys = self.labels(rows)
        keys += ["is_carry_over"] if "type" in self._header.columns else []
        if self._kind.may_repeat and not self._header.across:
            return
        if "type" in self._header.columns:
            rows = rows.with_columns(is_carry_over=pl.col("carry_over_t").is_not_null())
        if self._kind == QUOTAS and self._has_total and rows.select(keys).is_duplicated().any():
            self.notes.append("Rows with the same labels are parts of one quota, as the total shows, and add up.")
            return
        repeats = rows.with_columns(first=pl.first("line").over(keys)).filter(~pl.struct(keys).is_first_distinct())
        self._problems.add(
            repeats.unique("line"),
            lambda row: (
                f"this repeats line {row['first']}. Remove one, name what tells them apart with --columns, "
                "or use --fill-down"
            ),
        )
        self._problems.refuse_if_any()


def _quotas(rows: pl.DataFrame) -> pl.DataFrame:
    if "type" in rows.columns:
        amount = pl.coalesce(name for name in QUOTAS.measures if name in rows.columns)
        is_carried = pl.col("type").eq_missing("carry_over")
        rows = rows.with_columns(
            quota_t=pl.when(~is_carried).then(amount), carry_over_t=pl.when(is_carried).then(amount)
        )
        rows = rows.drop("type")
    if "area" not in rows.columns:
        return rows
    # An area is free text, such as "Biobío (indiv o colect)". It has a region if it starts with one.
    regions = {area: vocabulary.known_region(area.partition("(")[0]) for area in rows["area"].drop_nulls().unique()}
    return rows.with_columns(region=pl.col("area").replace_strict(regions, default=None, return_dtype=pl.String))
