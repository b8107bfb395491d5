"""The tables that a monitoring programme would have of a true stock, with ordinary errors."""

import numpy as np
import polars as pl

from .biology import bins_of, maturity_at, weight_at
from .simulator import Truth
from .stocks import PRODUCTION

LANDINGS_CV = 0.05
FEMALE_SHARE_CV = 0.05
INDEX_CV = {"survey": 0.2, "cpue": 0.15}
FISH_MEASURED = 200
MEAN_CPUE = 300.0


def catchabilities(truth: Truth) -> dict[str, float]:
    return {"survey": 1.0, "cpue": MEAN_CPUE / truth.tonnes(truth.seen_by("cpue")).mean()}


def sampled_tables(truth: Truth) -> dict[str, pl.DataFrame]:
    stock, random = truth.stock, truth.stock.random("sampling")

    def noisy(values: np.ndarray, cv: float, digits: int) -> np.ndarray:
        return np.round(values * np.exp(random.normal(0, cv, len(values))), digits)

    caught = truth.caught()
    indices = [
        pl.DataFrame(
            {
                "year": stock.years,
                "series": name,
                "value": noisy(catchability * truth.tonnes(truth.seen_by(name)), INDEX_CV[name], 1),
                "cv": INDEX_CV[name],
            }
        )
        for name, catchability in catchabilities(truth).items()
    ]
    tables = {
        "landings": pl.DataFrame({"year": stock.years, "tonnes": noisy(truth.tonnes(caught), LANDINGS_CV, 0)}),
        "indices": pl.concat(indices),
    }
    if stock.model == PRODUCTION:
        return tables
    tables |= {"lengths": _lengths(truth, random), "biology": _biology(truth)}
    if len(stock.sexes) == 1:
        return {name: rows.drop("sex", strict=False) for name, rows in tables.items()}
    share = noisy(caught[:, -1].sum(axis=1) / caught.sum(axis=(1, 2)), FEMALE_SHARE_CV, 3)
    return tables | {"sex_ratios": pl.DataFrame({"year": stock.years, "female_share": share})}


def _lengths(truth: Truth, random: np.random.Generator) -> pl.DataFrame:
    bins, samples = bins_of(truth.stock.life), []
    for source, numbers in (("fleet", truth.caught()), ("survey", truth.seen_by("survey"))):
        for year, by_sex in zip(truth.stock.years, numbers, strict=True):
            for sex, by_class in zip(truth.sexes, by_sex, strict=True):
                at_length = sex.key @ by_class
                counts = random.multinomial(FISH_MEASURED, at_length / at_length.sum())
                labels = {"year": int(year), "source": source, "sex": sex.name}
                samples.append(pl.DataFrame(labels | {"length_mm": bins, "frequency": counts}))
    return pl.concat(samples)


def _biology(truth: Truth) -> pl.DataFrame:
    bins = bins_of(truth.stock.life)
    return pl.concat(
        pl.DataFrame(
            {
                "sex": sex.name,
                "length_mm": bins,
                "weight_g": weight_at(sex.life, bins).round(2),
                "maturity": maturity_at(sex.life, bins).round(3),
            }
        )
        for sex in truth.sexes
    )
