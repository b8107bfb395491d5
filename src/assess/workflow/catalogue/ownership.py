"""What a stock is, and which of the warehouse's data are its own."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from assess.assessment.cpue.settings import Family
from assess.assessment.inputs.weights import Omitted, Weights
from assess.milestone import MilestoneName
from assess.species.management_units import split_unit, unit_name
from assess.strict import REMOVABLE, Positive, Strict, YearKey
from assess.vocabulary import AQUACULTURE, fleet_name, known_region, known_species


def _region(name: str) -> str:
    if region := known_region(name):
        return region
    raise ValueError("it is not a region or coastal province")


def _fleet(name: str) -> str:
    if (fleet := fleet_name(name)) == AQUACULTURE:
        raise ValueError("aquaculture is never a stock's catch")
    return fleet


def _management_unit(text: str) -> str:
    if unit := unit_name(text) or split_unit(text, "AR")[1]:
        return unit
    raise ValueError('it should be a side of a parallel, such as "S39" or "al norte del 41"')


Region = Annotated[str, AfterValidator(_region)]


class Identity(Strict):
    name: str
    scientific_name: str | None = None
    species_code: int | None = None
    country: Literal["CL", "AR"] = "CL"
    unit: str | None = None
    area: str | None = None

    @property
    def species(self) -> tuple[str, str, int | None]:
        """Its country, name and code, as the warehouse has them."""
        return self.country, known_species(self.name) or self.name, self.species_code


class LandingsRule(Strict):
    """Which of its species' landings belong to the stock. With nothing set, all but aquaculture do."""

    regions: list[Region] | None = None
    fleets: list[Annotated[str, AfterValidator(_fleet)]] | None = None
    allocation: dict[Region, Annotated[float, Field(ge=0, le=1)]] | None = None
    needs_allocation: str | None = None  # why regions alone cannot tell
    management_unit: Annotated[str, AfterValidator(_management_unit)] | None = None
    farmed: bool = True

    @model_validator(mode="after")
    def _one_way_to_choose(self) -> Self:
        if self.regions is not None and self.allocation is not None:
            raise ValueError("give either regions or allocation")
        return self


class Ownership(Strict):
    stock: Identity
    landings: LandingsRule = LandingsRule()

    @property
    def management_unit(self) -> str | None:
        return self.landings.management_unit or split_unit(self.stock.name, self.stock.country)[1]


class StandardisedCpue(Strict):
    """A series that `assess cpue` stored: the latest version of a family, or that of one run."""

    family: Family
    run: str | None = None
    series: str = "cpue"  # the model's index that it becomes


class EarlierEdition(Strict):
    year: int
    milestone: MilestoneName | None = None  # by default, the year's latest


class DataSettings(Weights):
    pinned: bool = False
    carried_from: Annotated[EarlierEdition | None, REMOVABLE] = None
    first_year: int | None = None
    accept_part_years: bool = False
    omit: dict[str, Omitted] | None = None  # by index, or female_share
    omit_lengths: dict[str, Omitted] | None = None  # by source
    frequencies_are_counts: bool | None = None  # by default, where they are whole numbers and no percentages
    shared_quota: bool = False
    # The share added to the landings for discards, from each year on.
    discard_correction: dict[YearKey, Annotated[float, Field(ge=0, lt=1)]] = Field(default_factory=dict)
    landings_are_catches: bool = False
    required_lengths: dict[str, list[int]] = Field(default_factory=dict)  # years, by source
    earlier_lengths_from: int | None = None  # the edition whose pinned files have them
    standardised_cpue: Annotated[StandardisedCpue | None, REMOVABLE] = None
    landings_cv: Positive | None = None
    female_share_cv: Positive | None = None
    index_cv: dict[str, Positive] = Field(default_factory=dict)
    sample_size: dict[str, Positive] = Field(default_factory=dict)
