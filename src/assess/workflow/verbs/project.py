"""The verb `project`: a stored run under any catch or F. It fits nothing, and stores nothing."""

import hashlib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl
from pydantic import ValidationError
from threadpoolctl import threadpool_limits

from assess.assessment.advice.catch_options import HIGHEST_OPTION_F
from assess.assessment.advice.harvest_path import FittedStock, Shortfall, under_catches, under_mortalities
from assess.assessment.advice.recruitment import Recruitment, mean_over
from assess.assessment.advice.settings import MEAN_RECRUITMENT, RecruitsOver
from assess.assessment.arrays import Matrix
from assess.assessment.cautions.ranking import with_cautions
from assess.assessment.kinds.stored_fit import fitted_stock
from assess.assessment.long_term.settings import BASE_RECRUITMENT
from assess.errors import Refusal
from assess.reporting.run_folder import read_manifest
from assess.run import Run
from assess.workflow.catalogue.edition import analyses_of
from assess.workflow.comparison.outdated import Outdated, outdated
from assess.workflow.inputs.weighting import fitted_observations
from assess.workflow.runs.find import ASSESSMENTS, Record, blaming_archives, find_record
from assess.workflow.runs.snapshot import restored_inputs
from assess.workflow.workspace import Workspace
from assess.writes.drafts import drafting

MOST_YEARS = 100
_LONGEST_QUESTION = 50
_PRODUCTION_YEARS = 10
_TABLE = "tables/projections.csv"
_REPORTED = ("strategy", "recruitment", "year", "^catch_t.*$", "^spawning_biomass_t.*$", "^biomass_ratio.*$", "zone")
_MSY = ("msy", "rms", "fmsy", "frms", "f_msy", "f_rms")
_MORTALITY = re.compile(r"(?P<number>\d+\.?\d*|\.\d+)?\s*(?(number)[*x]?)\s*(?P<name>[a-z][\w.]*)?", re.ASCII)


@dataclass(frozen=True)
class Projected:
    run: Run
    table: pl.DataFrame  # from the data's last year
    span: tuple[int, int] | None  # the years whose mean recruitment was asked for
    shortfall: Shortfall | None  # the first catch that the stock cannot give, where the table ends
    long_term_risk: float | None  # a production model's own, if the first year's F were held
    outdated: Outdated | None = None


def project(
    workspace: Workspace,
    run: str,
    catch: Sequence[float] = (),
    f: Sequence[float | str] = (),
    recruitment: str | None = None,
    years: int | None = None,
) -> Projected:
    """`catch` or `f` has a value for each year from the year advised, and the last one holds.

    An F is a number, a strategy's name, or a multiple of one: `0.3`, `"F45"`, `"0.8*msy"`. `recruitment` is a span,
    as `"2017-2021"` or `"last 5"`, or one of the run's levels, as `"low"`.
    """
    _check_question(catch, f, years)
    record = find_record(workspace, run)
    _check_fitted(record.run)
    with blaming_archives(record), threadpool_limits(1):
        found = _projected(record, catch, f, recruitment or MEAN_RECRUITMENT, years)
        return replace(found, run=with_cautions(found.run), outdated=outdated(workspace, record))


def write_projection(workspace: Workspace, projected: Projected, out: Path | None = None) -> Path:
    manifest = projected.run.manifest
    name = re.sub(r"[^\w-]", "_", "{stock}_{year}_{run_id}".format(**manifest))
    folder = out or workspace.folder / "proyecciones" / name / _question(projected.table)
    if folder.is_dir() and read_manifest(folder):
        raise Refusal(f"{folder} holds a run, whose own tables must stay as they are. Give --out another folder.")
    with drafting(folder, workspace.folder) as drafts:
        return drafts.put(_TABLE, projected.table.write_csv().encode())


def _question(table: pl.DataFrame) -> str:
    """A folder's name that no other question about the run has."""
    level = table["recruitment"][0]
    parts = [table["strategy"][0], *[f"r_{level}"] * (level != MEAN_RECRUITMENT), f"to_{table['year'][-1]}"]
    name = re.sub(r"[^\w.-]", "_", asked := "_".join(parts))[:_LONGEST_QUESTION]
    return name if name == asked else f"{name}_{hashlib.sha256(asked.encode()).hexdigest()[:8]}"


def _check_question(catch: Sequence[float], f: Sequence[float | str], years: int | None) -> None:
    if bool(catch) == bool(f):
        raise Refusal("A projection takes a catch or an F. Give either --catch or --f.")
    if not all(math.isfinite(one) and one >= 0 for one in catch):
        raise Refusal("A catch is a number of tonnes, zero or more. Correct --catch.")
    given = len(catch or f)
    if not 1 <= (given if years is None else years) <= MOST_YEARS:
        raise Refusal(f"A projection runs for 1 to {MOST_YEARS} years. Give --years, and values, within that.")
    if years and given > years:
        raise Refusal(f"There are {given} values, one for each year, and --years is {years}. Give --years {given}.")


def _check_fitted(run: Run) -> None:
    manifest = run.manifest
    if manifest["estimates"] not in ASSESSMENTS:
        raise Refusal(f"Run {run.run_id} is no assessment. Give a run of `fit` or `report`; `assess runs` lists them.")
    if manifest["estimates"] != "fitted":
        own = " and ".join(f"{name}.csv" for name in ("projections", "catch_options") if name in run.tables)
        raise Refusal(
            f"Run {run.run_id} has {manifest['estimates']} estimates, which lack the numbers of fish that a projection "
            f"starts from.{f' What they allow is in its {own}.' * bool(own)} For any other catch or F, project the "
            "run of: assess fit --stock {stock} --year {year} --milestone {milestone}".format(**manifest)
        )


def _projected(
    record: Record, catch: Sequence[float], f: Sequence[float | str], recruitment: str, years: int | None
) -> Projected:
    run, subject = record.run, restored_inputs(record.needed_inputs(), as_computed=True)
    edition = subject.edition
    stock = fitted_stock(
        edition.kind, fitted_observations(subject, run.tables), analyses_of(edition, subject.year), run.tables
    )
    level, span = _recruitment(stock, recruitment)
    usual = edition.advice.projection_years + stock.projector.refishes if edition.advice else _PRODUCTION_YEARS
    count = years or max(usual, len(catch or f))
    places = [min(place, len(catch or f) - 1) for place in range(count)]
    short = None
    if catch:
        label = "catch_" + "_".join(f"{one:.12g}" for one in catch)
        table, short = under_catches(stock, [catch[place] for place in places], level)
        if table is None:
            assert short
            raise Refusal(
                f"The stock cannot give {short.wanted_t:,.0f} t in {short.year}: an F of {HIGHEST_OPTION_F:g}, the "
                f"highest tried, takes {math.floor(short.most_t):,} t. Give a smaller --catch, in tonnes."
            )
    else:
        names, mortalities = zip(*(_mortality(stock, one, run.manifest["msy_strategy"]) for one in f), strict=True)
        label, table = "_".join(names), under_mortalities(stock, [mortalities[place] for place in places], level)
    table = table.with_columns(is_attainable=True)
    if short:
        table = pl.concat([table, pl.DataFrame({"year": short.year, "is_attainable": False})], how="diagonal_relaxed")
    table = table.with_columns(
        strategy=pl.lit(label),
        recruitment=pl.lit("{}-{}".format(*span) if span else recruitment),
        is_projected=pl.col("year") >= subject.year,
        run_id=pl.lit(run.run_id),
    )
    reported = table.select(_REPORTED)
    table = reported.hstack(table.drop(reported.columns))
    return Projected(run, table, span, short, None if span else _long_term_risk(run, table))


def _recruitment(stock: FittedStock, text: str) -> tuple[Recruitment, tuple[int, int] | None]:
    if text in stock.recruitments:
        return stock.recruitments[text], None
    try:
        span = RecruitsOver(years=text)
    except ValidationError:
        raise Refusal(
            f"--recruitment is '{text}'. Give the first and the last year, as {stock.years[0]}-{stock.years[-1]}; "
            f"or last5, for the last five; or one of: {', '.join(stock.recruitments)}."
        ) from None
    return mean_over(stock.projector.population, stock.years, span), span.limits(stock.years[-1])


def _mortality(stock: FittedStock, given: float | str, msy_strategy: str | None) -> tuple[str, Matrix]:
    """Its name in the table, and its value. A strategy's F carries its error."""
    named = {name.lower(): (name, value) for name, value in stock.strategies.items()}
    if stock.f_msy is not None:
        named |= dict.fromkeys(_MSY, (msy_strategy or "msy", stock.f_msy))
    text = given.strip().lower() if isinstance(given, str) else np.format_float_positional(float(given))
    found = _MORTALITY.fullmatch(text)
    if not found or not (found["name"] in named if found["name"] else text == found["number"]):
        names = ", ".join([*["msy"] * (stock.f_msy is not None), *stock.strategies])
        raise Refusal(
            f"--f is '{given}', which is no F of this run. Give a number, as 0.3; one of {names}; or a multiple of "
            f"one, as 0.8x{names.partition(',')[0]}."
        )
    number = float(found["number"] or 1)
    name, value = named[found["name"]] if found["name"] else (None, 1.0)
    if (size := stock.estimates.values({"f": number * value})["f"].item()) > HIGHEST_OPTION_F and found["number"]:
        raise Refusal(
            f"--f {given} is an F of {size:g} a year, and the highest is {HIGHEST_OPTION_F:g}. Give a lower one; "
            "a catch goes in --catch."
        )
    return f"f_{number:g}" if not name else name if number == 1 else f"{number:g}x{name}", number * value


def _long_term_risk(run: Run, table: pl.DataFrame) -> float | None:
    """From the run's risk curve, as in its catch options."""
    if run.form != "production":
        return None
    limit = run.manifest["settings"]["risk"]["main_limit"]
    curve = run.tables["risk_curves"].filter(recruitment=BASE_RECRUITMENT, limit=limit)
    first = table.filter("is_projected")["catch_t"][0]
    risk = float(np.interp(first, curve["first_catch_t"], curve["risk"], right=np.nan))
    return None if math.isnan(risk) else risk
