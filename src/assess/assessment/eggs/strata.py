"""One stratum's egg production and spawning biomass, with their delta-method and bootstrap errors."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assess.assessment.arrays import Array
from assess.assessment.eggs import mortality
from assess.assessment.eggs.adults import PARAMETERS, POWERS, Adults, biomass
from assess.assessment.eggs.ageing import Cohorts
from assess.assessment.eggs.development import Development
from assess.assessment.eggs.settings import Ageing, EggSettings
from assess.assessment.eggs.stations import Note, Stations

Row = dict[str, Any]
_BAYES_ROUNDS = 3


@dataclass
class Stratum:
    """Rows for each table. `draws` are the bootstrap's biomasses."""

    production: Row
    biomass: Row
    fits: list[Row] = field(default_factory=list)
    ages: list[Row] = field(default_factory=list)
    adults: list[Row] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    draws: Array | None = None


def assess_stratum(
    stations: Stations,
    inside: NDArray[np.bool_],
    adults: Adults,
    development: Development | None,
    settings: EggSettings,
    random: np.random.Generator,
) -> Stratum:
    areas, spawning = stations.survey.areas, inside & stations.is_spawning
    area = float(areas[spawning].sum())
    counts = {"stations": int(inside.sum()), "positive_stations": int((stations.density[inside] > 0).sum())}
    found = Stratum(counts | {"survey_area_km2": float(areas[inside].sum()), "spawning_area_km2": area}, {})
    means, covariance = adults.means(), adults.relative_covariance
    found.adults = [
        {"parameter": name, "value": means[at], "cv": np.sqrt(covariance[at, at]), "hauls": int(adults.hauls[at])}
        for at, name in enumerate(PARAMETERS)
        if name not in adults.lacking
    ]
    if not counts["positive_stations"]:
        found.notes.append(("no_eggs", None))
        found.biomass, found.draws = {"spawning_biomass_t": 0.0}, np.zeros(settings.replicates)
        return found
    if not stations.cohorts:
        return found
    if not mortality.is_estimable(cohorts := stations.cohorts.of(spawning)):
        found.notes.append(("too_few_eggs", counts["positive_stations"]))
        return found

    by_ageing = {"given": cohorts}
    if stations.catches and development:
        methods: list[Ageing] = ["lo", "smooth", "bayes"]
        wanted = [
            one for one in methods if one == settings.ageing or one != "smooth" or development.incubation is not None
        ]
        by_ageing = {method: _aged(stations, spawning, development, settings, method) for method in wanted}
    main = settings.ageing if settings.ageing in by_ageing else "given"
    fits = {
        (name, "glm"): mortality.negative_binomial(one, areas)
        for name, one in by_ageing.items()
        if mortality.is_estimable(one)
    }
    if not (fit := fits.get((main, "glm"))):
        found.notes.append(("too_few_eggs", counts["positive_stations"]))
        return found
    cohorts = by_ageing[main]
    if squares := mortality.least_squares(cohorts, fit):
        fits[main, "least_squares"] = squares
    found.fits = [{"ageing": ageing, "fit": how, **asdict(one)} for (ageing, how), one in fits.items()]
    found.production |= {"ageing": main, **asdict(fit)}
    _, classes, errors = mortality.by_half_day(cohorts)
    found.ages = [
        {"age_d": age, "density": mean, "density_sd": sd} for (age, mean), sd in zip(classes, errors, strict=True)
    ]

    if adults.lacking:
        found.notes += [(f"no_{name}", None) for name in adults.lacking] if found.adults else [("no_adults", None)]
        return found
    cv = np.sqrt(fit.p0_cv**2 + POWERS @ covariance @ POWERS)
    found.biomass = {"spawning_biomass_t": float(biomass(fit.p0, area, means)), "cv": float(cv)}
    if settings.replicates:
        found.draws = _bootstrap(cohorts, areas, spawning, fit, adults, settings.replicates, random)
    return found


def _aged(
    stations: Stations, spawning: NDArray[np.bool_], development: Development, settings: EggSettings, method: Ageing
) -> Cohorts:
    """Bayes's ages and the mortality depend on each other, so they take turns."""
    cohorts = stations.aged(development, settings, method).of(spawning)
    for _ in range(_BAYES_ROUNDS * (method == "bayes")):
        if mortality.is_estimable(cohorts):
            z = mortality.negative_binomial(cohorts, stations.survey.areas).z
            cohorts = stations.aged(development, settings, method, z).of(spawning)
    return cohorts


def _bootstrap(
    cohorts: Cohorts,
    areas: Array,
    spawning: NDArray[np.bool_],
    fit: mortality.Mortality,
    adults: Adults,
    replicates: int,
    random: np.random.Generator,
) -> Array:
    """Redraws the spawning area's stations, the hauls and the fecundity line. A draw that gives no biomass is NaN."""
    start, draws, hauls = np.array([np.log(fit.p0), fit.z]), np.full(replicates, np.nan), len(adults.values)
    for replicate in range(replicates):
        drawn = random.multinomial(spawning.sum(), spawning / spawning.sum())
        means = adults.means(random.multinomial(hauls, np.full(hauls, 1 / hauls)).astype(float))
        line = np.exp(random.normal(0, adults.fecundity_line_cv))
        if (means > 0).all() and mortality.is_estimable(cohorts.of(drawn > 0)):
            weights = (drawn * areas / areas.mean())[cohorts.station]
            p0 = np.exp(mortality.coefficients(cohorts, weights, fit.aggregation or 1.0, start)[0])
            draws[replicate] = biomass(p0, areas[spawning].sum(), means) * line
    return draws
