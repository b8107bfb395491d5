"""How a stock's egg surveys are read. docs/reference/egg-surveys.md explains each setting."""

from typing import Annotated, Literal

from pydantic import Field

from assess.strict import REMOVABLE, Positive, Strict

Ageing = Literal["lo", "smooth", "bayes"]
Pair = Annotated[list[float], Field(min_length=2, max_length=2)]
STAGES = range(1, 12)
STAGE_COLUMNS = [f"stage_{stage}" for stage in STAGES]
TOTAL = "total"


class PrintedCurve(Strict):
    """Lo's parameters, where the experiment behind them is not at hand."""

    a: Positive
    b: float
    c: float
    d: float
    temperatures_c: Pair


class EggSettings(Strict):
    spawning_peak_h: Annotated[float, Field(ge=0, le=24)] | None = None  # local time
    spawning_sd_h: Annotated[float, Field(ge=0.25, le=6)] = 1.5
    utc_offset_h: Annotated[float, Field(ge=-12, le=14)] | None = None
    clock_tolerance_h: Positive = 2.0
    ageing: Ageing = "lo"
    youngest_h: Annotated[float, Field(ge=0)] = 4.0
    oldest_share: Annotated[float, Field(gt=0, le=1)] = 0.95  # of the age at hatching
    temperature_margin_c: Annotated[float, Field(ge=0)] = 2.0
    curve: Annotated[PrintedCurve | None, REMOVABLE] = None
    criterion: Literal[1, 2, 3, 4] = 4
    strata: dict[str, Annotated[Pair | None, REMOVABLE]] = Field(default_factory=dict)  # their latitudes
    relative_error: Positive = 0.4
    replicates: Annotated[int, Field(ge=0, le=100_000)] = 1000
    seed: Annotated[int, Field(ge=0)] = 1
    maps: bool = True
