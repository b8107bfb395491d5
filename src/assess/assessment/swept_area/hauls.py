"""Which hauls can be used, and the stratum of each."""

import polars as pl

from assess.assessment.swept_area.settings import Stratum, SurveySettings
from assess.errors import Refusal

WHOLE = "all"
_LATITUDE, _DEPTH, _CATCH, _AREA = (pl.col(name) for name in ("latitude", "depth_m", "catch_kg", "swept_area_km2"))


def classified(hauls: pl.DataFrame, settings: SurveySettings) -> pl.DataFrame:
    """Each haul with its `stratum` and density, or with the first `reason` to leave it out."""
    if unknown := sorted(set(settings.omit) - set(hauls["survey"])):
        names = ", ".join(hauls["survey"].drop_nulls().unique().sort()) or "none"
        raise Refusal(f"survey.omit names {unknown[0]}, but the surveys loaded are: {names}. Correct it.")
    if settings.blank_catches is None and hauls["catch_kg"].null_count() and not (hauls["catch_kg"] == 0).any():
        raise Refusal(
            f"{hauls['catch_kg'].null_count():,} hauls have a blank catch and none has 0, so a blank may be an empty "
            'haul. In stock.toml, set survey.blank_catches = "zero" or, if they were not weighed, "missing".'
        )
    if settings.latitudes and not hauls["latitude"].count():
        raise Refusal(
            "The hauls have no latitude, and the stock has limits. Load their positions or, if all are the stock's, "
            'set survey.latitudes = "none" in stock.toml.'
        )
    hauls = hauls.with_columns(
        _CATCH.fill_null(0) if settings.blank_catches == "zero" else _CATCH,
        depth_m=pl.when(_DEPTH > 0).then(_DEPTH),  # no trawl fishes at 0 m
    )
    same = pl.struct("year", "latitude", "longitude", "depth_m", "swept_area_km2", "catch_kg")
    reasons = {
        "omitted": pl.col("survey").is_in(settings.omit),
        "outside_latitudes": ~_within(_LATITUDE, settings.latitudes),
        "outside_depths": ~_within(_DEPTH, settings.depths_m),
        "no_swept_area": _AREA.fill_null(0) <= 0,
        "no_catch": _CATCH.is_null(),
        "repeated": ~same.is_first_distinct() & _LATITUDE.is_not_null() & pl.col("longitude").is_not_null(),
        "no_stratum": pl.col("stratum").is_null()
        | _within(_LATITUDE, settings.latitudes).is_null()
        | _within(_DEPTH, settings.depths_m).is_null(),
    }
    return hauls.with_columns(stratum=_declared(hauls, settings) if settings.strata else _grid(hauls, settings)).select(
        "year",
        "survey",
        "stratum",
        "swept_area_km2",
        density_t_km2=_CATCH / 1000 / _AREA,
        reason=pl.coalesce(pl.when(test).then(pl.lit(reason)) for reason, test in reasons.items()),
    )


def _within(value: pl.Expr, limits: list[float] | None) -> pl.Expr:
    """A haul on a limit belongs to the deeper or the more northern side, so it is never in two stocks or strata."""
    return value.is_between(min(limits), max(limits), closed="left") if limits else pl.repeat(True, pl.len())


def _is_named(column: str, name: str) -> pl.Expr:
    return pl.col(column).str.to_lowercase() == name.lower()


def _is_in(name: str, stratum: Stratum) -> pl.Expr:
    if not (stratum.latitudes or stratum.depths_m or stratum.zone):
        return _is_named("stratum", name) | pl.col("stratum").is_null() & _is_named("zone", name)
    inside = _within(_LATITUDE, stratum.latitudes) & _within(_DEPTH, stratum.depths_m)
    return inside & _is_named("zone", stratum.zone) if stratum.zone else inside


def _declared(hauls: pl.DataFrame, settings: SurveySettings) -> pl.Expr:
    names = [pl.when(_is_in(name, stratum)).then(pl.lit(name)) for name, stratum in settings.strata.items()]
    found = hauls.select(names=pl.concat_list(names).list.drop_nulls()).filter(pl.col("names").list.len() > 1)
    for (both,) in found.head(1).rows():
        raise Refusal(f"survey.strata.{both[0]} and {both[1]} overlap, and share a haul. Correct their limits.")
    return pl.coalesce(names)


def _grid(hauls: pl.DataFrame, settings: SurveySettings) -> pl.Expr:
    """The hauls' own strata; or else their zones or bands of latitude, by bands of depth."""

    def mostly_has(column: str) -> bool:
        return hauls[column].count() > hauls.height / 2

    if mostly_has("stratum"):
        return pl.col("stratum").str.to_lowercase()
    parts = []
    if mostly_has("zone"):
        parts.append(pl.col("zone").str.to_lowercase())
    elif settings.latitude_step and mostly_has("latitude"):
        parts.append(_band(hauls, "latitude", settings.latitude_step, settings.latitudes))
    if settings.depth_step_m and mostly_has("depth_m"):
        parts.append(_band(hauls, "depth_m", settings.depth_step_m, settings.depths_m))
    return pl.concat_str(parts, separator=", ") if parts else pl.lit(WHOLE)


def _band(hauls: pl.DataFrame, column: str, step: float, limits: list[float] | None) -> pl.Expr:
    def name(place: float) -> str:
        ends = [place * step, (place + 1) * step]
        low, high = sorted(abs(min(max(end, min(limits)), max(limits)) if limits else end) for end in ends)
        return f"{low:g}-{high:g}" + (" m" if column == "depth_m" else "°S" if place < 0 else "°N")

    place = (pl.col(column) / step).round(9).floor()
    names = {one: name(one) for one in hauls.select(place).to_series().drop_nulls().unique()}
    return place.replace_strict(names, default=None, return_dtype=pl.String)
