"""An egg survey's parameters, in any layout, as one row a parameter in the warehouse's units."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.surveys.parameter_names import ADULTS, AREA, BIOMASS, P0, factor, is_percent, read_label
from assess.readers.surveys.units import plain
from assess.readers.surveys.unpivot import NUMBER, SEARCHED_ROWS, units_below, unpivoted

VALUE_HEADERS = ("value", "valor", "mean", "media", "promedio", "estimate", "estimado", "estimacion")
_UNITS = "Give one unit, such as huevos/m2, huevos/0.05 m2, km2, mn2, g or %."
_LONGEST_TABLE = 20_000
_OF_HAULS = r"\b(lances?|hauls?)\b"
_OF_STATIONS = r"la|lat|latitud|latitude|estacion|station"
_ACROSS = {"year": r"(19|20)\d\d", "stratum": r"((zona|estrato) )?(norte|centro|sur|north|cent(re|er|ral)|south)"}
_STRATUM_HEADERS, _WHOLE = ("zona", "zone", "estrato", "stratum"), "global"
_KEYS = ("year", "survey", "stratum", "country", "species", "species_code")
_STATED_UNITS = {P0: "p0_unit", AREA: "area_unit", "survey_area_km2": "area_unit"}
_AREA_LIMITS = (0, 5e6, "km²", "If it is in m², add --set area_unit=m2")
# The least and the most that each can be, its unit, and the likeliest cure.
_LIMITS = {
    P0: (0, 1e5, "eggs a m² and day", "Give the density, not the whole area's production"),
    AREA: _AREA_LIMITS,
    "survey_area_km2": _AREA_LIMITS,
    "weight_g": (0.5, 1e6, "g", "If it is in kg, name it W (kg)"),
    "batch_fecundity": (100, 1e8, "eggs", "If it is in thousands, name it F (miles)"),
    "spawning_fraction": (0.005, 1, "", "If it is a percentage, name it S (%); if it is a fraction, S"),
    "female_share": (0.05, 0.95, "", "If it is a percentage, name it R (%); if it is a fraction, R"),
    "z": (-50, 50, "a day", "Correct it"),
    BIOMASS: (0, 1e8, "t", "If it is in kg, name it B (kg)"),
}
_LEAST_CV, _LARGEST_CV = 0.01, 3
_ASSUMED = {
    P0: "P0 as eggs a m² and day (if it is by 0.05 m², add --set p0_unit=0.05m2)",
    AREA: "the area as km² (if not, add --set area_unit=nmi2, or m2)",
    "weight_g": "W as grams",
    BIOMASS: "the biomass as tonnes",
}


def with_a_parameter_a_row(sheet: Sheet, is_confirmed: bool) -> Sheet | None:
    """None unless its headers, or the cells of a column, name the parameters of an egg survey."""
    if sheet.cells.height > _LONGEST_TABLE:
        return None
    top = [sheet.row(index) for index in range(min(SEARCHED_ROWS, sheet.cells.height))]
    for index, names in enumerate(top):
        if _are_parameters(names.values(), is_confirmed):
            if not is_confirmed and any(re.fullmatch(_OF_STATIONS, plain(name)) for name in names.values()):
                return None
            of_hauls = any(re.search(_OF_HAULS, plain(name)) for name in names.values())
            has_p0 = P0 in _parameters(names.values())
            return (
                None if of_hauls and not (has_p0 or is_confirmed) else _from_columns(_with_totals(sheet, index), index)
            )
    for letter in sheet.letters:
        cells = [row.get(letter, "") for row in top]
        if _are_parameters(cells, is_confirmed):
            first = next(index for index, cell in enumerate(cells) if _parameters([cell]))
            headers = [index for index in range(first) if _is_header(top[index], letter)]
            return _from_rows(_with_totals(sheet, headers[-1]), headers[-1], letter) if headers else None
    return None


def _parameters(texts: Iterable[str]) -> set[str]:
    return {label.parameter for label in map(read_label, texts) if label and label.parameter}


def _are_parameters(texts: Iterable[str], is_confirmed: bool) -> bool:
    found = _parameters(texts)
    return (len(found) >= 2 and (P0 in found or is_confirmed)) or found >= set(ADULTS)


def _is_header(row: dict[str, str], letter: str) -> bool:
    """Rows that are left out, such as the number of stations, may come before the first parameter."""
    others = [cell for other, cell in row.items() if other != letter]
    numbers = [cell for cell in others if re.fullmatch(NUMBER, cell)]
    return any(map(plain, others)) and all(re.fullmatch(_ACROSS["year"], cell) for cell in numbers)


def _with_totals(sheet: Sheet, index: int) -> Sheet:
    """A `Total` stratum sums nothing but the biomass. It is the whole survey, and must not be left out as a sum."""
    letters = [letter for letter, name in sheet.row(index).items() if plain(name) in _STRATUM_HEADERS]
    return replace(sheet, cells=sheet.cells.with_columns(pl.col(letters).str.replace(r"(?i)^total$", _WHOLE)))


def _with_plain_strata(rows: pl.DataFrame) -> pl.DataFrame:
    """Beside `centro` and `sur`, `centro-sur` is the whole survey, and no third stratum."""
    if "stratum" not in rows.columns:
        return rows
    rows = rows.with_columns(pl.col("stratum").str.to_lowercase().str.replace(r"^(zona|estrato) (\p{L}{3})", "${2}"))
    wholes = [pl.col("stratum") == _WHOLE]
    for (year,), own in rows.group_by("year"):
        names = {name: set(plain(name).split()) - {"y", "and"} for name in own["stratum"].drop_nulls().unique()}
        for name, words in names.items():
            others = [one for other, one in names.items() if other not in (name, _WHOLE)]
            if len(others) > 1 and words == set().union(*others):
                wholes.append((pl.col("year") == year) & (pl.col("stratum") == name))
    return rows.with_columns(stratum=pl.when(~pl.any_horizontal(wholes)).then("stratum"))


def _from_columns(sheet: Sheet, index: int) -> Sheet:
    units, parts = units_below(sheet, index), {}
    for letter, name in sheet.row(index).items():
        if not (label := read_label(name)):
            continue
        unit = (units or {}).get(letter, "")
        is_said = label.unit and factor(label.parameter or "female_share", unit) == factor(
            label.parameter or "female_share", label.unit
        )
        whole = f"{name} {unit}" if unit and not is_said else name
        if not read_label(whole):
            raise Refusal(
                f"{sheet.place(sheet.cells['line'][index + 1], letter)}: '{name}' cannot be in {unit}. {_UNITS}"
            )
        parts[letter] = {"parameter": pl.lit(whole), "value": pl.col(letter)}
    return _without_percent_signs(unpivoted(sheet, index, parts, skipped=units is not None), index)


def _without_percent_signs(sheet: Sheet, index: int) -> Sheet:
    """The sign of a value such as `20 %` goes to its name."""
    letters = {plain(name): letter for letter, name in sheet.row(index).items()}
    if not (value := next((letters[name] for name in VALUE_HEADERS if name in letters), None)):
        return sheet
    has_sign = pl.col(value).str.contains(r"\d ?%$")
    is_error = pl.col(letters["statistic"]).is_not_null() if "statistic" in letters else pl.lit(False)
    names = {
        letters[name]: test for name, test in (("parameter", ~is_error), ("statistic", is_error)) if name in letters
    }
    cells = sheet.cells.with_columns(
        pl.when(has_sign).then(pl.col(value).str.strip_chars_end("% ")).otherwise(value).alias(value),
        *(
            pl.when(has_sign, test).then(pl.col(one).str.replace(r"^([^%]*)$", "${1} %")).otherwise(one).alias(one)
            for one, test in names.items()
        ),
    )
    return replace(sheet, cells=cells)


def _from_rows(sheet: Sheet, index: int, letter: str) -> Sheet:
    is_header = pl.int_range(pl.len()) == index
    cells = sheet.cells.with_columns(pl.when(is_header).then(pl.lit("parameter")).otherwise(letter).alias(letter))
    says_something = pl.any_horizontal(pl.col(sheet.letters).str.contains(r"\w"))
    sheet = replace(sheet, cells=cells.filter(says_something | (pl.int_range(pl.len()) < index)))
    names = sheet.row(index)
    for across, pattern in _ACROSS.items():
        if not (wide := [one for one, name in names.items() if re.fullmatch(pattern, plain(name))]):
            continue
        parts, errors, heading = {}, 0, None
        for one, name in names.items():
            label = read_label(name)
            is_error = bool(heading and label and not label.parameter)
            heading, errors = name if one in wide else heading, errors + is_error
            if one in wide or is_error:
                statistic = pl.lit(name if is_error else None, pl.String)
                parts[one] = {across: pl.lit(heading), "statistic": statistic, "value": pl.col(one)}
        if errors % len(wide):
            raise Refusal(
                f"{sheet.place(sheet.cells['line'][index])}: it is not clear which {across} each column of errors "
                f"is of. Put one after every {across}."
            )
        return _without_percent_signs(unpivoted(sheet, index, parts), index)
    return _without_percent_signs(sheet, index)


def tidy_parameters(rows: pl.DataFrame, sheet: Sheet, notes: list[str]) -> pl.DataFrame:
    """`given_unit` is null where the unit was assumed."""
    rows = _with_plain_strata(rows)
    keys = [name for name in _KEYS if name in rows.columns]
    found: dict[tuple[Any, ...], dict[str, dict[str, Any]]] = {}
    before: dict[tuple[Any, ...], str | None] = {}
    left_out = []
    for row in rows.iter_rows(named=True):
        survey, label = tuple(row[name] for name in keys), read_label(row["parameter"])
        parameter = before[survey] = (label.parameter or before.get(survey)) if label else None
        if not label or not parameter:
            left_out.append(row["parameter"])
            continue
        if row.get("statistic") and (beside := read_label(row["statistic"])):
            label, row = beside, row | {"given_unit": None}
        given = {label.statistic: (row["value"], label.unit)}
        given |= {name: (row.get(name), "") for name in ("cv", "sd", "variance") if label.statistic == "value"}
        for statistic, (value, unit) in given.items():
            if value is None:
                continue
            own = found.setdefault((*survey, parameter), {})
            if statistic in own:
                raise Refusal(
                    f"{sheet.place(row['line'])}: '{row['parameter']}' repeats what line {own[statistic]['line']} "
                    "gives. Remove one, name what tells them apart with --columns stratum=COLUMN, or use --fill-down"
                )
            in_column = row.get("given_unit") if statistic == label.statistic else None
            own[statistic] = row | {"value": value, "units": [one for one in (unit, in_column) if one]}
    records = [
        dict(zip(keys, survey, strict=True)) | _converted(parameter, own, sheet)
        for (*survey, parameter), own in found.items()
        if "value" in own
    ]
    if not records:
        raise Refusal(f"{sheet.place()} gives no parameter of an egg survey. Name them P0, A, W, F, S and R.")
    added = {"line": pl.Int64, "parameter": pl.String, "value": pl.Float64, "cv": pl.Float64, "given_unit": pl.String}
    tidy = pl.DataFrame(records, schema={**rows.select(keys).schema, **added})
    if left_out:
        notes.append(f"Left out, as no parameter that the method uses: {', '.join(dict.fromkeys(left_out))}.")
    bare = tidy.filter(pl.col("given_unit").is_null())["parameter"]
    if assumed := [words for name, words in _ASSUMED.items() if name in bare]:
        notes.append(f"Without a unit, it read {'; '.join(assumed)}.")
    stated = tidy.drop_nulls("given_unit").select("parameter", "given_unit").unique(maintain_order=True).rows()
    if changed := [f"{name} by {times:g}" for name, unit in stated if (times := factor(name, unit)) != 1]:
        notes.append(f"For their units, it multiplied {'; '.join(changed)}.")
    return tidy


def _converted(parameter: str, own: dict[str, dict[str, Any]], sheet: Sheet) -> dict[str, Any]:
    row = own["value"]
    units = [*row["units"], *filter(None, [row.get(_STATED_UNITS.get(parameter, ""))])]
    times = _factor(parameter, units, row, sheet) or 1.0
    value, (least, most, unit, cure) = float(f"{row['value'] * times:.12g}"), _LIMITS[parameter]
    if not least <= value <= most:
        raise Refusal(
            f"{sheet.place(row['line'])}: '{row['parameter']}' of {row['year']} would be "
            f"{f'{value:,.10g} {unit}'.strip()}, and must be from {least:,.10g} to {most:,.10g}. {cure}."
        )
    cv = None
    if statistic := next((name for name in ("cv", "sd", "variance") if name in own and value), None):
        error = own[statistic]
        if statistic == "cv":
            cv = error["value"] / (100 if any(map(is_percent, error["units"])) else 1)
        else:
            sd = abs(error["value"]) ** (0.5 if statistic == "variance" else 1)
            cv = sd * (_factor(parameter, error["units"], error, sheet) or times) / abs(value)
        if statistic == "cv" and parameter in (P0, "spawning_fraction") and 0 < cv < _LEAST_CV:
            # A spreadsheet stores a cell that shows 15% as 0.15.
            raise Refusal(
                f"{sheet.place(error['line'])}: the CV of '{row['parameter']}' of {row['year']} would be {cv:g}, "
                "which no survey reaches. If 0.15 means 15 %, remove the % from its name."
            )
        # A mortality near zero rightly has a huge CV.
        if error["value"] < 0 or (cv > _LARGEST_CV and parameter != "z"):
            raise Refusal(
                f"{sheet.place(error['line'])}: the {statistic} of '{row['parameter']}' of {row['year']}, "
                f"{error['value']:g}, is no CV from 0 to {_LARGEST_CV}. Correct it or, for a CV in percent, add (%) "
                "to its name."
            )
    return {"line": row["line"], "parameter": parameter, "value": value, "cv": cv, "given_unit": [*units, None][0]}


def _factor(parameter: str, units: list[str], row: dict[str, Any], sheet: Sheet) -> float | None:
    factors = {factor(parameter, unit) for unit in units}
    if None in factors or len(factors) > 1:
        raise Refusal(f"{sheet.place(row['line'])}: '{row['parameter']}' cannot be in {' and '.join(units)}. {_UNITS}")
    return factors.pop() if factors else None
