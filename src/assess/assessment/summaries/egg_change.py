"""Why the spawning biomass changed between the last two egg surveys."""

import polars as pl


def egg_change(biomass: pl.DataFrame, production: pl.DataFrame) -> pl.DataFrame:
    """Each factor as the last survey's over the one before's. The first three multiply to the biomass's.

    It is empty unless two surveys have a biomass.
    """
    keys = ["year", "survey"]
    p0, area = pl.col("p0").cast(pl.Float64), pl.col("spawning_area_km2")
    produced = p0 * area
    eggs = production.group_by(keys).agg(
        area=pl.sum("spawning_area_km2"),
        # A stratum may give its biomass and not its eggs.
        eggs=pl.when((produced.is_not_null() | (p0 == 0) | (area == 0)).fill_null(False).all()).then(produced.sum()),
        strata=pl.col("stratum").sort().str.join(" "),
    )
    totals = biomass.filter(pl.col("spawning_biomass_t") > 0, stratum="total").select(*keys, "spawning_biomass_t")
    both = totals.tail(2).join(eggs.filter(pl.col("eggs") > 0), on=keys, nulls_equal=True, maintain_order="left")
    factors = {
        "area": pl.col("area"),
        "density": pl.col("eggs") / pl.col("area"),
        "tonnes_per_egg": pl.col("spawning_biomass_t") / pl.col("eggs"),
        "biomass": pl.col("spawning_biomass_t"),
    }
    return both.select(
        **{name: factor / factor.shift() for name, factor in factors.items()},
        has_same_strata=pl.col("strata") == pl.col("strata").shift(),
    ).drop_nulls()
