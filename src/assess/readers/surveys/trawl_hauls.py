"""A trawl survey's hauls, as one row a haul and species, with the zeros that a mean density needs."""

import re
from collections.abc import Mapping

import polars as pl

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.surveys.units import AREAS_KM2, area_unit, plain
from assess.readers.surveys.unpivot import SEARCHED_ROWS, units_below, unpivoted
from assess.vocabulary import known_species

_AREA_NAMES = ("swept area", "area swept", "area barrida", "area barrido", "ab")
_AREA_UNITS = ("km", "km2", "km 2", "m2", "m 2", "ha", "mn2", "nm2", "nmi2")
AREA_HEADERS = (
    *_AREA_NAMES,
    *(f"{name}{gap}{unit}" for name in _AREA_NAMES for gap in ("", " ") for unit in _AREA_UNITS),
)
# The crustacean surveys head a catch with Y and the first letters of the scientific name.
_ABBREVIATIONS = {"cervjoh": "Cervimunida johni", "pleumon": "Pleuroncodes monodon", "heteree": "Heterocarpus reedi"}
_USUAL_AREA_KM2 = (1e-4, 2)
_MOST_REPEATED = 0.1


def with_a_species_a_row(sheet: Sheet) -> Sheet | None:
    """None unless a header has a swept area, and the catches of species across it."""
    for index in range(min(SEARCHED_ROWS, sheet.cells.height)):
        names = sheet.row(index)
        areas = [letter for letter, name in names.items() if re.sub(r" (de|en|in)\b", "", plain(name)) in AREA_HEADERS]
        if not areas:
            continue
        catches = {letter: found for letter, name in names.items() if (found := _catch(name))}
        below = units_below(sheet, index)
        units = {letter: unit or (below or {}).get(letter) for letter, (_, unit) in catches.items()}
        shared = {"area_unit": pl.lit(below[areas[0]])} if below and areas[0] in below else {}
        parts = {
            letter: {"species": pl.lit(species), "catch": pl.col(letter), **shared}
            | ({"unit": pl.lit(units[letter], pl.String)} if any(units.values()) else {})
            for letter, (species, _) in catches.items()
        }
        return unpivoted(sheet, index, parts, skipped=below is not None) if parts else None
    return None


def _catch(header: str) -> tuple[str, str | None] | None:
    """The species, and the unit if the header has one."""
    words = plain(header)
    for text in (words, re.sub(r"^((captura|catch|peso) (de |of )?|y ?)", "", words)):
        found = re.fullmatch(r"(.+?)(?: (?:en |in )?(kg|g|t|ton))?", text)
        if found and (species := known_species(_ABBREVIATIONS.get(found[1], found[1]))):
            return species, found[2]
    return None


def tidy_hauls(rows: pl.DataFrame, sheet: Sheet, headers: Mapping[str, str], notes: list[str]) -> pl.DataFrame:
    """`headers` are by field."""
    rows = _in_km2(rows, sheet, headers.get("swept_area", ""), notes)
    species: list[str] = [name for name in ("species", "species_code") if name in rows.columns]
    haul = [name for name in rows.columns if name not in ("line", "letter", "catch_kg", *species)]
    if not {"haul", "latitude"} & set(haul):
        if rows.group_by("year", *species).len().select(pl.col("len").n_unique().over("year").max()).item() > 1:
            raise Refusal(
                f"{sheet.place()} does not say which rows are of one haul, so a species' empty hauls are unknown. "
                "Name that column with --columns haul=COLUMN"
            )
        return rows
    repeats = rows.filter(~pl.struct(*haul, *species).is_first_distinct())
    if repeats.height > _MOST_REPEATED * rows.height:
        raise Refusal(
            f"{sheet.place(repeats['line'][0])}: this haul and species came before, and each row would count as a "
            "haul. Add up its catches in one row, or name what tells hauls apart with --columns haul=COLUMN"
        )
    if "haul" in haul:
        rows = _with_parts_added(rows, haul, species, notes)
    hauls = rows.unique(haul, keep="first", maintain_order=True).select("line", *haul)
    every = hauls.join(
        rows.select("year", *species).unique(maintain_order=True), on="year", maintain_order="left_right"
    )
    absent = every.join(rows, on=[*haul, *species], how="anti", nulls_equal=True, maintain_order="left")
    if absent.height:
        notes.append(f"Added {absent.height:,} catches of 0, where a haul lists no catch of one of its year's species.")
    return pl.concat([rows, absent.with_columns(catch_kg=0.0)], how="diagonal")


def _with_parts_added(rows: pl.DataFrame, haul: list[str], species: list[str], notes: list[str]) -> pl.DataFrame:
    """A catch may be written by size or by sex. A number that several hauls share, such as 0, shows nothing."""
    number = [name for name in ("year", "survey", "vessel", "haul") if name in haul]
    is_one_haul = pl.struct(haul).n_unique().over(number) == 1
    parts = rows.filter(is_one_haul, pl.col("catch_kg").drop_nulls().n_unique().over(*haul, *species) > 1)
    if parts.is_empty():
        return rows
    notes.append(f"Added up the catches of a haul and species in several rows, from line {parts['line'][0]}.")
    added = parts.group_by(*haul, *species, maintain_order=True).agg(pl.exclude("catch_kg").first(), pl.sum("catch_kg"))
    others = rows.join(parts, on=[*haul, *species], how="anti", nulls_equal=True, maintain_order="left")
    return pl.concat([others, added], how="diagonal").sort("line", maintain_order=True)


def _in_km2(rows: pl.DataFrame, sheet: Sheet, header: str, notes: list[str]) -> pl.DataFrame:
    in_header = area_unit(re.sub(rf"^({'|'.join(_AREA_NAMES)}) ?", "", plain(header).replace(" de ", " ")))
    written = rows["area_unit"].unique().to_list() if "area_unit" in rows.columns else []
    units = {area_unit(text or "") for text in written} | ({in_header} - {None})
    if None in units or len(units) > 1:
        raise Refusal(f"{sheet.place()}: give the swept area one unit, of: {', '.join(AREAS_KM2)}.")
    unit = next(iter(units), None) or "km2"
    rows = rows.rename({"swept_area": "swept_area_km2"}).drop("area_unit", strict=False)
    rows = rows.with_columns((pl.col("swept_area_km2") * AREAS_KM2[unit]).round(12))
    usual = rows.select(pl.col("swept_area_km2").filter(pl.col("swept_area_km2") > 0).median()).item()
    if usual and not _USUAL_AREA_KM2[0] <= usual <= _USUAL_AREA_KM2[1]:
        cure = "Correct its unit" if units else "State its unit, as in --set area_unit=m2"
        raise Refusal(f"{sheet.place()}: the usual haul would sweep {usual:,.6g} km², which no trawl does. {cure}")
    notes.append(
        f"The swept area was read as {unit}." + " If it is not, add --set area_unit=nmi2, or ha." * (not units)
    )
    return rows
