"""What everything else may ask of a kind of model. CasADi is imported only once one is built."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar

import polars as pl

from assess.assessment.advice.catch_options import CatchOptionSettings
from assess.assessment.advice.settings import AdviceSettings
from assess.assessment.cautions.caution import Caution
from assess.assessment.fitting.settings import FitSettings
from assess.assessment.inputs.observations import Observations
from assess.assessment.long_term.settings import RiskSettings, YieldSettings
from assess.assessment.production.settings import Assumptions

if TYPE_CHECKING:
    from assess.assessment.fitting.uncertainty import Estimates
    from assess.assessment.fitting.warm import WarmStart
    from assess.assessment.likelihood.predictions import Model

Settings = TypeVar("Settings")
Tables = dict[str, pl.DataFrame]


@dataclass(frozen=True)
class Analyses:
    """What is asked of a model. Each kind reads the parts that it has."""

    advised_year: int  # the year after the data or, for a revision within the year, their last
    fitting: FitSettings
    advice: AdviceSettings | None = None
    yields: YieldSettings = field(default_factory=YieldSettings)
    risk: RiskSettings | None = None
    assumptions: Assumptions | None = None
    doubts: Sequence[Caution] = ()  # about the data, to be weighed
    known_catches: Mapping[str, float] = field(default_factory=dict)  # the last quota and the last catch
    catch_options: CatchOptionSettings = field(default_factory=CatchOptionSettings)
    warm: "WarmStart | None" = None  # where a weighting was tuned


@dataclass(frozen=True)
class Assessment:
    tables: Tables
    objective: float
    convergence: dict[str, Any]
    cautions: list[Caution]


@dataclass(frozen=True)
class ModelKind(ABC, Generic[Settings]):
    settings: Settings
    form: ClassVar[Literal["status", "production"]]  # of its report
    fitted_datasets: ClassVar[tuple[str, ...]]  # it ignores the rest, whatever the stock has loaded
    has_exact_catches: ClassVar[bool] = False

    @property
    @abstractmethod
    def needed_datasets(self) -> tuple[str, ...]: ...

    @property
    def is_diagnosable(self) -> bool:
        return True

    @abstractmethod
    def check(self, data: Observations) -> None:
        """Refuses data that it would misread or silently ignore."""

    @abstractmethod
    def doubts(self, data: Observations) -> Iterator[Caution]:
        """What looks wrong in the data and the settings, before any fit."""

    @abstractmethod
    def build(self, data: Observations) -> "Model": ...

    @abstractmethod
    def until(self, year: int) -> Settings:
        """Without the blocks that only later data would inform."""

    @abstractmethod
    def tables(self, model: "Model", data: Observations, estimates: "Estimates") -> Tables:
        """Its fit to the data, and its estimated schedules."""

    @abstractmethod
    def assess(self, data: Observations, analyses: Analyses) -> Assessment:
        """The fit and the advice."""
