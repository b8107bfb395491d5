"""One survey's stations, checked and made ready: their areas, their densities and their daily cohorts."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assess.assessment.arrays import Array
from assess.assessment.eggs.ageing import DAY, Catches, Cohorts, clock_offset, daily_cohorts
from assess.assessment.eggs.areas import Survey
from assess.assessment.eggs.development import Development
from assess.assessment.eggs.settings import STAGE_COLUMNS, Ageing, EggSettings
from assess.errors import Refusal

_MOST_UNAGED = 0.05
Note = tuple[str, float | None]  # its name, and the figure that goes with it


@dataclass(frozen=True)
class Stations:
    rows: pl.DataFrame
    survey: Survey
    density: Array  # eggs of all ages, a square metre
    is_spawning: NDArray[np.bool_]
    cohorts: Cohorts | None = None  # none where the eggs have neither stages nor ages
    catches: Catches | None = None
    exposure: Array | None = None
    notes: list[Note] = field(default_factory=list)

    def aged(self, development: Development, settings: EggSettings, method: Ageing, daily_z: float = 0.0) -> Cohorts:
        assert self.catches and self.exposure is not None
        return daily_cohorts(self.catches, self.exposure, development, settings, method, daily_z)


def _placed(rows: pl.DataFrame, density: Array) -> Stations:
    survey = Survey(rows["latitude"].to_numpy(), rows["longitude"].to_numpy())
    return Stations(rows, survey, density, survey.spawning(density > 0))


def from_cohorts(rows: pl.DataFrame) -> Stations:
    """Eggs between two ages are those of so many days of production."""
    rows = rows.drop_nulls("egg_density")
    if rows.filter(pl.col("age_to_d") <= pl.col("age_from_d")).height:
        raise Refusal("Some egg cohorts have an age_to_d that is not above their age_from_d. Correct them.")
    # A place that was sampled twice has each age twice.
    place = ["latitude", "longitude", "stratum"]
    rows = rows.with_columns(visit=pl.int_range(pl.len()).over(*place, "age_from_d")).sort(
        *place, "visit", "age_from_d"
    )
    station = rows.select(pl.struct(*place, "visit").rle_id()).to_series().to_numpy().astype(np.int64)
    start, end, eggs = rows.select("age_from_d", "age_to_d", "egg_density").to_numpy().T
    stations = _placed(
        rows.unique([*place, "visit"], keep="first", maintain_order=True), np.bincount(station, eggs).astype(float)
    )
    return replace(stations, cohorts=Cohorts(station, (start + end) / 2, eggs, end - start))


def from_stages(rows: pl.DataFrame, development: Development | None, settings: EggSettings) -> Stations:
    staged = pl.when(pl.any_horizontal(pl.col(STAGE_COLUMNS).is_not_null())).then(pl.sum_horizontal(STAGE_COLUMNS))
    counted = staged + pl.col("unstaged_eggs").fill_null(0)
    rows = rows.with_columns(staged=staged, eggs=pl.max_horizontal(counted, "total_eggs"))
    for latitude, longitude in (
        rows.filter(counted > pl.col("total_eggs")).select("latitude", "longitude").head(1).rows()
    ):
        raise Refusal(f"The station at {latitude}, {longitude} has more eggs by stage than in its total. Correct it.")
    sampled = pl.when(pl.col("sampled_area_m2") > 0).then("sampled_area_m2")
    rows = rows.with_columns(density=pl.coalesce("egg_density", pl.col("eggs") / sampled))
    usable = rows.drop_nulls("density")
    notes: list[Note] = [("stations_without_density", rows.height - usable.height)] * (usable.height < rows.height)
    if usable.is_empty():
        raise Refusal("No station has both its eggs and its sampled area (Efarea), or else an egg_density.")
    stations = _placed(usable, usable["density"].to_numpy())
    if not usable["staged"].count():
        return replace(stations, notes=[*notes, ("no_stages", None)])
    if development is None:
        raise Refusal("The eggs cannot be aged without a development curve. Load an incubation, or set eggs.curve.")

    temperature = _temperatures(stations, development, settings, notes)
    counts, since_peak = (
        usable.select(STAGE_COLUMNS).fill_null(0).to_numpy().astype(float),
        _since_peak(usable, settings),
    )
    # Eggs without a stage are spread over the others, which is the same as a smaller net.
    share = pl.when(pl.col("eggs") > 0).then(pl.col("staged") / pl.col("eggs")).otherwise(1)
    exposure = usable.select((sampled * share).fill_null(0)).to_series().to_numpy() * np.isfinite(since_peak)
    if unaged := int((exposure == 0).sum()):
        notes.append(("stations_not_aged", unaged))
        # The empty stations stay in the fit, so leaving out many eggs would lower P0.
        if (lost := stations.density[exposure == 0].sum() / max(stations.density.sum(), 1e-12)) > _MOST_UNAGED:
            raise Refusal(
                f"{lost:.0%} of the eggs are at stations that lack a time, a sampled area (Efarea) or any stage, so P0 "
                "would be too low. Complete them; a staged subsample is enough, with its total in Toteggs."
            )
    catches = Catches(counts * (exposure > 0)[:, None], temperature, np.nan_to_num(since_peak))
    notes.append(_checked_clock(catches, development, settings))
    stations = replace(stations, catches=catches, exposure=exposure, notes=notes)
    return replace(
        stations, cohorts=stations.aged(development, settings, "smooth" if settings.ageing == "smooth" else "lo")
    )


def _temperatures(stations: Stations, development: Development, settings: EggSettings, notes: list[Note]) -> Array:
    given, (lowest, highest) = stations.rows["temperature_c"], development.temperatures
    if not given.count():
        raise Refusal("The stations have no temperature, so their eggs cannot be aged. Load it in a column Temp.")
    if given.null_count():
        notes.append(("temperatures_filled", given.null_count()))
    temperature, margin = stations.survey.filled(given.to_numpy()), settings.temperature_margin_c
    beyond = np.fmax(lowest - temperature, temperature - highest) * stations.is_spawning
    if beyond.max() > margin:
        worst = stations.rows.row(int(beyond.argmax()), named=True)
        raise Refusal(
            f"The station at {worst['latitude']}, {worst['longitude']} has {temperature[beyond.argmax()]:g} °C, "
            f"and the incubation only covers {lowest:g} to {highest:g} °C. Correct it, load a wider experiment or, to "
            "extrapolate further, raise eggs.temperature_margin_c."
        )
    if outside := int((beyond > 0).sum()):
        notes.append(("temperatures_extrapolated", outside))
    return np.clip(temperature, lowest - margin, highest + margin)


def _since_peak(rows: pl.DataFrame, settings: EggSettings) -> Array:
    if settings.spawning_peak_h is None:
        raise Refusal("Set eggs.spawning_peak_h, the local hour at which spawning peaks.")
    if rows["time_gmt_h"].count() and settings.utc_offset_h is None:
        raise Refusal("The stations' times are GMT, and the spawning peak is local. Set eggs.utc_offset_h, such as -4.")
    local = rows.select(pl.coalesce("local_time_h", pl.col("time_gmt_h") + (settings.utc_offset_h or 0))).to_series()
    if not local.count():
        raise Refusal("The stations have no time, so their eggs cannot be aged. Load it in a column Time, in GMT.")
    return np.asarray((local.to_numpy() - settings.spawning_peak_h) % DAY)


def _checked_clock(catches: Catches, development: Development, settings: EggSettings) -> Note:
    if (found := clock_offset(catches, development)) is None:
        return "clock_unchecked", None
    offset, error = found
    if abs(offset) > max(settings.clock_tolerance_h, 2 * error):
        raise Refusal(
            f"The young eggs were spawned {abs(offset):.1f} h {'after' if offset > 0 else 'before'} the stated peak. "
            "Check that the column Time is GMT (head a local one local_time_h), eggs.utc_offset_h and "
            "eggs.spawning_peak_h. If all are right, raise eggs.clock_tolerance_h."
        )
    return "clock_offset" if abs(offset) <= settings.clock_tolerance_h else "clock_doubtful", offset
