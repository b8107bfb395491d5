"""Each year's catch, from landings that may come by fleet, region or month."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import polars as pl

from assess.assessment.cautions.caution import Caution
from assess.assessment.inputs.observations import Observations
from assess.assessment.inputs.weights import multiplied, overridden
from assess.errors import Refusal
from assess.workflow.catalogue.ownership import DataSettings
from assess.workflow.inputs.preparation.account import Account
from assess.workflow.inputs.preparation.defaults import with_default
from assess.years import spans

_PARTS = ("fleet", "region", "port", "month")
# A fleet or a region with less of the catch comes and goes.
_STEADY_SHARE = 0.15
_SUDDEN_SHARE = 0.4
_ROUNDING = 0.002
# Rows that repeat in more of the years than this are the table's way.
_FEW_YEARS = 0.2


def catches(settings: DataSettings, landings: pl.DataFrame) -> pl.DataFrame:
    """Each year's landings, the share that is added to them for discards, and the catch."""
    rate = pl.lit(0.0) if settings.landings_are_catches else _discard_rate(settings)
    yearly = landings.drop_nulls("tonnes").group_by("year").agg(landed_t=pl.sum("tonnes"), cv=pl.max("cv"))
    return yearly.sort("year").with_columns(discard_rate=rate, catch_t=pl.col("landed_t") * (1 + rate))


def as_landings(settings: DataSettings, rows: pl.DataFrame) -> pl.DataFrame:
    """A series of catches less its discards, so that `catches` gives it back."""
    return (
        rows.with_columns(pl.col("tonnes") / (1 + _discard_rate(settings))) if settings.landings_are_catches else rows
    )


def _discard_rate(settings: DataSettings) -> pl.Expr:
    rate = pl.lit(0.0)
    for first_year, share in sorted(settings.discard_correction.items()):
        rate = pl.when(pl.col("year") >= int(first_year)).then(share).otherwise(rate)
    return rate


def fitted_landings(settings: DataSettings, rows: pl.DataFrame, account: Account) -> pl.DataFrame:
    parts = [name for name in _PARTS if name in rows.columns and rows[name].count()]
    unknown = rows.filter(pl.col("tonnes").is_null(), pl.col("tonnes").count().over("year") > 0)
    if years := sorted(set(unknown["year"])):
        if not settings.accept_part_years:
            first = unknown.sort("year").row(0, named=True)
            part = ", ".join(f"{name} {first[name]}" for name in parts if first[name] is not None)
            raise Refusal(
                f"The landings of {spans(years)} have a missing part{f' ({part})' * bool(part)}, so the rest is not "
                "the year's catch. Load it, as 0 if there was none; or set data.accept_part_years = true."
            )
        account.doubts.append(Caution("accepted_part", "warning", "landings", years=years))
    known = rows.drop_nulls("tonnes")
    for name in (one for one in parts if one != "month"):
        _check_no_total(known, name)
    for name in ("fleet", "region"):
        account.doubts += _absent_parts(known, name, years) if name in parts else []
    account.doubts += [*_repeats(known, parts), *_revisions(known)]
    yearly = catches(settings, rows).select("year", tonnes="catch_t", cv="cv", discard_rate="discard_rate")
    yearly = with_default(overridden(yearly, "landings", settings), "cv", "landings_cv", settings.landings_cv)
    return multiplied(yearly, "landings", settings).drop("is_default")


def _check_no_total(rows: pl.DataFrame, part: str) -> None:
    """Whatever it is called, a part that equals all the others together is their total."""
    yearly = rows.drop_nulls(part).group_by("year", part).agg(pl.sum("tonnes")).filter(pl.col("tonnes") > 0)
    is_the_rest = (2 * pl.col("tonnes") / pl.sum("tonnes").over("year") - 1).abs() < _ROUNDING
    marked = yearly.filter(pl.len().over("year") > 2).with_columns(is_total=is_the_rest)
    found = marked.group_by(part).agg(pl.col("year").filter("is_total"), share=pl.mean("is_total")).sort(part)
    for name, years, _ in found.filter(pl.col("share") > 0.8, pl.col("year").list.len() > 2).rows():
        raise Refusal(
            f"In {spans(years)}, the landings of the {part} '{name}' are the sum of the others, so the catch would "
            "count twice. Remove those rows from the file, and load it again."
        )


def _absent_parts(rows: pl.DataFrame, part: str, accepted: list[int]) -> Iterator[Caution]:
    """In years that are broken down like those beside them, and have no new part that could be it renamed."""
    told = rows.filter(pl.col(part).is_not_null().all().over("year"))
    totals = dict(told.group_by("year").agg(pl.sum("tonnes")).rows())
    names = {year: set(listed) for year, listed in told.group_by("year").agg(part).rows()}
    for name in told[part].unique().sort():
        own = dict(told.filter(pl.col(part) == name).group_by("year").agg(pl.sum("tonnes")).rows())
        lacking = {}
        for year in sorted(set(totals) - set(own) - set(accepted)):
            before, after = sorted(one for one in own if one < year), sorted(one for one in own if one > year)
            beside = before[-1:] + after[:1] if before and after else before[-2:] + after[:2]
            # A fleet that begins with less than this has simply begun.
            least = _STEADY_SHARE if before else _SUDDEN_SHARE
            is_steady = len(beside) == 2 and all(own[one] > least * totals[one] for one in beside)
            if is_steady and totals[year] and names[year] <= names[beside[0]] | names[beside[1]]:
                lacking[year] = sum(own[one] for one in beside) / 2
        if lacking:
            usual = sum(lacking.values()) / len(lacking)
            yield Caution("absent_part", "warning", name, None, usual, list(lacking), part, partial(_plus, lacking))


def _revisions(rows: pl.DataFrame) -> Iterator[Caution]:
    if "carried_t" in rows.columns:
        yearly = rows.group_by("year").agg(pl.sum("tonnes"), pl.max("carried_t")).drop_nulls().sort("year")
        back = {year: old - new for year, new, old in yearly.rows()}
        _, new, old = yearly.row(-1)
        yield Caution("revised_landings", "warning", "landings", new, old, list(back), remedy=partial(_plus, back))


def _repeats(rows: pl.DataFrame, parts: list[str]) -> Iterator[Caution]:
    labels = ["year", "tonnes", *parts, *(name for name in ("waters", "load_id") if name in rows.columns)]
    copies = rows.filter(
        pl.col("tonnes") > 0.02 * pl.sum("tonnes").over("year"), ~pl.struct(labels).is_first_distinct()
    )
    extra = dict(copies.group_by("year").agg(-pl.sum("tonnes")).rows())
    if 0 < len(extra) <= max(1, _FEW_YEARS * rows["year"].n_unique()):
        yield Caution("repeated_landings", "warning", "landings", years=list(extra), remedy=partial(_plus, extra))


def _plus(tonnes: dict[int, float], data: Observations) -> Observations:
    added = pl.col("year").replace_strict(tonnes, default=0.0, return_dtype=pl.Float64) * (1 + pl.col("discard_rate"))
    return replace(data, landings=data.landings.with_columns(pl.col("tonnes") + added))
