"""Each year's catch, from landings that may come by fleet, region or month."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import polars as pl

from assess.assessment.cautions.caution import Caution
from assess.assessment.inputs.observations import Observations
from assess.errors import Refusal
from assess.workflow.catalogue.ownership import DataSettings
from assess.workflow.inputs.preparation.account import Account
from assess.workflow.inputs.preparation.defaults import with_default
from assess.years import spans

_PARTS = ("fleet", "region", "port", "month")
# A fleet or a region with less of the catch comes and goes.
_STEADY_SHARE = 0.15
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
    for name in ("fleet", "region"):
        account.doubts += _absent_parts(known, name, years) if name in parts else []
    account.doubts += _repeats(known, parts)
    yearly = catches(settings, rows).select("year", tonnes="catch_t", cv="cv", discard_rate="discard_rate")
    return with_default(yearly, "cv", "landings_cv", settings.landings_cv).drop("is_default")


def _absent_parts(rows: pl.DataFrame, part: str, accepted: list[int]) -> Iterator[Caution]:
    """In a year that is broken down like those beside it."""
    told = rows.filter(pl.col(part).is_not_null().all().over("year"))
    totals = dict(told.group_by("year").agg(pl.sum("tonnes")).rows())
    last = max(totals, default=0)
    for name in told[part].unique().sort():
        own = dict(told.filter(pl.col(part) == name).group_by("year").agg(pl.sum("tonnes")).rows())
        lacking = {}
        for year in sorted(set(totals) - set(own) - set(accepted)):
            before, after = sorted(one for one in own if one < year), sorted(one for one in own if one > year)
            beside = before[-1:] + after[:1] if after else before[-2:]
            is_near = len(beside) == 2 and (beside[1] - beside[0] <= 4 if after else last - beside[1] <= 2)
            if is_near and totals[year] and all(own[one] > _STEADY_SHARE * totals[one] for one in beside):
                lacking[year] = sum(own[one] for one in beside) / 2
        if lacking:
            usual = sum(lacking.values()) / len(lacking)
            yield Caution("absent_part", "warning", name, None, usual, list(lacking), part, partial(_plus, lacking))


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
