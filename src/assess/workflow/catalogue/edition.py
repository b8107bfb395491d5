"""An edition's settings: a stock's definition with one year's laid over it."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import reduce
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from assess.assessment.advice.catch_options import CatchOptionSettings
from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.cautions.caution import Caution
from assess.assessment.cautions.messages import MESSAGES
from assess.assessment.cpue.settings import CpueSettings
from assess.assessment.diagnostics.settings import DiagnosticSettings, Scenario
from assess.assessment.eggs.settings import EggSettings
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.inputs.length_settings import AnyModel
from assess.assessment.kinds.interface import Analyses, ModelKind
from assess.assessment.kinds.registry import kind_of
from assess.assessment.long_term.settings import RiskSettings, YieldSettings
from assess.assessment.production.settings import Assumptions, ProductionSettings
from assess.assessment.swept_area.settings import SurveySettings
from assess.errors import Refusal
from assess.milestone import FIRST, MILESTONES, MilestoneName
from assess.reporting.analyst.narrative import ReportSettings
from assess.strict import REMOVABLE, Positive, Strict
from assess.workflow.catalogue.ownership import DataSettings, Identity, LandingsRule, Ownership
from assess.workflow.catalogue.toml_layers import Layer, Table, merge, validate, without_unset

_LONGEST_REASON = 600  # it is printed on the first page


class CpueDefinition(Ownership):
    """What a standardisation takes from a stock's definition."""

    cpue: CpueSettings = CpueSettings()
    report: ReportSettings = ReportSettings()


class EggDefinition(Ownership):
    """What the egg production method takes from a stock's definition."""

    eggs: EggSettings = EggSettings()
    report: ReportSettings = ReportSettings()


class SurveyDefinition(Ownership):
    """What the swept-area index takes from a stock's definition."""

    survey: SurveySettings = SurveySettings()
    report: ReportSettings = ReportSettings()


def _with_reasons(accepted: dict[str, str]) -> dict[str, str]:
    for key, reason in accepted.items():
        if (kind := key.partition(":")[0]) not in MESSAGES:
            hint = "".join(f"; did you mean {close}" for close in get_close_matches(kind, MESSAGES, n=1))
            raise ValueError(f"'{kind}' is no kind of caution{hint}")
        if not 0 < len(reason.strip()) <= _LONGEST_REASON:
            raise ValueError(f"{key} needs a written reason, of at most {_LONGEST_REASON} characters")
    return accepted


class SharedEdition(Strict):
    inherits: str | None = None
    milestone: MilestoneName = FIRST.name
    stock: Identity
    landings: LandingsRule = LandingsRule()
    data: DataSettings = DataSettings()
    # These three are the stock's, and no edition's run uses them.
    cpue: Annotated[CpueSettings, Field(exclude=True)] = CpueSettings()
    eggs: Annotated[EggSettings, Field(exclude=True)] = EggSettings()
    survey: Annotated[SurveySettings, Field(exclude=True)] = SurveySettings()
    fit: FitSettings = FitSettings()
    diagnostics: DiagnosticSettings = DiagnosticSettings()
    yields: YieldSettings = YieldSettings()
    catch_options: CatchOptionSettings | None = None
    report: ReportSettings = ReportSettings()
    # A reason for each kind, or kind:subject. They are only words, so they are no part of a run's id.
    accepted_cautions: Annotated[dict[str, str], Field(exclude=True), AfterValidator(_with_reasons)] = Field(
        default_factory=dict
    )

    @property
    def kind(self) -> ModelKind[Any]:
        return kind_of(self.model)  # type: ignore[attr-defined]

    @property
    def ownership(self) -> Ownership:
        return Ownership(stock=self.stock, landings=self.landings)

    def last_data_year(self, year: int) -> int:
        return MILESTONES[self.milestone].last_data_year(year)

    def run_settings(self) -> dict[str, Any]:
        """Those that a run's manifest records."""
        return self.model_dump(exclude={"inherits", "milestone", "stock", "report"}, exclude_none=True)

    def _check_words(self, indices: set[str], gears: set[str]) -> None:
        if (named := self.data.standardised_cpue) and named.series not in indices:
            raise ValueError(f"data.standardised_cpue.series is '{named.series}', which is none of model.indices")
        for setting, name, _ in self.data.named():
            known = [*(("landings", "female_share") if setting.startswith("cv") else ("fleet",)), *sorted(indices)]
            if name not in known:
                hint = "".join(f"; did you mean {close}" for close in get_close_matches(name, known, n=1))
                raise ValueError(f"data.{setting}.{name} is none of {', '.join(known)}{hint}")
        if unknown := set(self.data.required_lengths) - {"fleet", *indices}:
            raise ValueError(f"data.required_lengths.{min(unknown)} is neither fleet nor an index")
        for table, names in {"series": {*indices, "landings", "female_share"}, "gears": gears | indices}.items():
            if unknown := set(getattr(self.report, table)) - names:
                raise ValueError(f"report.{table}.{min(unknown)} names nothing in the model; correct it, or remove it")


class Edition(SharedEdition):
    """Of a model that is fitted to lengths."""

    decision: ClassVar[None] = None
    assumptions: ClassVar[None] = None
    model: AnyModel
    advice: AdviceSettings
    risk: Annotated[RiskSettings | None, REMOVABLE] = None
    scenarios: dict[str, Annotated[Scenario | None, REMOVABLE]] = Field(default_factory=dict, max_length=200)

    @model_validator(mode="after")
    def _words_name_what_exists(self) -> Self:
        self._check_words(set(self.model.indices), set(self.model.selectivity))
        return self

    def under(self, name: str) -> "Edition":
        """With a scenario's model and advice."""
        changes = scenario.model_dump(include={"model", "advice"}) if (scenario := self.scenarios[name]) else {}
        return self.changed(Layer(f"scenarios.{name}", changes))

    def changed(self, changes: Layer) -> "Edition":
        own = self.model_dump(include={"milestone", "stock", "model", "advice"}, exclude_none=True)
        return validate(Edition, [Layer("the edition", own), changes])


class Decision(Strict):
    """The analyst's recommendation, which no model computes."""

    catch_t: Positive
    reason: Annotated[str, Field(exclude=True)]  # only words, so it is no part of a run


class ProductionEdition(SharedEdition):
    advice: ClassVar[None] = None
    scenarios: ClassVar[Mapping[str, Scenario | None]] = {}
    milestone: Literal["initial"] = "initial"
    model: ProductionSettings
    risk: RiskSettings = RiskSettings()
    assumptions: Assumptions = Assumptions()
    decision: Annotated[Decision | None, REMOVABLE] = None

    @model_validator(mode="after")
    def _words_name_what_exists(self) -> Self:
        self._check_words(set(self.model.indices), set())
        return self


AnyEdition = Edition | ProductionEdition


def analyses_of(
    edition: AnyEdition, year: int, doubts: Sequence[Caution] = (), known_catches: Mapping[str, float] | None = None
) -> Analyses:
    known = {**(known_catches or {}), **({"decision": edition.decision.catch_t} if edition.decision else {})}
    asked = edition.fit, edition.advice, edition.yields, edition.risk, edition.assumptions
    return Analyses(year, *asked, doubts, known, edition.catch_options or CatchOptionSettings())


def edition_of(layers: list[Layer]) -> AnyEdition:
    model = reduce(merge, (layer.values for layer in layers)).get("model")
    is_production = isinstance(model, dict) and model.get("kind") == "age_production"
    return validate(ProductionEdition, [*map(_with_own_reason, layers)]) if is_production else validate(Edition, layers)


def settings_of(layers: Sequence[Layer]) -> Table:
    """As the files give them, without the defaults."""
    return without_unset(reduce(merge, (_with_own_reason(layer).values for layer in layers), {}))


def _with_own_reason(layer: Layer) -> Layer:
    """A new recommendation must not inherit the reason for the old one."""
    decision = layer.values.get("decision")
    if isinstance(decision, dict) and "catch_t" in decision:
        return Layer(layer.origin, layer.values | {"decision": {"reason": ""} | decision})
    return layer


def fitted_to_lengths(edition: AnyEdition) -> Edition:
    if edition.advice is None:
        raise Refusal(f"{edition.stock.name} has a production model, which ADMB's files are not of. Check --stock.")
    return edition


def unused_defaults(edition: AnyEdition) -> list[tuple[str, str]]:
    """Each CV and sample size that is set for no series of the model, as its setting and its name."""
    data, indices = edition.data, set(edition.model.indices)
    unused = {"index_cv": set(data.index_cv) - indices, "sample_size": set(data.sample_size) - indices - {"fleet"}}
    return [(setting, name) for setting, names in unused.items() for name in sorted(names)]
