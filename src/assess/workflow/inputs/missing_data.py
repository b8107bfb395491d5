"""The data that an edition still lacks."""

from dataclasses import dataclass, field

import polars as pl

from assess.errors import Refusal
from assess.workflow.catalogue.stock import Stock
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.fishery.unfitted_lengths import unfitted_lengths
from assess.workflow.inputs.observations import missing_years, observations_for
from assess.workflow.workspace import Workspace
from assess.years import spans

# A series that has been silent for longer is taken to have ended.
_RECENT_YEARS = 3


@dataclass(frozen=True)
class MissingData:
    needed: list[tuple[str, str | None]]  # for a fit: what, and the kind of table that brings it
    usual: list[tuple[str, str | None]] = field(default_factory=list)  # the fit would run without them
    notes: list[str] = field(default_factory=list)


def missing_data(workspace: Workspace, stock: Stock, year: int, milestone: str | None) -> MissingData:
    try:
        subject = EditionInputs.read(workspace, stock.key, year, milestone=milestone)
    except Refusal as refusal:
        return MissingData([(str(refusal), None)])
    edition, datasets, last = subject.edition, subject.data.datasets, subject.edition.last_data_year(year)
    found = MissingData([], notes=unfitted_lengths(workspace, subject))
    landed = set(datasets["landings"].drop_nulls("tonnes")["year"])
    if not landed:
        found.needed.append((f"the landings of every year to {last}", "landings"))
    elif lacking := sorted(set(range(min(landed), last + 1)) - landed):
        found.needed.append((f"the landings of {spans(lacking)}", "landings"))
    indices, lengths = datasets["abundance_indices"].drop_nulls("value"), datasets["length_compositions"]
    for name in edition.model.indices:
        if indices.filter(series=name).is_empty():
            (found.usual if indices.height else found.needed).append((f"the index '{name}'", "surveys"))
    found.usual.extend(
        (f"the index '{name}' of {years}", "surveys") for name, years in _behind(indices, "series", last)
    )
    if "length_compositions" in edition.kind.needed_datasets:
        required = [one for one in missing_years(edition, year, datasets) if "lengths" in one]
        found.needed.extend((one, "lengths") for one in required or ["length compositions"] * lengths.is_empty())
        found.needed.extend([("weight and maturity at length", "biology")] * datasets["biology"].is_empty())
        found.usual.extend(
            (f"the {name} lengths of {years}", "lengths") for name, years in _behind(lengths, "source", last)
        )
        ratios = datasets["sex_ratios"].drop_nulls("female_share").with_columns(series=pl.lit(""))
        found.usual.extend((f"the sex ratio of {years}", "sex_ratios") for _, years in _behind(ratios, "series", last))
    quotas = datasets["quotas"].with_columns(series=pl.lit(""))
    found.usual.extend((f"the quota of {years}", "quotas") for _, years in _behind(quotas, "series", year - 1))
    found.usual.extend(_provisional(subject))
    if not found.needed:
        try:
            observations_for(edition, year, datasets)
        except Refusal as refusal:
            found.needed.append((str(refusal), None))
    return found


def _behind(rows: pl.DataFrame, by: str, last_year: int) -> list[tuple[str, str]]:
    ends = rows.group_by(by).agg(pl.max("year")).sort(by).rows()
    return [(name, spans(range(end + 1, last_year + 1))) for name, end in ends if 0 < last_year - end <= _RECENT_YEARS]


def _provisional(subject: EditionInputs) -> list[tuple[str, str | None]]:
    if not (source := subject.edition.data.carried_from):
        return []
    earlier = subject.stock.edition(source.year, source.milestone)
    unfinished = earlier.last_data_year(source.year)
    words = f"the final catch rates and lengths of {unfinished}, which the edition before had only in part"
    return [(words, None)] * earlier.report.last_landings_assumed
