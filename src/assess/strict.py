"""The base of everything that is read from TOML."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

Positive = Annotated[float, Field(gt=0)]
Proportion = Annotated[float, Field(gt=0, lt=1)]
YearFraction = Annotated[float, Field(ge=0, le=1)]
Seed = Annotated[int, Field(ge=0, le=10**15)]
YearKey = Annotated[str, Field(pattern=r"^\d{4}$")]  # TOML's keys are text
# TOML has no null, so "none" removes an inherited setting.
REMOVABLE = BeforeValidator(lambda value: None if value == "none" else value)


class Strict(BaseModel):
    """Immutable, and rejects unknown keys: a misspelt setting must never fall back to a default."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True)
