"""The data that a simulated assessment sees: the real ones, and then those that a simulation adds."""

from copy import deepcopy
from dataclasses import dataclass, replace

import casadi as ca
import numpy as np
import polars as pl

from assess.assessment.arrays import Array, Matrix
from assess.assessment.fitting.likelihoods import multinomial_of_counts
from assess.assessment.inputs.observations import Observations
from assess.assessment.likelihood.predictions import Model


def with_future(data: Observations, years: int, discontinued: list[str]) -> Observations:
    """Each series goes on every year, with its last CV, sample size and timing. The values only hold their places."""
    future = pl.DataFrame({"year": range(data.years[-1] + 1, data.years[-1] + years + 1)}, {"year": pl.Int64})

    def continued(rows: pl.DataFrame, *keys: str) -> pl.DataFrame:
        rows = rows.cast({"year": pl.Int64})
        last = rows.filter(pl.col("year") == (pl.max("year").over(keys) if keys else pl.max("year")))
        last = last.filter(~pl.col(keys[0]).is_in(discontinued)) if keys else last
        return pl.concat(
            [rows, last.drop("year").join(future, how="cross", maintain_order="left_right")], how="diagonal"
        )

    last_timings = {series: data.latest_timing(series, timing) for (series, _), timing in data.timings.items()}
    return replace(
        data,
        landings=continued(data.landings).with_columns(
            # A catch of zero would close those years.
            tonnes=pl.when(pl.col("year") > data.years[-1], tonnes=0).then(pl.max("tonnes")).otherwise("tonnes")
        ),
        indices=continued(data.indices, "series"),
        sex_ratios=continued(data.sex_ratios),
        lengths=continued(data.lengths, "source", "sex"),
        timings={
            **data.timings,
            **{(series, year): timing for series, timing in last_timings.items() for year in future["year"]},
        },
    )


@dataclass(frozen=True)
class Record:
    """By term of the objective, a row for each year that it has. One not yet observed carries no weight."""

    years: dict[str, list[int]]
    values: dict[str, Array]  # of a series; or for lengths, the counts in each bin
    cvs: dict[str, Array]

    @classmethod
    def until(cls, model: Model, last_year: int) -> "Record":
        record = cls({}, {}, {})
        for series in model.series:
            years = series.observed["year"].to_numpy()
            record.years[series.name] = years.tolist()
            record.values[series.name] = series.observed["observed"].to_numpy().astype(float)
            record.cvs[series.name] = np.where(years > last_year, np.inf, series.observed["cv"].to_numpy())
        for lengths in model.compositions:
            observed = lengths.observed
            record.years[lengths.term] = observed.years
            counts = observed.proportions * lengths.weights * (np.array(observed.years) <= last_year)
            record.values[lengths.term] = counts.T.copy()
        return record

    def copy(self) -> "Record":
        return deepcopy(self)

    def add(self, term: str, year: int, value: float | Array, cv: float | None = None) -> None:
        row = self.years[term].index(year)
        self.values[term][row] = value
        if cv:
            self.cvs[term][row] = cv

    def observed(self, series: str) -> Array:
        return np.asarray(self.values[series][np.isfinite(self.cvs[series])])

    def as_data_of(self, rows: dict[str, int]) -> Array:
        """In the order of `open_terms`' symbols."""
        columns = (of[term][:count] for term, count in rows.items() for of in (self.values, self.cvs) if term in of)
        return np.concatenate([column.ravel() for column in columns])


def open_terms(model: Model, first_year: int) -> tuple[dict[str, Matrix], Matrix, dict[str, int]]:
    """The model's objective with symbols in place of its observations; those symbols; and each term's rows."""
    terms, symbols, rows = dict(model.objective_terms), [], {}
    for series in model.series:
        rows[series.name] = series.observed.height
        values, cvs = (ca.MX.sym(part, series.observed.height) for part in ("values", "cvs"))
        terms[series.name] = series.term(values, cvs, first_year)
        symbols += [values, cvs]
    for lengths in model.compositions:
        rows[lengths.term] = len(lengths.observed.years)
        symbols.append(ca.MX.sym("counts", lengths.predicted.numel()))
        terms[lengths.term] = multinomial_of_counts(symbols[-1], lengths.predicted)
    return terms, ca.vertcat(*symbols), rows
