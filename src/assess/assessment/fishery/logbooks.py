"""The fleet's effort and its fishing grounds, in totals from which no vessel can be told."""

import polars as pl

from assess.assessment.cpue.records import with_rates
from assess.assessment.cpue.settings import CpueSettings

FEWEST_VESSELS = 3
_CELL_DEGREES = (0.1, 0.25, 0.5, 1.0)
_MOST_CELLS_ACROSS = 40
_VESSELS = pl.n_unique("vessel_code")


def trips_of(hauls: pl.DataFrame) -> pl.DataFrame:
    """As the CPUE counts them: each is placed at its largest haul."""
    return with_rates(hauls, CpueSettings(effort="trip"))


def yearly_effort(trips: pl.DataFrame) -> pl.DataFrame:
    """A year of too few vessels keeps its counts, and not what they caught."""
    catch, is_public = pl.col("catch_kg"), _VESSELS >= FEWEST_VESSELS
    return (
        trips.group_by("year")
        .agg(
            vessels=_VESSELS,
            trips=pl.len(),
            empty_trips=pl.when(is_public).then((catch == 0).sum()),
            catch_t=pl.when(is_public & (catch.count() > 0)).then((catch.sum() / 1000).round(3)),
        )
        .sort("year")
    )


def fishing_grounds(trips: pl.DataFrame) -> pl.DataFrame:
    """Trips by cell, named by its centre. `share` is of all the trips with a position, shown or not."""
    placed = trips.filter(pl.col("latitude") != 0, pl.col("longitude") != 0)  # a zero stands for no position
    if placed.is_empty():
        return pl.DataFrame()
    place = pl.col("latitude", "longitude")
    span = max(placed.select(place.quantile(0.99) - place.quantile(0.01)).row(0))
    size = next((one for one in _CELL_DEGREES if span <= one * _MOST_CELLS_ACROSS), _CELL_DEGREES[-1])
    centre = (((place / size).round(6).floor() + 0.5) * size).round(3)
    return (
        placed.with_columns(centre)
        .group_by("latitude", "longitude")
        .agg(trips=pl.len(), vessels=_VESSELS)
        .filter(pl.col("vessels") >= FEWEST_VESSELS)
        .select(place, "trips", share=pl.col("trips") / placed.height, cell_degrees=size)
        .sort("latitude", "longitude")
    )
