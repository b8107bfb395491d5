"""The stratified mean density of each year, and its variance."""

import numpy as np
import polars as pl

from assess.assessment.summaries.intervals import Z
from assess.assessment.swept_area.hauls import classified
from assess.assessment.swept_area.settings import SurveySettings
from assess.errors import Refusal

_DENSITY, _WEIGHT, _HAULS = pl.col("density_t_km2"), pl.col("weight"), pl.col("hauls")
_ROUNDS = 200
_ODD_AREA = 5  # times the median, or that part of it
_DOMINANT, _NEARLY_ALL = 0.25, 0.99


def swept_area_tables(hauls: pl.DataFrame, settings: SurveySettings) -> dict[str, pl.DataFrame]:
    every = classified(hauls, settings)
    used = every.filter(pl.col("reason").is_null())
    left_out = every.drop_nulls("reason").group_by("reason").agg(hauls=pl.len()).sort("reason")
    if used.is_empty():
        counts = ", ".join(f"{count:,} {reason.replace('_', ' ')}" for reason, count in left_out.rows())
        raise Refusal(
            f"No haul can be used: {counts}. Check the settings under survey, and that southern latitudes are negative."
        )
    strata = _weights(used, settings)
    cells = _cells(used).join(strata.select("stratum", "weight"), on="stratum", maintain_order="left")
    sampled = cells.group_by("year", maintain_order=True).agg(
        hauls=_HAULS.sum(),
        positive_hauls=pl.sum("positive_hauls"),
        strata=pl.len(),
        part=(_WEIGHT * _DENSITY).sum(),
        variance=pl.when(pl.col("density_sd").is_not_null().all()).then(((_WEIGHT * pl.col("density_sd")) ** 2).sum()),
        largest=(_WEIGHT * pl.col("largest") / _HAULS).max(),
    )
    part, coverage = pl.col("part"), pl.col("coverage")
    area = strata["area_km2"].sum() if settings.has_areas else None
    density = pl.when(coverage >= settings.least_coverage).then(part / coverage)
    cv = pl.when(density > 0).then(pl.col("variance").sqrt() / part)
    index, spread = density * (area or 1), (Z * (1 + cv**2).log().sqrt()).exp()
    yearly = sampled.with_columns(coverage=_coverage(cells)).select(
        "year",
        index=index,
        cv=cv,
        lower=index / spread,
        upper=index * spread,
        density_t_km2=density,
        biomass_t=density * pl.lit(area, pl.Float64),
        hauls="hauls",
        positive_hauls="positive_hauls",
        strata="strata",
        coverage="coverage",
        largest_haul_share=pl.when(part > 0).then(pl.col("largest") / part),
    )
    tables = {
        "index": yearly,
        "strata": strata,
        "densities": cells.drop("largest", "weight"),
        "left_out": left_out,
        "notes": _notes(used, yearly),
    }
    return {f"survey_{name}": table for name, table in tables.items() if table.height}


def _weights(used: pl.DataFrame, settings: SurveySettings) -> pl.DataFrame:
    """Without areas, a stratum weighs as its share of all years' hauls: the same in every year."""
    strata = used.group_by("stratum").agg(hauls=pl.len(), years=pl.n_unique("year")).sort("stratum")
    areas = {name: one.area_km2 for name, one in settings.strata.items()}
    if empty := sorted(set(areas) - set(strata["stratum"])):
        raise Refusal(f"survey.strata.{empty[0]} has no usable haul in any year. Correct its limits, or remove it.")
    strata = strata.with_columns(area_km2=pl.Series([areas.get(name) for name in strata["stratum"]], dtype=pl.Float64))
    size = pl.col("area_km2" if settings.has_areas else "hauls")
    return strata.with_columns(weight=size / size.sum())


def _cells(used: pl.DataFrame) -> pl.DataFrame:
    """Each year and stratum. One with a single haul takes the CV between hauls of the year's other strata."""
    cells = used.group_by("year", "stratum").agg(
        hauls=pl.len(),
        positive_hauls=(_DENSITY > 0).sum(),
        density_t_km2=_DENSITY.mean(),
        variance=_DENSITY.var(),
        largest=_DENSITY.max(),
    )
    freedom = (_HAULS - 1) * (_DENSITY > 0)
    pooled = ((freedom * pl.col("variance") / _DENSITY**2).fill_nan(None).sum() / freedom.sum()).over("year")
    variance = pl.coalesce("variance", pl.when(_DENSITY == 0).then(0.0), pooled.fill_nan(None) * _DENSITY**2)
    return cells.sort("year", "stratum").with_columns(density_sd=(variance / _HAULS).sqrt()).drop("variance")


def _coverage(cells: pl.DataFrame) -> pl.Series:
    """The share of the stock that is usually in the strata that each year sampled.

    Density is fitted as a year's level times a stratum's, so a stratum seen only in good years is not overrated.
    """
    rows, columns = (cells[name].rank("dense").to_numpy() - 1 for name in ("year", "stratum"))
    seen, amounts = np.zeros((2, rows.max() + 1, columns.max() + 1))
    seen[rows, columns], amounts[rows, columns] = 1, (cells["weight"] * cells["density_t_km2"]).to_numpy()
    if not amounts.any():
        raise Refusal("No usable haul caught any of the species. Check --stock, and the settings under survey.")
    shares, tiny = np.ones(seen.shape[1]), np.finfo(float).tiny
    for _ in range(_ROUNDS):
        levels = amounts.sum(axis=1) / np.maximum(seen @ shares, tiny)
        shares = amounts.sum(axis=0) / np.maximum(levels @ seen, tiny)
    return pl.Series(1 - (1 - seen) @ shares / shares.sum()).round(12)


def _notes(used: pl.DataFrame, yearly: pl.DataFrame) -> pl.DataFrame:
    surveys = used.group_by("year").agg(value=pl.col("survey").drop_nulls().n_unique())
    times = pl.col("swept_area_km2") / pl.median("swept_area_km2")
    odd = used.filter(~times.is_between(1 / _ODD_AREA, _ODD_AREA)).group_by("year").agg(value=pl.len())
    index, coverage = pl.col("index"), pl.col("coverage")
    found = {
        "too_little_coverage": yearly.filter(index.is_null()).select("year", value=coverage),
        "raised": yearly.filter(index > 0, coverage < _NEARLY_ALL).select("year", value=coverage),
        "zero": yearly.filter(index == 0).select("year", value=index),
        "no_cv": yearly.filter(index > 0, pl.col("cv").is_null()).select("year", value="hauls"),
        "pooled": surveys.filter(pl.col("value") > 1),
        "dominant_haul": yearly.filter(index > 0, pl.col("largest_haul_share") > _DOMINANT).select(
            "year", value="largest_haul_share"
        ),
        "odd_areas": odd,
        "no_empty_hauls": yearly.filter((pl.col("positive_hauls") == _HAULS).all()).select("year", value="hauls"),
    }
    return pl.concat(
        rows.sort("year").select("year", note=pl.lit(note), value=pl.col("value").cast(pl.Float64))
        for note, rows in found.items()
    )
