"""The warehouse's datasets, and the dimensions along which loads of each can overlap."""

from dataclasses import dataclass

ALL_LANDINGS = "all_landings"
UNIT_LANDINGS = "unit_landings"
# These reach an assessment only through an index that is computed from them.
RAW_RECORDS = (
    "logbooks",
    "catch_rates",
    "egg_stations",
    "egg_cohorts",
    "adult_hauls",
    "females",
    "incubation",
    "egg_parameters",
    "trawl_hauls",
)


@dataclass(frozen=True)
class Dataset:
    name: str
    measure: str
    # A load covers exactly the values of these that it has.
    listed: tuple[str, ...] = ()
    # Of these, a load with one value is an extract of that value, and one with several covers them all.
    spanned: tuple[str, ...] = ()
    has_years: bool = True
    has_months: bool = False
    view: str | None = None  # where it is not named after the dataset

    @property
    def dimensions(self) -> tuple[str, ...]:
        return ("country", "species_key", *self.listed, *self.spanned, *(["month"] if self.has_months else []))

    @property
    def view_name(self) -> str:
        return self.view or self.name


DATASETS = {
    dataset.name: dataset
    for dataset in (
        Dataset("landings", "tonnes", spanned=("region", "port", "fleet"), has_months=True, view="stock_landings"),
        Dataset("quotas", "quota_t", spanned=("area", "fleet")),
        Dataset("carry_overs", "carry_over_t", spanned=("area", "fleet")),
        Dataset(
            "discards", "discarded_t", ("semester",), ("area", "fishery", "target_species", "fleet"), has_months=True
        ),
        Dataset("abundance_indices", "value", ("series",), ("region", "zone")),
        Dataset("sex_ratios", "female_share"),
        Dataset(
            "length_compositions",
            "frequency",
            ("source", "sex", "unit", "programme"),
            ("region", "zone", "fleet"),
            has_months=True,
        ),
        Dataset("biology", "weight_g", ("sex",), has_years=False),
        Dataset("logbooks", "catch_kg", spanned=("region", "fleet", "vessel_code"), has_months=True),
        Dataset("catch_rates", "catch_rate", spanned=("region", "fleet", "vessel_code"), has_months=True),
        Dataset("egg_stations", "total_eggs", ("survey",), ("stratum",)),
        Dataset("egg_cohorts", "egg_density", ("survey",), ("stratum",)),
        Dataset("adult_hauls", "weight_g", ("survey",), ("stratum",)),
        Dataset("females", "weight_g", ("survey",), ("stratum",)),
        Dataset("incubation", "age_h", has_years=False),
        Dataset("egg_parameters", "value", ("survey", "parameter"), ("stratum",)),
        Dataset("trawl_hauls", "catch_kg", ("survey",), ("region", "zone", "stratum")),
    )
}
