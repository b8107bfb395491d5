"""From the warehouse's datasets to the observations that an edition is fitted to."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches

import polars as pl

from assess.assessment.cautions.caution import Caution
from assess.assessment.fitting.settings import start_of
from assess.assessment.inputs.length_bins import extended_biology
from assess.assessment.inputs.model_settings import FLEET
from assess.assessment.inputs.observations import Observations
from assess.assessment.inputs.weights import multiplied, overridden
from assess.errors import Refusal
from assess.workflow.catalogue.edition import AnyEdition
from assess.workflow.inputs.preparation.account import FITTED, Account
from assess.workflow.inputs.preparation.defaults import with_default
from assess.workflow.inputs.preparation.indices import fitted_indices
from assess.workflow.inputs.preparation.landings import fitted_landings
from assess.workflow.inputs.preparation.lengths import fitted_lengths, sampled
from assess.years import spans

_REQUIRED = {
    "landings": "landings",
    "abundance_indices": "abundance indices",
    "length_compositions": "length compositions",
    "biology": "weight and maturity at length",
}
MODEL_INPUTS = (*_REQUIRED, "sex_ratios")


def missing_inputs(datasets: Mapping[str, pl.DataFrame], edition: AnyEdition) -> list[str]:
    return [_REQUIRED[dataset] for dataset in edition.kind.needed_datasets if datasets[dataset].is_empty()]


def missing_years(edition: AnyEdition, year: int, datasets: Mapping[str, pl.DataFrame]) -> list[str]:
    """What an edition that lists the lengths it needs still lacks. A fit without them would mislead."""
    lengths = sampled(datasets["length_compositions"])
    wanted = {
        f"{source} lengths": (years, lengths.filter(source=source))
        for source, years in edition.data.required_lengths.items()
    }
    if wanted:
        wanted["landings"] = [edition.last_data_year(year)], datasets["landings"].drop_nulls("tonnes")
    lacking = {words: sorted(set(years) - set(rows["year"])) for words, (years, rows) in wanted.items()}
    return [f"the {words} of {spans(years)}" for words, years in lacking.items() if years]


def observations_for(
    edition: AnyEdition, year: int, datasets: Mapping[str, pl.DataFrame], account: Account | None = None
) -> Observations:
    """`account` gains what is fitted, what is left out, and what is doubtful about the rows."""
    settings, kind, account = edition.data, edition.kind, account or Account()
    if kind.has_exact_catches:
        settings = settings.model_copy(update={"landings_cv": 1.0})
    rows = _wanted(edition, datasets, account)
    landings = fitted_landings(settings, rows["landings"], account)
    last, expected = max(landings["year"], default=None), edition.last_data_year(year)
    if last is None:
        raise Refusal("The landings have no value. Load them, or check data.first_year.")
    if last != expected:
        raise Refusal(
            f"The landings end in {last}, but the {edition.milestone} advice for {year} needs data to {expected}. "
            f"{'Load the rest, or check --year, which' if last < expected else '--year'} is the year advised: "
            f"these data give the initial advice for {last + 1}."
        )
    is_closed = pl.col("year").is_in(landings.filter(tonnes=0)["year"].to_list())
    indices, timings = fitted_indices(edition, rows["abundance_indices"], account)
    ratios = account.without("sex_ratios", rows["sex_ratios"], pl.col("female_share").is_null(), "empty")
    ratios = account.without("sex_ratios", ratios, is_closed, "closed_year")
    lengths = sampled(rows["length_compositions"], account)
    account.doubts += _closures(edition, landings, indices, lengths)
    lengths = account.without("length_compositions", lengths, is_closed & (pl.col("source") == FLEET), "closed_year")
    biology = rows["biology"].select("sex", "length_mm", "weight_g", "maturity")
    # An unknown source has no default size, and its name is the news.
    sizes = dict.fromkeys(set(lengths["source"]) - {FLEET, *edition.model.indices}, 1.0) | settings.sample_size
    lengths = fitted_lengths(
        settings.model_copy(update={"sample_size": sizes}),
        lengths,
        getattr(edition.model, "sexes", ()),
        biology["length_mm"].unique().sort().to_numpy(),
        account,
    )
    ratios = with_default(overridden(ratios, "sex_ratios", settings), "cv", "female_share_cv", settings.female_share_cv)
    ratios = multiplied(ratios, "sex_ratios", settings).select("year", "female_share", "cv")
    observations = Observations(landings, indices, ratios, lengths, biology, timings)
    kind.check(observations)
    if observations.accumulates:
        observations = _with_tail(edition, observations, account)
    fitted = landings, indices, lengths, biology, ratios
    for name, frame in zip(MODEL_INPUTS, fitted, strict=True):
        account.enter(name, frame, FITTED)
    return observations


def _wanted(edition: AnyEdition, datasets: Mapping[str, pl.DataFrame], account: Account) -> dict[str, pl.DataFrame]:
    rows = {
        name: account.without(name, datasets[name], pl.lit(name not in edition.kind.fitted_datasets), "other_model")
        for name in MODEL_INPUTS
    }
    years = set(datasets["landings"]["year"])
    for setting, name, series in (
        ("omit", "abundance_indices", pl.col("series")),
        ("omit", "sex_ratios", pl.lit("female_share")),
        ("omit_lengths", "length_compositions", pl.col("source")),
    ):
        for key, omitted in (getattr(edition.data, setting) or {}).items():
            if setting == "omit" and (key == "female_share") != (name == "sex_ratios"):
                continue
            # Years outside the data may be meant for another edition.
            held = set(datasets[name].filter(series == key)["year"])
            if not held or (omitted != "all" and (absent := sorted(set(omitted) & years - held))):
                when = f" in {spans(absent)}" if held else ""
                names = [] if held else datasets[name].with_columns(name=series)["name"].unique().to_list()
                guess = "".join(f" Did you mean {close}?" for close in get_close_matches(key, names, n=1))
                there = f"It has {spans(held)}." if held else f"The series are: {', '.join(sorted(names)) or 'none'}."
                raise Refusal(
                    f"data.{setting}.{key} names nothing that is loaded{when}.{guess} {there} Correct it, or remove it."
                )
            is_omitted = (series == key) & (pl.lit(True) if omitted == "all" else pl.col("year").is_in(omitted))
            rows[name] = account.without(name, rows[name], is_omitted, "omitted")
    return rows


def _closures(
    edition: AnyEdition, landings: pl.DataFrame, indices: pl.DataFrame, lengths: pl.DataFrame
) -> Iterator[Caution]:
    """A zero may only hold a place, as it does if the fleet has other data of that year."""
    closed, last = set(landings.filter(tonnes=0)["year"]), landings["year"][-1]
    own = [
        name
        for name, one in edition.model.indices.items()
        if getattr(one, "selectivity", None) == FLEET or name == "cpue"
    ]
    fished = {*indices.filter(pl.col("series").is_in(own))["year"], *lengths.filter(source=FLEET)["year"]}
    if years := closed & fished:
        yield Caution("fished_when_closed", "serious" if max(years) > last - 3 else "warning", "landings", years=years)
    elif last in closed:
        yield Caution("closed_last_year", "warning", "landings", years=[last])


def _with_tail(edition: AnyEdition, data: Observations, account: Account) -> Observations:
    lives = edition.model.life_history.by_sex().values()  # type: ignore[union-attr]
    longer = replace(
        data, biology=extended_biology(data.biology, max(start_of(one.asymptotic_length_mm) for one in lives))
    )
    if longer.bins[-1] > data.bins[-1]:
        account.doubts.append(Caution("extended_biology", "note", "weight_g", data.bins[-1], longer.bins[-1]))
    return longer
