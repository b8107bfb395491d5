"""What a run's edition says of it: the account of its data, the cautions on its settings, and those accepted."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from assess.assessment.cautions.caution import Caution
from assess.assessment.cautions.ranking import unused_acceptances, with_cautions
from assess.assessment.inputs.model_settings import FLEET
from assess.assessment.inputs.observations import Observations
from assess.assessment.inputs.weights import touching_no_row
from assess.run import Run
from assess.workflow.catalogue.changes import as_layer
from assess.workflow.catalogue.edition import unused_defaults
from assess.workflow.catalogue.toml_layers import flatten
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import observations_for
from assess.workflow.inputs.preparation.account import FITTED, REASONS, Account
from assess.workflow.inputs.row_defaults import row_defaults


def qualified(run: Run, subject: EditionInputs, prepared: tuple[Observations, Account] | None = None) -> Run:
    """None of it needs a fit, so a stored run gets it anew."""
    edition, found = subject.edition, []
    if edition.report.last_landings_assumed:
        found.append(Caution("assumed_landings", "warning", "landings", years=[edition.last_data_year(subject.year)]))
    if run.manifest["estimates"] == "fitted":
        data, account = prepared or prepare(subject)
        table = account.table()
        found += [*_left_out(table), *_absent(subject, data, table, run), *_unused(subject, data)]
        found += [
            Caution("accepted_part", "warning", "landings", years=years) for years in [subject.data.part_years] if years
        ]
        run = run.with_supplement({"data_account": table})
    accepted = edition.accepted_cautions
    run = with_cautions(run, accepted, account=found)
    if unused := unused_acceptances(run, accepted):
        detail = "it fits no caution of this run, or several that each need their own reason"
        found += [Caution("unused_setting", "note", f"accepted_cautions.{key}", detail=detail) for key in unused]
        run = with_cautions(run, accepted, account=found)
    return run


def prepare(subject: EditionInputs) -> tuple[Observations, Account]:
    account = Account(set(subject.data.left_out))
    return observations_for(subject.edition, subject.year, subject.data.datasets, account), account


def _left_out(account: pl.DataFrame) -> Iterator[Caution]:
    """Only what the analyst may believe to be fitted. Later indices are no surprise beside later landings."""
    surprises = ["in_tonnes", "beside_counts", "part_of_total"]
    if account.filter(dataset="landings", outcome="after_last_year").is_empty():
        surprises.append("after_last_year")
    for dataset, series, outcome, years in account.filter(pl.col("outcome").is_in(surprises)).rows():
        kind = "left_out_lengths" if dataset == "length_compositions" else "left_out"
        yield Caution(kind, "warning", series, years=[*map(int, years.split())], detail=REASONS[outcome])


def _absent(subject: EditionInputs, data: Observations, account: pl.DataFrame, run: Run) -> Iterator[Caution]:
    omitted = set(account.filter(outcome="omitted").select("dataset", "series").rows())
    fitted = set(account.filter(outcome=FITTED).select("dataset", "series").rows())
    indices = subject.edition.model.indices
    for name in indices:
        if ("abundance_indices", name) not in fitted | omitted:
            yield Caution("absent_index", "warning", name)
    if "length_compositions" in subject.edition.kind.fitted_datasets:
        gears = {getattr(indices.get(source), "selectivity", FLEET) for source in data.lengths["source"].unique()}
        estimated = run.tables["parameters"].filter(pl.col("setting").str.starts_with("model.selectivity."))
        for gear in sorted(set(estimated["series"].drop_nulls()) - gears):
            yield Caution("absent_lengths", "warning", gear)


def _own_keys(subject: EditionInputs) -> set[str]:
    """Those that the user set for this edition, or its trial."""
    own = subject.stock.own_edition_keys(subject.year, subject.edition.milestone)
    return own | {key for key, _ in flatten(as_layer(subject.trial.changes if subject.trial else {}).values)}


def _idle_weights(subject: EditionInputs, data: Observations) -> Iterator[Caution]:
    edition = subject.edition
    if edition.kind.has_exact_catches:
        data = replace(data, landings=data.landings.clear())
    idle = [
        *touching_no_row(data, edition.data),
        *["weighting"] * bool(edition.data.weighting and data.lengths.is_empty()),
    ]
    for key in idle:
        yield Caution("unused_setting", "note", f"data.{key}", detail="it touches no row that is fitted")
    # A stock's defaults are for any year, and `new` writes those that continue a series.
    own = _own_keys(subject)
    for one in row_defaults(edition, subject.data.datasets):
        if one.key in own and one.column != "timing" and one.value is not None and one.breaks and not one.is_in_use:
            series = one.path[2] if len(one.path) > 2 else one.path[1].removesuffix("_cv")
            detail = f"every row brings its own, which only data.{one.column}_override.{series} replaces"
            yield Caution("unused_setting", "note", one.key, detail=detail)


def _unused(subject: EditionInputs, data: Observations) -> Iterator[Caution]:
    edition = subject.edition
    for setting, name in unused_defaults(edition):
        yield Caution("unused_setting", "note", f"data.{setting}.{name}", detail="the model has no such series")
    yield from _idle_weights(subject, data)
    first = edition.data.first_year
    if first and first < data.years[0] and "data.first_year" in _own_keys(subject):
        detail = f"the landings begin in {data.years[0]}, not in {first}, and so does the fit"
        yield Caution("unused_setting", "warning", "data.first_year", detail=detail)
    # A stock's correction may begin after an old edition's data, but not after its newest.
    latest = max([subject.year, *subject.stock.years])
    named = [(f"data.discard_correction.{year}", int(year)) for year in edition.data.discard_correction]
    for setting in ("omit", "omit_lengths"):
        for series, years in (getattr(edition.data, setting) or {}).items():
            named += [(f"data.{setting}.{series} = [{year}]", year) for year in years if years != "all"]
    for setting, year in named:
        if year > latest:
            yield Caution("unused_setting", "warning", setting, detail=f"the data end in {data.years[-1]}")
        elif year < data.years[0] and setting.startswith("data.omit"):
            yield Caution("unused_setting", "note", setting, detail=f"the fit begins in {data.years[0]}")
