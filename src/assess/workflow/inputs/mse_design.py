"""A strategy evaluation's settings and data, gathered from a stock's files and the warehouse."""

from dataclasses import dataclass

import polars as pl

from assess.assessment.advice.cycle import quota_uptake
from assess.assessment.inputs.model_settings import ModelSettings
from assess.assessment.inputs.observations import Observations
from assess.assessment.mse.design import Assessed
from assess.assessment.mse.rules import fitted_line, history_of
from assess.assessment.mse.settings import MseSettings, SurveyRule
from assess.errors import Refusal
from assess.warehouse.database import Connection
from assess.workflow.catalogue.edition import Edition
from assess.workflow.catalogue.stock import BUNDLED_STOCKS, Stock
from assess.workflow.catalogue.toml_layers import Layer, validate
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.observations import observations_for
from assess.workflow.inputs.weighting import weighted

DESIGN_FILE = "mse.toml"


@dataclass(frozen=True)
class MseRequest:
    """What the command's flags ask for."""

    quick: bool = False
    year: int | None = None
    milestone: str | None = None
    simulations: int | None = None


@dataclass(frozen=True)
class Study:
    subject: EditionInputs
    settings: MseSettings  # with every rule's coefficients
    assessed: Assessed
    models: dict[str, ModelSettings]  # by operating model
    rule_points: pl.DataFrame  # that the empirical rules were fitted to
    files: pl.DataFrame
    borrowed_lengths_from: int | None
    is_illustration: bool  # it is less than the design asks for


def read_study(connection: Connection, stock: Stock, choice: MseRequest) -> Study:
    settings = _settings(stock, choice)
    is_illustration = choice.quick or settings.simulations < _settings(stock, MseRequest()).simulations
    year = choice.year or (choice.quick and settings.quick.edition) or settings.edition or max(stock.years, default=0)
    if not choice.year and not stock.edition_files(year) and stock.pinned_files(year):
        raise Refusal(
            f"{DESIGN_FILE} conditions on {stock.key} {year}, whose inputs are not loaded. Bring them with: "
            f"{stock.command_for_inputs(year)}. For an illustration that needs none, add --quick."
        )
    subject = EditionInputs.of(connection, stock, year, choice.milestone)
    edition, datasets, files = subject.edition, subject.data.datasets, [subject.data.files]
    if edition.advice is None or edition.model.kind != "age_structured":
        raise Refusal(
            f"{stock.key} {year} is not age-structured, as operating models must be. Name another with --year."
        )
    lender = settings.quick.lengths_from_edition if choice.quick and subject.missing else None
    if lender:
        lent = EditionInputs.of(connection, stock, lender, None).data
        datasets, files = datasets | {"length_compositions": lent.datasets["length_compositions"]}, [*files, lent.files]
    elif subject.missing:
        raise Refusal(
            f"{stock.key} {year} cannot condition an operating model: it lacks {'; '.join(subject.missing)}. "
            f"Bring them with:{subject.remedy}"
        )
    rules, points = dict(settings.rules), []
    for name, rule in settings.rules.items():
        if isinstance(rule, SurveyRule) and rule.slope is None:
            source = (
                EditionInputs.of(connection, stock, rule.fitted_to_edition, None) if rule.fitted_to_edition else subject
            )
            points.append(_history(rule, source).insert_column(0, pl.lit(name).alias("rule")))
            rules[name] = fitted_line(name, rule, points[-1])
            files.append(source.data.files)
    data = weighted(edition, year, observations_for(edition, year, datasets)).data
    return Study(
        subject,
        settings.model_copy(update={"rules": rules}),
        Assessed(data, edition.model, edition.advice, edition.fit),
        {name: _operating_model(edition, data, name, one.model) for name, one in settings.operating_models.items()},
        pl.concat(points) if points else pl.DataFrame(),
        pl.concat(files).unique(maintain_order=True),
        lender,
        is_illustration,
    )


def _settings(stock: Stock, choice: MseRequest) -> MseSettings:
    if not (paths := stock.find(DESIGN_FILE)):
        raise Refusal(
            f"{stock.key} has no design to evaluate. Write stocks/{stock.key}/{DESIGN_FILE}; "
            f"{min(BUNDLED_STOCKS.glob(f'*/{DESIGN_FILE}'))} is an example."
        )
    settings = validate(MseSettings, [*map(Layer.read, paths)])
    models = settings.operating_models
    if choice.quick and (wanted := settings.quick.operating_models):
        if unknown := set(wanted) - set(models):
            raise Refusal(f"{paths[-1]}: quick.operating_models names '{min(unknown)}'; use: {', '.join(models)}.")
        models = {name: models[name] for name in wanted}
    used = {rule for one in settings.procedures.values() for rule in (one.initial, one.revised)}
    return settings.model_copy(
        update={
            "simulations": choice.simulations or (settings.quick if choice.quick else settings).simulations,
            "operating_models": models,
            "rules": {name: rule for name, rule in settings.rules.items() if name in used},
        }
    )


def _history(rule: SurveyRule, source: EditionInputs) -> pl.DataFrame:
    """The year that the edition advises is left out: its quota is not final."""
    datasets, year = source.data.datasets, pl.col("year").cast(pl.Int64)
    quotas = quota_uptake(datasets["quotas"], datasets["landings"]).with_columns(year).filter(year < source.year)
    surveys = datasets["abundance_indices"].filter(series=rule.series).drop_nulls("value")
    return history_of(rule, quotas, surveys.select(year, "value"))


def _operating_model(edition: Edition, data: Observations, name: str, changes: dict[str, object]) -> ModelSettings:
    model = edition.changed(Layer(f"{DESIGN_FILE}, operating_models.{name}", {"model": changes})).model
    if model.kind != "age_structured" or set(model.indices) != set(edition.model.indices):
        raise Refusal(f"operating_models.{name}.model must keep the edition's kind of model and its indices.")
    for series in {series for series, _ in data.timings}:
        if model.indices[series].timing != edition.model.indices[series].timing:
            raise Refusal(
                f"operating_models.{name} changes the timing of '{series}', but its data give their own. Remove it."
            )
    return model
